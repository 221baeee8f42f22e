"""A sample beside a distribution: as a histogram, a distribution function, or quantiles."""

from collections import Counter
from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np

from prngfp._support import checks
from prngfp._support.arrays import Block, Floats, items, objects
from prngfp.plot._canvas import CURVE_POINTS, Axes, axes, collect, dots, literal, numbers
from prngfp.stats._toolkit.against import Against, describe, distribution_of
from prngfp.variates import Distribution

_MOST_BARS = 200
_MOST_BINS = 10**4


def histogram(
    values: Iterable[Any],
    against: Against | None = None,
    bins: int | None = None,
    *,
    ax: Axes | None = None,
) -> Axes:
    """A histogram, under the density or the probabilities of the distribution `against`.

    >>> import prngfp as pf
    >>> histogram([0.3, 1.2, 0.1], pf.variates.exponential(1)).get_title()
    'exponential(rate=1.0)'
    """
    bins = None if bins is None else checks.integer("bins", bins, 1, _MOST_BINS)
    expected, sample = distribution_of(against), collect(values, "histogram")
    possible = getattr(against, "values", None) or [sample[0]]
    if not all(isinstance(value, Real | np.bool_) for value in possible):
        _bars_by_name(sample, against, ax := axes(ax))
    else:
        xs = numbers(sample, "histogram")
        if expected.is_discrete and bins is None and _spread(xs, expected) <= _MOST_BARS:
            _bars_by_value(xs, expected, ax := axes(ax))
        else:
            given = None if against is None else expected
            _bars_by_bin(xs, _precision(sample), given, bins, ax := axes(ax))
    if against is not None:
        ax.set_title(literal(describe(expected)), wrap=True)
        ax.legend()
    return ax


def ecdf(
    values: Iterable[float], against: Against | None = None, *, ax: Axes | None = None
) -> Axes:
    """The empirical distribution function, that of `against`, and the Kolmogorov-Smirnov gap D.

    `against` is continuous, and by default the uniform on [0, 1].

    >>> ecdf([0.44, 0.81, 0.14, 0.05, 0.93]).get_legend_handles_labels()[1]
    ['sample', 'theory', 'D = 0.26']
    """
    expected = distribution_of(against)
    if expected.is_discrete:
        raise ValueError(f"against must be continuous, got {describe(expected)}: use histogram")
    xs, ax = np.sort(numbers(values, "ecdf")), axes(ax)
    shares, theory = np.arange(len(xs) + 1) / len(xs), np.clip(expected.cdf(xs), 0, 1)
    gaps = np.array([theory - shares[:-1], shares[1:] - theory])  # below and above each step
    side, at = np.unravel_index(gaps.argmax(), gaps.shape)
    grid = _grid(xs, expected)
    ax.step([grid[0], *xs, grid[-1]], [*shares, 1], where="post", label="sample")
    ax.plot(grid, np.clip(expected.cdf(grid), 0, 1), label="theory")
    ends = [theory[at], shares[at + side]]
    ax.plot([xs[at]] * 2, ends, "C3_-", lw=2, label=f"D = {gaps.max():.4g}")
    ax.set(xlabel="value", ylabel="share at or below", title=literal(describe(expected)))
    ax.legend(loc="lower right")
    return ax


def qq(values: Iterable[float], against: Against | None = None, *, ax: Axes | None = None) -> Axes:
    """The sorted values against the quantiles of `against`, by default the uniform on [0, 1].

    >>> qq([0.8, 0.3]).lines[0].get_xydata().tolist()
    [[0.25, 0.3], [0.75, 0.8]]
    """
    expected = distribution_of(against)
    xs, ax = np.sort(numbers(values, "qq")), axes(ax)
    quantiles = expected.quantile((np.arange(len(xs)) + 0.5) / len(xs))
    ax.plot(quantiles, xs, **dots(min(len(xs), 1000)))
    ax.plot(quantiles[[0, -1]], quantiles[[0, -1]], linewidth=1)
    ax.set(xlabel="theoretical quantile", ylabel="sample quantile")
    ax.set_title(literal(describe(expected)))
    return ax


def _likely_range(against: Distribution[Any]) -> tuple[float, float]:
    """All but 1% at each end, or the very end where that is near."""
    (low, high), (first, last) = against.quantile(np.array([0.01, 0.99])), against.support
    near = (high - low) / 2
    return float(first if low - first <= near else low), float(
        last if last - high <= near else high
    )


def _span(xs: Floats, against: Distribution[Any]) -> tuple[float, float]:
    """The sample and the distribution too, or a misfit could lie out of sight."""
    low, high = _likely_range(against)
    return min(xs.min(), low), max(xs.max(), high)


def _spread(xs: Floats, against: Distribution[Any]) -> float:
    return len(against.values) if against.values else float(np.ptp(_span(xs, against)))


def _grid(xs: Floats, against: Distribution[Any]) -> Floats:
    """Points for a curve that shows its shape, however much wider or narrower the sample is."""
    stretches = _span(xs, against), _likely_range(against), (xs.min(), xs.max())
    return np.unique([np.linspace(low, high, CURVE_POINTS) for low, high in stretches])


def _bars_by_name(sample: Block, against: Any, ax: Axes) -> None:
    counts = Counter(items(sample))
    possible = tuple(getattr(against, "values", None) or ())
    names = list(dict.fromkeys([*possible, *counts]))
    checks.integer("the number of different values", len(names), 1, _MOST_BARS)
    ax.bar(range(len(names)), [counts[name] / len(sample) for name in names], label="sample")
    ax.set_xticks(range(len(names)), list(map(literal, names)))
    if possible:
        ax.plot(against.pmf(objects(possible)), "o", color="C1", label="theory")
    ax.set(ylabel="share")


def _bars_by_value(xs: Floats, against: Any, ax: Axes) -> None:
    seen, counts = np.unique(xs, return_counts=True)
    table = against.values
    if table:
        places = np.sort(np.array(table, float))
    else:
        (low, high), median = _span(xs, against), against.quantile(0.5)
        places = median + np.arange(np.ceil(low - median), np.floor(high - median) + 1)
    width = 0.8 * np.diff(np.union1d(seen, places)).min(initial=np.inf if len(places) > 1 else 1)
    ax.bar(seen, counts / len(xs), width, label="sample")
    ax.plot(places, against.pmf(places), "o", color="C1", markersize=4, label="theory")
    ax.set(xlabel="value", ylabel="share")


def _precision(sample: Block) -> float:
    """The relative error that typing a value, and working out an edge, may leave."""
    kind = type(sample[0])
    return float(np.finfo(kind).eps) if kind in (np.float32, np.float16) else 2.0**-50


def _unit(xs: Floats, tolerance: float) -> float | None:
    """The step to which the values were rounded, if it is 1 or a few decimals."""
    for scale in 1, 10, 100, 1000:
        if tolerance * scale < 0.01 and np.abs(xs - np.rint(xs * scale) / scale).max() <= tolerance:
            return 1 / scale
    return None


def _edges(xs: Floats, bins: int | None, tolerance: float) -> Floats:
    count = bins or int(np.clip(len(xs) ** 0.5, 5, 50))
    unit = None if bins else _unit(xs, tolerance) if (xs % 1).any() else 1
    if unit is None or np.abs(xs).max() > 2**50:
        return np.histogram_bin_edges(xs, count)
    # Bars that held unequal numbers of the possible values would show false spikes.
    steps = round(np.ptp(xs) / unit) + 1
    each = -(-steps // (50 if unit == 1 else count))
    return np.asarray(xs.min() + unit * (np.arange(0, steps + each, each) - 0.5))


def _bars_by_bin(xs: Floats, precision: float, against: Any, bins: int | None, ax: Axes) -> None:
    tolerance = precision * np.abs(xs).max()
    edges = _edges(xs, bins, tolerance)
    width = edges[1] - edges[0]
    slack = min(tolerance, width / 100)  # so that a value typed as an edge is in the bar it opens
    counts, _ = np.histogram(xs, [*edges[:-1] - slack, np.inf])
    heights = counts / np.diff(edges) / len(xs)
    ax.stairs(heights, edges, fill=True, label="sample")
    ax.set(xlabel="value", ylabel="density")
    if against is None:
        return
    if against.is_discrete:
        wide = _widen(edges, *_likely_range(against))
        shares = np.diff(against.cdf(np.append(wide[:-1] - slack, wide[-1] + slack)))
        ax.stairs(shares / np.diff(wide), wide, lw=1.5, label="theory")
        return
    grid = _grid(edges, against)
    ax.plot(grid, curve := against.pdf(grid), color="C1", label="theory")
    typical = against.pdf(against.quantile(np.array([0.1, 0.3, 0.5, 0.7, 0.9])))
    if curve.max() > (top := 3 * max(heights.max(), np.median(typical))):
        ax.set_ylim(0, top)  # a pole would flatten the bars


def _widen(edges: Floats, low: float, high: float) -> Floats:
    """More bins, to take in `low` and `high`. They are wider only if they would be too many."""
    width = edges[1] - edges[0]

    def beyond(gap: float) -> Floats:
        stride = width * max(np.ceil(gap / width / _MOST_BARS), 1)
        return np.asarray(stride * np.arange(1, np.ceil(gap / stride) + 1))

    before, after = edges[0] - beyond(edges[0] - low)[::-1], edges[-1] + beyond(high - edges[-1])
    return np.concatenate([before, edges, after])

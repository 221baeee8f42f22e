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
        spread = len(expected.values) if expected.values else np.ptp(xs)
        if expected.is_discrete and bins is None and spread <= _MOST_BARS:
            _bars_by_value(xs, expected, ax := axes(ax))
        else:
            _bars_by_bin(xs, None if against is None else expected, bins, ax := axes(ax))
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
    low, high = expected.quantile(np.array([0.01, 0.99]))
    grid = np.linspace(min(xs[0], low), max(xs[-1], high), CURVE_POINTS)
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
    places = np.sort(np.array(table, float)) if table else np.arange(seen[0], seen[-1] + 1)
    width = 0.8 * np.diff(np.union1d(seen, places)).min(initial=np.inf if len(places) > 1 else 1)
    ax.bar(seen, counts / len(xs), width, label="sample")
    ax.plot(places, against.pmf(places), "o", color="C1", markersize=4, label="theory")
    ax.set(xlabel="value", ylabel="share")


def _default_bins(xs: Floats) -> Any:
    count = int(np.clip(len(xs) ** 0.5, 5, 50))
    if (xs % 1).any() or np.abs(xs).max() > 2**50:
        return count
    # Bars that held unequal numbers of integers would show false spikes.
    width = np.ceil((np.ptp(xs) + 1) / 50)
    return np.arange(xs.min() - 0.5, xs.max() + width, width)


def _bars_by_bin(xs: Floats, against: Any, bins: int | None, ax: Axes) -> None:
    heights, edges = np.histogram(xs, bins or _default_bins(xs), density=True)
    ax.stairs(heights, edges, fill=True, label="sample")
    ax.set(xlabel="value", ylabel="density")
    if against is None:
        return
    if against.is_discrete:
        ax.stairs(np.diff(against.cdf(edges)) / np.diff(edges), edges, lw=1.5, label="theory")
        return
    grid = np.linspace(edges[0], edges[-1], CURVE_POINTS)
    curve = against.pdf(grid)
    ax.plot(grid, curve, color="C1", label="theory")
    if curve.max() > 3 * heights.max():  # a pole would flatten the bars
        ax.set_ylim(0, 3 * heights.max())

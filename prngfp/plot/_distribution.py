"""A sample beside a distribution: as a histogram, a distribution function, or quantiles."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from numbers import Real
from typing import Any

import numpy as np

from prngfp._support import checks
from prngfp._support.arrays import Block, Floats, items, objects
from prngfp._support.display import brief
from prngfp._workings.text import Text
from prngfp._workings.working import Language
from prngfp.plot._canvas import (
    CURVE_POINTS,
    Axes,
    axes,
    collect,
    dots,
    literal,
    numbers,
    translator,
)
from prngfp.stats import Fit
from prngfp.stats._toolkit.against import Against, describe, distribution_of
from prngfp.variates import Distribution

_MOST_BARS = 200
_MOST_BINS = 10**4
_CURVE = "theory:"  # begins the id of a distribution's curve, so that a later call can find it


def histogram(
    values: Iterable[Any],
    against: Against | Sequence[Against] | None = None,
    bins: int | None = None,
    *,
    ax: Axes | None = None,
    language: Language = "en",
) -> Axes:
    """A histogram, under the density or the probabilities of the distribution `against`.

    Several distributions, in a list or in further calls on the same `ax`, each get a colour.

    >>> import prngfp as pf
    >>> histogram([0.3, 1.2, 0.1], pf.variates.exponential(1)).get_title()
    'exponential(rate=1.0)'
    """
    say = translator(language)
    bins = None if bins is None else checks.integer("bins", bins, 1, _MOST_BINS)
    given: Any = against if isinstance(against, list | tuple) else [against]
    laws: list[Any] = [distribution_of(law) for law in given if law is not None]
    sample = collect(values, "histogram")
    for law in laws or [None]:
        ax = _draw_histogram(sample, law, bins, ax, say)
    return axes(ax)


def fit(result: Fit, count: int = 3, *, ax: Axes | None = None, language: Language = "en") -> Axes:
    """The histogram of the values that `stats.fit` read, under its best `count` families.

    >>> import prngfp as pf
    >>> found = pf.stats.fit(pf.variates.normal)([1, 2, 2.5, 3, 4])
    >>> fit(found).get_title()
    'normal(mean=2.5, std=1.0)'
    """
    if not isinstance(result, Fit):
        raise TypeError(f"result must come from stats.fit, got {brief(result)}")
    laws = [row.distribution for row in result.rows.values()]
    alike = [law for law in laws if law.is_discrete == result.best.is_discrete]
    shown = alike[: checks.integer("count", count, 1)]
    return histogram(result.values, shown, ax=ax, language=language)


def _draw_histogram(
    sample: Block, law: Any, bins: int | None, ax: Axes | None, say: Callable[[str], str]
) -> Axes:
    possible = getattr(law, "values", None) or [sample[0]]
    is_numeric = all(isinstance(value, Real | np.bool_) for value in possible)
    xs = numbers(sample, "histogram") if is_numeric else sample
    ax = axes(ax)
    if not is_numeric:
        heights = _bars_by_name(sample, law, ax)
    elif law and law.is_discrete and bins is None and _spread(xs, law) <= _MOST_BARS:
        heights = _bars_by_value(xs, law, ax)
    else:
        heights = _bars_by_bin(xs, _precision(sample), law, bins, ax)
    ax.set(xlabel=say(Text("value")) * is_numeric, ylabel=say(heights))
    if law:
        _label(ax, say(describe(law)), say)
    return ax


def _label(ax: Axes, name: str, say: Callable[[str], str]) -> None:
    """One distribution is named in the title. Several are named in the legend, each in a colour."""
    marked = [artist for artist in ax.get_children() if (artist.get_gid() or "").startswith(_CURVE)]
    curves: list[Any] = sorted(marked, key=lambda curve: curve.get_gid() == _CURVE)
    curves[-1].set(gid=_CURVE + name, color=f"C{len(curves)}")
    for curve in curves:
        curve.set_label(curve.get_gid().removeprefix(_CURVE) if curves[1:] else say(Text("theory")))
    ax.set_title("" if curves[1:] else name, wrap=True)
    handles, labels = ax.get_legend_handles_labels()
    shown = dict(zip((say(Text(x)) if x == "sample" else x for x in labels), handles, strict=True))
    ax.legend(shown.values(), shown.keys(), fontsize="small" if curves[1:] else None)


def ecdf(
    values: Iterable[float],
    against: Against | None = None,
    *,
    ax: Axes | None = None,
    language: Language = "en",
) -> Axes:
    """The empirical distribution function, that of `against`, and the Kolmogorov-Smirnov gap D.

    `against` is continuous, and by default the uniform on [0, 1].

    >>> ecdf([0.44, 0.81, 0.14, 0.05, 0.93]).get_legend_handles_labels()[1]
    ['sample', 'theory', 'D = 0.26']
    """
    say = translator(language)
    expected = distribution_of(against)
    if expected.is_discrete:
        raise ValueError(f"against must be continuous, got {describe(expected)}: use histogram")
    xs, ax = np.sort(numbers(values, "ecdf")), axes(ax)
    shares, theory = np.arange(len(xs) + 1) / len(xs), np.clip(expected.cdf(xs), 0, 1)
    gaps = np.array([theory - shares[:-1], shares[1:] - theory])  # below and above each step
    side, at = np.unravel_index(gaps.argmax(), gaps.shape)
    grid = _grid(xs, expected)
    ax.step([grid[0], *xs, grid[-1]], [*shares, 1], where="post", label=say(Text("sample")))
    ax.plot(grid, np.clip(expected.cdf(grid), 0, 1), label=say(Text("theory")))
    ends = [theory[at], shares[at + side]]
    ax.plot([xs[at]] * 2, ends, "C3_-", lw=2, label=f"D = {gaps.max():.4g}")
    ax.set(xlabel=say(Text("value")), ylabel=say(Text("share at or below")))
    ax.set_title(say(describe(expected)))
    ax.legend(loc="lower right")
    return ax


def qq(
    values: Iterable[float],
    against: Against | None = None,
    *,
    ax: Axes | None = None,
    language: Language = "en",
) -> Axes:
    """The sorted values against the quantiles of `against`, by default the uniform on [0, 1].

    >>> qq([0.8, 0.3]).lines[0].get_xydata().tolist()
    [[0.25, 0.3], [0.75, 0.8]]
    """
    say = translator(language)
    expected = distribution_of(against)
    xs, ax = np.sort(numbers(values, "qq")), axes(ax)
    quantiles = expected.quantile((np.arange(len(xs)) + 0.5) / len(xs))
    ax.plot(quantiles, xs, **dots(min(len(xs), 1000)))
    ax.plot(quantiles[[0, -1]], quantiles[[0, -1]], linewidth=1)
    ax.set(xlabel=say(Text("theoretical quantile")), ylabel=say(Text("sample quantile")))
    ax.set_title(say(describe(expected)))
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


def _bars(ax: Axes, sample: Block) -> dict[str, Any]:
    """The style of a sample's bars: pale, so that curves and a second sample show through."""
    ids = list(dict.fromkeys(bar.get_gid() for bar in ax.patches if bar.get_fill()))
    own = f"sample {len(sample)} {items(sample[:9])}"
    if own in ids:
        return {"visible": False, "color": "C0", "gid": own}
    return {"label": "sample", "color": f"C{-len(ids) % 10}", "alpha": 0.5, "gid": own}


def _bars_by_name(sample: Block, against: Any, ax: Axes) -> Text:
    counts = Counter(items(sample))
    possible = tuple(getattr(against, "values", None) or ())
    names = list(dict.fromkeys([*possible, *counts]))
    checks.integer("the number of different values", len(names), 1, _MOST_BARS)
    ax.bar(range(len(names)), [counts[name] / len(sample) for name in names], **_bars(ax, sample))
    ax.set_xticks(range(len(names)), list(map(literal, names)))
    if against:
        ax.plot(against.pmf(objects(possible)) if possible else [], "o", gid=_CURVE)
    return Text("share")


def _bars_by_value(xs: Floats, against: Any, ax: Axes) -> Text:
    seen, counts = np.unique(xs, return_counts=True)
    table = against.values
    if table:
        places = np.sort(np.array(table, float))
    else:
        (low, high), median = _span(xs, against), against.quantile(0.5)
        places = median + np.arange(np.ceil(low - median), np.floor(high - median) + 1)
    width = 0.8 * np.diff(np.union1d(seen, places)).min(initial=np.inf if len(places) > 1 else 1)
    ax.bar(seen, counts / len(xs), width, **_bars(ax, xs))
    ax.plot(places, against.pmf(places), "o", markersize=4, gid=_CURVE)
    return Text("share")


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


def _bars_by_bin(xs: Floats, precision: float, against: Any, bins: int | None, ax: Axes) -> Text:
    tolerance = precision * np.abs(xs).max()
    edges = _edges(xs, bins, tolerance)
    width = edges[1] - edges[0]
    slack = min(tolerance, width / 100)  # so that a value typed as an edge is in the bar it opens
    counts, _ = np.histogram(xs, [*edges[:-1] - slack, np.inf])
    heights = counts / np.diff(edges) / len(xs)
    ax.stairs(heights, edges, fill=True, **_bars(ax, xs))
    if against is not None:
        _curve(edges, heights, slack, against, ax)
    return Text("density")


def _curve(edges: Floats, heights: Floats, slack: float, against: Any, ax: Axes) -> None:
    if against.is_discrete:
        wide = _widen(edges, *_likely_range(against))
        shares = np.diff(against.cdf(np.append(wide[:-1] - slack, wide[-1] + slack)))
        ax.stairs(shares / np.diff(wide), wide, lw=1.5, gid=_CURVE)
        return
    grid = _grid(edges, against)
    ax.plot(grid, curve := against.pdf(grid), gid=_CURVE)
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

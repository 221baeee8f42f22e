"""Inversion of a count at any size: by a table of its probabilities, or by an expansion."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from prngfp._support.arrays import Block, Floats
from prngfp._support.call import Call
from prngfp.variates._distribution import Discrete, Distribution, Probabilities, Quantiles
from prngfp.variates._numerics.curves import HIGHEST, Curve, special
from prngfp.variates._numerics.normal_scores import normals, standard_normal
from prngfp.variates._numerics.table import Lookup

MAX_COUNT = 10**15
_MOST_TABULATED_VARIANCE = 1e8
_CLOSE = 1e-4  # a count this near to tipping either way is settled by the cdf
_SUMMED = 2**17  # so many integers get a cell each. Beyond, the pmf is taken to be smooth
_WIDENING = 2.0**-14  # of a later cell's distance from `low`
_REACH = 2.0**62


class Columns(NamedTuple):
    """A row for each count whose probability a float can hold, and for each end of the support."""

    counts: Block
    pmf: Floats
    cdf: Floats
    survival: Floats


def columns_by_ratios(
    mode: int, variance: float, last: float, ratio: Callable[[Floats], tuple[Any, Any]]
) -> Columns:
    """`ratio(k)` is pmf(k) / pmf(k - 1) as a fraction. Plain arithmetic is the same everywhere."""
    reach = int(39 * math.sqrt(variance)) + 300
    counts = np.arange(max(mode - reach, 0), int(min(mode + reach, last)) + 1)
    tops, bottoms = np.broadcast_arrays(*ratio(counts[1:].astype(np.float64)))
    peak = mode - counts[0]
    below = np.cumprod((bottoms[:peak] / tops[:peak])[::-1])[::-1]
    above = np.cumprod(tops[peak:] / bottoms[peak:])
    weights = np.concatenate([[0.0], below, [1.0], above, [0.0]])
    counts = np.concatenate([[0], counts, [counts[-1] + 1 if last == math.inf else int(last)]])
    ends = slice(int(counts[1] == 0), len(counts) - int(counts[-2] == last))
    counts, weights = counts[ends], weights[ends]
    # Each tail is summed from its own end, which keeps it accurate.
    lower, upper = np.cumsum(weights), np.append(np.cumsum(weights[:0:-1])[::-1], 0.0)
    total = lower + upper
    cdf = np.maximum.accumulate(np.where(lower <= upper, lower / total, 1 - upper / total))
    return Columns(counts, weights / total, cdf, upper / total)


def from_counts(
    origin: Call, support: tuple[int, float], shape: tuple[float, ...], build: Callable[[], Columns]
) -> Distribution[int]:
    """`shape` is the mean, the variance, and the `third` and `fourth` that `_expansion` takes."""
    mean, variance, third, fourth = shape
    if variance > _MOST_TABULATED_VARIANCE:
        return _expansion(origin, support[1], mean, variance, third, fourth)
    columns = cache(build)

    @cache
    def lookup() -> Lookup:
        cumulative = np.minimum(columns().cdf, HIGHEST)
        cumulative[np.searchsorted(columns().counts, min(support[1], columns().counts[-1])) :] = 1
        first = np.searchsorted(columns().counts, support[0])
        return Lookup(columns().counts[first:], cumulative[first:])

    def row(k: Floats) -> Block:
        return np.searchsorted(columns().counts, k, side="right") - 1

    def upper_quantiles(s: Floats) -> Block:
        return columns().counts[np.searchsorted(-columns().survival, -s)]

    return Distribution(
        origin,
        Quantiles(lambda u: lookup().many(u), lambda u: lookup().one(u), upper=upper_quantiles),
        Probabilities(
            cdf=lambda k: columns().cdf[row(k)],
            density=lambda k: columns().pmf[row(k)],
            survival=lambda k: columns().survival[row(k)],
        ),
        support=support,
        moments=lambda: (mean, variance),
        discrete=Discrete(),
    )


def _expansion(
    origin: Call, last: float, mean: float, variance: float, third: float, fourth: float
) -> Distribution[int]:
    """The Cornish-Fisher expansion with Sheppard's correction, for counts too wide to tabulate.

    `third` and `fourth` are those cumulants over the variance. The error in probability is of
    the order of variance**-1.5.
    """
    std, whole = math.sqrt(variance), math.floor(mean)
    cubic = (fourth / 24 - third * third / 18) / std
    linear = (5 * third * third / 36 - fourth / 8 - 1 / 24) / std

    def bend(z: Any) -> Any:
        return ((cubic * z + third / 6) * z + linear) * z + (mean - whole - 0.5 - third / 6)

    def score(k: Any) -> Any:
        """The z for which cdf(k) is the normal cdf of z."""
        offset = np.minimum(np.maximum(k - whole, -50 * std), 50 * std)
        z = offset / std
        for _ in range(5):
            z = (offset - bend(z)) / std
        return z

    def cdf(k: Any) -> Any:
        return special().ndtr(score(k))

    def pmf(k: Floats) -> Any:
        side = np.where(k < mean, 1.0, -1.0)
        return side * (special().ndtr(side * score(k)) - special().ndtr(side * score(k - 1)))

    def quantile(u: float) -> int:
        if not 0.0 < u < 1.0:
            return int(last) if u else 0
        z = standard_normal(u)
        offset = std * z + bend(z)
        near = round(offset)
        tipped = cdf(whole + near) < u if abs(offset - near) < _CLOSE else offset > near
        return int(whole + near + int(tipped))

    def quantiles(u: Floats) -> Block:
        if u.min(initial=1.0) == 0.0 or u.max(initial=0.0) == 1.0:
            ends = (u == 0.0) | (u == 1.0)
            counts: Block = quantiles(np.where(ends, 0.5, u))
            counts[ends] = [quantile(end) for end in u[ends].tolist()]
            return counts
        z = normals(u)
        offset = std * z + bend(z)
        near = np.rint(offset)
        offset -= near
        tipped = offset > 0
        close = np.flatnonzero(np.abs(offset) < _CLOSE)
        near += whole
        tipped[close] = cdf(near[close]) < u[close]
        return np.asarray(near + tipped, np.int64)

    def upper_quantiles(s: Floats) -> Any:
        z = -normals(s)
        return whole + np.ceil(std * z + bend(z)).astype(np.int64)

    return Distribution(
        origin,
        Quantiles(quantiles, quantile, upper=upper_quantiles),
        Probabilities(cdf, pmf, lambda k: special().ndtr(-score(k))),
        support=(0, last),
        moments=lambda: (mean, variance),
        discrete=Discrete(),
    )


def cdf_and_quantiles(pmf: Curve, low: int) -> tuple[Curve, Curve]:
    """For a distribution on the integers from `low` up, of which only the pmf is known."""

    @cache
    def table() -> tuple[Floats, Floats]:
        """The last integer of each cell, and the probability up to there."""
        ends = np.arange(-1.0, _SUMMED)
        masses = pmf(low + ends)
        if masses.sum() < 1 - 1e-14:
            far = np.floor(
                np.exp(np.arange(np.log(_SUMMED) + _WIDENING, np.log(_REACH), _WIDENING))
            )
            widths = np.diff(far, prepend=ends[-1])
            middles = low + far - (widths - 1) / 2
            heights = np.nan_to_num(pmf(np.floor(middles)) + pmf(np.ceil(middles))) / 2
            ends, masses = np.concatenate([ends, far]), np.concatenate([masses, heights * widths])
        return low + ends, np.minimum(np.cumsum(masses), 1.0)

    def quantiles(u: Floats) -> Floats:
        ends, cumulative = table()
        u = np.clip(u, 5e-324, cumulative[-1])
        cell = np.searchsorted(cumulative, u)
        share = (u - cumulative[cell - 1]) / (cumulative[cell] - cumulative[cell - 1])
        found: Floats = ends[cell - 1] + np.ceil(share * (ends[cell] - ends[cell - 1]))
        return found

    return lambda k: np.interp(k, *table()), quantiles

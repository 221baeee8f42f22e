"""The Poisson, binomial and Bernoulli distributions, by inversion at any size."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from typing import Any

import numpy as np

from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp.variates._distribution import Distribution, distribution
from prngfp.variates._inputs import HIGHEST
from prngfp.variates._law import Law, special
from prngfp.variates._lookup import Lookup
from prngfp.variates._normal import normals, standard_normal
from prngfp.variates._stage import recipe

MAX_COUNT = 10**15
_MOST_TABULATED_VARIANCE = 1e8
_MOST_EXACT_TRIALS = 64
_CLOSE = 1e-4  # a count this near to tipping either way is settled by the cdf


@dataclass(frozen=True)
class _Columns:
    """A row for each count whose probability a float can hold, and for each end of the support."""

    counts: Block
    pmf: Floats
    cdf: Floats
    survival: Floats


def _by_ratios(
    mode: int, variance: float, last: float, ratio: Callable[[Floats], tuple[Any, Any]]
) -> _Columns:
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
    return _Columns(counts, weights / total, cdf, upper / total)


def _exactly(n: int, p: float) -> _Columns:
    """A small binomial in whole numbers, so that a cumulative probability such as 3/16 is exact."""
    top, bottom = p.as_integer_ratio()
    weights = [math.comb(n, k) * top**k * (bottom - top) ** (n - k) for k in range(n + 1)]
    sums, total = list(accumulate(weights)), bottom**n
    columns = weights, sums, [total - so_far for so_far in sums]
    return _Columns(np.arange(n + 1), *(np.array([x / total for x in c]) for c in columns))


def _tabulated(
    support: tuple[int, float], mean: float, variance: float, build: Callable[[], _Columns]
) -> Law:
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

    return Law(
        support=support,
        moments=lambda: (mean, variance),
        quantile=lambda u: lookup().one(u),
        quantiles=lambda u: lookup().many(u),
        cdf=lambda k: columns().cdf[row(k)],
        density=lambda k: columns().pmf[row(k)],
        survival=lambda k: columns().survival[row(k)],
        upper_quantiles=upper_quantiles,
        is_discrete=True,
    )


def _expanded(last: float, mean: float, variance: float, third: float, fourth: float) -> Law:
    """The Cornish-Fisher expansion with Sheppard's correction, for laws too wide to tabulate.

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

    return Law(
        support=(0, last),
        moments=lambda: (mean, variance),
        quantile=quantile,
        quantiles=quantiles,
        cdf=cdf,
        density=pmf,
        survival=lambda k: special().ndtr(-score(k)),
        upper_quantiles=upper_quantiles,
        is_discrete=True,
    )


def poisson(mean: float) -> Distribution[int]:
    """The number of events in a period that holds `mean` of them on average, up to 10**15.

    >>> list(poisson(4)([0.01, 0.5, 0.99]))
    [0, 4, 9]

    See also: `poisson_process`, for the times of the events.
    """
    mean = checks.real("mean", mean, 0, MAX_COUNT)
    if mean > _MOST_TABULATED_VARIANCE:
        law = _expanded(math.inf, mean, mean, 1.0, 1.0)
    else:
        last = math.inf if mean else 0
        law = _tabulated(
            (0, last), mean, mean, lambda: _by_ratios(int(mean), mean, last, lambda k: (mean, k))
        )
    return distribution(recipe(poisson, mean=mean), law)


def _binomial_law(n: int, p: float) -> Law:
    q = 1 - p
    mean, variance = n * p, n * p * q
    if variance > _MOST_TABULATED_VARIANCE:
        return _expanded(n, mean, variance, q - p, 1 - 6 * p * q)

    def columns() -> _Columns:
        if n <= _MOST_EXACT_TRIALS:
            return _exactly(n, p)
        return _by_ratios(min(int((n + 1) * p), n), variance, n, lambda k: ((n + 1 - k) * p, k * q))

    return _tabulated((0 if q else n, n if p else 0), mean, variance, columns)


def binomial(n: int, p: float) -> Distribution[int]:
    """The number of successes in `n` trials, up to 10**15, each with probability `p`.

    >>> list(binomial(10, 0.5)([0.0, 0.5, 1.0]))
    [0, 5, 10]
    """
    n, p = checks.integer("n", n, 0, MAX_COUNT), checks.real("p", p, 0, 1)
    return distribution(recipe(binomial, n=n, p=p), _binomial_law(n, p))


def bernoulli(p: float = 0.5) -> Distribution[int]:
    """1 with probability `p`, else 0. As for every quantile, the high uniforms give the 1.

    >>> list(bernoulli(0.25)([0.1, 0.75, 0.8]))
    [0, 0, 1]
    """
    p = checks.real("p", p, 0, 1)
    return distribution(recipe(bernoulli, p=p), _binomial_law(1, p))

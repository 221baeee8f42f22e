"""The binomial and Bernoulli distributions, by inversion at any size."""

import math
from itertools import accumulate

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.call import Call, call
from prngfp.variates._distribution import Distribution
from prngfp.variates._numerics.counts import MAX_COUNT, Columns, columns_by_ratios, from_counts

_MOST_EXACT_TRIALS = 64


@settings_first("uniforms")
def binomial(n: int, p: float) -> Distribution[int]:
    """The number of successes in `n` trials, up to 10**15, each with probability `p`.

    >>> list(binomial(10, 0.5)([0.0, 0.5, 1.0]))
    [0, 5, 10]
    """
    n, p = checks.integer("n", n, 0, MAX_COUNT), checks.real("p", p, 0, 1)
    return successes(call(binomial, n=n, p=p), n, p)


@settings_first("uniforms")
def bernoulli(p: float = 0.5) -> Distribution[int]:
    """1 with probability `p`, else 0. As for every quantile, the high uniforms give the 1.

    >>> list(bernoulli(0.25)([0.1, 0.75, 0.8]))
    [0, 0, 1]
    """
    p = checks.real("p", p, 0, 1)
    return successes(call(bernoulli, p=p), 1, p)


def successes(origin: Call, n: int, p: float) -> Distribution[int]:
    q = 1 - p
    mode, variance = min(int((n + 1) * p), n), n * p * q

    def columns() -> Columns:
        if n <= _MOST_EXACT_TRIALS:
            return _exact_columns(n, p)
        return columns_by_ratios(mode, variance, n, lambda k: ((n + 1 - k) * p, k * q))

    shape = n * p, variance, q - p, 1 - 6 * p * q
    return from_counts(origin, (0 if q else n, n if p else 0), shape, columns)


def _exact_columns(n: int, p: float) -> Columns:
    """A small binomial in whole numbers, so that a cumulative probability such as 3/16 is exact."""
    top, bottom = p.as_integer_ratio()
    weights = [math.comb(n, k) * top**k * (bottom - top) ** (n - k) for k in range(n + 1)]
    sums, total = list(accumulate(weights)), bottom**n
    columns = weights, sums, [total - so_far for so_far in sums]
    return Columns(np.arange(n + 1), *(np.array([x / total for x in c]) for c in columns))

"""The distance from the theoretical distribution function, weighted towards the tails."""

import math
from functools import partial
from typing import Any

import numpy as np

from prngfp._core.blocks import BLOCK
from prngfp._core.settings import settings_first
from prngfp.stats._toolkit.against import Against, distance_test, to_uniforms
from prngfp.stats._toolkit.findings import Finding, solve_critical
from prngfp.stats._toolkit.folds import Test
from prngfp.stats._toolkit.sample import Sample
from prngfp.stats._toolkit.sorting import sort
from prngfp.variates import Distribution

_TINY = 2.0**-53


def finish_distance(dist: Distribution[Any], sample: Sample) -> Finding:
    us = np.concatenate([to_uniforms(dist, xs).clip(_TINY, 1 - _TINY) for xs in sample.blocks])
    sort(us)
    n, parts = len(us), []
    for start in range(0, n, BLOCK):
        chances = us[start : start + BLOCK]
        weights = (np.arange(start, start + len(chances)) * 2 + 1) / n
        parts.append((weights * np.log(chances) + (2 - weights) * np.log(1 - chances) + 1).sum())
    statistic = -math.fsum(parts)
    p_value = _tail(n, statistic)
    critical = partial(solve_critical, partial(_tail, n), 1000.0)
    return Finding(statistic, p_value, 1 - p_value, critical, symbol="A^2")


@settings_first("sample")
def anderson_darling(against: Against | None = None) -> Test:
    """Like `kolmogorov_smirnov`, with more weight on the tails. It keeps the sample.

    `against` must be chosen without looking at the data: the p-value allows for no fitting.

    >>> round(anderson_darling()([0.44, 0.81, 0.14, 0.05, 0.93]).statistic, 4)
    0.437
    """
    meaning = "The values stray from their distribution, most likely in its tails."
    return distance_test(anderson_darling, against, "Anderson-Darling", meaning, finish_distance)


# The polynomials of Marsaglia and Marsaglia (2004), lowest power first.
_BELOW_2 = (2.00012, 0.247105, -0.0649821, 0.0347962, -0.011672, 0.00168691)
_ABOVE_2 = (1.0776, -2.30695, 0.43424, -0.082433, 0.008056, -0.0003146)
_FIX_MIDDLE = (-0.00022633, 6.54034, -14.6538, 14.458, -8.259, 1.91864)
_FIX_HIGH = (-130.2137, 745.2337, -1705.091, 1950.646, -1116.360, 255.7844)
_FAR = 5.0


def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    return sum(c * x**power for power, c in enumerate(coefficients))


def _cdf(n: int, z: float) -> float:
    if z < 2:
        limit = math.exp(-1.2337141 / z) / math.sqrt(z) * _polynomial(_BELOW_2, z)
    else:
        limit = math.exp(-math.exp(_polynomial(_ABOVE_2, z)))
    knee = 0.01265 + 0.1757 / n
    if limit > 0.8:
        return limit + _polynomial(_FIX_HIGH, limit) / n
    if limit > knee:
        shape = _polynomial(_FIX_MIDDLE, (limit - knee) / (0.8 - knee))
        return limit + shape * (0.04213 + 0.01365 / n) / n
    t = limit / knee
    shape = math.sqrt(t) * (1 - t) * (49 * t - 102)
    return max(0.0, limit + shape * (0.00006 + 0.00078 / n + 0.0037 / n**2) / n)


def _decay(z: float) -> float:
    return math.erfc(math.sqrt(z)) * (1 + 11 / (36 * z))


def _tail(n: int, z: float) -> float:
    if z <= _FAR:
        return 1 - _cdf(n, z) if z > 0 else 1.0
    # The polynomials have no relative accuracy out here, where the limiting law's decay is known.
    return (1 - _cdf(n, _FAR)) * _decay(z) / _decay(_FAR)

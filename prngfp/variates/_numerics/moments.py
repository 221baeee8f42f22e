"""The mean and the variance of a distribution that has no formula for them."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from prngfp._support.arrays import Block, Floats
from prngfp.variates._distribution import Distribution, upper_quantiles_of
from prngfp.variates._numerics.curves import itemwise


def weighted_moments(points: Block, weights: Floats) -> tuple[float, float]:
    mean = np.average(points, weights=weights)
    return float(mean), float(np.average((points - mean) ** 2, weights=weights))


def _half(distance: Callable[[float], float], unbounded: bool) -> float:
    """The integral over (0, 1/2) of a falling function that is 0 at 1/2, and may diverge at 0."""
    from scipy.integrate import quad

    area, *_ = quad(distance, 0, 0.5, epsabs=0, epsrel=1e-11, limit=500, full_output=True)
    # Where the tail is a power of 1/u, it has an area only if that power is below 1.
    steep = unbounded and distance(2**-48) >= 250 * distance(2**-40) > 0
    return math.inf if steep else float(area)


def integrated_moments(dist: Distribution[Any]) -> tuple[float, float]:
    """By quadrature of the quantile, about the median."""
    lower, upper = dist.quantile, itemwise(partial(upper_quantiles_of, dist))
    median = dist.quantile(0.5)
    no_floor, no_ceiling = map(math.isinf, dist.support)

    def halves(power: int) -> tuple[float, float]:
        return (
            _half(lambda u: np.float64(median - lower(u)) ** power, no_floor),
            _half(lambda s: np.float64(upper(s) - median) ** power, no_ceiling),
        )

    below, above = halves(1)
    shift, spread = above - below, sum(halves(2))
    return median + shift, spread - shift * shift if spread < math.inf else math.inf

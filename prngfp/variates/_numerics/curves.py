"""Curves, which are functions of an array: the ends that they read, their roots and integrals."""

import math
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from prngfp._support.arrays import Floats

Curve = Callable[[Floats], Any]
Formula = Callable[[float], Any]  # the same for one number

# An unbounded tail reads nothing nearer to 0 or 1 than these.
LOWEST = 2**-53
HIGHEST = 1 - 2**-53
LARGEST = sys.float_info.max


def inside(u: float) -> float:
    """`u` as a tail that is unbounded on both sides reads it."""
    return LOWEST if u < LOWEST else HIGHEST if u > HIGHEST else u


def all_inside(u: Floats) -> Floats:
    return np.clip(u, LOWEST, HIGHEST)


def itemwise(curve: Curve) -> Formula:
    return lambda x: curve(np.array([x])).item()


def blockwise(function: Formula) -> Callable[[Floats], Floats]:
    return lambda xs: np.fromiter(map(function, xs.tolist()), np.float64, len(xs))


def special() -> Any:
    """`scipy.special`, which is slow to import."""
    import scipy.special

    return scipy.special


def bisect(rising: Curve, levels: Floats, low: float) -> Floats:
    """For each level, the greatest t in [low, 1) with `rising(t) <= level`, or else `low`.

    Floats sort as their bits do, so those are halved: it takes at most 62 steps.
    """
    below, above = (np.full(len(levels), end).view(np.int64) for end in (low, 1.0))
    while (above - below > 1).any():
        middle = below + (above - below) // 2
        reached = rising(middle.view(np.float64)) <= levels
        below, above = np.where(reached, middle, below), np.where(reached, above, middle)
    return below.view(np.float64)


def _half(distance: Formula, unbounded: bool) -> float:
    """The integral over (0, 1/2) of a falling function that is 0 at 1/2, and may diverge at 0."""
    from scipy.integrate import quad

    area, *_ = quad(distance, 0, 0.5, epsabs=0, epsrel=1e-11, limit=500, full_output=True)
    # Where the tail is a power of 1/u, it has an area only if that power is below 1.
    steep = unbounded and distance(2**-48) >= 250 * distance(2**-40) > 0
    return math.inf if steep else float(area)


def integrated_moments(lower: Formula, upper: Formula, support: Any) -> tuple[float, float]:
    """The mean and the variance, by quadrature about the median. `upper(s)` is `lower(1 - s)`."""
    median = lower(0.5)
    no_floor, no_ceiling = map(math.isinf, support)

    def halves(power: int) -> tuple[float, float]:
        return (
            _half(lambda u: np.float64(median - lower(u)) ** power, no_floor),
            _half(lambda s: np.float64(upper(s) - median) ** power, no_ceiling),
        )

    below, above = halves(1)
    shift, spread = above - below, sum(halves(2))
    return median + shift, spread - shift * shift if spread < math.inf else math.inf

"""Curves, which are functions of an array, and the ends of the uniforms that they read."""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from prngfp._support.arrays import Floats

Curve = Callable[[Floats], Any]

# An unbounded tail reads nothing nearer to 0 or 1 than these.
LOWEST = 2**-53
HIGHEST = 1 - 2**-53
LARGEST = sys.float_info.max


def inside(u: float) -> float:
    """`u` as a tail that is unbounded on both sides reads it."""
    return LOWEST if u < LOWEST else HIGHEST if u > HIGHEST else u


def all_inside(u: Floats) -> Floats:
    return np.clip(u, LOWEST, HIGHEST)


def itemwise(curve: Curve) -> Callable[[float], Any]:
    return lambda x: curve(np.array([x])).item()


def blockwise(function: Callable[[float], float]) -> Callable[[Floats], Floats]:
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

"""Solving a rising function to the last bit."""

from collections.abc import Callable

import numpy as np

from prngfp._support.arrays import Floats


def bisected(rising: Callable[[Floats], Floats], levels: Floats, low: float) -> Floats:
    """For each level, the greatest t in [low, 1) with `rising(t) <= level`, or else `low`.

    Floats sort as their bits do, so those are halved: it takes at most 62 steps.
    """
    below, above = (np.full(len(levels), end).view(np.int64) for end in (low, 1.0))
    while (above - below > 1).any():
        middle = below + (above - below) // 2
        reached = rising(middle.view(np.float64)) <= levels
        below, above = np.where(reached, middle, below), np.where(reached, above, middle)
    return below.view(np.float64)

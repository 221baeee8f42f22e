"""Student's t for the mean of replications: intervals, p-values, and what could be missed."""

import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from prngfp.stats._toolkit.skew import long_tail

NEVER_VARY = "the differences never vary"
FEW_CARRY = "a few replications carry most of the variance"

_OUT_OF_REACH = 5  # margins, beyond which even a lognormal with sigma 2 seldom puts its mean
_POWER = 0.8  # the chance of finding a difference that is just detectable


class Mean(NamedTuple):
    value: float
    error: float  # the standard error
    freedom: int


def mean_of(values: Sequence[float]) -> Mean:
    # These are exact, so equal values have no error at all, and huge ones do not overflow.
    error = statistics.stdev(values) / math.sqrt(len(values))
    return Mean(statistics.mean(values), error, len(values) - 1)


def interval(mean: Mean, confidence: float) -> tuple[float, float]:
    half_width = upper_point(mean.freedom, (1 - confidence) / 2) * mean.error
    return mean.value - half_width, mean.value + half_width


def p_value(mean: Mean, expected: float) -> float:
    """Two-sided. Values that never vary either equal `expected`, to rounding, or refute it."""
    from scipy.special import stdtr

    if math.isclose(mean.value, expected, rel_tol=1e-14):
        return 1.0
    if not mean.error:
        return 0.0
    return 2 * float(stdtr(mean.freedom, -abs(mean.value - expected) / mean.error))


def detectable(mean: Mean, significance: float) -> float:
    """The shift that a test at `significance` finds four times in five. Infinite if no spread."""
    errors = upper_point(mean.freedom, significance / 2) + upper_point(mean.freedom, 1 - _POWER)
    return errors * mean.error or math.inf


def spread_doubt(values: Sequence[float], scale: float = 0.0) -> str:
    """Why Student's interval may miss. Differences of numbers near `scale` carry their rounding."""
    if max(values) - min(values) <= 1e-12 * scale:
        return NEVER_VARY
    return FEW_CARRY * bool(_tail(values))


def has_sure_sign(values: Sequence[float], margin: float, scale: float) -> bool:
    """Whether the mean is beyond `margin`, and no rare value yet to come could undo that."""
    mean = float(np.mean(values))
    if abs(mean) <= margin or spread_doubt(values, scale) == NEVER_VARY:
        return False
    return _tail(values) * mean >= 0 or abs(mean) > _OUT_OF_REACH * margin


def _tail(values: Sequence[float]) -> int:
    xs = np.array(values)
    return long_tail(xs / (np.abs(xs).max() or 1))


def upper_point(freedom: int, tail: float) -> float:
    from scipy.special import stdtrit

    return -float(stdtrit(freedom, tail))

"""Student's t for the mean of replications: intervals, p-values, and what could be missed."""

import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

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
    half_width = _upper_point(mean.freedom, (1 - confidence) / 2) * mean.error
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
    errors = _upper_point(mean.freedom, significance / 2) + _upper_point(mean.freedom, 1 - _POWER)
    return errors * mean.error or math.inf


def _upper_point(freedom: int, tail: float) -> float:
    from scipy.special import stdtrit

    return -float(stdtrit(freedom, tail))

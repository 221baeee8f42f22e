"""Whether a few far values carry a sample's variance, so that Student's interval misses often.

It then misses on the side of the long tail, in the samples that happen to hold too little of it.
`tests/benchmarks/coverage.py` measures the thresholds' effect.
"""

import math

import numpy as np

from prngfp._support.arrays import Floats

_FEWEST = 5  # values, below which a normal sample looks skewed as often as not
_FEWEST_EVENTS = 6
# The interval's error grows as skewness**2 / n, which for a rare event is 1 / (times it came).
_HARMLESS = 1 / 40
# An exponential sample, which the interval suits, passes each of these over 90 times in 100.
_MOST_SKEWNESS = 3.5
_EXPONENTIAL_L_SKEWNESS, _L_ALLOWANCE = 1 / 3, 0.72


def long_tail(
    values: Floats, *, for_stopping: bool = False, most_skewness: float = _MOST_SKEWNESS
) -> int:
    """1 if the sample is too skewed upwards for the interval, -1 if downwards, and otherwise 0.

    A rule `for_stopping` needs more events, since it favours the moments when there are few.
    """
    n = len(values)
    deviations = values - values.mean()
    if n < _FEWEST or not 0 < (largest := np.abs(deviations).max()) < math.inf:
        return 0
    deviations /= largest
    squares = deviations * deviations
    skewness = float(squares @ deviations / n / squares.mean() ** 1.5)
    if skewness**2 <= _HARMLESS * n:
        return 0
    lows, highs = int((values == values.min()).sum()), int((values == values.max()).sum())
    if lows + highs == n and not for_stopping:
        is_long = min(lows, highs) < min(_FEWEST_EVENTS, n / 4)
    else:
        most = _EXPONENTIAL_L_SKEWNESS + _L_ALLOWANCE / math.sqrt(n)
        is_long = abs(skewness) > most_skewness or abs(_l_skewness(deviations)) > most
    return int(math.copysign(is_long, skewness))


def _l_skewness(deviations: Floats) -> float:
    """Hosking's (1990). Unlike the usual skewness, it stays high without the farthest values."""
    n, ordered = len(deviations), np.sort(deviations)
    first = np.arange(n) / (n - 1)
    second = first * (np.arange(n) - 1) / (n - 2)
    return float(ordered @ (6 * second - 6 * first + 1) / (ordered @ (2 * first - 1)))

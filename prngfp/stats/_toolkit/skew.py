"""Whether a few far values carry a sample's variance, so that Student's interval misses often.

It then misses on the side of the long tail, in the samples that happen to hold too little of it.
`tests/benchmarks/coverage.py` measures the thresholds' effect.
"""

import math
from typing import NamedTuple

import numpy as np

from prngfp._support.arrays import Floats

_FEWEST = 5  # values, below which a normal sample looks skewed as often as not
_EXPONENTIAL_L_SKEWNESS = 1 / 3


class Limits(NamedTuple):
    """A sample is too skewed if the first holds, and it is also more skewed than an exponential."""

    worth: float  # n / skewness**2 is below this. For a rare event, that is how often it came
    events: int  # in a sample of only two values, the rarer came fewer times than this
    skewness: float  # in any other, the skewness is above this,
    allowance: float  # or the L-skewness is above an exponential's by this / sqrt(n)


FOR_A_SAMPLE = Limits(40, 6, 3.5, 0.72)  # which an exponential sample passes 93 times in 100
FOR_A_RUN = Limits(40, 6, 5.0, 0.72)  # one busy spell of a sound queue skews its parts
FOR_STOPPING = Limits(200, 40, 2.5, 0.0)  # stopping favours the moments when far values are few


def long_tail(values: Floats, limits: Limits = FOR_A_SAMPLE) -> int:
    """1 if the sample is too skewed upwards for the interval, -1 if downwards, and otherwise 0."""
    n = len(values)
    deviations = values - values.mean()
    if n < _FEWEST or not 0 < (largest := np.abs(deviations).max()) < math.inf:
        return 0
    deviations /= largest
    squares = deviations * deviations
    skewness = float(squares @ deviations / n / squares.mean() ** 1.5)
    if skewness**2 * limits.worth <= n:
        return 0
    lows, highs = int((values == values.min()).sum()), int((values == values.max()).sum())
    if lows + highs == n:
        is_long = min(lows, highs) < min(limits.events, n / 4)
    else:
        most = _EXPONENTIAL_L_SKEWNESS + limits.allowance / math.sqrt(n)
        is_long = abs(skewness) > limits.skewness or abs(_l_skewness(deviations)) > most
    return int(math.copysign(is_long, skewness))


def _l_skewness(deviations: Floats) -> float:
    """Hosking's (1990). Unlike the usual skewness, it stays high without the farthest values."""
    n, ordered = len(deviations), np.sort(deviations)
    first = np.arange(n) / (n - 1)
    second = first * (np.arange(n) - 1) / (n - 2)
    return float(ordered @ (6 * second - 6 * first + 1) / (ordered @ (2 * first - 1)))

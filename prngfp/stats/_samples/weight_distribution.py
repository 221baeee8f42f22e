"""How many values of each group fall in an interval."""

from functools import partial

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp.stats._toolkit.counting import MAX_GROUP, Window, count_cells, window
from prngfp.stats._toolkit.edges import with_marks
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.folds import Test, in_groups, verdict
from prngfp.stats._toolkit.pearson import binomial_chances, fit_of_counts


def _weights(target: Window, groups: Floats) -> Block:
    return np.asarray(target.holds(groups).view(np.uint8).sum(axis=1, dtype=np.uint16), np.int64)


def _finish(target: Window, counts: Block) -> Finding:
    chances = binomial_chances(len(counts) - 1, np.arange(len(counts)), target.chance)
    return fit_of_counts(counts, chances)


@settings_first("sample")
def weight_distribution(length: int = 20, low: float = 0.0, high: float = 0.5) -> Test:
    """The test of Matsumoto and Kurita (1994) on how many of each `length` lie in [low, high).

    The count should be binomial.

    >>> weight_distribution(length=10)([0.2, 0.7] * 500).passed()
    False

    See also: `gap`.
    """
    length = checks.integer("length", length, 1, MAX_GROUP)
    target = window(low, high)
    fold = count_cells(length + 1, partial(_weights, target), partial(_finish, target))
    meaning = "Stretches of values visit an interval too unevenly, or too steadily."
    origin = call(weight_distribution, length=length, low=target.low, high=target.high)
    return verdict(
        origin,
        "weight distribution",
        meaning,
        in_groups(length, fold),
        with_marks([target.low, target.high]),
    )

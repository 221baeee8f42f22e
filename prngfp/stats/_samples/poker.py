"""How many different cards each hand holds."""

from functools import partial

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp.stats._toolkit.counting import MAX_GROUP, bin_numbers, count_cells
from prngfp.stats._toolkit.edges import in_bins
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.folds import Test, in_groups, verdict
from prngfp.stats._toolkit.pearson import distinct_chances, fit_of_counts


def _variety(kinds: int, hands: Floats) -> Block:
    cards = np.uint64(1) << bin_numbers(hands, kinds).view(np.uint64)
    return np.asarray(np.bitwise_count(np.bitwise_or.reduce(cards, axis=1)), np.int64)


def _finish(kinds: int, hand: int, counts: Block) -> Finding:
    return fit_of_counts(counts, distinct_chances(kinds, hand)[-1])


@settings_first("sample")
def poker(kinds: int = 10, hand: int = 5) -> Test:
    """Knuth's poker test, on how many different cards each hand holds.

    A uniform u is the card `floor(u * kinds)`.

    >>> poker(kinds=10, hand=5)([0.15, 0.15, 0.35, 0.35, 0.35] * 100).passed()
    False

    See also: `coupon_collector`.
    """
    kinds = checks.integer("kinds", kinds, 2, 64)
    hand = checks.integer("hand", hand, 2, MAX_GROUP)
    fold = count_cells(kinds + 1, partial(_variety, kinds), partial(_finish, kinds, hand))
    meaning = "Nearby values repeat one another too often or too seldom."
    origin = call(poker, kinds=kinds, hand=hand)
    return verdict(origin, "poker", meaning, in_groups(hand, fold), in_bins(kinds))

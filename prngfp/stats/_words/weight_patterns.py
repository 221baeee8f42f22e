"""Patterns in the Hamming weights of successive words, and of ever longer blocks of words."""

from functools import cache

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.call import call
from prngfp.stats._toolkit.patterns import MAX_LEVELS, Level, patterns
from prngfp.stats._toolkit.words import WordTest, word_test


@cache
def _level(bits: int, classes: int, doublings: int) -> Level:
    """Cuts that make the classes about equally likely, and their exact chances."""
    from scipy.special import betainc

    size = bits << doublings
    # The first third of the normal law ends 0.43 deviations below its mean.
    light = min(round((size - 1) / 2 - 0.43 * size**0.5 / 2), size // 2 - 1)
    cuts = ((size - 1) // 2,) if classes == 2 else (light, size - 1 - light)
    below = [0, *(betainc(size - cut, cut + 1, 0.5) for cut in cuts), 1]
    return Level(
        doublings, tuple(np.diff(below).tolist()), (cuts[0], cuts[-1] if classes == 3 else size)
    )


@settings_first("words")
def weight_patterns(bits: int = 32, classes: int = 3, levels: int = 16, first: int = 0) -> WordTest:
    """A test on whether the number of ones in a block depends on that in the blocks before it.

    Each block is light, middling or heavy, and the test counts patterns of nine blocks. With two
    `classes` it counts patterns of 15. Blocks have 2**k words, for `levels` values of k from
    `first` up. It follows Blackman and Vigna (2022), and finds sparse linear recurrences.

    >>> import prngfp as pf
    >>> weight_patterns(bits=31)(pf.take(10_000)(pf.integers(pf.presets.randu(1)))).passed()
    False

    See also: `weight_autocorrelation`, `residue_patterns`, `stress`.
    """
    bits, classes = checks.integer("bits", bits, 8, 64), checks.integer("classes", classes, 2, 3)
    first = checks.integer("first", first, 0, MAX_LEVELS - 1)
    levels = checks.integer("levels", levels, 1, MAX_LEVELS - first)
    origin = call(weight_patterns, bits=bits, classes=classes, levels=levels, first=first)
    fold = patterns(np.bitwise_count, [_level(bits, classes, first + k) for k in range(levels)])
    meaning = (
        "How many bits are set depends on earlier output, which biases sums, random walks and "
        "lattice models."
    )
    return word_test(origin, "weight patterns", meaning, 2**bits, fold)

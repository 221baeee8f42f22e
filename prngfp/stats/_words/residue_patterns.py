"""Patterns in the remainders that words, and sums of ever more words, leave when divided by 3."""

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.call import call
from prngfp.stats._toolkit.patterns import MAX_LEVELS, Level, patterns
from prngfp.stats._toolkit.words import WordTest, word_test


def _residues(values: Block) -> Block:
    multiples: Block = values // 3  # NumPy divides far faster than it takes remainders
    multiples *= 3
    np.subtract(values, multiples, out=multiples)
    return multiples.astype(np.uint8, copy=False)


def _level(bits: int, doublings: int) -> Level:
    word = [(2**bits - residue + 2) // 3 / 2**bits for residue in range(3)]
    chances = np.fft.ifft(np.fft.fft(word) ** 2**doublings).real  # those of a sum
    return Level(
        doublings,
        tuple((chances / chances.sum()).tolist()),
        (0, 1),
        _residues if doublings else np.asarray,
    )


@settings_first("words")
def residue_patterns(bits: int = 32, levels: int = 8) -> WordTest:
    """A test on patterns of nine remainders modulo 3, after the one in gjrand.

    The remainders are those of sums of 2**k words, for k below `levels`. Adding and rotating words
    hides little modulo 3, so it finds generators that do little else.

    >>> residue_patterns()([3 * x**3 % (2**32 - 1) for x in range(10_000)]).passed()
    False

    See also: `weight_patterns`, `stress`.
    """
    bits, levels = (
        checks.integer("bits", bits, 4, 64),
        checks.integer("levels", levels, 1, MAX_LEVELS),
    )
    fold = patterns(_residues, [_level(bits, doublings) for doublings in range(levels)])
    meaning = (
        "Remainders modulo 3 depend on earlier ones, so choices made with `%` are not independent."
    )
    origin = call(residue_patterns, bits=bits, levels=levels)
    return word_test(origin, "residue patterns", meaning, 2**bits, fold)

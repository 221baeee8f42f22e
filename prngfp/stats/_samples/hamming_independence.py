"""The numbers of ones in successive strings of the uniforms' leading bits."""

from functools import partial

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp.stats._toolkit import pearson
from prngfp.stats._toolkit.counting import bin_numbers, count_cells, whole_words
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.folds import Test, in_groups, verdict


def _weight_pairs(length: int, bits: int, pairs: Floats) -> Block:
    ones = np.bitwise_count(bin_numbers(pairs, 1 << bits)).reshape(len(pairs), 2, -1)
    first, second = ones.sum(axis=2, dtype=np.uint16).astype(np.int64).T
    return np.asarray(first * (length + 1) + second)


def _finish(length: int, counts: Block) -> Finding:
    single = pearson.binomial_chances(length, np.arange(length + 1))
    chances = np.outer(single, single).ravel()
    common = chances * counts.sum() >= pearson.STRICT_LEAST
    counts, chances = (np.append(x[common], x[~common].sum()) for x in (counts, chances))
    observed, expected, _ = pearson.merge_cells(counts, chances, pearson.STRICT_LEAST)
    return pearson.compare_counts(observed, expected)


@settings_first("sample")
def hamming_independence(length: int = 32, bits: int = 16) -> Test:
    """The test of L'Ecuyer and Simard (1999) on the numbers of ones in pairs of bit strings.

    Each string has `length` bits, a multiple of `bits`. Rare pairs share one cell.

    >>> hamming_independence(length=2, bits=2)([0.1, 0.1, 0.4, 0.6, 0.9, 0.9] * 100).passed()
    False
    """
    length, bits = whole_words("length", length, 2000, bits)
    cells = partial(_weight_pairs, length, bits)
    fold = count_cells((length + 1) ** 2, cells, partial(_finish, length))
    meaning = "The number of ones in a string of bits is biased, or depends on the string before."
    origin = call(hamming_independence, length=length, bits=bits)
    return verdict(origin, "Hamming independence", meaning, in_groups(2 * length // bits, fold))

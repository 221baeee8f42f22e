"""The bits that follow a run of zeros, as the mantissa of a float follows its exponent."""

from collections.abc import Iterator
from itertools import pairwise
from operator import itemgetter
from typing import Any

import numpy as np

from prngfp._core.fold import Fold
from prngfp._core.settings import settings_first
from prngfp._jit.kernels import kernel
from prngfp._jit.numba.intrinsics import count_ones
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.call import call
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.merging import summing
from prngfp.stats._toolkit.scores import Group, group, judge_groups, parity_scores
from prngfp.stats._toolkit.words import WordTest, as_bit_stream, word_test

_MANTISSA = 14
_EXPONENTS = 24
_FEWEST = 2048  # patterns in a row of the table. With 16 in each cell, chi-square's tail holds
_BANDS = (1, 2**6, 2**10, 2**_MANTISSA)  # masks are grouped by how far from the exponent they reach

_State = tuple[Block, Block]  # the counts, and the last word if there was one


@kernel
def _count_floats(words: Block, counts: Block) -> None:
    one = np.uint64(1)
    for i in range(len(words) - 1):
        low, high = words[i], words[i + 1] << one
        for shift in range(0, 64, 16):
            window = low >> np.uint64(shift) | high << np.uint64(63 - shift)
            capped = window | one << np.uint64(_EXPONENTS - 1)
            zeros = count_ones(~capped & (capped - one))
            mantissa = window >> one >> zeros & np.uint64(2**_MANTISSA - 1)
            counts[zeros << np.uint64(_MANTISSA) | mantissa] += np.uint32(1)


def _step(state: _State, words: Block) -> _State:
    counts, last = state
    _count_floats(np.concatenate([last, words[:1]]), counts)
    _count_floats(words, counts)
    return counts, words[-1:].copy()


def _groups(table: Block) -> Iterator[Group]:
    totals = table.sum(axis=1, dtype=np.int64)
    reached = totals[::-1].cumsum()[::-1][:-1]  # each of these then ends its run with chance 1/2
    sound = reached >= 64
    yield group("runs of zeros", (2 * totals[:-1] - reached)[sound] / np.sqrt(reached[sound]))
    for zeros in np.flatnonzero(totals >= _FEWEST):
        cells = min(2**_MANTISSA, 1 << int(totals[zeros] // 16).bit_length() - 1)
        scores = parity_scores(table[zeros].reshape(-1, cells).sum(axis=0))
        for start, end in pairwise(_BANDS):
            yield group(f"after {zeros} zeros", scores[start:end])


def _finish(counts: Block) -> Finding:
    groups = list(_groups(counts.reshape(_EXPONENTS, -1)))
    # A small state shows a little in every group, so they are also judged as one.
    _, sizes, totals, largest = zip(*groups, strict=True)
    whole = Group("all patterns together", sum(sizes), sum(totals), max(largest))
    return judge_groups([*groups, whole] if len(groups) > 4 else groups)


def pattern_search(bits: int) -> Fold[Any, Finding]:
    def start() -> _State:
        return np.zeros(_EXPONENTS << _MANTISSA, np.uint32), np.empty(0, np.uint64)

    return as_bit_stream(bits, summing(_step, start, _finish, itemgetter(0)))


@settings_first("words")
def float_patterns(bits: int = 32) -> WordTest:
    """A test on the frequencies of floating-point patterns, after the one in PractRand.

    At every 16th bit it reads a run of zeros, a one and 14 more bits. Long runs are rare, so a
    small table looks far along the stream just where poor mixing shows most.

    >>> import prngfp as pf
    >>> words = pf.integers(pf.lcg(a=69069, c=1, m=2**32, seed=1))
    >>> float_patterns()(pf.take(5000)(words)).passed()
    False

    See also: `byte_frequencies`, `stress`.
    """
    bits = checks.integer("bits", bits, 1, 64)
    meaning = "Some patterns of nearby bits are too common or too rare, which distorts rare events."
    fold = pattern_search(bits)
    return word_test(call(float_patterns, bits=bits), "float patterns", meaning, 2**bits, fold)

"""Jumps for a table of words whose next one is linear over GF(2), sharing their polynomials.

A traced step can jump too, but it works its polynomial out for each state, which would make a
thousand substreams of a large table take minutes.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from prngfp._generators.words import pack_words, unpack_words
from prngfp._proofs.recurrences import binary_terms, nearest_residue
from prngfp._support.arrays import Block

Table = tuple[int, ...]  # oldest first
NextWord = Callable[[Sequence[int]], int]  # which counts from the end of the words so far


def extend(next_word: NextWord, table: Table, count: int) -> list[int]:
    """`table` and the `count` words that follow it."""
    words = list(table)
    for _ in range(count):
        words.append(next_word(words))
    return words


def xor_jump(
    next_word: NextWord, polynomial: Callable[[], Any], degree: int
) -> Callable[[Table, int], Table]:
    """The jump of a recurrence whose characteristic `polynomial()` is primitive, of `degree`."""

    @lru_cache(maxsize=16)
    def terms(n: int) -> Block:
        return binary_terms(polynomial(), nearest_residue(n, 2**degree - 1))

    def jump(table: Table, n: int) -> Table:
        size = len(table)
        if 0 <= n <= 20 * degree:
            return tuple(extend(next_word, table, n)[-size:])
        # The first step drops any bits of a seeded table that the recurrence ignores.
        words = pack_words(extend(next_word, table, degree)[1:])
        tables = np.lib.stride_tricks.sliding_window_view(words, size)
        return unpack_words(np.bitwise_xor.reduce(tables[terms(n - 1)]))

    return jump

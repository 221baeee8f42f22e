"""The ranks over GF(2) of large square matrices, filled with the stream of bits."""

from functools import partial

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp.stats._samples.matrix_rank import rank_chance
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.scores import one_sided_count
from prngfp.stats._toolkit.words import WordTest, as_bit_stream, frame_totals, word_test

# The chances that a rank falls short by 0, 1, 2 ... They are the same for any size from 64 up.
_SHORTFALLS = np.array([rank_chance(64, 64, 64 - short) for short in range(33)])


def _shortfall(size: int, frame: Block) -> int:
    return size - rank(frame.reshape(size, -1))


def _law_of_total(matrices: int) -> tuple[int, Floats]:
    """The least total shortfall whose chance a float can hold, and the chances from it on."""
    if matrices == 1:
        return 0, _SHORTFALLS
    least, half = _law_of_total(matrices // 2)
    chances = np.convolve(np.convolve(half, half), _SHORTFALLS if matrices % 2 else [1.0])
    held = np.flatnonzero(chances > 1e-300)
    return 2 * least + int(held[0]), chances[held[0] : held[-1] + 1]


def _finish(total: int, matrices: int, _: int) -> Finding:
    least, chances = _law_of_total(matrices)
    at_least, above = (min(chances[max(t - least, 0) :].sum(), 1.0) for t in (total, total + 1))
    where = f"the rank falls short by {total / matrices:,.4g} on average"
    return one_sided_count(total, at_least, above, {"where": where, "matrices": matrices})


@settings_first("words")
def binary_rank(bits: int = 32, size: int = 256) -> WordTest:
    """Marsaglia's rank test, on matrices of `size` by `size` bits. `size` is a multiple of 64.

    It finds any XOR of output bits that a linear state of fewer than `size` bits determines.

    >>> binary_rank()([x * x for x in range(2048)]).passed()
    False

    See also: `linear_complexity`, `matrix_rank`, `stress`.
    """
    bits, size = checks.integer("bits", bits, 1, 64), checks.integer("size", size, 64, 2**15)
    if size % 64:
        raise ValueError(f"size must be a multiple of 64, got {size}")
    fold = as_bit_stream(bits, frame_totals(size * size // 64, partial(_shortfall, size), _finish))
    meaning = "Some bits are the XOR of others, which spoils work on bits, such as hashing."
    return word_test(call(binary_rank, bits=bits, size=size), "binary rank", meaning, 2**bits, fold)


def rank(matrix: Block) -> int:
    """The rank of a matrix whose rows are packed in 64-bit words."""
    return int(_eliminate(matrix.copy(), np.zeros((256, matrix.shape[1]), np.uint64)))


@kernel
def _add_row(row: Block, other: Block) -> None:
    for j in range(len(row)):
        row[j] ^= other[j]


@kernel
def _eliminate(matrix: Block, sums: Block) -> int:
    # The method of the Four Russians: `sums[b]` is the sum of pivot rows that clears the byte b.
    rows, width = matrix.shape
    known, clears = np.zeros(256, np.int64), np.zeros(256, np.bool_)
    found = 0
    for column in range(0, 64 * width, 8):
        word, shift = column >> 6 & ~3, np.uint64(column & 63)
        count = 1
        for byte in range(256):
            clears[byte] = byte == 0
        for i in range(found, rows):
            byte = int(np.int64(matrix[i, column >> 6] >> shift & np.uint64(255)))
            row = matrix[i, word:]
            if clears[byte]:
                _add_row(row, sums[byte, word:])
                continue
            for k in range(count):  # a new pivot doubles the table
                known[count + k] = new = known[k] ^ byte
                clears[new] = True
                new_sum, old_sum = sums[new, word:], sums[known[k], word:]
                for j in range(len(row)):
                    new_sum[j] = old_sum[j] ^ row[j]
            count *= 2
            waiting = matrix[found, word:]  # it takes the place of the pivot, which is done with
            for j in range(len(row)):
                row[j] = waiting[j]
            found += 1
    return found

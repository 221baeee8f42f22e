"""The ranks of binary matrices, filled with the leading bits of each uniform."""

import math
from functools import partial

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp.stats._toolkit.counting import cell_numbers, count_cells, whole_words
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.folds import Test, in_groups, verdict
from prngfp.stats._toolkit.pearson import fit_of_counts


def _group_ranks(rows: int, columns: int, bits: int, groups: Floats) -> Block:
    # With 64 columns the numbers wrap round, which keeps their bits.
    words = cell_numbers(groups.reshape(-1, columns // bits), 1 << bits).view(np.uint64)
    return ranks(words.reshape(-1, rows).T.copy())


def _finish(rows: int, columns: int, counts: Block) -> Finding:
    chances = [rank_chance(rows, columns, rank) for rank in range(len(counts))]
    return fit_of_counts(counts, np.array(chances))


@settings_first("sample")
def matrix_rank(rows: int = 32, columns: int = 32, bits: int = 16) -> Test:
    """Marsaglia's test on the ranks over GF(2) of matrices filled with bits, row by row.

    A matrix has at most 64 rows and columns, and `columns` is a multiple of `bits`.

    >>> matrix_rank(rows=4, columns=4, bits=4)([0.3, 0.6] * 200).passed()
    False

    See also: `low_bits`.
    """
    rows = checks.integer("rows", rows, 2, 64)
    columns, bits = whole_words("columns", columns, 64, bits)
    cells = partial(_group_ranks, rows, columns, bits)
    fold = count_cells(min(rows, columns) + 1, cells, partial(_finish, rows, columns))
    meaning = "Some bits are linear combinations of others."
    origin = call(matrix_rank, rows=rows, columns=columns, bits=bits)
    return verdict(origin, "matrix rank", meaning, in_groups(rows * columns // bits, fold))


def ranks(matrices: Block) -> Block:
    """Ranks over GF(2). `matrices[i, j]` is row i of matrix j, as a word; it is overwritten."""
    for i, pivots in enumerate(matrices[:-1]):
        # Adding the pivot makes a row smaller just when it clears the pivot's leading bit.
        below = matrices[i + 1 :]
        np.minimum(below, below ^ pivots, out=below)
    return np.asarray(np.count_nonzero(matrices, axis=0))


def rank_chance(rows: int, columns: int, rank: int) -> float:
    factors = (
        (1 - 2.0 ** (i - rows)) * (1 - 2.0 ** (i - columns)) / (1 - 2.0 ** (i - rank))
        for i in range(rank)
    )
    return 2.0 ** (-(rows - rank) * (columns - rank)) * math.prod(factors)

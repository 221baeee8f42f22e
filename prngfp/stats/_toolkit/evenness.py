"""The check that integers fill their whole range, which cutting them to words cannot make."""

from functools import partial

import numpy as np

from prngfp._support.arrays import Block
from prngfp._support.call import call
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.merging import summing
from prngfp.stats._toolkit.scores import group, judge_groups, split_scores
from prngfp.stats._toolkit.words import WordTest, word_test

_CELLS = 1024
_DIVISOR = 3**2 * 2**2 * 5**2  # which has the factors of most moduli that are not prime


def _step(span: int, counts: Block, xs: Block) -> Block:
    xs = xs if xs.itemsize > 1 else xs.astype(np.uint16)
    for row, cells in zip(
        counts, (xs // -(-span // _CELLS), xs - xs // _DIVISOR * _DIVISOR), strict=True
    ):
        row += np.bincount(cells.astype(np.intp), minlength=_CELLS)
    return counts


def _finish(span: int, counts: Block) -> Finding:
    size, n = -(-span // _CELLS), int(counts[0].sum())
    sizes = [min(max(span - cell * size, 0), size) for cell in range(_CELLS)]
    residues = [(span - r + _DIVISOR - 1) // _DIVISOR * (r < _DIVISOR) for r in range(_CELLS)]

    def scores(observed: Block, ways: list[int]) -> Block:
        expected = np.array([n * each / span for each in ways])
        return np.concatenate([z for _, z in split_scores(observed, expected)])

    labels = "their sizes", f"their remainders modulo {_DIVISOR}"
    return judge_groups(map(group, labels, map(scores, counts, (sizes, residues))))


def evenness(span: int) -> WordTest:
    """A test on the sizes and the remainders of integers in [0, span)."""
    fold = summing(
        partial(_step, span), partial(np.zeros, (2, _CELLS), np.int64), partial(_finish, span)
    )
    meaning = "The integers do not fill their range evenly, so the values are not uniform."
    return word_test(call(evenness, span), "evenness", meaning, span, fold)

"""The distances between equal 16-bit pieces of the stream of bits."""

from functools import cache

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.call import call
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.merging import summing
from prngfp.stats._toolkit.scores import group, judge_groups, split_scores
from prngfp.stats._toolkit.words import WordTest, as_bit_stream, too_few, word_test

_VALUES = 2**16
_CELLS = 2**16
_EXACT = 2**15  # shorter gaps have a cell each
_SHIFT = 5  # longer ones are counted 2**5 to a cell
_OFFSET = _EXACT - (_EXACT >> _SHIFT)

_State = tuple[Block, Block, int]  # where each value was last seen, the counts, and the position


@kernel
def _count_gaps(pieces: Block, last: Block, counts: Block, start: int) -> None:
    for i in range(len(pieces)):
        now = np.uint32(start + i)
        gap = np.uint64(np.uint32(now - last[pieces[i]]))
        last[pieces[i]] = now
        coarse = (gap >> np.uint64(_SHIFT)) + np.uint64(_OFFSET)
        counts[min(gap, coarse, np.uint64(_CELLS - 1))] += np.uint32(1)


def _start() -> _State:
    # The last cell, which is not judged, takes each value's first appearance.
    return np.full(_VALUES, 2**31, np.uint32), np.zeros(_CELLS, np.uint32), 0


def _step(state: _State, words: Block) -> _State:
    last, counts, n = state
    _count_gaps(words.view(np.uint16), last, counts, n % 2**32)
    return last, counts, n + 4 * len(words)


@cache
def _law() -> tuple[Block, Block]:
    """For each cell, the sums of p(g) and of g * p(g) over its gaps. Gaps are geometric."""
    gaps = np.arange(1, (_CELLS - 1 - _OFFSET) << _SHIFT)
    cells = np.minimum(gaps, (gaps >> _SHIFT) + _OFFSET)
    chances = np.exp((gaps - 1) * np.log1p(-1 / _VALUES)) / _VALUES
    return np.bincount(cells, chances, _CELLS), np.bincount(cells, gaps * chances, _CELLS)


def _summary(state: _State) -> tuple[Block, dict[int, int]]:
    """The counts, and how many stretches of each length they come from."""
    _, counts, n = state
    return counts, {n: 1}


def _finish(summary: tuple[Block, dict[int, int]]) -> Finding:
    counts, stretches = summary
    if sum(n * count for n, count in stretches.items()) < 2048:
        raise too_few()
    chances, moments = _law()
    # A gap of g fits in n - g places.
    expected = sum(np.maximum(n * chances - moments, 0) * count for n, count in stretches.items())
    splits = dict(split_scores(np.where(chances > 0, counts, 0), np.asarray(expected)))
    bands = {
        "single gaps": (1, 4),
        "short ranges of gaps": (4, 64),
        "long ranges of gaps": (64, _CELLS),
    }
    return judge_groups(
        group(label, np.concatenate([z for width, z in splits.items() if low <= width < high]))
        for label, (low, high) in bands.items()
    )


@settings_first("words")
def word_gaps(bits: int = 32) -> WordTest:
    """Knuth's gap test, for all 65,536 values of a 16-bit piece of the output at once.

    It finds values that come back too soon or too regularly, as they do when the state is small.

    >>> word_gaps(bits=16)([x * 25173 % 2**16 for x in range(200_000)]).passed()
    False

    See also: `word_repeats`, `gap`, `stress`.
    """
    bits = checks.integer("bits", bits, 1, 64)
    meaning = "Values come back too soon, too late or too regularly, which distorts waiting times."
    fold = as_bit_stream(bits, summing(_step, _start, _finish, _summary))
    return word_test(call(word_gaps, bits=bits), "word gaps", meaning, 2**bits, fold)

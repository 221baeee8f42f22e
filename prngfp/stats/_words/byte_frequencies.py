"""How often each byte of a word takes each of its values."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.call import call
from prngfp.stats._toolkit.merging import summing
from prngfp.stats._toolkit.scores import Group, group, judge_groups, parity_scores
from prngfp.stats._toolkit.words import WordTest, word_test, word_type


@kernel
def _count_bytes(octets: Block, counts: Block) -> None:
    whole = len(octets) // 8
    for i in range(whole):
        for lane in range(8):
            counts[lane, octets[8 * i + lane]] += 1
    for lane in range(len(octets) % 8):
        counts[lane, octets[8 * whole + lane]] += 1


def _step(counts: Block, words: Block) -> Block:
    _count_bytes(words.view(np.uint8), counts)
    return counts


def _groups(bits: int, counts: Block) -> Iterator[Group]:
    lanes = counts.reshape(-1, word_type(bits).itemsize, 256).sum(axis=0)
    n = lanes[0].sum()
    for low, lane in zip(range(0, bits, 8), lanes, strict=False):
        width = min(8, bits - low)
        scores, singles = parity_scores(lane[: 1 << width]), 1 << np.arange(width)
        label = f"bits {low} to {low + width - 1}"
        if n >= 128:
            yield group(label, scores[singles])
        if n >= 4096:
            yield group(label, np.delete(scores, [0, *singles]))


@settings_first("words")
def byte_frequencies(bits: int = 32) -> WordTest:
    """A test on whether each bit, and each byte, of a word takes all its values equally often.

    >>> import prngfp as pf
    >>> odd = pf.take(1000)(x | 1 for x in pf.integers(pf.mt19937(1)))
    >>> byte_frequencies()(odd).details["where"]
    'bits 0 to 7'

    See also: `bit_correlations`, `stress`.
    """
    bits = checks.integer("bits", bits, 1, 64)
    start = partial(np.zeros, (8, 256), np.int64)
    fold = summing(_step, start, lambda counts: judge_groups(_groups(bits, counts)))
    meaning = "Some bits are stuck or biased, so the values are not uniform."
    return word_test(call(byte_frequencies, bits=bits), "byte frequencies", meaning, 2**bits, fold)

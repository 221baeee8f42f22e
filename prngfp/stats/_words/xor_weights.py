"""The number of bits in which neighbouring blocks of words differ."""

from functools import cache, partial

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._jit.kernels import kernel
from prngfp._jit.numba.intrinsics import count_ones
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.merging import summing
from prngfp.stats._toolkit.scores import group, judge_groups, split_scores
from prngfp.stats._toolkit.words import WordTest, in_frames, word_test


@kernel
def _count_weights(pairs: Block, counts: Block) -> None:
    block = pairs.shape[1] // 2
    for pair in range(len(pairs)):
        weight = np.uint64(0)
        for i in range(block):
            weight += count_ones(np.uint64(pairs[pair, i] ^ pairs[pair, np.uint64(block + i)]))
        counts[weight] += 1


def _step(counts: Block, pairs: Block) -> Block:
    _count_weights(pairs, counts)
    return counts


@cache
def _chances(size: int) -> Floats:
    """The binomial law of `size` fair bits."""
    ways = [1]
    for k in range(size):
        ways.append(ways[-1] * (size - k) // (k + 1))
    return np.array([each / 2**size for each in ways])


def _finish(counts: Block) -> Finding:
    size = len(counts) - 1
    # The cells are padded to a power of two, with the mean at an edge of the widest ones.
    half = 1 << size.bit_length()
    padding = half - size // 2, half - (size - size // 2) - 1
    observed, expected = np.pad(counts, padding), np.pad(counts.sum() * _chances(size), padding)
    splits = split_scores(observed, expected)
    return judge_groups(group(f"weights in ranges of {width}", z) for width, z in splits)


@settings_first("words")
def xor_weights(bits: int = 32, block: int = 1) -> WordTest:
    """A test on how many bits differ between one `block` of words and the next.

    That number is binomial for random words. A weak mixer of a counter changes too few bits, or too
    many, or too regular a number. It follows Voskov's test in SmokeRand.

    >>> mixed = (x ^ x >> 15 for x in (n * 2654435761 % 2**32 for n in range(10_000)))
    >>> xor_weights()(mixed).passed()
    False

    See also: `weight_patterns`, `bit_correlations`, `stress`.
    """
    bits, block = checks.integer("bits", bits, 1, 64), checks.integer("block", block, 1, 256)
    counting = summing(_step, partial(np.zeros, bits * block + 1, np.int64), _finish)
    meaning = (
        "Nearby words differ in too few or too many bits, as those of a counter behind a weak "
        "mixer do, so nearby draws are not independent."
    )
    origin = call(xor_weights, bits=bits, block=block)
    return word_test(origin, "XOR weights", meaning, 2**bits, in_frames(2 * block, counting))

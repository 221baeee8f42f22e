"""Correlation between any two bit positions, in one word or in words close together."""

import math
from functools import partial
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
from prngfp.stats._toolkit.scores import least_of
from prngfp.stats._toolkit.words import WordTest, frame_totals, word_test

_RUN = 128  # a frame is 64 runs of this many words, which are compared side by side


def _planes(frame: Block) -> Block:
    """Bit r of `planes[b, i]` is bit b of word i of run r: 64 by 64 squares of bits, transposed."""
    planes = frame.astype(np.uint64).reshape(64, _RUN)
    for width in (32, 16, 8, 4, 2, 1):
        first, second = planes.reshape(-1, 2, width * _RUN).swapaxes(0, 1)
        swapped = (first >> width ^ second) & (2**64 - 1) // (2**width + 1)
        first ^= swapped << width
        second ^= swapped
    return planes


@kernel
def _count_differences(planes: Block, counts: Block) -> None:
    lags, bits, _ = counts.shape
    for lag in range(lags):
        for late in range(bits):
            later = planes[late, lag:]
            for early in range(bits if lag else late):
                earlier, total = planes[early], np.uint64(0)
                for i in range(len(later)):
                    total += count_ones(later[i] ^ earlier[i])
                counts[lag, late, early] = total


def _differences(bits: int, lags: int, frame: Block) -> Block:
    counts = np.zeros((lags + 1, bits, bits), np.int64)
    _count_differences(_planes(frame), counts)
    return counts


def _finish(counts: Block, frames: int, _: int) -> Finding:
    lags, bits, _ = counts.shape
    n = 64 * frames * (_RUN - np.arange(lags))[:, None, None]
    scores = np.abs(2 * counts - n) / np.sqrt(n)
    scores[0] = np.tril(scores[0], -1)
    lag, late, early = np.unravel_index(scores.argmax(), scores.shape)
    where = f"bits {early} and {late}" + (f", at lag {lag}" if lag else "")
    pairs = math.comb(bits, 2) + (lags - 1) * bits**2
    return least_of(math.erfc(scores.max() / math.sqrt(2)), pairs, {"where": where})


def pair_search(bits: int, lags: int) -> Fold[Any, Finding]:
    return frame_totals(64 * _RUN, partial(_differences, bits, lags), _finish)


@settings_first("words")
def bit_correlations(bits: int = 32, lags: int = 4) -> WordTest:
    """A test on the pair of bits that agree most or least often, up to `lags` words apart.

    >>> import prngfp as pf
    >>> words = pf.take(10_000)(x & ~1 | x >> 31 for x in pf.integers(pf.mt19937(1)))
    >>> bit_correlations()(words).details["where"]
    'bits 0 and 31'

    See also: `byte_frequencies`, `stress`.
    """
    bits, lags = checks.integer("bits", bits, 2, 64), checks.integer("lags", lags, 0, 64)
    meaning = "One bit tells something about another, so nearby draws are not independent."
    origin = call(bit_correlations, bits=bits, lags=lags)
    return word_test(origin, "bit correlations", meaning, 2**bits, pair_search(bits, lags))

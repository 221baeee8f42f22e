"""Every test on words, with a sample size that suits it and a flaw that it must find."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from prngfp import Fold, stats
from prngfp.stats._words.distant_pairs import difference_patterns, xor_correlations


class Case(NamedTuple):
    fold: Fold
    n: int
    defect: Callable[[np.ndarray], np.ndarray]  # spoils random 32-bit words, in place or not


def sound(n, seed=1):
    return np.random.default_rng(seed).integers(2**32, size=n, dtype=np.uint32)


def echo(lag, mask=0xFF):
    """Some bits of every other stretch of `lag` words repeat the stretch before, rotated."""

    def spoil(words):
        pairs = words[: len(words) // (2 * lag) * 2 * lag].reshape(-1, 2, lag)
        pairs[:, 1] = pairs[:, 1] & ~np.uint32(mask << 8) | (pairs[:, 0] & mask) << 8
        return words

    return spoil


def congruential(words, bits=32):
    x, xs = int(words[0]), []
    for _ in words:
        x = (x * 0x2360ED051FC65DA44385DF649FCCF645 + 1) % 2**bits
        xs.append(x >> bits - 32)
    return np.array(xs, np.uint32)


def mixed_counter(words):
    """A counter behind one multiplication and one shift."""
    xs = (words[0] + np.arange(len(words), dtype=np.uint32)) * np.uint32(0x9E3779B9)
    return xs ^ xs >> 15


def low_bits_first(words):
    """The top of a 48-bit state in which no bit depends on a higher one."""
    x, xs = int(words[0]), []
    for _ in words:
        x = ((x ^ 0xC1B727220A95) * 0x79B97F4A7C13) % 2**48
        xs.append(x >> 16)
    return np.array(xs, np.uint32)


def recurrence(rule):
    def spoil(words):
        xs = words.tolist()
        for i in range(100, len(xs)):
            xs[i] = rule(xs, i) % 2**32
        return np.array(xs, np.uint32)

    return spoil


def linear_bit(words):
    bit = recurrence(lambda xs, i: xs[i - 37] ^ xs[i - 100])(words)
    return words & ~np.uint32(1 << 13) | bit & 1 << 13


def without_doubles(words):
    pieces = words.view(np.uint16)
    for lag in range(1, 3000):
        pieces[lag:] += pieces[lag:] == pieces[:-lag]
    return words


def same_residue(words):
    words[3::4] -= words[3::4] % 3 - words[::4] % 3
    return words


WORD_CASES = [
    Case(stats.binary_rank(size=64), 2**14, lambda words: words & ~np.uint32(1) | words >> 31),
    Case(stats.bit_correlations(), 2**13, echo(1, mask=1)),
    Case(stats.byte_frequencies(), 2**12, lambda words: words | words >> 1 & 1 << 20),
    Case(stats.differences(stride=64), 2**13, lambda words: congruential(words, 96)),
    Case(stats.float_patterns(), 2**14, lambda words: words | (words & 7 == 4) * np.uint32(64)),
    Case(stats.lagged_sums(lags=128), 2**9, recurrence(lambda xs, i: xs[i - 37] - xs[i - 100])),
    Case(stats.linear_complexity(length=256), 2**9, linear_bit),
    Case(stats.residue_patterns(levels=2), 2**14, same_residue),
    Case(stats.weight_autocorrelation(lags=1024), 2**13, echo(700, mask=0xFFFFFF)),
    Case(stats.weight_patterns(levels=2), 2**14, echo(3, mask=0xFFF)),
    Case(stats.weight_patterns(classes=2, levels=1, first=1), 2**15, echo(24, mask=0xFFFF)),
    Case(stats.word_gaps(), 2**14, without_doubles),
    Case(stats.word_repeats(zeros=0), 2**19, congruential),
    Case(stats.word_spacings(dimensions=2, width=24, points=2**15), 2**16, congruential),
    Case(stats.xor_weights(), 2**13, mixed_counter),
    Case(stats.xor_weights(block=3), 2**15, mixed_counter),
    Case(stats.word_lattice(dimensions=4, largest=None), 84, lambda w: congruential(w, 48)),
    Case(xor_correlations(32, 2**14, 2**13), 2**15, mixed_counter),
    Case(difference_patterns(32, 2**12, 2**12), 2**15, low_bits_first),
]

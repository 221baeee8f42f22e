"""Machine words: what the kernels and definitions of several families share."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Block

MASK32 = 2**32 - 1
MASK64 = 2**64 - 1
_HALF_BITS = 0x3FE << 52  # the double 0.5

# Numba turns uint64 mixed with a signed integer into a float, so kernels wrap their constants.
u64: Any = np.uint64


def pack_words(words: Iterable[int]) -> Block:
    return np.fromiter(words, np.uint64)


def unpack_words(words: Block) -> tuple[int, ...]:
    return tuple(words.tolist())


def split(value: int, count: int, bits: int = 64) -> list[int]:
    """`value` as `count` words, the lowest first."""
    return [value >> (bits * i) & (2**bits - 1) for i in range(count)]


def join_words(words: Block) -> int:
    return sum(word << (64 * i) for i, word in enumerate(words.tolist()))


@kernel
def put(out: Block, i: int, x: Any) -> None:
    """Store a 64-bit integer, or `TopBits(53)` of it if `out` holds floats."""
    if isinstance(out[i], float):
        # AVX2 cannot convert such integers. Laid over 0.5, the bits read as u + 0.5 if u < 0.5,
        # and otherwise as 2 * u. Either is undone exactly, and the wrong undoing is the larger.
        laid = u64(x >> u64(11) | u64(_HALF_BITS)).view(np.float64)
        less, halved = laid - 0.5, laid * 0.5
        out[i] = less if less < halved else halved
    else:
        out[i] = x


@kernel
def wide_product(a: Any, b: Any, c: Any) -> tuple[Any, Any]:
    """The high and low words of a * b + c, from 32-bit halves, which vector units can multiply."""
    half, mask = u64(32), u64(MASK32)
    low = (a & mask) * (b & mask) + (c & mask)
    first = (a >> half) * (b & mask) + (c >> half) + (low >> half)
    second = (a & mask) * (b >> half) + (first & mask)
    high = (a >> half) * (b >> half) + (first >> half) + (second >> half)
    return high, second << half | low & mask

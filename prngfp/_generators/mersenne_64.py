"""The 64-bit Mersenne Twister MT19937-64 (Nishimura 2000, with the seeding of 2004)."""

from collections.abc import Sequence
from functools import cache
from hashlib import shake_128
from itertools import accumulate
from typing import Any

import numpy as np

from prngfp._core.family import Compiled, Cycle, Family, TopBits
from prngfp._core.generator import Generator, new_generator
from prngfp._generators.seeding import Seed, check_nonzero, components, is_state
from prngfp._generators.words import MASK64, pack_words, put, u64, unpack_words
from prngfp._generators.xor_jump import extend, xor_jump
from prngfp._jit.kernels import kernel
from prngfp._proofs.recurrences import binary_polynomial
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.call import call

State = tuple[int, ...]  # the last 312 words, oldest first

_N, _M, _DEGREE = 312, 156, 19937
_MATRIX, _UPPER, _LOWER = 0xB5026F5AA96619E9, 0xFFFFFFFF80000000, 0x7FFFFFFF
_RUN = 2048  # words that the kernel makes at once, which fit the L1 cache


def _next_word(words: Sequence[int]) -> int:
    joined = (words[-_N] & _UPPER) | (words[1 - _N] & _LOWER)
    return words[_M - _N] ^ (joined >> 1) ^ (_MATRIX if joined & 1 else 0)


def _draw(state: State) -> tuple[int, State]:
    y = new = _next_word(state)
    y ^= (y >> 29) & 0x5555555555555555
    y ^= (y << 17) & 0x71D67FFFEDA60000
    y ^= (y << 37) & 0xFFF7EEE000000000
    return y ^ (y >> 43), (*state[1:], new)


@cache
def _polynomial() -> Any:
    words = extend(_next_word, _scatter(0), 2 * _DEGREE)
    return binary_polynomial([word & 1 for word in words[_N:]])


def _scatter(seed: int) -> State:
    """Every state but zero leads to the one cycle, so random words are a random place on it."""
    return unpack_words(np.frombuffer(shake_128(f"{seed:x}".encode()).digest(8 * _N), "<u8"))


@kernel
def _fill(words: Block, out: Block) -> None:
    x = np.empty(_N + _RUN, np.uint64)  # the state, and the words that follow it
    for start in range(0, len(out), _RUN):
        run = out[start : start + _RUN]
        for k in range(_N):
            x[k] = words[k]
        for k in range(len(run)):
            joined = (x[k] & u64(_UPPER)) | (x[k + 1] & u64(_LOWER))
            twist = u64(_MATRIX) if joined & u64(1) else u64(0)
            x[k + _N] = x[k + _M] ^ (joined >> u64(1)) ^ twist
        for k in range(len(run)):
            y = x[k + _N]
            y ^= (y >> u64(29)) & u64(0x5555555555555555)
            y ^= (y << u64(17)) & u64(0x71D67FFFEDA60000)
            y ^= (y << u64(37)) & u64(0xFFF7EEE000000000)
            put(run, k, y ^ (y >> u64(43)))
        last = x[len(run) :]
        for k in range(_N):
            words[k] = last[k]


_FAMILY = Family(
    "mt19937_64",
    _draw,
    2**64,
    uniform=TopBits(53),
    compiled=Compiled(pack_words, unpack_words, _fill),
    cycle=Cycle(
        jump=xor_jump(_next_word, _polynomial, _DEGREE),
        scatter=_scatter,
        period=lambda _: (0, 2**_DEGREE - 1),  # of the bits that are read, as for `mt19937`
        longest_tail=1,
        spacing=2**128,
    ),
)


def mt19937_64(seed: Seed) -> Generator:
    """The 64-bit Mersenne Twister, as C++'s `std::mt19937_64`.

    `seed` is from 0 to 2**64 - 1, or else the 312 words of the state.

    >>> import prngfp as pf
    >>> pf.draw(pf.jump(mt19937_64(5489), 9999))[0]  # the value that the C++ standard gives
    9981545732273789042

    See also: `mt19937`.
    """
    if is_state(seed):
        state = components(seed, [2**64] * _N)
        check_nonzero([state[0] & _UPPER, *state[1:]], seed)
        return new_generator(_FAMILY, state, call(mt19937_64, state))
    seed = checks.integer("seed", seed, 0, MASK64)
    words = accumulate(
        range(1, _N), lambda x, i: (6364136223846793005 * (x ^ x >> 62) + i) & MASK64, initial=seed
    )
    return new_generator(_FAMILY, tuple(words), call(mt19937_64, seed))

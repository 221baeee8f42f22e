"""xoshiro256** (Blackman and Vigna 2021)."""

from functools import cache, lru_cache
from itertools import islice
from typing import Any

import numpy as np
from more_itertools import iterate

from prngfp._core.family import Compiled, Cycle, Family, TopBits
from prngfp._core.generator import Generator, new_generator
from prngfp._generators.seeding import Seed, check_nonzero, components, is_state
from prngfp._generators.splitmix import expand_seed
from prngfp._generators.words import MASK64, pack_words, put, u64, unpack_words
from prngfp._jit.kernels import kernel
from prngfp._proofs.recurrences import binary_polynomial, binary_terms
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.call import call

State = tuple[int, ...]

_DEGREE = 256


def _rotate(x: int, k: int) -> int:
    return (x << k | x >> (64 - k)) & MASK64


def _draw(state: State) -> tuple[int, State]:
    s0, s1, s2, s3 = state
    after = s0 ^ s1 ^ s3, s0 ^ s1 ^ s2, s0 ^ s2 ^ (s1 << 17 & MASK64), _rotate(s1 ^ s3, 45)
    return _rotate(s1 * 5 & MASK64, 7) * 9 & MASK64, after


def _states(state: State, count: int) -> list[State]:
    return list(islice(iterate(lambda s: _draw(s)[1], state), count))


@cache
def _polynomial() -> Any:
    return binary_polynomial([state[0] & 1 for state in _states((1, 0, 0, 0), 2 * _DEGREE)])


@lru_cache(maxsize=16)
def _terms(n: int) -> Block:
    return binary_terms(_polynomial(), n % (2**_DEGREE - 1))


def _jump(state: State, n: int) -> State:
    if 0 <= n < _DEGREE:
        return _states(state, n + 1)[-1]
    return unpack_words(
        np.bitwise_xor.reduce(np.array(_states(state, _DEGREE), np.uint64)[_terms(n)])
    )


@kernel
def _fill(words: Block, out: Block) -> None:
    s0, s1, s2, s3 = words
    for i in range(len(out)):
        x = s1 * u64(5)
        put(out, i, (x << u64(7) | x >> u64(57)) * u64(9))
        s2, s3 = s2 ^ s0, s3 ^ s1
        s0, s1, s2, s3 = s0 ^ s3, s1 ^ s2, s2 ^ (s1 << u64(17)), s3 << u64(45) | s3 >> u64(19)
    words[0], words[1], words[2], words[3] = s0, s1, s2, s3


_FAMILY = Family(
    "xoshiro256",
    _draw,
    2**64,
    uniform=TopBits(53),
    compiled=Compiled(pack_words, unpack_words, _fill),
    cycle=Cycle(
        jump=_jump,
        period=lambda _: (0, 2**_DEGREE - 1),
        longest_tail=0,
        spacing=2**128,  # the authors' `jump`
    ),
)


def xoshiro256(seed: Seed) -> Generator:
    """xoshiro256**. `seed` is its four words, or an int from which `splitmix64` makes them.

    >>> import prngfp as pf
    >>> pf.draw(xoshiro256(42))[0]
    1546998764402558742
    """
    if not is_state(seed):
        seed = checks.integer("seed", seed)
        state = expand_seed(seed, 4, 2**64)
        return new_generator(_FAMILY, state, call(xoshiro256, seed))
    state = components(seed, [2**64] * 4)
    check_nonzero(state, seed)
    return new_generator(_FAMILY, state, call(xoshiro256, state))

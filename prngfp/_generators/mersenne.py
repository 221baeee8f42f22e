"""The Mersenne Twister MT19937 (Matsumoto and Nishimura 1998, with the seeding of 2002)."""

from collections.abc import Sequence
from functools import cache, lru_cache
from hashlib import shake_128
from itertools import accumulate
from operator import itemgetter
from typing import Any

import numpy as np

from prngfp._core.family import Compiled, Cycle, Family, Formula, NumpyTwin
from prngfp._core.generator import Generator, new_generator
from prngfp._generators.seeding import Seed, check_nonzero, components, is_state
from prngfp._generators.words import MASK32, unpack_words
from prngfp._jit.definition import Definition
from prngfp._jit.kernels import kernel
from prngfp._proofs.recurrences import binary_polynomial, binary_terms, nearest_residue
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.call import call

State = tuple[tuple[int, ...], int]  # the words, and how many of them have been used

N, _M, _DEGREE = 624, 397, 19937
_MATRIX, _UPPER, _LOWER = 0x9908B0DF, 0x80000000, 0x7FFFFFFF
_SECONDS_PER_LEAP = 0.01
_u32: Any = np.uint32


def _extend(words: Sequence[int], count: int) -> list[int]:
    """`words` and the `count` that follow them."""
    x = list(words)
    for k in range(count):
        y = (x[k] & _UPPER) | (x[k + 1] & _LOWER)
        x.append(x[k + _M] ^ (y >> 1) ^ (_MATRIX if y & 1 else 0))
    return x


def _shift(words: Sequence[int], count: int) -> tuple[int, ...]:
    return tuple(_extend(words, count)[-N:])


def _draw(state: State) -> tuple[int, State]:
    words, used = state if state[1] < N else (_shift(state[0], N), 0)
    y = words[used]
    y ^= y >> 11
    y ^= (y << 7) & 0x9D2C5680
    y ^= (y << 15) & 0xEFC60000
    return y ^ (y >> 18), (words, used + 1)


@cache
def _polynomial() -> Any:
    return binary_polynomial([word & 1 for word in _extend(initial_words(1), 2 * _DEGREE)[N:]])


@lru_cache(maxsize=16)
def _terms(distance: int) -> Block:
    return binary_terms(_polynomial(), nearest_residue(distance, 2**_DEGREE - 1))


def _sum_of(words: Sequence[int], terms: Block) -> tuple[int, ...]:
    """The XOR of the states that lie `N + term` words on, for each of `terms`."""
    if _sum_states.repays(_SECONDS_PER_LEAP):
        return unpack_words(_sum_states(np.array(words, np.uint32), terms))
    sequence = np.array(_extend(words, _DEGREE + N)[N:], dtype=np.uint32)
    windows = np.lib.stride_tricks.sliding_window_view(sequence, N)
    return unpack_words(np.bitwise_xor.reduce(windows[terms]))


def _jump(state: State, n: int) -> State:
    if not n:
        return state
    words, used = state
    twists, last = divmod(used + n - 1, N)
    distance = twists * N
    if not 0 <= distance <= 20 * _DEGREE:
        # The leap depends on n alone, so equal jumps share it. The twist before it clears the 31
        # bits of a seeded state that the recurrence ignores.
        leap = n - 2 * N
        words = _sum_of(words, _terms(leap))
        distance -= N + leap
    return _shift(words, distance), last + 1


def _scatter(seed: int) -> State:
    """Every state but zero lies on the one cycle, so random words are a random place on it."""
    words = shake_128(f"{seed:x}".encode()).digest(4 * N)
    return unpack_words(np.frombuffer(words, "<u4")), N


@kernel
def _mix(upper: Any, lower: Any, far: Any) -> Any:
    y = _u32((upper & _u32(_UPPER)) | (lower & _u32(_LOWER)))
    return _u32(far ^ (y >> _u32(1)) ^ (_u32(_MATRIX) if y & _u32(1) else _u32(0)))


@kernel
def _sum_states(words: Block, terms: Block) -> Block:
    x, total = np.empty(_DEGREE + 2 * N, np.uint32), np.zeros(N, np.uint32)
    for k in range(len(x)):
        x[k] = words[k] if k < N else _mix(x[k - N], x[k - N + 1], x[k - N + _M])
    for term in terms:
        window = x[N + term :]
        for k in range(N):
            total[k] ^= window[k]
    return total


@kernel
def _temper(words: Block, out: Block) -> None:
    used, done = np.int64(words[N]), 0
    while done < len(out):
        if used == N:
            for k in range(N - _M):
                words[k] = _mix(words[k], words[k + 1], words[k + _M])
            for k in range(_M - 1):
                at = k + N - _M
                words[at] = _mix(words[at], words[at + 1], words[k])
            words[N - 1] = _mix(words[N - 1], words[0], words[_M - 1])
            used = np.int64(0)
        source, run = words[used:N], out[done : done + N - used]
        for k in range(len(run)):
            y = source[k]
            y = _u32(y ^ (y >> _u32(11)))
            y = _u32(y ^ ((y << _u32(7)) & _u32(0x9D2C5680)))
            y = _u32(y ^ ((y << _u32(15)) & _u32(0xEFC60000)))
            run[k] = y ^ (y >> _u32(18))
        used, done = used + len(run), done + len(run)
    words[N] = used


@kernel
def _fill(words: Block, out: Block) -> None:
    scratch = np.empty(2 * N, np.uint32)
    for start in range(0, len(out), N):
        run = out[start : start + N]
        if isinstance(run[0], float):
            _temper(words, scratch[: 2 * len(run)])
            for k in range(len(run)):
                high, low = np.int32(scratch[2 * k] >> 5), np.int32(scratch[2 * k + 1] >> 6)
                run[k] = high * 2.0**-27 + low * 2.0**-53
        else:
            _temper(words, scratch[: len(run)])
            for k in range(len(run)):
                run[k] = scratch[k]


def _numpy(state: State, seed: Any) -> Any:
    twin = np.random.MT19937(seed)
    key = np.array(state[0], np.uint32)
    twin.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": state[1]}}
    return twin


TWISTER = Family(
    "mt19937",
    _draw,
    2**32,
    uniform=Formula(lambda a, b: ((a >> 5) * 2**26 + (b >> 6)) * 2.0**-53, width=2),
    compiled=Compiled(
        lambda state: np.array([*state[0], state[1]], np.uint32),
        lambda words: (unpack_words(words[:N]), int(words[N])),
        _fill,
    ),
    # The recurrence one word at a time, in which form `theory` can read it.
    definition=Definition(lambda x: _shift(x, 1), lambda x: _draw((x, 0))[0], view=itemgetter(0)),
    cycle=Cycle(
        jump=_jump,
        scatter=_scatter,
        period=lambda _: (0, 2**_DEGREE - 1),
        longest_tail=1,
        spacing=2**128,
    ),
    numpy=NumpyTwin(_numpy, shares_seed=False),
)


def spread(word: Any, multiplier: int) -> Any:
    return (word ^ (word >> 30)) * multiplier


def initial_words(seed: int) -> tuple[int, ...]:
    """The authors' `init_genrand`."""
    return tuple(
        accumulate(range(1, N), lambda x, i: (spread(x, 1812433253) + i) & MASK32, initial=seed)
    )


def words_from_key(key: Sequence[int]) -> tuple[int, ...]:
    """The authors' `init_by_array`."""
    words = list(initial_words(19650218))
    rounds = max(N, len(key))
    for k in range(rounds + N - 1):
        i, j = k % (N - 1) + 1, k % len(key)
        multiplier, added = (1664525, key[j] + j) if k < rounds else (1566083941, -i)
        words[i] = ((words[i] ^ spread(words[i - 1], multiplier)) + added) & MASK32
        if i == N - 1:
            words[0] = words[i]
    return (_UPPER, *words[1:])


def mt19937(seed: Seed) -> Generator:
    """The Mersenne Twister, seeded as C++'s `std::mt19937` and NumPy's `RandomState` are.

    `seed` is from 0 to 2**32 - 1. It may also be the state: 624 words, and optionally how many of
    them have been used, as in `random.getstate()[1]`. Each uniform takes two 32-bit integers.

    >>> import prngfp as pf
    >>> next(pf.uniforms(mt19937(42)))
    0.3745401188473625

    See also: `prngfp.presets.python` and `prngfp.presets.r`, which seed it in other ways.
    """
    if is_state(seed):
        given = components(seed, [2**32] * N + [N + 1] * (len(seed) == N + 1))
        check_nonzero([given[0] & _UPPER, *given[1:N]], seed)
        return new_generator(TWISTER, (given[:N], (*given, N)[N]), call(mt19937, given))
    seed = checks.integer("seed", seed, 0, MASK32)
    return new_generator(TWISTER, (initial_words(seed), N), call(mt19937, seed))

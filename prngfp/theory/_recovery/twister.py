"""The Mersenne Twisters, whose words are their outputs with the tempering undone."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import numpy as np

from prngfp import presets
from prngfp._arithmetic import affine
from prngfp._core.generator import Generator, jump
from prngfp._generators.mersenne import N, initial_words, mt19937, spread
from prngfp._generators.mersenne_64 import mt19937_64
from prngfp._generators.words import MASK32
from prngfp.theory._recovery.guess import REWOUND, Guess

_BITS, _LOWER = 19937, 2**31 - 1
# For each width: the words, the middle term, the twist, and each shift (to the left) with its mask.
_FORMS = {
    32: (624, 397, 0x9908B0DF, [(-11, -1), (7, 0x9D2C5680), (15, 0xEFC60000), (-18, -1)]),
    64: (
        312,
        156,
        0xB5026F5AA96619E9,
        [(-29, 0x5555555555555555), (17, 0x71D67FFFEDA60000), (37, 0xFFF7EEE000000000), (-43, -1)],
    ),
}


def _untemper(y: int, bits: int = 32) -> int:
    for shift, mask in reversed(_FORMS[bits][3]):
        x = y
        for _ in range(bits // abs(shift)):  # each round puts right as many more bits as it shifts
            x = y ^ (x << shift if shift > 0 else x >> -shift) & mask
        y = x
    return y


def _twist(upper: int, lower: int, bits: int = 32) -> int:
    joined = upper & ~_LOWER | lower & _LOWER
    return joined >> 1 ^ _FORMS[bits][2] * (joined & 1)


def _rewind(words: list[int], count: int, bits: int = 32) -> list[int]:
    """The `count` words that come before a table of `words`, and then those."""
    size, middle, matrix, _ = _FORMS[bits]
    x = [0] * (count + 1) + words
    for k in range(count, -1, -1):
        twisted = x[k + size] ^ x[k + middle]
        odd = twisted >> bits - 1
        joined = (twisted ^ matrix * odd) << 1 | odd
        x[k], x[k + 1] = joined & ~_LOWER, x[k + 1] & ~_LOWER | joined & _LOWER
    return x[1:]


def of_words(xs: list[int], modulus: int | None) -> Iterator[Guess]:
    bits = 32 if max(xs) < 2**32 else 64
    size, middle, *_ = _FORMS[bits]
    if len(xs) <= size or max(xs) >= 2**64:
        return
    *words, after = (_untemper(x, bits) for x in xs[: size + 1])
    if after != words[middle] ^ _twist(words[0], words[1], bits):
        return
    if bits == 64:
        past = _rewind(words, REWOUND + size, 64)
        yield from _seeded(_by_recurrence(past, 64), len(past) - 2 * size)
        yield Guess(_BITS, partial(mt19937_64, past[-2 * size : -size]))
    else:
        yield from _from_words(words)
        yield Guess(_BITS, partial(presets.r, _rewind(words, N)[:N]))


def of_doubles(doubles: list[int]) -> Iterator[Guess]:
    """Each double hides 5 bits of one output and 6 of the next, which the recurrence settles."""
    tops = (bits for x in doubles[:N] for bits in (x >> 26 << 5, x % 2**26 << 6))
    x = list(map(_untemper, tops))
    if len(x) == 2 * N:
        hidden = [_errors().get(x[k + N] ^ x[k + 397] ^ _twist(x[k], x[k + 1])) for k in range(N)]
        words = [
            word ^ error for word, error in zip(x[1:], hidden, strict=False) if error is not None
        ]
        yield from _from_words(_rewind(words, 1)[:N]) if len(words) == N else ()


@cache
def _errors() -> dict[int, int]:
    """From what the hidden bits add to the recurrence, to what they add to its second word."""
    errors = list(map(_untemper, range(64)))
    return {e ^ _twist(top, own): own for e in errors for top in (0, 2**31) for own in errors}


def _from_words(words: list[int]) -> Iterator[Guess]:
    past = _rewind(words, REWOUND + N)
    for seeding in (_by_recurrence(past, 32), _by_python(past), _by_r(past)):
        yield from _seeded(seeding, len(past) - 2 * N)
    yield Guess(_BITS, partial(mt19937, past[-2 * N : -N]))


Seedings = Iterator[tuple[Generator, int]]  # each with the place of its table among past words


def _seeded(found: Seedings, latest: int) -> Iterator[Guess]:
    return (Guess(_BITS, partial(jump, g, latest - at)) for g, at in found if at <= latest)


def _by_recurrence(past: list[int], bits: int) -> Seedings:
    make, a = (mt19937, 1812433253) if bits == 32 else (mt19937_64, 6364136223846793005)
    x = np.array(past, f"uint{bits}")
    for at in np.flatnonzero((x[1:-1] ^ x[1:-1] >> bits - 2) * a + 2 == x[2:]).tolist():
        mixed = (past[at + 1] - 1) * pow(a, -1, 2**bits) % 2**bits
        yield make(mixed ^ mixed >> bits - 2), at


def _by_python(past: list[int]) -> Seedings:
    """`init_by_array` undone. It adds the seed's words in turn, so they come again 12 places on."""
    x, initial = np.array(past, np.uint32), initial_words(19650218)

    def at(i: int) -> Any:
        return x[i : len(x) - N + i]

    def first_pass(i: int) -> Any:
        return at(i) + i ^ spread(at(i - 1), 1566083941)

    def added(i: int) -> Any:
        return first_pass(i) - (initial[i] ^ spread(first_pass(i - 1), 1664525))

    for place in np.flatnonzero(added(13) == added(25)).tolist():
        key = [int(added(13 + j)[place]) for j in range(12)]
        size = next(n for n in range(1, 13) if key[n:] + key[:n] == key)
        yield presets.python(sum((key[j] - j & MASK32) << 32 * j for j in range(size))), place


def _by_r(past: list[int]) -> Seedings:
    x = np.array(past, np.uint32)
    if len(follows := np.flatnonzero(x[:-1] * 69069 + 1 == x[1:])) >= N - 2:
        seed = affine.advance(69069, 1, 2**32, past[last := int(follows[-1]) + 1], -51 - N)
        yield presets.r(seed - (seed >> 31 << 32)), last + 1 - N

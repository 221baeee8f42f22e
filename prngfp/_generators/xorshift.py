"""Xorshift generators (Marsaglia 2003, "Xorshift RNGs")."""

from dataclasses import replace
from typing import Any

from prngfp._core.family import Family, TopBits, with_cycle
from prngfp._core.generator import Generator, new_generator
from prngfp._generators.seeding import Seed, check_nonzero, components, is_state
from prngfp._generators.splitmix import expand_seed
from prngfp._generators.words import MASK32
from prngfp._support import checks
from prngfp._support.call import Call, call
from prngfp._support.display import brief

Shifts = tuple[int, ...]

_MARSAGLIAS = {32: (13, 17, 5), 64: (13, 7, 17), 128: (11, 8, 19)}


def _one_word(bits: int, shifts: Shifts) -> Family:
    (a, b, c), mask = shifts, 2**bits - 1

    def draw(x: int) -> tuple[int, int]:
        x ^= x << a & mask
        x ^= x >> b
        x ^= x << c & mask
        return x, x

    uniform = TopBits(53) if bits == 64 else None
    return Family(("xorshift", bits, shifts), draw, 2**bits, lowest=1, uniform=uniform)


def _four_words(shifts: Shifts) -> Family:
    a, b, c = shifts

    def draw(state: tuple[int, ...]) -> tuple[int, tuple[int, ...]]:
        x, y, z, w = state
        t = x ^ (x << a & MASK32)
        new = w ^ (w >> c) ^ t ^ (t >> b)
        return new, (y, z, w, new)

    return Family(("xorshift", 128, shifts), draw, 2**32)


def xorshift(seed: Seed, *, bits: int = 32, shifts: Shifts | None = None) -> Generator:
    """Marsaglia's x ^= x << a; x ^= x >> b; x ^= x << c, on a word of up to 64 `bits`.

    `seed` is the word, and is not 0. With `bits=128` it is his `xor128`, which emits 32 bits, and
    `seed` is four words or an int for `splitmix64` to expand. `shifts` is (a, b, c). For 32, 64
    and 128 bits the default is his own choice, of period 2**bits - 1.

    >>> import prngfp as pf
    >>> pf.draw(xorshift(2463534242))
    (723471715, xorshift(723471715))
    >>> pf.theory.period(xorshift(1, bits=16, shifts=(7, 9, 8)))
    Period(tail=0, length=65535)

    See also: `xoshiro256`, its sound descendant.
    """
    bits = checks.integer("bits", bits)
    if not (2 <= bits <= 64 or bits == 128):
        raise ValueError(f"bits must be from 2 to 64, or 128, got {brief(bits)}")
    shifts = _check_shifts(_MARSAGLIAS.get(bits) if shifts is None else shifts, bits)
    chosen = {
        **({"bits": bits} if bits != 32 else {}),
        **({"shifts": shifts} if shifts != _MARSAGLIAS.get(bits) else {}),
    }

    def call_at(state: Seed) -> Call:
        return call(xorshift, state, **chosen)

    family = _four_words(shifts) if bits == 128 else _one_word(bits, shifts)
    family = with_cycle(family, full_period=2**bits - 1, longest_tail=0)
    if bits < 128:
        word = checks.integer("seed", seed, 1, 2**bits - 1)
        return new_generator(replace(family, call=call_at), word, call_at(word))
    given = components(seed, [2**32] * 4) if is_state(seed) else checks.integer("seed", seed)
    state = given if isinstance(given, tuple) else expand_seed(given, 4, 2**32)
    check_nonzero(state, seed)
    return new_generator(family, state, call_at(given))


def _check_shifts(shifts: Any, bits: int) -> Shifts:
    if not is_state(shifts) or len(shifts) != 3:
        raise TypeError(
            f"shifts must be three integers, as in shifts=(7, 9, 8) for 16 bits, got "
            f"{brief(shifts)}: only 32, 64 and 128 bits have a default"
        )
    word = 32 if bits == 128 else bits
    return tuple(checks.integer("each of shifts", shift, 1, word - 1) for shift in shifts)

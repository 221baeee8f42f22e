"""Maps that are linear over GF(2), the field of one bit: their jumps and exact periods.

Vectors and polynomials are integers, with bit i for coordinate i or for x**i.
"""

import random
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, reduce
from itertools import compress, islice
from math import lcm
from operator import xor
from typing import Any

from toolz import iterate

from prngfp._arithmetic.orders import MERSENNE_EXPONENTS, Unsettled, order, unit_factors
from prngfp._proofs.recurrences import binary_terms, nearest_residue

_FACTORABLE = 4500  # the largest degree that FLINT factors in some seconds
_SPARSE = 400  # terms


@dataclass(frozen=True)
class BinaryMap:
    """A matrix by its diagonals, of which shifts and rotations have few: (distance, mask) each."""

    size: int
    diagonals: tuple[tuple[int, int], ...]
    degree: int  # at least that of any orbit's polynomial
    _last: list[int] = field(default_factory=lambda: [1], compare=False)  # often fits the next too

    def step(self, v: int) -> int:
        result = 0
        for distance, mask in self.diagonals:
            result ^= (v & mask) << distance if distance >= 0 else (v & mask) >> -distance
        return result

    def jump(self, v: int, n: int) -> int:
        """With f the orbit's polynomial, n steps do to `v` what x**n modulo f does."""
        if self._apply(f := self._last[0], v):
            f = self._last[0] = self.polynomial(v)
        tail = (f & -f).bit_length() - 1
        if not v or 0 <= n <= tail:
            return self._apply(1 << max(n, 0), v)
        v, f, n = self._apply(1 << tail, v), f >> tail, n - tail  # on the cycle, x has an inverse
        if _FACTORABLE < f.bit_length() - 1 <= n.bit_length():  # so long a power takes seconds
            with suppress(Unsettled):
                n = nearest_residue(n, _order_of_x(f))
        return self._apply(_power_of_x(f, n), v) if v else 0

    @cached_property
    def lost_bits(self) -> tuple[int, int]:
        """How many bits of a state one step loses, and how many two steps do."""
        images = [self.step(1 << bit) for bit in range(1, self.size)]
        return self.size - 1 - rank(images), self.size - 1 - rank(map(self.step, images))

    @property
    def can_be_undone(self) -> bool:
        return self.lost_bits[0] == self.lost_bits[1]

    def cycle_length(self, v: int) -> int:
        f = self._last[0] = self.polynomial(v)
        return _order_of_x(f)

    def invertible_degree(self) -> int:
        """The degree of the map's own polynomial, without the factors x. Coordinate 0 is left out.

        A random vector lacks a factor at most half the time, so several are tried.
        """
        f, chance = 1, random.Random(0)
        for _ in range(64 if self.size < _FACTORABLE else 8):
            f = times(f, self.polynomial(self._apply(f, chance.getrandbits(self.size) & ~1)))
        return (f // (f & -f)).bit_length() - 1

    def polynomial(self, v: int) -> int:
        """The least polynomial f for which f(step) takes `v` to 0 (Wiedemann 1986).

        Each pass watches one random sum of bits, and finds a factor of f. The last leaves 0.
        """
        f = 1
        while v:
            mask, room = _MASKS.getrandbits(self.size), self.degree + 1 - f.bit_length()
            bits = [(v & mask).bit_count() & 1 for v in islice(self._orbit(v), 2 * room)]
            factor = berlekamp_massey(bits)
            f, v = times(f, factor), self._apply(factor, v)
        return f

    def _orbit(self, v: int) -> Iterator[int]:
        orbit: Iterator[int] = iterate(self.step, v)
        return orbit

    def _apply(self, polynomial: int, v: int) -> int:
        return reduce(xor, compress(self._orbit(v), _coefficients(polynomial)), 0)


_MASKS = random.Random(0)  # which decide only how many passes are needed


def places_in(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


def rank(vectors: Iterable[int]) -> int:
    basis: dict[int, int] = {}  # by the highest bit
    for v in vectors:
        while v and (top := v.bit_length()) in basis:
            v ^= basis[top]
        if v:
            basis[top] = v
    return len(basis)


def berlekamp_massey(bits: list[int]) -> int:
    """The characteristic polynomial of the shortest recurrence that gives `bits`."""
    current, previous, length, window = 1, 1, 0, 0
    for n, bit in enumerate(bits):
        window, previous = window << 1 | bit, previous << 1
        if (window & current).bit_count() & 1:
            if 2 * length <= n:
                current, previous, length = current ^ previous, current, n + 1 - length
            else:
                current ^= previous
    return int(f"{current:0{length + 1}b}"[::-1], 2)


def _coefficients(polynomial: int) -> list[int]:
    return list(map(int, reversed(f"{polynomial:b}")))


def times(f: int, g: int) -> int:
    return reduce(xor, (f << i for i, c in enumerate(_coefficients(g)) if c))


def _to_flint(polynomial: int) -> Any:
    from flint import nmod_poly

    return nmod_poly(_coefficients(polynomial), 2)


def _from_flint(polynomial: Any) -> int:
    return sum(1 << i for i, c in enumerate(polynomial.coeffs()) if c)


@lru_cache(maxsize=64)
def _power_of_x(f: int, n: int) -> int:
    if f.bit_length() > _FACTORABLE and 1 < f.bit_count() < _SPARSE:
        return sum(1 << i for i in binary_terms(_to_flint(f), n).tolist())
    return _from_flint(_to_flint(2 if n >= 0 else f >> 1).pow_mod(abs(n), _to_flint(f)))


@lru_cache(maxsize=4096)
def _order_of_x(f: int) -> int:
    f //= f & -f  # a factor x only makes a tail
    degree = f.bit_length() - 1
    if degree > _FACTORABLE:
        # With a prime degree and no root, this is Rabin's test for irreducibility.
        if degree in MERSENNE_EXPONENTS and f.bit_count() % 2 and _power_of_x(f, 2**degree) == 2:
            return int(2**degree - 1)
        raise Unsettled(f"it needs the factors of a polynomial of degree {degree:,}")
    length, problem = 1, None
    for factor, repeats in _to_flint(f).factor()[1]:
        try:
            own = _irreducible_order(factor)
        except Unsettled as error:
            own, problem = error.divisor, error
        length = lcm(length, own << (repeats - 1).bit_length())
    if problem:
        raise Unsettled(str(problem), length)
    return length


def _irreducible_order(f: Any) -> int:
    x = type(f)([0, 1], 2) % f
    return order(x, *unit_factors(2, f.degree()), lambda y, n: y.pow_mod(n, f), type(f).is_one)

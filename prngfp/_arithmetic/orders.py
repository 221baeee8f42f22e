"""The order of an element, from a multiple of it whose primes are known."""

from collections import Counter
from collections.abc import Callable
from functools import cache
from math import prod
from pathlib import Path
from typing import Any

from prngfp._arithmetic.factoring import is_prime, partial_factors, product

# The p up to here for which 2**p - 1 is prime.
MERSENNE_EXPONENTS = frozenset(
    {2, 3, 5, 7, 13, 17, 19, 31, 61, 89, 107, 127, 521, 607, 1279, 2203, 2281, 3217, 4253, 4423}
    | {9689, 9941, 11213, 19937, 21701, 23209, 44497}
)


class Unsettled(ValueError):
    """An order that needs a factor which is out of reach. It is a multiple of `divisor`."""

    def __init__(self, reason: str, divisor: int = 1) -> None:
        super().__init__(reason)
        self.divisor = divisor


def order(
    x: Any,
    primes: Counter[int],
    unfactored: int,
    power: Callable[[Any, int], Any],
    is_one: Callable[[Any], bool],
) -> int:
    """The least n with x**n = 1, given that n divides `product(primes) * unfactored`."""

    def within(y: Any, part: list[tuple[int, int]]) -> int:
        if not part or is_one(y):
            return 1
        if len(part) == 1:
            prime, exponent = part[0]
            for k in range(1, exponent):
                if is_one(y := power(y, prime)):
                    return int(prime**k)
            return int(prime**exponent)
        halves = part[::2], part[1::2]
        others = (power(y, prod(p**e for p, e in half)) for half in reversed(halves))
        return prod(map(within, others, halves))

    known = sorted((+primes).items())
    if unfactored > 1 and not is_one(power(x, product(primes))):
        reason = f"it needs the primes of a composite of {unfactored.bit_length()} bits"
        raise Unsettled(reason, within(power(x, unfactored), known))
    return within(x, known)


def order_modulo(a: int, m: int) -> int:
    """The multiplicative order of `a`, which is coprime to `m`."""
    from flint import fmpz

    found, rest = partial_factors(m)
    primes, unfactored = Counter[int](), 1
    for prime, exponent in found.items():
        below, hard = partial_factors(prime - 1)
        primes, unfactored = primes | below + Counter({prime: exponent - 1}), unfactored * hard
    m = fmpz(m // rest)  # whose powers of thousands of bits are ten times as fast
    length = order(fmpz(a) % m, primes, unfactored, lambda y, n: pow(y, n, m), lambda y: y == 1 % m)
    if pow(a, length, rest) != 1 % rest:
        raise Unsettled(f"it needs the primes of a composite of {rest.bit_length()} bits", length)
    return length


@cache
def unit_factors(p: int, degree: int) -> tuple[Counter[int], int]:
    """The primes of p**degree - 1, and the part that could not be factored."""
    from flint import fmpz_poly

    if p == 2 and degree in MERSENNE_EXPONENTS:
        return Counter([2**degree - 1]), 1
    primes, unfactored = Counter[int](), 1
    for d in (d for d in range(1, degree + 1) if degree % d == 0):
        piece = int(fmpz_poly.cyclotomic(d)(p))
        for prime in published_factors().get(d, ()) if p == 2 else ():
            if piece % prime == 0 and is_prime(prime):  # so a wrong entry cannot mislead
                primes[prime] += 1
                piece //= prime
        found, rest = partial_factors(piece)
        primes, unfactored = primes + found, unfactored * rest
    return primes, unfactored


@cache
def published_factors() -> dict[int, tuple[int, ...]]:
    text = Path(__file__).with_name("mersenne_factors.txt").read_text("ascii")
    rows = (tuple(map(int, line.split())) for line in text.splitlines() if line[0] != "#")
    return {row[0]: row[1:] for row in rows}

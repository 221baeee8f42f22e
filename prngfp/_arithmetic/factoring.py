"""Factoring that answers promptly or says that it cannot."""

from collections import Counter
from functools import lru_cache
from math import prod

from prngfp._support.display import readable

MAX_BITS = 4096
MAX_SMOOTH_BITS = 10_000  # for a prime times small factors, as a long carry's modulus may be
_SIEVE_BITS = 160  # the quadratic sieve splits any number of this size in about a second


def is_prime(n: int) -> bool:
    """Proved up to 2**256. Above that it is the Baillie-PSW test, with no known exception."""
    from flint import fmpz

    return bool(fmpz(n).is_prime() if n < 2**256 else fmpz(n).is_probable_prime())


def factors(n: int) -> Counter[int]:
    """Each prime of `n` with its exponent, in increasing order."""
    if n.bit_length() > MAX_BITS:
        raise ValueError(f"m is too large to factor: {readable(n)} is above 2**{MAX_BITS}")
    found, rest = partial_factors(n)
    if rest > 1:
        raise ValueError(
            f"m is too hard to factor: the answer needs the primes of {readable(rest)}, "
            f"a composite of {rest.bit_length()} bits with no small factor, and the limit is "
            f"{_SIEVE_BITS} bits"
        )
    return found


def partial_factors(n: int) -> tuple[Counter[int], int]:
    """The primes of `n` that can be found promptly, and what is left of it."""
    found, rest = _factors(n)
    return Counter(dict(found)), rest


@lru_cache(maxsize=256)
def _factors(n: int) -> tuple[tuple[tuple[int, int], ...], int]:
    from flint import fmpz

    if n.bit_length() > MAX_SMOOTH_BITS:
        return (), n
    if is_prime(n):
        return ((n, 1),), 1
    found, rest = Counter[int](), 1
    for part, exponent in fmpz(n).factor_smooth(32 if n < 2**1024 else 16):
        if is_prime(int(part)):
            found[int(part)] += exponent
        elif part.bit_length() <= _SIEVE_BITS:
            found.update({int(prime): power * exponent for prime, power in part.factor()})
        else:
            rest *= int(part) ** exponent
    return tuple(sorted(found.items())), rest


def carmichael_factors(m: int) -> Counter[int]:
    """The factors of Carmichael's lambda(m), the largest multiplicative order modulo m."""
    result: Counter[int] = Counter()
    for prime, exponent in factors(m).items():
        power = exponent - 2 if prime == 2 and exponent > 2 else exponent - 1
        result |= factors(prime - 1) + Counter({prime: power})
    return result


def product(primes: Counter[int]) -> int:
    return prod(prime**exponent for prime, exponent in primes.items())

"""The search for good multipliers."""

from collections.abc import Callable, Iterable, Iterator
from math import gcd, isqrt, prod

from prngfp._arithmetic.factoring import carmichael_factors, factors, is_prime, product
from prngfp._arithmetic.strides import irregular
from prngfp._support import checks
from prngfp._support.display import readable
from prngfp.theory._algebra.shortest import norm_squared, shortest
from prngfp.theory._spectral import MAX_MODULUS, checked_dimensions, dual_basis, merit_of


def _scattered(n: int) -> Iterator[int]:
    """All of range(n) by golden-ratio strides, because neighbouring multipliers fail alike."""
    stride = irregular((isqrt(5 * n * n) - n) // 2, n)
    return (i * stride % n for i in range(1, n + 1))


def _has_largest_order(m: int) -> Callable[[int], bool]:
    primes = carmichael_factors(m)
    order = product(primes)
    return lambda a: gcd(a, m) == 1 and all(pow(a, order // p, m) != 1 for p in primes)


def _reaches(a: int, m: int, dimensions: list[int], merit: float) -> bool:
    bases = []
    for t in dimensions:  # a reduced basis nearly always shows a failure without the enumeration
        bases.append(dual_basis(a, m, t))
        if merit_of(min(bases[-1], key=norm_squared), m) < merit:
            return False
    return all(merit_of(shortest(basis), m) >= merit for basis in bases)


def multipliers(
    m: int,
    *,
    merit: float = 0.6,
    dimensions: Iterable[int] = range(2, 9),
    multiplicative: bool | None = None,
    limit: int = 100_000,
) -> Iterator[int]:
    """Lazily, the multipliers of longest period whose spectral merit is at least `merit`.

    They are for `lehmer` if `multiplicative`, and otherwise for `lcg` with any c coprime to m.
    By default a prime m is multiplicative. The order is scattered but fixed. The search ends when
    it has tried every candidate, and is an error if `limit` in a row fail.

    >>> sorted(multipliers(31, merit=0.8, dimensions=[2]))
    [12, 13, 22, 24]

    See also: `spectral`, `max_period`.
    """
    m = checks.integer("m", m, 2, MAX_MODULUS)
    merit, limit = checks.real("merit", merit, 0, 1), checks.integer("limit", limit, 1)
    chosen = checked_dimensions(dimensions)
    if is_prime(m) if multiplicative is None else checks.flag("multiplicative", multiplicative):
        gap, full_period = 1, _has_largest_order(m)
    else:  # Hull and Dobell's multipliers are exactly those that are 1 modulo this
        gap, full_period = prod(factors(m)) * (1 if m % 4 else 2), lambda a: True

    def search() -> Iterator[int]:
        failed = 0
        for a in ((1 + gap * k) % m for k in _scattered(m // gap)):
            if failed == limit:
                raise ValueError(
                    f"none of limit={limit:,} multipliers in a row reached merit={merit} modulo "
                    f"{readable(m)}: lower merit, test fewer dimensions or raise limit"
                )
            failed += 1
            if full_period(a) and _reaches(a, m, chosen, merit):
                failed = 0
                yield a

    return search()

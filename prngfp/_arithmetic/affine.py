"""The algebra of x -> (a*x + c) % m: its powers, tails and cycles."""

from math import gcd

from prngfp._arithmetic.factoring import carmichael_factors, factors
from prngfp._arithmetic.orders import order


def power(a: int, c: int, m: int, n: int) -> tuple[int, int]:
    """The multiplier and increment of `n` steps taken as one."""
    if n < 0:
        inverse = pow(a, -1, m)
        return power(inverse, -c * inverse, m, -n)
    if a < 2:
        return (1, 0) if n == 0 else (a, c * n % m if a else c)
    lifted = pow(a, n, m * (a - 1))  # so that (a**n - 1) / (a - 1) is exact modulo m
    return lifted % m, (lifted - 1) // (a - 1) * c % m


def advance(a: int, c: int, m: int, x: int, n: int) -> int:
    multiplier, increment = power(a, c, m, n)
    return (multiplier * x + increment) % m


def period(a: int, c: int, m: int, x: int) -> tuple[int, int]:
    """The tail and the cycle length from `x`, without walking.

    With d = x1 - x0, x(t+n) - x(t) = a**t * d * (1 + a + ... + a**(n-1)). The tail lasts until
    a**t * d has absorbed the primes that m shares with a, and the sum must absorb the rest.
    """
    rest = m // gcd(m, (a - 1) * x + c)
    tail = 0
    while (shared := gcd(rest, a)) > 1:
        rest //= shared
        tail += 1
    return tail, _order(a % rest, rest)


def _order(a: int, m: int) -> int:
    """The least n > 0 for which m divides 1 + a + ... + a**(n-1), where a is coprime to m."""
    primes = factors(m)
    if all(a % (4 if p == 2 and e > 1 else p) == 1 for p, e in primes.items()):
        return m  # by Hull and Dobell, which spares factoring each p - 1
    multiple = primes + carmichael_factors(m)
    return order((a, 1), multiple, 1, lambda f, n: power(f[0], f[1], m, n), lambda f: not f[1])

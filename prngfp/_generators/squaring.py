"""Repeated squaring modulo a product of two primes (Blum, Blum and Shub 1986)."""

from collections.abc import Callable
from functools import partial
from math import gcd, lcm

from prngfp._arithmetic.factoring import MAX_BITS, factors, is_prime
from prngfp._arithmetic.orders import Unsettled, order_modulo
from prngfp._core.family import Cycle, Family, with_cycle
from prngfp._core.generator import Generator, new_generator
from prngfp._support import checks
from prngfp._support.call import Call, call
from prngfp._support.display import brief
from prngfp._workings.columns import WorkedStep, remainder_step
from prngfp._workings.text import Text

Primes = Callable[[], dict[int, int]]  # each prime of m, with its exponent

_EASY_TO_FACTOR = 2**128


def blum_blum_shub(
    *,
    p: int | None = None,
    q: int | None = None,
    m: int | None = None,
    seed: int,
    bits: int | None = None,
) -> Generator:
    """The generator x -> x**2 % m, where m = p * q. It emits x, or the lowest `bits` of x.

    Give the primes, which are 3 modulo 4, or else `m`. It jumps, and its period is exact, when
    the primes are given or `m` is below 2**128. It is here for study, and not for secrets.

    >>> import prngfp as pf
    >>> list(pf.take(6)(pf.integers(blum_blum_shub(p=11, q=23, seed=3))))
    [9, 81, 236, 36, 31, 202]
    >>> pf.theory.period(blum_blum_shub(p=2**61 - 1, q=2**89 - 1, seed=3, bits=1)).tail
    1

    See also: `quadratic`.
    """
    given, n, primes = _modulus(p, q, m)
    state = checks.integer("seed", seed, 0) % n
    if gcd(state, n) > 1 or state * state % n == 1:
        raise ValueError(
            f"seed must share no factor with m = {brief(n)}, and its square must not be 1 "
            f"modulo m, which would only repeat, got {brief(seed)}"
        )
    if bits is not None:
        bits = checks.integer("bits", bits, 1, n.bit_length() - 1)
    modulus = n if bits is None else 2**bits

    def draw(x: int) -> tuple[int, int]:
        x = x * x % n
        return x % modulus, x

    def call_at(x: int) -> Call:
        return call(blum_blum_shub, **given, seed=x, bits=bits)

    def worked(x: int) -> WorkedStep:
        return remainder_step({Text("$x$"): x}, Text("$x^2$"), x * x, m=n)

    family = Family(
        ("blum_blum_shub", n, modulus),
        draw,
        modulus,
        lowest=int(bits is None),
        cycle=Cycle(
            full_period=n - 1,  # which no seed reaches, so `assert_full_period` needs a length
            longest_tail=n.bit_length(),
        ),
        call=lambda x: call_at(x) if x * x % n != 1 else None,
        worked=worked,
    )
    if primes:
        family = with_cycle(family, jump=partial(_jump, n, primes), period=partial(_period, primes))
    return new_generator(family, state, call_at(state))


def _jump(m: int, primes: Primes, x: int, n: int) -> int:
    """x ** (2**n), whose exponent Euler's theorem reduces."""
    cycle = lcm(*((p - 1) * p ** (e - 1) for p, e in primes().items()))
    # Backwards, it takes the square root that is itself a square, if there is only one such.
    return pow(x, pow(2, n, cycle) if n >= 0 else 2 * pow(2, n - 1, cycle // 2), m)


def _period(primes: Primes, x: int) -> tuple[int, int]:
    """If x has order 2**t * k with k odd, the tail is t and the length is 2's order modulo k."""
    try:
        orders = [order_modulo(x, p**e) for p, e in primes().items()]
    except Unsettled as error:  # what divides the order of x need not divide the period
        raise Unsettled(str(error)) from None
    odd_parts = (k // (k & -k) for k in orders)
    tail = max(k & -k for k in orders).bit_length() - 1
    return tail, lcm(*(order_modulo(2, k) for k in odd_parts if k > 1))


def _modulus(
    p: int | None, q: int | None, m: int | None
) -> tuple[dict[str, int], int, Primes | None]:
    """The checked arguments, the modulus, and a way to its primes if there is one."""
    if (p is None, q is None) != (m is not None,) * 2:
        raise TypeError(
            "blum_blum_shub needs either p= and q=, or m=, as in blum_blum_shub(p=11, q=23, seed=3)"
        )
    if m is not None:
        m = checks.integer("m", m, 5)
        return {"m": m}, m, partial(factors, m) if m < _EASY_TO_FACTOR else None
    p, q = _blum_prime("p", p), _blum_prime("q", q)
    if p == q:
        raise ValueError(f"p and q must differ, got {brief(p)} twice")
    primes = {p: 1, q: 1}
    return {"p": p, "q": q}, p * q, lambda: primes


def _blum_prime(name: str, value: int | None) -> int:
    prime = checks.integer(name, value, 3, 2**MAX_BITS)
    if prime % 4 != 3 or not is_prime(prime):
        raise ValueError(
            f"{name} must be a prime that is 3 modulo 4, such as 11 or 23, got {brief(prime)}: "
            "to square modulo any other number, pass it as m="
        )
    return prime

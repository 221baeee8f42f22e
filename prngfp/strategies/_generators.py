"""Strategies for generators. They shrink to small moduli, multipliers and seeds."""

from collections import Counter
from itertools import chain
from math import prod

from hypothesis import strategies as st

import prngfp as pf
from prngfp._arithmetic.factoring import factors, is_prime, product
from prngfp._core.generator import Generator
from prngfp._support import checks

_MAX_MODULUS = 2**128  # every modulus up to here factors promptly
_SMALL_PRIMES = (2, 3, 5, 7, 11, 13)


def _moduli(max_modulus: int) -> st.SearchStrategy[int]:
    largest = checks.integer("max_modulus", max_modulus, 2, _MAX_MODULUS)

    def smooth(primes: list[int]) -> int:
        prefixes = (product(Counter(primes[:size])) for size in range(len(primes), 0, -1))
        return next((m for m in prefixes if m <= largest), 2)

    bits = st.integers(1, largest.bit_length() - 1)
    return st.one_of(
        st.integers(2, largest),
        bits.map(lambda b: 2**b),
        bits.flatmap(lambda b: st.integers(2**b, min(2 ** (b + 1), largest))),
        st.lists(st.sampled_from(_SMALL_PRIMES), min_size=1, max_size=24).map(smooth),
    )


@st.composite
def _lcgs(draw: st.DrawFn, moduli: st.SearchStrategy[int]) -> Generator:
    m = draw(moduli)
    a, c = draw(st.integers(0, m - 1)), draw(st.integers(0, m - 1))
    return pf.lcg(a=a, c=c, m=m, seed=draw(st.integers(0 if c else 1, m - 1)))


def lcgs(max_modulus: int = 2**128) -> st.SearchStrategy[Generator]:
    """Any `lcg`: mixed or multiplicative, with prime, binary and highly composite moduli."""
    return _lcgs(_moduli(max_modulus))


@st.composite
def _full_period_lcgs(draw: st.DrawFn, moduli: st.SearchStrategy[int]) -> Generator:
    m = draw(moduli)
    primes = factors(m)
    gap = prod(primes) * (1 if m % 4 else 2)
    a = 1 + gap * draw(st.integers(0, m // gap - 1))
    start = draw(st.integers(1, m - 1))
    c = next(c for c in range(start, m) if all(c % p for p in primes))  # m - 1 always serves
    return pf.lcg(a=a, c=c, m=m, seed=draw(st.integers(0, m - 1)))


def full_period_lcgs(max_modulus: int = 2**128) -> st.SearchStrategy[Generator]:
    """Mixed generators whose period is their modulus."""
    return _full_period_lcgs(_moduli(max_modulus))


@st.composite
def _primitive_root_lehmers(draw: st.DrawFn, moduli: st.SearchStrategy[int]) -> Generator:
    m = next(filter(is_prime, range(draw(moduli), 1, -1)))
    start, primes = draw(st.integers(1, m - 1)), factors(m - 1)
    candidates = chain(range(start, m), range(1, start))
    a = next(a for a in candidates if all(pow(a, (m - 1) // p, m) != 1 for p in primes))
    return pf.lehmer(a=a, m=m, seed=draw(st.integers(1, m - 1)))


def primitive_root_lehmers(max_modulus: int = 2**64) -> st.SearchStrategy[Generator]:
    """Multiplicative generators with a prime modulus m and period m - 1."""
    return _primitive_root_lehmers(_moduli(max_modulus))


def generators() -> st.SearchStrategy[Generator]:
    """A generator of any built-in family or preset, good or bad, at or a little past its seed."""
    seeded = [pf.mt19937, pf.pcg64, pf.philox, pf.splitmix64, pf.xoshiro256, pf.mrg32k3a]
    seeded += [pf.lecuyer88, pf.wichmann_hill, pf.dependent]
    seeded += [pf.xorshift, pf.r250, pf.mt19937_64, pf.pcg32, pf.sfc64]
    seeded += [getattr(pf.presets, name) for name in pf.presets.__all__]
    parts = st.lists(primitive_root_lehmers(2**40), min_size=2, max_size=3)
    digits = st.integers(1, 9999)
    starts = st.one_of(
        lcgs(),
        *(st.builds(make, st.integers(1, 2**31 - 1)) for make in seeded),
        parts.map(lambda lehmers: pf.combined_lcg(*lehmers)),
        st.builds(pf.middle_square, digits=st.just(4), seed=st.integers(0, 9999)),
        st.builds(pf.middle_product, digits=st.just(4), seed=st.tuples(digits, digits)),
        st.builds(pf.constant_multiplier, a=digits, digits=st.just(4), seed=digits),
        st.builds(pf.quadratic, a=digits, b=digits, c=digits, m=st.just(2**16), seed=digits),
        st.builds(pf.blum_blum_shub, p=st.just(10007), q=st.just(10039), seed=st.integers(2, 9999)),
        st.builds(pf.lagged_fibonacci, seed=digits, operation=st.sampled_from("+-*^")),
    )
    return st.builds(pf.jump, starts, st.integers(0, 1300))

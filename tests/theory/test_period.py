from math import gcd

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import prngfp as pf
from prngfp import strategies, theory
from prngfp._arithmetic.factoring import factors
from tests.core.specimens import SPECIMENS


def walked(step, x):
    seen = {}
    while x not in seen:
        seen[x] = len(seen)
        x = step(x)
    return theory.Period(seen[x], len(seen) - seen[x])


def walked_lcg(a, c, m, seed):
    return walked(lambda x: (a * x + c) % m, seed)


@pytest.mark.parametrize(
    ("g", "tail", "length"),
    [
        (pf.lcg(a=17, c=43, m=100, seed=27), 0, 4),
        *((pf.lehmer(a=13, m=64, seed=s), 0, n) for s, n in [(1, 16), (2, 8), (3, 16), (4, 4)]),
        (pf.presets.minstd(1), 0, 2**31 - 2),
        (pf.middle_square(digits=2, seed=84), 3, 1),
        (pf.lcg(a=127, c=52711, m=87803, seed=111), 0, 43901),
        (pf.lcg(a=5, c=7, m=128, seed=4), 0, 128),
        (pf.dependent(2**20 - 1), 0, 2**20),
        (pf.presets.randu(1), 0, 2**29),
        (pf.wichmann_hill(1), 0, 6953607871644),
        (pf.lecuyer88(1), 0, 2147483562 * 2147483398 // 2),
        (pf.lcg(a=6, c=1, m=2**100 * 7, seed=0), 100, 2),
    ],
    ids=repr,
)
def test_worked_periods(g, tail, length):
    assert theory.period(g) == theory.Period(tail, length)


@settings(max_examples=400)
@given(strategies.lcgs(5000))
def test_period_agrees_with_walking(g):
    expected = walked_lcg(**g.parameters, seed=g.state)
    assert theory.period(g) == expected
    assert theory.period(pf.generator(g.step, g.state, g.modulus)) == expected


def test_every_tiny_lcg():
    for m in range(2, 19):
        for a, c in (divmod(k, m) for k in range(m * m)):
            periods = [walked_lcg(a, c, m, seed) for seed in range(m)]
            assert [theory.period(pf.lcg(a=a, c=c, m=m, seed=s)) for s in range(1, m)] == periods[
                1:
            ]
            assert {p.length == m for p in periods} == {theory.hull_dobell(a=a, c=c, m=m).holds}


def assert_exact(g, primes_of=factors):
    period = theory.period(g)
    on_cycle = pf.jump(g, period.tail)
    assert pf.jump(on_cycle, period.length) == on_cycle
    assert all(pf.jump(on_cycle, period.length // p) != on_cycle for p in primes_of(period.length))
    if period.tail:
        assert pf.jump(g, period.tail - 1 + period.length) != pf.jump(g, period.tail - 1)


@given(strategies.lcgs())
def test_large_periods_are_exact(g):
    assert_exact(g)


TWISTERS = ("mt19937", "mt19937_64", "r")  # whose period is a prime too large for this check


@pytest.mark.parametrize(
    "g",
    [g for g in SPECIMENS if g._family.cycle.jump and g._family.key not in TWISTERS],
    ids=repr,
)
def test_each_familys_period_is_exact(g):
    if g._family.key == "xoshiro256":  # jump reduces by the period, so go there in two halves
        assert pf.jump(pf.jump(g, 2**255), 2**255 - 1) == g
        assert_exact(g, lambda _: [p for k in range(8) for p in factors(2**2**k + 1)])
    elif g._family.key == "mrg32k3a":  # too hard to factor whole: m**3 - 1 = (m - 1)(m*m + m + 1)
        parts = [part for m in (4294967087, 4294944443) for part in (m - 1, m * m + m + 1)]
        assert_exact(g, lambda _: [p for part in parts for p in factors(part)])
    elif g == pf.r250(7):  # likewise, for some versions of FLINT
        assert_exact(g, lambda _: [*factors(2**125 - 1), *factors(2**125 + 1)])
    else:
        assert_exact(g)


@given(st.lists(strategies.lcgs(40), min_size=2, max_size=3))
def test_combined_periods_agree_with_walking(lcgs):
    g = pf.combined_lcg(*(pf.lehmer(a=x.parameters["a"], m=x.modulus, seed=1) for x in lcgs))
    assert theory.period(g) == walked(g.step, g.state)


def test_a_huge_period_prints():
    period = theory.period(pf.mt19937(1))
    assert period.length == 2**19937 - 1
    assert f"{period.length}" == str(period.length) == period.to_dict()["length"] == "2**19937 - 1"


def test_a_hard_128_bit_modulus_is_answered_and_a_harder_one_refused():
    assert_exact(pf.lehmer(a=3, m=(2**64 - 59) * (2**64 - 83), seed=1))
    with pytest.raises(ValueError, match="too hard to factor"):
        theory.period(pf.lehmer(a=3, m=(2**127 - 1) * (2**521 - 1), seed=1))


def test_walking_stops_at_its_limit():
    g = pf.generator(lambda x: int(x + 1.0) % 1000, 0, 1000)
    assert theory.period(g, limit=1000).length == 1000
    with pytest.raises(ValueError, match="limit=999"):
        theory.period(g, limit=999)


@settings(max_examples=200)
@given(strategies.lcgs(3000) | strategies.full_period_lcgs(3000))
def test_hull_dobell_if_and_only_if(g):
    full = walked_lcg(**g.parameters, seed=g.state).length == g.modulus
    assert bool(theory.hull_dobell(**g.parameters)) == full


@settings(max_examples=200)
@given(strategies.lcgs(300) | strategies.primitive_root_lehmers(3000))
def test_hutchinson_lehmer_if_and_only_if(g):
    a, m = g.parameters["a"], g.modulus
    full = walked_lcg(a, 0, m, 1) == theory.Period(0, m - 1)
    assert bool(theory.hutchinson_lehmer(a=a, m=m)) == full


@given(st.integers(2, 200))
def test_max_period_agrees_with_trying_every_multiplier(m):
    units = [a for a in range(m) if gcd(a, m) == 1]
    assert theory.max_period(m, multiplicative=True) == max(
        walked_lcg(a, 0, m, 1).length for a in units
    )
    assert theory.max_period(m) == max(walked_lcg(a, 1, m, 0).length for a in range(m))


@given(st.integers(4, 128), st.integers(0, 2**128), st.integers(0, 2**128))
def test_binary_multiplicative_generators_peak_at_3_or_5_mod_8(bits, a, seed):
    g = pf.lehmer(a=2 * a + 1, m=2**bits, seed=2 * seed + 1)
    assert (theory.period(g).length == 2 ** (bits - 2)) == ((2 * a + 1) % 8 in (3, 5))


@pytest.mark.parametrize(
    ("theorem", "failing"),
    [
        (theory.hull_dobell(a=5, c=1, m=16), []),
        (theory.hull_dobell(a=4, c=7, m=9), []),
        (theory.hull_dobell(a=5, c=6, m=16), ["gcd(6, 16) = 2"]),
        (theory.hull_dobell(a=3, c=1, m=16), ["4 divides m but not a - 1 = 2"]),
        (theory.hull_dobell(a=3, c=1, m=30), ["a - 1 = 2 is not divisible by 3, 5"]),
        (theory.hutchinson_lehmer(a=2, m=31), ["p = 2 gives 1, p = 3 gives 1"]),
    ],
    ids=lambda _: "",
)
def test_theorems_give_their_reasons(theorem, failing):
    assert [c["reason"] for c in theorem.to_dict()["conditions"] if not c["holds"]] == failing
    assert all(
        c.reason in repr(theorem) and c.reason in theorem._repr_html_() for c in theorem.conditions
    )


def test_hull_dobell_needs_no_factoring():
    assert theory.hull_dobell(a=1, c=1, m=(2**127 - 1) * (2**521 - 1))

"""The families that have no kernel, against their formulas, brute force and NumPy."""

import pickle
from dataclasses import replace
from itertools import count, islice, product
from math import gcd
from operator import add, mul, sub, xor

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from toolz import iterate, nth

import prngfp as pf
from prngfp._arithmetic.factoring import is_prime
from prngfp._core.family import with_cycle
from prngfp._core.generator import family_of


def first(g, n):
    return pf.to_array(pf.integers(g), n).tolist()


def walked(g):
    seen = list(pf.orbit(g))
    tail = seen.index(g.step(seen[-1]))
    return pf.theory.Period(tail, len(seen) - tail)


def middle_of_text(number):
    return int(f"{number:08d}"[2:6])


@given(st.integers(1, 9999), st.integers(1, 9999))
def test_middle_digits_are_those_of_the_written_product(x0, x1):
    products, multiples = [x0, x1], [x1]
    for _ in range(20):
        products.append(middle_of_text(products[-2] * products[-1]))
        multiples.append(middle_of_text(x0 * multiples[-1]))
    assert first(pf.middle_product(digits=4, seed=(x0, x1)), 20) == products[2:]
    assert first(pf.constant_multiplier(a=x0, digits=4, seed=x1), 20) == multiples[1:]


@pytest.mark.parametrize("m", [2, 3, 4, 6, 8, 9, 10, 12, 16, 18, 25, 27])
def test_a_quadratic_claims_the_full_period_exactly_when_it_has_it(m):
    for a, b, c in product(range(m), range(m), {1, 2 % m, m - 1}):
        g = pf.quadratic(a=a, b=b, c=c, m=m, seed=1)
        visited = set(islice(iterate(g.step, 1), 1, m + 1))
        assert (family_of(g).cycle.period is not None) == (len(visited) == m), g


def test_a_wide_quadratic_has_its_period_and_splits():
    g = pf.quadratic(a=26, b=27, c=27, m=2**64, seed=13)
    pf.testing.assert_full_period(g)
    assert len({g, *pf.split(g, "a", "b")}) == 3
    with pytest.raises(ValueError, match="split cannot reach"):
        pf.split(pf.quadratic(a=26, b=27, c=27, m=2**40, seed=13), "a")


@given(st.integers(5, 5000), st.integers(2, 5000), st.integers(0, 300))
def test_squarings_period_and_jump_agree_with_walking(m, seed, n):
    assume(gcd(seed, m) == 1 and seed * seed % m != 1)
    g = pf.blum_blum_shub(m=m, seed=seed)
    assert pf.theory.period(g) == walked(g)
    assert pf.jump(g, n).state == pow(seed, 2**n, m)
    assert pickle.loads(pickle.dumps(pf.jump(g, n))) == pf.jump(g, n)


def test_blum_blum_shub_jumps_round_a_cycle_whose_modulus_cannot_be_factored():
    g = pf.blum_blum_shub(p=2**107 - 1, q=2**127 - 1, seed=9, bits=8)
    period = pf.theory.period(g)
    assert (period.tail, pf.jump(g, period.length)) == (0, g)
    assert first(g, 300) == [pow(9, 2**i, (2**107 - 1) * (2**127 - 1)) % 256 for i in range(1, 301)]


def test_blum_blum_shub_claims_no_period_that_it_does_not_have():
    with pytest.raises(AssertionError, match="has period 20"):
        pf.testing.assert_full_period(pf.blum_blum_shub(p=11, q=23, seed=4))
    hard = (2**107 - 1) * (2**127 - 1)
    p = next(p for p in count(2 * hard + 1, 4 * hard) if is_prime(p))
    with pytest.raises(ValueError, match=r"^the period of .* cannot be proved"):
        pf.theory.period(pf.blum_blum_shub(p=p, q=23, seed=4))


@pytest.mark.parametrize(("sign", "operation"), [("+", add), ("-", sub), ("*", mul), ("^", xor)])
@pytest.mark.parametrize("m", [2**8, 2**64, 2**70])
def test_lagged_fibonacci_follows_its_recurrence(either_path, sign, operation, m):
    g = pf.lagged_fibonacci(lags=(17, 5), m=m, seed=1, operation=sign)
    xs = [*g.state, *first(g, 200)]
    assert xs[17:] == [operation(old, new) % m for old, new in zip(xs, xs[12:-5], strict=False)]
    assert max(g.state) > m // 2


@given(st.lists(st.integers(0, 11), min_size=3, max_size=3).filter(any), st.sampled_from("+-"))
def test_a_lagged_period_agrees_with_walking(seed, sign):
    g = pf.lagged_fibonacci(lags=(1, 3), m=12, seed=seed, operation=sign)
    assert pf.theory.period(g) == walked(g)


@given(st.tuples(*[st.integers(1, 7)] * 3), st.integers(1, 255))
def test_a_narrow_xorshifts_period_agrees_with_walking(shifts, seed):
    g = pf.xorshift(seed, bits=8, shifts=shifts)
    assert pf.theory.period(g) == walked(g)


@pytest.mark.parametrize("make", [pf.r250, pf.mt19937_64, pf.pcg32])
def test_a_far_jump_lands_where_the_stream_does(make):
    assert first(pf.jump(make(3), 500_001), 400) == first(make(3), 500_401)[-400:]


def test_r250s_period_and_jump_are_those_that_its_step_proves():
    g = pf.r250(1)
    traced = replace(g, _family=with_cycle(family_of(g), jump=None, period=None))
    assert pf.theory.period(g) == pf.theory.period(traced)
    assert pf.jump(g, 3**200).state == pf.jump(traced, 3**200).state


def test_pcg32_is_oneills_demonstration_and_has_its_multipliers_lattice():
    expected = [0xA15C02B7, 0x7B47F409, 0xBA1D3330, 0x83D2F293, 0xBFA4784B, 0xCBED606E]
    assert first(pf.pcg32(42, 54), 6) == expected
    assert pf.theory.spectral(pf.pcg32(1)) == pf.theory.spectral(a=6364136223846793005, m=2**64)


def test_sfc64_has_substreams_although_it_cannot_jump(recwarn):
    g = pf.sfc64(1)
    starts = pf.replicate(lambda s: s, g, 50)
    assert starts[:3] == [g, *pf.split(g, "substream 1", "substream 2")]
    assert len(np.unique([first(s, 100) for s in starts])) == 5000
    assert nth(2, pf.substreams(g, spacing=10)) == pf.jump(g, 20)
    assert not recwarn


@pytest.mark.parametrize(
    "g",
    [
        pf.jump(pf.middle_product(digits=2, seed=(10, 10)), 9),  # which has collapsed
        pf.jump(pf.constant_multiplier(a=1, digits=2, seed=10), 9),
        pf.jump(pf.quadratic(a=1, b=0, c=0, m=16, seed=2), 9),
        pf.jump(pf.lagged_fibonacci(lags=[3, 1], m=7, seed=np.array([1, 2, 3]), operation="*"), 9),
        pf.jump(pf.blum_blum_shub(m=253, seed=3, bits=1), 9),
        pf.jump(pf.xorshift([1, 2, 3, 4], bits=128, shifts=[5, 14, 1]), 9),
        pf.jump(pf.xorshift(1, bits=64), 9),
        pf.pcg32(1, 2),
    ],
    ids=repr,
)
def test_every_option_survives_printing_and_pickling(g):
    assert eval(repr(g), vars(pf)) == g == pickle.loads(pickle.dumps(g))


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        ("middle_product(digits=4, seed=5015)", TypeError, "seed must be two integers"),
        ("middle_product(digits=4, seed=(0, 1))", ValueError, r"seed\[0\]"),
        ("constant_multiplier(a=10**4, digits=4, seed=1)", ValueError, "a must"),
        ("constant_multiplier(a=7, digits=4, seed=0)", ValueError, "seed must"),
        ("quadratic(a=1, b=1, c=8, m=8, seed=16)", ValueError, "seed must not be 0"),
        ("quadratic(a=1, b=1.0, c=1, m=8, seed=1)", TypeError, "b must"),
        ("blum_blum_shub(p=11, seed=3)", TypeError, "blum_blum_shub needs either"),
        ("blum_blum_shub(p=11, q=23, m=253, seed=3)", TypeError, "blum_blum_shub needs either"),
        ("blum_blum_shub(p=13, q=23, seed=3)", ValueError, "p must be a prime"),
        ("blum_blum_shub(p=11, q=15, seed=7)", ValueError, "q must be a prime"),
        ("blum_blum_shub(p=11, q=11, seed=3)", ValueError, "p and q must differ"),
        ("blum_blum_shub(m=253, seed=22)", ValueError, "seed must share no factor"),
        ("blum_blum_shub(m=253, seed=45)", ValueError, "seed .* square must not be 1"),
        ("blum_blum_shub(m=253, seed=3, bits=8)", ValueError, "bits must"),
        ("lagged_fibonacci(lags=5, seed=1)", TypeError, "lags must be two"),
        ("lagged_fibonacci(lags=(5, 5), seed=1)", ValueError, "lags must differ"),
        ("lagged_fibonacci(lags=(1, 10**9), seed=1)", ValueError, "each of lags"),
        ("lagged_fibonacci(seed=(1, 2))", ValueError, "seed must be one integer or 55"),
        ("lagged_fibonacci(lags=(1, 2), seed=(0, 0))", ValueError, "seed must not be all zeros"),
        ("lagged_fibonacci(lags=(1, 2), seed=(3, 2), operation='*')", ValueError, "seed must"),
        ("lagged_fibonacci(m=100, seed=1, operation='^')", ValueError, "m must be a power"),
        ("lagged_fibonacci(seed=1, operation='/')", ValueError, "operation must"),
        ("xorshift(0)", ValueError, "seed must"),
        ("xorshift(2**32)", ValueError, "seed must"),
        ("xorshift((0, 0, 0, 0), bits=128)", ValueError, "seed must not be all zeros"),
        ("xorshift(1, bits=96)", ValueError, "bits must"),
        ("xorshift(1, bits=16)", TypeError, "shifts must be three"),
        ("xorshift(1, shifts=(1, 32, 3))", ValueError, "each of shifts"),
        ("r250(2**32)", ValueError, "seed must"),
        ("mt19937_64(-1)", ValueError, "seed must"),
        ("pcg32(1, stream=2**64)", ValueError, "stream must"),
        ("sfc64(-1)", ValueError, "seed must"),
    ],
)
def test_bad_arguments_are_named(text, error, message):
    with pytest.raises(error, match=f"^{message}"):
        eval(text, vars(pf))

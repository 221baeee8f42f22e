"""`identify`, on values from our generators, from others' code, and of no known kind."""

import pickle
import random
from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp.theory import identify
from tests import zoo

presets = pf.presets


def values(view, g, n):
    return pf.to_array(view(g), n).tolist()


def check(view, source, n):
    """The answer from `n` values must also give the 300 that follow."""
    expected = values(view, source, n + 300)
    found = identify(expected[:n])
    assert found is not None
    assert values(view, pickle.loads(pickle.dumps(found)), n + 300) == expected
    return found


NAMED = [
    (pf.lcg(a=21, c=43, m=100, seed=27), 20),
    (pf.lcg(a=zoo.PCG_A, c=7, m=2**128, seed=1), 30),
    *((make(7), 30) for make in [presets.minstd, presets.unix_rand, presets.numerical_recipes]),
    (presets.randu(1), 30),
    (presets.java(42), 3),
    (presets.msvc(1), 6),
    (presets.borland(1), 6),
    (pf.lcg(a=0x5DEECE66D, c=11, m=2**48, seed=5, bits=31), 4),
    (pf.lcg(a=1103515245, c=12345, m=2**31, seed=1, bits=15), 6),
    (presets.glibc(2**32 - 5), 200),
    (pf.jump(presets.glibc(1), 54321), 200),
    *((pf.xorshift(7, bits=bits), 8) for bits in (32, 64)),
    (pf.xorshift((1, 2**31, 3, 4), bits=128, shifts=(15, 4, 21)), 20),
    (pf.lagged_fibonacci(lags=(1, 5), m=100, seed=(65, 89, 98, 3, 69)), 30),
    (pf.mt19937(5489), 625),
    (pf.jump(pf.mt19937(7), 99_000), 625),
    (pf.jump(pf.mt19937_64(7), 1000), 313),
    *((presets.python(seed), 700) for seed in (0, 42, 2**70 + 5)),
    (pf.jump(presets.python(42), 1001), 700),
    (presets.r(-42), 700),
]


@pytest.mark.parametrize(("g", "n"), NAMED, ids=repr)
def test_integers_give_the_very_call_that_made_them(g, n):
    assert repr(check(pf.integers, g, n)) == repr(g)


@pytest.mark.parametrize(
    ("g", "n"),
    [
        (presets.java(-1), 2),
        (presets.minstd(1), 12),
        (presets.drand48(1), 12),
        (presets.visual_basic(327680), 12),
        (pf.lehmer(a=3**20, m=2**45 - 55, seed=1), 30),
        (pf.lcg(a=1757556238, c=346899082, m=5049810426876, seed=1443078979), 20),
        (presets.msvc(1), 12),
        (presets.glibc(1), 200),
        (pf.xorshift(1, bits=64), 200),
        (pf.lagged_fibonacci(m=10**9, seed=1, operation="-"), 80),
        (presets.r(1), 700),
        (pf.jump(presets.r(1), 10**9), 700),
        (pf.jump(pf.mt19937(1), 10**9 + 1), 624),
    ],
    ids=repr,
)
def test_floats(g, n):
    check(pf.uniforms, g, n)


def test_values_from_python_numpy_and_java():
    chance = random.Random(2024)
    assert repr(identify([chance.random() for _ in range(624)])) == "presets.python(2024)"
    assert repr(identify(np.random.RandomState(9).random(700))) == "mt19937(9)"
    raw = np.random.MT19937(1).random_raw(1000)
    assert values(pf.integers, identify(raw[:700].astype(float)), 1000) == raw.tolist()
    assert identify([-1170105035, 234785527, -1360544799]) == presets.java(42)  # nextInt()


@pytest.mark.parametrize(
    ("name", "n"),
    [
        *[("additive (273, 607)", 640), ("additive (418, 1279)", 1300), ("r250", 260)],
        *[("subtractive (37, 100)", 130), ("taus88", 200), ("lfsr258", 600), ("well512a", 1100)],
        *[("tt800", 1700), ("mt19937", 700), ("mt19937-64", 320)],
    ],
)
def test_tables_and_linear_words(name, n):
    check(pf.integers, zoo.generator(name), n)


def test_one_bit_of_a_register_and_the_far_side_of_glibc():
    check(pf.integers, pf.generator(zoo.xorshift32, 1, 2, lambda x: 1 - x % 2), 120)
    check(pf.integers, pf.jump(presets.glibc(1), 10**12), 200)


@given(st.sampled_from("+-*^"), st.integers(1, 200), st.integers(1, 200), st.integers(8, 64))
def test_any_lagged_fibonacci(sign, short, gap, bits):
    m = 2**bits if sign in "*^" else 2**bits - 3
    g = pf.lagged_fibonacci(lags=(short, short + gap), m=m, seed=1, operation=sign)
    check(pf.integers, g, short + gap + 60)


@given(st.integers(2, 2**70) | st.integers(1, 70).map(lambda k: 2**k), st.data())
def test_an_answer_for_any_lcg_gives_its_values(m, data):
    a, c, seed = (data.draw(st.integers(low, m - 1)) for low in (0, 0, 1))
    xs = values(pf.integers, pf.lcg(a=a, c=c, m=m, seed=seed), 80)
    has_wrapped = any(a * x + c >= m for x in xs[:40]) and min(a, m - a) > 1 and len(set(xs)) > 40
    if found := identify(xs):
        assert values(pf.integers, found, 80) == xs
    assert found or not has_wrapped or max(xs) < m // 2


@pytest.mark.parametrize(("g", "n"), NAMED[2::3], ids=repr)
def test_one_wrong_value_spoils_the_answer(g, n):
    xs = values(pf.integers, g, n + 2000)
    assert identify([*xs[:-1], xs[-1] ^ 1]) is None


@given(st.integers(1, 12), st.integers(0, 14), st.integers(0, 10**6))
def test_chance_values_get_none(bits, n, seed):
    assert identify((np.random.default_rng(seed).integers(2**bits, size=n)).tolist()) is None


@pytest.mark.parametrize("g", [pf.pcg32(1), pf.xoshiro256(1), pf.mrg32k3a(1)], ids=repr)
@pytest.mark.parametrize("view", [pf.integers, pf.uniforms])
def test_a_generator_of_no_known_kind_gets_none(g, view):
    assert identify(islice(view(g), 2000)) is None


@pytest.mark.parametrize("xs", [[], [1], [5] * 99, [0.0] * 99, range(99), [-1.5, 2.5], [1e400, 1]])
def test_odd_values_get_none(xs):
    assert identify(xs) is None


@pytest.mark.parametrize(
    ("xs", "error", "text"),
    [
        (pf.uniforms(pf.pcg64(1)), ValueError, "must end"),
        (pf.pcg64(1), TypeError, "identify needs an iterable"),
        (["1", "2"], TypeError, "identify needs numbers"),
        ([[1, 2], [3, 4]], TypeError, "identify needs numbers"),
        ([0.5, float("nan")], ValueError, "nan at 1"),
    ],
)
def test_bad_values_are_refused(xs, error, text):
    with pytest.raises(error, match=text):
        identify(xs)

import copy
import pickle
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import prngfp as pf
from tests.core.specimens import SPECIMENS

each_family = pytest.mark.parametrize("g", SPECIMENS, ids=repr)
COLLAPSED = pf.middle_square(digits=2, seed=0)


def exercise(rng):
    deck = list(range(20))
    rng.shuffle(deck)
    bits = [rng.getrandbits(k) for k in (0, 1, 32, 33, 100)]
    return deck, bits, rng.gauss(), rng.randrange(10**30), rng.betavariate(2, 3), rng.randbytes(5)


@given(st.integers())
def test_as_random_of_the_python_preset_is_the_live_module(seed):
    assert exercise(pf.as_random(pf.presets.python(seed))) == exercise(random.Random(seed))


@pytest.mark.parametrize("g", [pf.mrg32k3a(1), pf.presets.java(1), pf.presets.msvc(1)], ids=repr)
def test_as_random_saves_and_restores_its_state(g):
    rng = pf.as_random(g)
    rng.gauss()  # leaves a second value waiting
    state, twins = rng.getstate(), [pickle.loads(pickle.dumps(rng)), copy.copy(rng)]
    expected = exercise(rng)
    rng.setstate(state)
    assert isinstance(rng, random.Random)
    assert [exercise(r) for r in (rng, *twins)] == [expected] * 3


@each_family
def test_both_adapters_give_the_generators_uniforms(g):
    expected, rng = pf.to_array(pf.uniforms(g), 9).tolist(), pf.as_random(g)
    assert [rng.random() for _ in range(9)] == pf.as_numpy(g).random(9).tolist() == expected


def test_random_stays_below_one():
    assert pf.as_random(pf.jump(pf.dependent(1), 1)).random() < 1


@pytest.mark.parametrize("n", range(6))
@pytest.mark.parametrize("make", [pf.philox, pf.pcg64, pf.mt19937])
def test_numpys_twin_starts_where_the_generator_stands(make, n):
    g = pf.jump(make(3), n)
    assert pf.as_numpy(g).bit_generator.random_raw(9).tolist() == list(pf.take(9)(pf.integers(g)))


def test_as_numpy_of_pcg64_is_default_rng():
    assert (
        pf.as_numpy(pf.pcg64(9)).normal(size=9) == np.random.default_rng(9).normal(size=9)
    ).all()


@pytest.mark.parametrize("g", [pf.xoshiro256(1), pf.mrg32k3a(1), pf.mt19937(1)], ids=repr)
def test_scipy_accepts_as_numpy(g):
    rng = pf.as_numpy(g)
    assert type(rng) is np.random.Generator
    assert (
        stats.kstest(stats.gamma(2).rvs(2000, random_state=rng), stats.gamma(2).cdf).pvalue > 0.001
    )
    interval = stats.bootstrap(
        ([1, 2, 3, 4, 9],), np.mean, n_resamples=99, rng=rng
    ).confidence_interval
    assert interval.low < 3.8 < interval.high
    assert stats.qmc.Sobol(2, rng=rng).random(4).shape == (4, 2)
    twin = pickle.loads(pickle.dumps(rng))
    assert (twin.integers(0, 10**9, 5) == rng.integers(0, 10**9, 5)).all()


@pytest.mark.parametrize("make", [pf.xoshiro256, pf.mt19937, pf.philox])
def test_spawned_children_depend_on_the_seed(make):
    draws = [pf.as_numpy(make(seed)).spawn(1)[0].random() for seed in (1, 1, 2)]
    assert draws[0] == draws[1] != draws[2]


def test_a_collapsed_generator_is_an_error_and_no_hang():
    with pytest.raises(ValueError, match="collapsed"):
        pf.as_numpy(COLLAPSED).integers(0, 10)
    with pytest.raises(ValueError, match="collapsed"):
        pf.as_random(pf.lcg(a=1, c=0, m=8, seed=7)).randrange(5)


@pytest.mark.parametrize("make", [np.random.default_rng, np.random.RandomState])
def test_from_numpy_reads_exactly_what_is_asked(make):
    rng = make(4)
    stream = pf.from_numpy(rng)
    got = [next(stream), *pf.to_array(stream, 5), next(stream), rng.random()]
    assert got == make(4).random(8).tolist()


def test_wrong_arguments_are_named():
    for adapter in (pf.as_random, pf.as_numpy, pf.from_numpy):
        with pytest.raises(TypeError, match="g must be a"):
            adapter(42)
    with pytest.raises(TypeError, match="reseeded"):
        pf.as_random(pf.pcg64(1)).seed(1)


@pytest.mark.parametrize(("make", "twin"), [(pf.pcg64, "PCG64"), (pf.philox, "Philox")])
def test_spawned_children_are_numpys_own(make, twin):
    theirs = np.random.Generator(getattr(np.random, twin)(42))
    assert pf.as_numpy(make(42)).spawn(2)[1].random() == theirs.spawn(2)[1].random()


def test_getrandbits_takes_what_cpython_takes():
    ours, theirs = pf.as_random(pf.presets.python(1)), random.Random(1)
    for k in True, False, np.int64(40):
        assert ours.getrandbits(k) == theirs.getrandbits(k)
    for k, error in (-1, ValueError), (2.0, TypeError):
        with pytest.raises(error):
            ours.getrandbits(k)


@pytest.mark.parametrize("state", [3, None, "state", {}, np.random.SFC64(1).state])
def test_a_wrong_state_is_refused_as_numpy_refuses_it(state):
    with pytest.raises((TypeError, ValueError)) as theirs:
        np.random.PCG64(1).state = state
    with pytest.raises(theirs.type, match="state must be"):
        pf.as_numpy(pf.xoshiro256(1)).bit_generator.state = state

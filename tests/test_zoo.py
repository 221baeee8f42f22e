"""The zoo's plain steps compile, have their published periods, and get the right verdicts."""

import pytest

import prngfp as pf
from prngfp._jit.kernels import forced
from tests import zoo

LARGE_TABLES = {"gfsr4", "additive (4187, 9689)", "additive (9739, 23209)", "mt19937, in batches"}
ONE_OF_EACH_KIND = [
    *["xorshift128", "xoroshiro128+", "lfsr113", "mt19937", "additive (273, 607)", "swb (10, 24)"],
    *["lcg64, top 32", "quadratic32", "mwc1616", "kiss93", "wang hash of a count"],
]


@pytest.mark.parametrize("name", [n for n in zoo.FLAWED | zoo.SOUND if n not in LARGE_TABLES])
def test_a_step_compiles_to_the_same_numbers(name, monkeypatch):
    g, expected = zoo.generator(name), zoo.plain_integers(name, 1500)
    monkeypatch.setattr("prngfp._jit.definition.Runner.in_python", None)  # no falling back
    with forced(True):
        assert pf.to_array(pf.integers(g), 1500).tolist() == expected


@pytest.mark.parametrize("name", zoo.PERIODS)
def test_a_published_period_is_proved(name):
    assert pf.theory.period(zoo.generator(name), limit=1).length == zoo.PERIODS[name]


@pytest.mark.parametrize(
    ("name", "first"),
    [("xorshift32", 723471715), ("xorshift64", 8748534153485358512), ("xorshift128", 3701687786)],
)
def test_marsaglias_seeds_give_his_numbers_in_the_zoo_and_the_family(name, first):
    family = pf.xorshift(zoo.FLAWED[name].seed, bits=int(name.removeprefix("xorshift")))
    expected = zoo.plain_integers(name, 100)
    assert (pf.to_array(pf.integers(family), 100).tolist(), expected[0]) == (expected, first)


def test_the_sample_below_has_every_kind_of_flaw():
    kinds = [zoo.FLAWED[name].kind for name in ONE_OF_EACH_KIND]
    assert set(kinds) == {specimen.kind for specimen in zoo.FLAWED.values()}


@pytest.mark.parametrize("name", ONE_OF_EACH_KIND)
def test_a_flawed_generator_fails(name):
    assert pf.stats.stress(zoo.generator(name), 2**27).failures


@pytest.mark.parametrize("name", zoo.SOUND)
def test_a_sound_generator_passes(name):
    assert pf.stats.stress(zoo.generator(name), 2**20).passed

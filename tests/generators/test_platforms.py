"""Agreement to the bit. In recorded.json, `source` names the program that gave each row."""

import json
import random
from operator import attrgetter
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import prngfp as pf
from prngfp._jit.kernels import forced

RECORDED = json.loads(Path(__file__).with_name("recorded.json").read_text())


def first(stream, n):
    return pf.to_array(stream, n).tolist()


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("row", RECORDED, ids=lambda r: f"{r['make']}({r['seed']})-{r['view']}")
def test_recorded_outputs(row, compiled):
    g = pf.jump(attrgetter(row["make"])(pf)(row["seed"]), row.get("jump", 0))
    expected = {int(at): x for at, x in row["at"].items() if compiled or int(at) <= 10_000}
    with forced(compiled):
        values = pf.to_array(getattr(pf, row["view"])(g), max(expected))
    assert {at: values[at - 1].item() for at in expected} == expected


@pytest.mark.parametrize("row", [r for r in RECORDED if r["view"] == "integers"])
def test_jump_lands_on_recorded_outputs(row):
    g = attrgetter(row["make"])(pf)(row["seed"])
    for at, x in row["at"].items():
        assert pf.draw(pf.jump(g, row.get("jump", 0) + int(at) - 1))[0] == x


@given(st.integers(-(2**200), 2**200))
@example(0)
@example(2**32)
@example(3**20_000)
def test_python_matches_the_live_module(seed):
    live = random.Random(seed)
    assert first(pf.uniforms(pf.presets.python(seed)), 320) == [live.random() for _ in range(320)]


@given(st.integers(0, 2**32 - 1))
@example(0)
def test_mt19937_matches_live_numpy(seed):
    live = np.random.RandomState(seed).random_sample(400).tolist()
    assert first(pf.uniforms(pf.mt19937(seed)), 400) == live


@pytest.mark.parametrize(
    ("make", "twin"), [(pf.pcg64, np.random.PCG64), (pf.philox, np.random.Philox)]
)
@given(seed=st.integers(0, 2**200))
@example(seed=0)
def test_modern_generators_match_live_numpy(make, twin, seed):
    assert first(pf.integers(make(seed)), 9) == twin(seed).random_raw(9).tolist()
    assert first(pf.uniforms(make(seed)), 9) == np.random.Generator(twin(seed)).random(9).tolist()


@pytest.mark.parametrize("counters", [2**64 - 2, 2**128 - 2, 2**192 - 2, 2**256 - 2])
def test_philox_carries_between_counter_words(either_path, counters):
    live = np.random.Philox(5).advance(counters).random_raw(16).tolist()
    assert first(pf.integers(pf.jump(pf.philox(5), 4 * counters)), 16) == live


def test_philox_substreams_are_numpy_jumps():
    _, second = pf.take(2)(pf.substreams(pf.philox(5)))
    assert first(pf.integers(second), 5) == np.random.Philox(5).jumped().random_raw(5).tolist()


def test_published_outputs_of_borland_msvc_and_visual_basic(either_path):
    # Borland's later ten are those quoted beside the R250 generator's seeding code.
    borland = first(pf.integers(pf.presets.borland(1)), 10_010)
    assert borland[:8] == [346, 130, 10982, 1090, 11656, 7117, 17595, 6415]
    assert borland[10_000:] == [23369, 2020, 5703, 12762, 10828, 16252, 28648, 27041, 23444, 6604]
    assert first(pf.integers(pf.presets.borland(0)), 3) == [0, 346, 130]
    msvc = [41, 18467, 6334, 26500, 19169, 15724, 11478, 29358, 26962, 24464]
    assert first(pf.integers(pf.presets.msvc(1)), 10) == msvc
    rnd = first(pf.uniforms(pf.presets.visual_basic(327680)), 5)
    assert rnd[0] == 0.7055475115776062
    assert rnd == pytest.approx([0.7055475, 0.533424, 0.5795186, 0.2895625, 0.301948], abs=1e-7)


@given(st.integers(-(2**40), 2**40))
def test_msvc_equals_its_32_bit_recurrence(seed):
    x, expected = seed % 2**32, []
    for _ in range(5):
        x = (214013 * x + 2531011) % 2**32
        expected.append(x >> 16 & 0x7FFF)
    assert first(pf.integers(pf.presets.msvc(seed)), 5) == expected


def test_r_never_gives_zero(either_path):
    at_zero = pf.presets.r(1)
    object.__setattr__(at_zero, "state", ((0,) * 623 + (1,), 1))
    assert first(pf.uniforms(at_zero), 1) == [1.1641532185403984e-10]  # as R 4.2 prints

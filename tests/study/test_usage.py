import re
from collections import Counter
from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp.study._starts import find_starts
from prngfp.study._usage import count_draws, usage_of

pytestmark = pytest.mark.filterwarnings("ignore:a period of", "ignore:g is itself")
SHORT, LONG = pf.presets.minstd(1), pf.pcg64(1)


def study(model, g, **options):
    return pf.study.compare_simulation({"g": g}, model, **options)


def usage(model, g, n, spacing):
    plan = find_starts(g, n, spacing)
    return usage_of(plan, [count_draws(model, start)[1] for start in plan.generators]), plan


@given(
    st.builds(pf.lcg, a=st.integers(0, 400), c=st.just(1), m=st.integers(2, 400), seed=st.just(0)),
    st.integers(2, 5),
    st.integers(1, 60),
    st.integers(1, 40),
    st.integers(0, 60),
)
def test_reuse_is_that_of_the_states_visited(g, n, spacing, reads, gap):
    def model(start):
        return [pf.to_array(pf.integers(s), reads) for s in (start, pf.jump(start, reads + gap))]

    found, plan = usage(model, g, n, spacing)
    places = [*range(reads), *range(reads + gap, 2 * reads + gap)]
    visits = Counter(pf.jump(s, k).state for s in plan.generators for k in places).values()
    assert found.reuse == pytest.approx(sum(k * k for k in visits) / sum(visits))
    assert found.reads == 2 * reads
    assert found.overlaps or max(visits) == 1


def two_streams(uniforms):
    return sum(pf.to_array(pf.uniforms(s), 1000).sum() for s in pf.split(uniforms, "a", "b"))


def test_split_streams_are_counted():
    roomy, twister, cramped = (
        study(two_streams, g) for g in (LONG, pf.mt19937(1), pf.lcg(a=5, c=1, m=2**17, seed=1))
    )
    assert (roomy.rows["g"].reads, twister.rows["g"].reads) == (2000, 4000)
    assert roomy.notes == twister.notes == ()
    assert "streams that the model makes" in cramped.notes[0]


@pytest.mark.parametrize("first", [lambda g: next(pf.uniforms(g)), lambda g: pf.draw(g)[0]])
def test_substreams_inside_a_replication_meet_the_next_replication(first):
    def model(g):
        return sum(map(first, islice(pf.substreams(g), 2)))

    assert pf.study.compare_designs({"a": model}, LONG).doubt == "replications overlap"


def test_draws_that_cannot_be_counted_are_admitted_where_it_matters():
    def through_numpy(uniforms):
        return pf.as_numpy(pf.checkpoint(uniforms)).random(500).mean()

    assert study(through_numpy, LONG).notes == ()
    close = study(through_numpy, LONG, spacing=100, exact=0.5)
    assert "in doubt because replications may overlap" in close.conclusion
    assert "pf.as_numpy(pf.uniforms(g))" in close.notes[0]


@pytest.mark.parametrize("g", [LONG, SHORT], ids=repr)
def test_what_numpy_draws_from_a_stream_is_counted(g):
    close = study(lambda uniforms: pf.as_numpy(uniforms).random(500).mean(), g, spacing=100)
    assert (close.rows["g"].reads, close.rows["g"].overlaps) == (500, True)


def test_the_advised_spacing_parts_replications_whose_draws_vary():
    def wait_for_a_rare_event(uniforms):
        return next(k for k, u in enumerate(uniforms) if u < 0.01)

    for seed in range(1, 9):
        [note] = study(wait_for_a_rare_event, pf.pcg64(seed), spacing=20).notes
        advised = int(re.search(r"Pass spacing=(\d+)", note)[1])
        assert study(wait_for_a_rare_event, pf.pcg64(seed), spacing=advised).notes == ()


def test_the_advised_spacing_fits_in_the_period():
    plan = find_starts(pf.lcg(a=5, c=1, m=2**10, seed=1), 4, 10)
    assert (plan.spacing_near(100), plan.spacing_near(1000)) == (100, 256)


@pytest.mark.parametrize("g", [LONG, pf.mt19937(1)], ids=repr)
def test_a_model_that_only_takes_a_seed_is_pointed_out(g):
    def seeded(uniforms):
        return np.random.default_rng(int(next(uniforms) * 2**32)).random(100).mean()

    assert "drew only one number" in study(seeded, g).conclusion
    assert "drew only" not in study(lambda u: pf.as_numpy(u).random(100).mean(), g).conclusion


def test_too_many_streams_are_not_kept():
    def model(g):
        return [next(pf.uniforms(pf.jump(g, k))) for k in range(300)]

    assert usage(model, SHORT, 2, 1000)[0].unknown

import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext
from itertools import islice

import pytest

import prngfp as pf

G = pf.pcg64(1)
on_each_executor = pytest.mark.parametrize("pool", [nullcontext, lambda: ThreadPoolExecutor(2)])


def first(g):
    return next(pf.uniforms(g))


def by_name(g):
    return sum(map(first, pf.split(g, "a", "b"))) + first(g)


@pytest.mark.parametrize("start", [0, 7])
@on_each_executor
def test_replications_are_the_model_over_the_substreams(pool, start):
    expected = list(map(first, islice(pf.substreams(G), start, 40)))
    with pool() as executor:
        assert (
            list(islice(pf.replications(first, G, executor, start=start), 40 - start)) == expected
        )


def test_an_estimate_stops_them_on_processes_too():
    until = pf.stats.estimate_until(0.05)
    with ProcessPoolExecutor(2) as executor:
        assert until(pf.replications(first, G, executor)) == until(pf.replications(first, G))
    with pytest.raises(ValueError, match="endless"):
        pf.stats.estimate()(pf.replications(first, G))


def test_nothing_runs_until_it_is_read():
    calls = []
    runs = pf.replications(calls.append, G)
    assert calls == []
    list(pf.take(3)(runs))
    assert len(calls) == 3


@on_each_executor
def test_an_error_loses_nothing_and_says_how_to_resume(pool):
    expected, kept = pf.replicate(first, G, 30), []

    def crashes(g):
        return 1 / 0 if (u := first(g)) == expected[25] else u

    with pool() as executor, pytest.raises(ZeroDivisionError) as caught:
        kept.extend(pf.replications(crashes, G, executor))
    assert "start=25" in caught.value.__notes__[-1]
    assert [*kept, *islice(pf.replications(first, G, start=25), 5)] == expected


@on_each_executor
def test_a_period_that_runs_out_does_so_in_its_turn(pool):
    kept = []
    with pool() as executor, pytest.raises(ValueError, match="only 3 substreams"):
        kept.extend(pf.replications(first, pf.lcg(a=5, c=1, m=16, seed=5), executor, spacing=5))
    assert len(kept) == 3


def test_two_streams_from_one_generator_get_one_warning():
    with pytest.warns(UserWarning, match=r"began at one place.*pf\.split") as caught:
        pf.replicate(lambda g: first(g) - first(g), G, 5)
    assert len(caught) == 1


@pytest.mark.parametrize(
    "model", [by_name, lambda g: first(*pf.split(g, "a")) - first(*pf.split(g, "a"))]
)
def test_named_streams_get_none(model):
    with warnings.catch_warnings(action="error"):
        pf.replicate(model, G, 2)


def test_a_generator_and_its_stream_stand_for_each_other():
    stream = pf.uniforms(G)
    assert pf.uniforms(stream) is stream
    assert pf.checkpoint(G) is G
    assert list(islice(pf.substreams(stream), 3)) == list(islice(pf.substreams(G), 3))
    with pytest.raises(TypeError, match="stream of uniforms"):
        pf.uniforms(pf.integers(G))


def test_one_model_gives_the_same_values_in_every_study():
    values = tuple(pf.replicate(by_name, G, 5))
    assert pf.study.compare_designs({"a": by_name}, G, 5).rows["a"].values == values
    assert pf.study.compare_simulation({"a": G}, by_name, 5).rows["a"].values == values

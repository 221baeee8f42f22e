import json
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor
from itertools import islice
from statistics import fmean

import pandas as pd
import pytest
import scipy.stats

import prngfp as pf

GENERATORS = {
    "PCG64": pf.pcg64(1),
    "MT19937": pf.mt19937(1),
    "G2": pf.lcg(a=5, c=7, m=128, seed=4),
    "G3": pf.dependent(2**20 - 1),
}
CITIES = pf.aco.sample()


def run(executor=None):
    return pf.study.compare(GENERATORS, CITIES, 12, executor, iterations=30, optimum=5000, ants=5)


@pytest.fixture(scope="module")
def study():
    return run()


def widest_step(uniforms):
    return max(abs(next(uniforms) - next(uniforms)) for _ in range(10))


def fails_on_a_small_start(uniforms):
    return 1 / (next(uniforms) > 0.5)


def test_lengths_are_those_of_the_plain_colony_on_substreams(study):
    def best(g):
        colony = pf.aco.colony(CITIES, ants=5, local_search=None)
        return list(islice(colony(pf.uniforms(g)), 30))[-1].best.length

    for name in ("PCG64", "MT19937"):
        assert list(study.rows[name].lengths) == pf.replicate(best, GENERATORS[name], 12)


def test_the_figures_are_scipys(study):
    baseline = study.rows["PCG64"].lengths
    for row in study.rows.values():
        mean, error = fmean(row.lengths), scipy.stats.sem(row.lengths)
        assert row.interval == pytest.approx(scipy.stats.t.interval(0.95, 11, mean, error))
        assert (row.mean, row.best) == pytest.approx((mean, min(row.lengths)))
        assert row.gap == pytest.approx(mean / 5000 - 1)
        assert row.raw_p_value == scipy.stats.mannwhitneyu(row.lengths, baseline).pvalue
    assert study.rows["G3"].p_value == pytest.approx(3 * study.rows["G3"].raw_p_value)


def test_the_verdicts(study):
    good, twister, short, countdown = study.rows.values()
    assert (good.differs, twister.differs, countdown.differs) == (False, False, True)
    assert (good.battery.passed, short.battery.passed) == (True, False)
    assert (short.period.length, twister.merit) == (128, None)
    assert short.merit == pf.theory.spectral(a=5, m=128).merit
    assert (good.reads, twister.reads) == (30 * 5 * 38, 2 * 30 * 5 * 38)
    assert [row.overlaps for row in study.rows.values()] == [False, False, True, False]
    assert "G3 changes the result: its mean length is" in study.conclusion
    assert study.notes[0].startswith("G2 has too short a period for disjoint replications")


def test_a_process_pool_gives_the_same_study(study):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert run(pool) == study
        with pytest.raises(RuntimeError, match=r"replication 0 of 'PCG64'.*local object"):
            pf.study.compare_simulation(GENERATORS, lambda uniforms: 1.0, 2, pool)


def test_a_dask_cluster_gives_the_same_study(study):
    from dask.distributed import Client, LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": None}
    quiet = {"scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local, **quiet) as cluster,
        Client(cluster) as client,
    ):
        executor = client.get_executor()
        assert run(executor) == study
        g = pf.xoshiro256(1)
        assert pf.replicate(pf.draw, g, 4, executor) == pf.replicate(pf.draw, g, 4)


def test_a_failing_replication_is_named():
    countdown = {"down": pf.dependent(1000)}
    with pytest.raises(RuntimeError, match=r"replication \d+ of 'down'") as caught:
        pf.study.compare_simulation(countdown, fails_on_a_small_start, 4, spacing=300)
    assert "replication 2 " in str(caught.value)
    assert "jump(dependent(1000), 600)" in str(caught.value)
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


@pytest.mark.parametrize("result", [float("nan"), float("inf"), None, "1"])
def test_a_result_must_be_a_finite_number(result):
    with pytest.raises(RuntimeError, match="result must be a finite number"):
        pf.study.compare_simulation({"g": pf.pcg64(1)}, lambda uniforms: result)


def test_any_simulation_can_be_compared():
    result = pf.study.compare_simulation(GENERATORS, widest_step, 20)
    assert result.rows["G3"].differs
    assert not result.rows["MT19937"].differs
    assert repr(result).startswith("widest_step: 20 replications")


def test_a_constant_result_shows_no_difference():
    result = pf.study.compare_simulation(GENERATORS, lambda uniforms: 2.5, 3)
    assert list(result.rows) == list(GENERATORS)
    assert {(row.p_value, row.interval) for row in result.rows.values()} == {(1.0, (2.5, 2.5))}
    assert "3 replications are too few" in repr(result)


def test_a_generator_that_can_only_step():
    own = {"own": pf.generator(lambda x: (next(iter({x})) * 69069 + 1) % 2**32, 1, 2**32)}
    result = pf.study.compare_simulation(own, widest_step, 3, spacing=5)
    assert result.rows["own"].period is None
    assert "Pass spacing=20 to part them" in repr(result)
    with pytest.raises(ValueError, match="can only step"):
        pf.study.compare_simulation(own, widest_step, 10**4)


def test_a_wrong_optimum_is_doubted():
    square = pf.aco.from_coordinates([(0, 0), (1, 1), (2, 0), (1, -1)])
    one = {"g": pf.pcg64(1)}
    assert "7 is not the optimum" in repr(pf.study.compare(one, square, 2, optimum=7))
    assert "not rounded" in repr(pf.study.compare(one, square, 2, optimum=4))
    assert pf.study.compare(one, square, 2, optimum=4.5).notes == ()
    assert pf.study.compare(one, pf.aco.from_matrix(square.matrix()), 2, optimum=4).notes == ()


def test_a_study_travels_as_data(study):
    data = json.loads(json.dumps(study.to_dict()))
    frame = pd.DataFrame(data["rows"]).set_index("name")
    assert frame.loc["MT19937", "period"] == "2**19937 - 1"
    assert frame.loc["G3", "values"] == list(study.rows["G3"].lengths)
    assert pickle.loads(pickle.dumps(study)) == study
    assert "dependent(1048575)" in repr(study.rows["G3"])


def test_names_stay_text_in_html():
    names = {"<b>$a$</b>": pf.pcg64(1), "<i>": pf.dependent(99)}
    html = pf.study.compare_simulation(names, widest_step, 8)._repr_html_()
    assert "&lt;b&gt;" in html
    assert not any(markup in html for markup in ("<b>", "<i>", "$a$"))


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"generators": [pf.pcg64(1)]}, TypeError, "map names to generators"),
        ({"generators": {}}, ValueError, "got none"),
        ({"generators": {"u": pf.uniforms(pf.pcg64(1))}}, TypeError, r"generators\['u'\]"),
        ({"instance": widest_step}, TypeError, "compare_simulation"),
        ({"replications": 1}, ValueError, "replications"),
        ({"iterations": 0}, ValueError, "iterations"),
        ({"optimum": 0}, ValueError, "optimum"),
        ({"confidence": 95}, ValueError, "confidence"),
        ({"executor": 2}, TypeError, "executor"),
        ({"spacing": 0}, ValueError, "spacing"),
        ({"ants": 0}, ValueError, "ants"),
    ],
)
def test_bad_arguments(arguments, error, cause):
    with pytest.raises(error, match=cause):
        pf.study.compare(**{"generators": GENERATORS, "instance": CITIES, **arguments})


def test_a_result_may_be_an_event_or_huge():
    events = pf.study.compare_simulation(GENERATORS, lambda uniforms: next(uniforms) < 0.5, 10)
    assert set(events.rows["PCG64"].values) == {0.0, 1.0}
    assert "e+199" in repr(pf.study.compare_simulation(GENERATORS, lambda u: next(u) * 1e200, 10))


def test_five_replications_of_six_generators_are_called_too_few():
    six = {str(seed): pf.pcg64(seed) for seed in range(6)}
    assert "too few" in pf.study.compare_simulation(six, next, 5).notes[0]
    assert pf.study.compare_simulation(six, next, 6).notes == ()

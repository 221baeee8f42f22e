import json
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pandas as pd
import pytest
import scipy.stats

import prngfp as pf
from prngfp.study import compare_designs


def total(weight, g):
    main, extra = pf.split(g, "main", "extra")
    return sum(pf.take(20)(pf.uniforms(main))) + weight * (next(pf.uniforms(extra)) - 0.3)


def normal(k, g):
    return pf.to_array(pf.variates.normal()(pf.uniforms(g)), 5)[k]


DESIGNS = {"now": partial(total, 0), "more": partial(total, 1), "less": partial(total, -2)}


@pytest.fixture(scope="module")
def study():
    return compare_designs(DESIGNS, pf.pcg64(1))


def test_every_design_gets_the_same_substreams(study):
    for name, design in DESIGNS.items():
        assert list(study.rows[name].values) == pf.replicate(design, pf.pcg64(1), 30)


def test_the_figures_are_scipys(study):
    baseline, *others = study.rows.values()
    assert (baseline.difference, baseline.p_value, baseline.differs) == (0, 1, False)
    for row in others:
        paired = scipy.stats.ttest_rel(row.values, baseline.values)
        assert row.difference_interval == pytest.approx(paired.confidence_interval(0.975))
        assert row.p_value == pytest.approx(2 * paired.pvalue)
        assert row.differs == (row.p_value < 0.05)
        own = scipy.stats.ttest_1samp(row.values, 0).confidence_interval()
        assert row.interval == pytest.approx(own)
        (a, shared), (_, b) = np.cov(row.values, baseline.values)
        assert row.variance_saved == pytest.approx(2 * shared / (a + b))


def test_the_conclusion_gives_each_direction(study):
    assert study.conclusion == (
        "At 95% confidence, the lowest mean is that of less, and the highest that of more."
    )
    assert "times as many replications" in study.notes[0]


def test_equal_designs_seldom_differ_however_many_are_compared():
    designs = {str(k): partial(normal, k) for k in range(5)}
    studies = [compare_designs(designs, pf.splitmix64(seed), 6) for seed in range(200)]
    alarms = sum(any(row.differs for row in study.rows.values()) for study in studies)
    assert 0 < alarms <= scipy.stats.binom.ppf(0.99, 200, 0.05)


def test_the_detectable_difference_is_found_four_times_in_five():
    study = compare_designs({"a": partial(normal, 0), "b": partial(normal, 1)}, pf.pcg64(1))
    row, gaps = study.rows["b"], np.subtract(study.rows["b"].values, study.rows["a"].values)
    shift = row.detectable / scipy.stats.sem(gaps)
    assert scipy.stats.nct.sf(scipy.stats.t.isf(0.025, 29), 29, shift) == pytest.approx(0.8, 0.01)
    assert f"below about {row.detectable:.2g}" in study.conclusion


def test_designs_out_of_step_are_pointed_to_split():
    study = compare_designs({"a": partial(normal, 0), "b": partial(normal, 1)}, pf.pcg64(1), 500)
    assert abs(study.rows["b"].variance_saved) < 0.15
    assert "pf.split" in study.notes[0]


def test_a_process_pool_gives_the_same_study(study):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert compare_designs(DESIGNS, pf.pcg64(1), 30, pool) == study


def test_designs_that_agree_or_differ_by_a_constant():
    def first(g):
        return pf.draw(g)[0] % 100

    designs = {"a": first, "same": first, "up": lambda g: first(g) + 1}
    study = compare_designs(designs, pf.pcg64(1))
    assert [row.differs for row in study.rows.values()] == [False, False, True]
    assert "same gave the same result as a in every replication" in repr(study)
    json.dumps(study.to_dict(), allow_nan=False)


def test_overlap_puts_the_conclusion_in_doubt():
    designs = {str(n): lambda g, n=n: sum(pf.take(n)(pf.uniforms(g))) for n in (5, 50)}
    study = compare_designs(designs, pf.pcg64(1), spacing=10)
    assert "50 may differ from 5, but that is in doubt because repl" in study.conclusion
    with pytest.warns(UserWarning, match="in doubt, because replications overlap"):
        study.best()
    assert "Pass spacing=50" in study.notes[-1]
    assert not compare_designs(designs, pf.pcg64(1), spacing=50).doubt


def test_designs_that_ignore_their_generator_are_told_so():
    study = compare_designs({"a": lambda g: 1, "b": lambda g: 2}, pf.pcg64(1))
    assert study.conclusion.startswith("pcg64(1) was never drawn from")


def test_it_travels_as_data_and_names_stay_text(study):
    frame = pd.DataFrame(json.loads(json.dumps(study.to_dict()))["rows"]).set_index("name")
    assert frame.loc["less", "difference_low"] == study.rows["less"].difference_interval[0]
    assert pickle.loads(pickle.dumps(study)) == study
    assert "variance_saved" in repr(study.rows["less"])
    assert "<b>" not in compare_designs({"<b>": DESIGNS["now"]}, pf.pcg64(1), 2)._repr_html_()


def test_the_plot_shows_each_difference(study):
    from matplotlib.figure import Figure

    ax = pf.plot.designs(study, ax=Figure().add_subplot())
    gaps = np.subtract(study.rows["more"].values, study.rows["now"].values)
    assert any(np.array_equal(line.get_xdata(), gaps) for line in ax.lines)
    assert [label.get_text().split()[0] for label in ax.get_yticklabels()] == ["more", "less"]
    assert pf.plot.study(study, ax=Figure().add_subplot()).get_xlabel() == ax.get_xlabel()
    with pytest.raises(TypeError, match="compare_designs"):
        pf.plot.designs(study.rows)


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"designs": list(DESIGNS.values())}, TypeError, "map names to functions"),
        ({"designs": {}}, ValueError, "got none"),
        ({"designs": {"a": 2.5}}, TypeError, r"designs\['a'\]"),
        ({"designs": {"a": pf.draw}}, RuntimeError, "replication 0 of 'a'.*finite number"),
        ({"g": 42}, TypeError, "must be a generator"),
        ({"replications": 1}, ValueError, "replications"),
        ({"confidence": 95}, ValueError, "confidence"),
    ],
)
def test_bad_arguments(arguments, error, cause):
    with pytest.raises(error, match=cause):
        compare_designs(**{"designs": DESIGNS, "g": pf.pcg64(1), **arguments})


def test_a_design_that_expects_numpy_is_told_what_it_receives():
    with pytest.raises(RuntimeError, match=r"pf\.as_numpy\(g\)"):
        pf.study.compare_designs({"a": lambda rng: rng.normal()}, pf.pcg64(1))


def test_a_generator_that_is_named_by_a_number_is_refused():
    with pytest.raises(TypeError, match="by strings, got the name 100"):
        pf.study.compare_simulation({100: pf.pcg64(1)}, next)


def test_a_design_becomes_a_simulation_by_the_advice_in_the_error():
    def design(g):
        return pf.as_random(pf.jump(g, 0)).random()

    g = pf.pcg64(1)
    with pytest.raises(RuntimeError, match=r"g = pf\.checkpoint\(u\)"):
        pf.study.compare_simulation({"a": g}, design)
    row = pf.study.compare_simulation({"a": g}, lambda u: design(pf.checkpoint(u))).rows["a"]
    assert row.values == pf.study.compare_designs({"a": design}, g).rows["a"].values
    assert row.reads == 1

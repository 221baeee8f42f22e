import pickle

import numpy as np
import pandas as pd
import pytest

import prngfp as pf
from prngfp.study import compare_designs, compare_simulation

G = pf.pcg64(1)


def noisy(mean, name, noise=1.0):
    def design(g):
        shared, own = (pf.as_random(each).gauss() for each in pf.split(g, "shared", name))
        return mean + 5 * shared + noise * own

    return design


def cost(premium, loss):
    def design(g):
        u = pf.uniforms(g)
        return 100 * next(u) + premium + loss * (next(u) < 0.02)

    return design


def two_outputs(shift):
    def design(g):
        u = pf.uniforms(g)
        return {"wait": next(u) * (1 + shift), "late": next(u) < 0.5 - shift / 3}

    return design


def lognormal(g):
    return pf.variates.lognormal(0, 2).quantile(next(pf.uniforms(g)))


def test_the_best_leave_out_only_the_plainly_worse():
    means = {(1, "a"): 3.0, 2: 0.0, None: 0.05, "far": 9.0}
    study = compare_designs({name: noisy(x, str(name)) for name, x in means.items()}, G)
    assert set(study.best()) == set(study.best(lowest=True)) == {2, None}
    assert study.best(lowest=False) == ("far",)
    assert study.rows[study.best()[0]].mean == min(row.mean for row in study.rows.values())
    assert study.conclusion.startswith("At 95% confidence, the lowest mean is that of ")
    assert "the highest that of far." in str(study)
    assert len(study.best(confidence=1 - 1e-15)) == 3


def test_the_true_best_is_kept_at_the_stated_level():
    designs = {k: noisy(1e-3 * bool(k), k) for k in range(4)}
    studies = [compare_designs(designs, pf.pcg64(seed), 5, confidence=0.8) for seed in range(60)]
    assert np.mean([0 in study.best() for study in studies]) >= 0.8
    assert any(len(study.best()) < 4 for study in studies)


def test_a_loss_that_has_not_come_yet_decides_nothing():
    designs = {"insured": cost(10, 0), "uninsured": cost(0, 1000)}
    studies = [compare_designs(designs, pf.pcg64(seed)) for seed in range(20)]
    assert all(study.doubt and "insured" in study.best() for study in studies)
    study = next(study for study in studies if study.rows["uninsured"].differs)
    assert "may differ from insured, but that is in doubt because the differences never" in str(
        study
    )


def test_skewed_results_raise_no_false_alarm_without_a_doubt():
    exact, seeds = np.exp(2), [pf.pcg64(seed) for seed in range(40)]
    studies = [compare_designs({"exact": lambda g: exact, "drawn": lognormal}, g) for g in seeds]
    alarms = [study for study in studies if study.rows["drawn"].differs]
    assert len(alarms) > 5
    assert sum(not study.doubt for study in alarms) <= 2
    assert "may miss" in "".join(alarms[0].notes)
    row = compare_simulation({"g": alarms[0].generator}, lognormal, exact=exact).rows["g"]
    assert (row.differs, row.doubt) == (True, "a few replications carry most of the variance")


def test_a_long_tail_on_the_side_of_a_difference_leaves_its_sign_sure():
    study = compare_designs({"none": lambda g: 0, "some": lognormal}, G, 300)
    assert (bool(study.doubt), study.best()) == (True, ("none",))


def test_dicts_give_a_study_for_each_output():
    designs = {shift: two_outputs(shift) for shift in (0, 1)}
    studies = compare_designs(designs, G, 60)
    for key in "wait", "late":
        alone = {name: lambda g, f=f, key=key: f(g)[key] for name, f in designs.items()}
        assert studies[key] == compare_designs(alone, G, 60)
    assert (studies["wait"].best(), studies["late"].best()) == ((0,), (1,))
    assert list(pd.DataFrame(studies.rows)["output"]) == ["wait", "wait", "late", "late"]
    assert str(pickle.loads(pickle.dumps(studies))) == str(studies)
    assert "<h4>late</h4>" in studies._repr_html_()


def test_the_same_model_compares_generators():
    studies = compare_simulation({"a": G}, two_outputs(0), exact={"wait": 0.5})
    assert (studies["wait"].exact, studies["late"].exact) == (0.5, None)
    assert studies["wait"].rows["a"].values[0] == two_outputs(0)(G)["wait"]
    with pytest.raises(ValueError, match="exact must be laid out"):
        compare_simulation({"a": G}, two_outputs(0), 2, exact=0.5)


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (1.0, "all results or none"),
        ({"cost": 1}, "same keys"),
        ({"wait": "x"}, "the output 'wait'"),
    ],
)
def test_results_must_be_alike(other, words):
    with pytest.raises(RuntimeError, match=f"replication 0 of 'b'.*{words}"):
        compare_designs({"a": two_outputs(0), "b": lambda g: other}, G)


def test_two_streams_from_one_place_get_a_note():
    def twice(g):
        return next(pf.uniforms(g)) * next(pf.uniforms(g))

    assert "pf.split" in compare_designs({"a": twice}, G).notes[-1]
    assert "one place" not in str(compare_designs({"a": noisy(0, 0), "b": noisy(1, 1)}, G))

import numpy as np
import pytest
import scipy.stats

import prngfp as pf
from prngfp.study import compare_simulation

GENERATORS = {"countdown": pf.dependent(10**9), "PCG64": pf.pcg64(1)}
GOOD = {"PCG64": pf.pcg64(1), "Philox": pf.philox(1)}


def step(uniforms):
    return np.mean([abs(next(uniforms) - next(uniforms)) for _ in range(20)])


def test_every_row_is_judged_against_the_exact_answer():
    study = compare_simulation(GENERATORS, step, exact=1 / 3)
    bad, good = study.rows.values()
    assert (bad.differs, good.differs) == (True, False)
    assert good.raw_p_value == pytest.approx(scipy.stats.ttest_1samp(good.values, 1 / 3).pvalue)
    wrong, right, missed = study.conclusion.splitlines()
    assert wrong.startswith("countdown gets the wrong answer")
    assert right.endswith("30 replications agree with the exact answer, 0.3333333333.")
    assert missed.startswith(f"An error below about {good.detectable:.3f}")


def test_when_all_miss_the_model_is_suspected():
    assert "the model or the exact answer" in compare_simulation(GOOD, step, exact=0.5).conclusion


def test_a_rare_event_that_has_not_come_convicts_nobody():
    events = compare_simulation(GOOD, lambda u: next(u) < 1e-4, exact=1e-4)
    assert not any(row.differs for row in events.rows.values())
    assert "of any size could have been missed" in events.conclusion
    prizes = compare_simulation(GOOD, lambda u: 2 + 100 * (next(u) < 1e-4), exact=2.01)
    assert "in doubt because every replication gave the same value" in prizes.conclusion


def test_the_detectable_change_is_found_four_times_in_five():
    study = compare_simulation(GOOD, step)
    size = study.rows["Philox"].detectable
    spread = np.sqrt(np.mean([np.var(row.values, ddof=1) for row in study.rows.values()]))
    xs, ys = np.random.default_rng(1).normal(0, spread, (2, 4000, 30))
    found = scipy.stats.mannwhitneyu(xs, ys + size, axis=1).pvalue < 0.05
    assert found.mean() == pytest.approx(0.8, abs=0.03)
    assert f"A change below about {size:.3f}" in study.conclusion
    assert "A change of any size" in compare_simulation(GOOD, step, 3).conclusion


def test_heavy_overlap_puts_a_verdict_in_doubt_and_slight_overlap_does_not():
    generators = {"PCG64": pf.pcg64(1), "tiny": pf.dependent(40), "small": pf.dependent(1100)}
    study = compare_simulation(generators, step)
    assert all(row.differs and row.overlaps for row in list(study.rows.values())[1:])
    tiny, small = study.conclusion.splitlines()
    assert tiny.startswith("tiny may change the result, but that is in doubt because repl")
    assert small.startswith("small changes the result")
    assert "overlap" in small


def test_no_change_is_in_doubt_only_where_replications_overlap():
    generators = {**GOOD, "roomy": pf.presets.randu(1), "tiny": pf.lcg(a=5, c=7, m=128, seed=4)}
    lines = compare_simulation(generators, lambda u: sum(pf.take(9)(u))).conclusion.splitlines()
    assert lines[0].endswith("but for tiny that is in doubt because replications overlap.")
    assert lines[1].endswith("no change from PCG64.")


def test_a_model_that_ignores_its_uniforms_is_told_so():
    study = compare_simulation(GOOD, lambda uniforms: next(pf.uniforms(pf.pcg64(1))))
    assert study.conclusion.startswith("PCG64 and Philox were never drawn from")


def test_the_exact_answer_must_be_a_number():
    with pytest.raises(ValueError, match="exact"):
        compare_simulation(GOOD, step, exact=float("nan"))

import json
import pickle

import pandas as pd
import pytest

import prngfp as pf
from prngfp import stats
from tests.stats.catalogue import each, good, small_samples

S = [0.84, 0.87, 0.89, 0.42, 0.11, 0.64, 0.77, 0.53, 0.9, 0.1, 0.0]


@each()
def test_a_fold_shows_the_call_that_builds_it(case):
    assert eval(repr(case.fold), vars(stats).copy())(good(9000)) == case.fold(good(9000))


@each()
def test_an_outcome_pickles_prints_and_converts(case):
    outcome = case.fold(good(9000))
    restored = pickle.loads(pickle.dumps(outcome))
    assert restored == outcome
    assert hash(restored) == hash(outcome)
    assert str(restored.working()) == str(outcome.working())
    assert outcome.name in repr(outcome)
    assert outcome._repr_html_().startswith("<table>")
    assert json.loads(json.dumps(outcome.to_dict()))["p_value"] == outcome.p_value


@each()
def test_the_critical_value_agrees_with_the_p_value(case):
    outcome = case.fold(good(9000))
    for alpha in (0.001, 0.05, 0.2, 0.4):
        assert outcome.passed(alpha) == (abs(outcome.statistic) <= outcome.critical_value(alpha))
    if case.smooth:
        assert outcome.critical_value(outcome.p_value) == pytest.approx(abs(outcome.statistic))


@small_samples
@pytest.mark.parametrize(
    ("fold", "lines"),
    [
        (
            stats.chi_square(4),
            [
                "[0.25, 0.5) 1 2.75 1.11364",
                "X^2 = sum of (O - E)^2 / E = 3.18182",
                "X^2 = 3.18182 <= 6.25139, the critical value; p-value = 0.3644",
            ],
        ),
        (
            stats.kolmogorov_smirnov(),
            [
                "7 0.77 0.77 -0.133636 0.224545",
                "D+ = max of i/n - F(x) = 0.162727",
                "D = 0.224545 <= 0.352419, the critical value; p-value = 0.562",
            ],
        ),
        (
            stats.runs(correction="banks"),
            [
                "b, runs 6",
                "mean = 2 n1 n2 / n + 1/2 = 5.95455",
                "z = (b - mean) / sqrt(variance) = 0.0291606",
            ],
        ),
    ],
)
def test_working_has_the_counts_the_formula_and_the_decision(fold, lines):
    shown = [" ".join(line.split()) for line in str(fold(S).working(0.1)).splitlines()]
    assert set(lines) <= set(shown)
    assert shown[-1] == "Decision: do not reject H0 at alpha = 0.1."


def test_working_of_a_large_failure_stays_short():
    for fold in (stats.kolmogorov_smirnov(), stats.chi_square(5000)):
        shown = str(fold(good(100_000) ** 2).working()).splitlines()
        assert len(shown) < 220
        assert shown[-1] == "Decision: reject H0 at alpha = 0.01."


def test_text_of_a_user_stays_text_in_html():
    tags = pf.variates.discrete(["<b>", "<script>"])
    outcome = stats.chi_square(against=tags)([*tags(good(100)), "<img>"])
    for html in (outcome._repr_html_(), outcome.working()._repr_html_()):
        assert "&lt;img&gt;" in html
        assert "<script>" not in html


def test_pandas_accepts_the_rows():
    report = stats.quick(pf.presets.randu(1))
    frame = pd.DataFrame(report.rows)
    assert list(frame.name[~frame.passed]) == [outcome.name for outcome in report.failures]
    assert list(pd.DataFrame([o.to_dict() for o in report.outcomes]).p_value) == list(frame.p_value)
    assert pd.DataFrame([stats.moments()([1, 3]).to_dict()]).variance[0] == 2


def test_a_report_pickles_prints_and_converts():
    report = stats.quick(good(1500) ** 2)
    assert pickle.loads(pickle.dumps(report)) == report
    assert json.loads(json.dumps(report.to_dict()))["left_out"] == report.left_out
    assert report._repr_html_().count("FAILED") == len(report.failures) > 0


def test_an_outcome_is_truthy_when_it_passes():
    assert stats.chi_square(2)([0.1, 0.9] * 10)
    assert not stats.chi_square(2)([0.1, 0.2] * 10)


def test_a_perfect_fit_shows_no_rounding_noise():
    die = pf.variates.discrete_uniform(1, 6)
    assert stats.chi_square(against=die)([1, 2, 3, 4, 5, 6] * 10).statistic == 0


@pytest.mark.parametrize(
    ("sample", "passes"), [([0] * 20 + [1] * 20, False), ([0, 0, 1, 1] * 10, True)]
)
def test_passed_is_right_with_or_without_brackets(sample, passes):
    outcome = pf.stats.runs()(sample)
    assert bool(outcome.passed) is outcome.passed() is outcome.passed(alpha=0.05) is passes
    assert (outcome.passed, f"{outcome.passed}") == (passes, str(passes))
    assert pf.stats.Outcome.passed(outcome, 0.05) is passes
    assert pickle.loads(pickle.dumps(outcome.passed))(0.05) is passes

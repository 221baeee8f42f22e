"""The forms of tests that courses teach, against their definitions and published figures."""

import math
import pickle
import warnings
from collections import Counter
from itertools import pairwise, product

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

from prngfp import stats
from tests.stats.catalogue import good, on_planes, small_samples, units

pytestmark = small_samples
VARIANCE = stats.variance_test(method="chi_square")
SERIES = stats.serial(bins=3, overlapping=True)
samples = st.lists(units, min_size=4, max_size=60)
cuts = st.integers(1, 9)


def in_pieces(fold, xs, size):
    return list(fold.scan(xs, size))[-1]


def lines(outcome, alpha=0.05):
    return [" ".join(line.split()) for line in str(outcome.working(alpha)).splitlines()]


def test_digit_poker_on_pcg64():
    outcome = stats.digit_poker(merge=False)(good(100))
    assert outcome.details["observed"] == (27, 56, 11, 6, 0, 0, 0)
    assert outcome.statistic == pytest.approx(2.533, abs=5e-4)
    merged = stats.digit_poker()(good(100)).details
    assert merged["observed"] == (27, 56, 11, 6)
    assert merged["cells"][-1] == "three of a kind + full house + four of a kind + five of a kind"
    assert merged["hands"] == outcome.details["hands"]


@pytest.mark.parametrize(
    ("digits", "chances"),
    [
        (3, [0.72, 0.27, 0.01]),
        (4, [0.504, 0.432, 0.027, 0.036, 0.001]),
        (5, [0.3024, 0.504, 0.108, 0.072, 0.009, 0.0045, 0.0001]),
    ],
)
def test_every_typed_number_gets_the_hand_of_its_digits(digits, chances):
    names = {
        (): "all different",
        (2,): "one pair",
        (2, 2): "two pairs",
        (3,): "three of a kind",
        (2, 3): "full house",
        (4,): "four of a kind",
        (5,): "five of a kind",
    }
    members = {}
    for typed in map("".join, product("0123456789", repeat=digits)):
        shape = tuple(sorted(k for k in map(typed.count, set(typed)) if k > 1))
        members.setdefault(names[shape], []).append(float(f"0.{typed}"))
    for name, values in members.items():
        details = stats.digit_poker(digits, merge=False)(values).details
        assert details["hands"][name] == len(values)
        assert details["expected"] == pytest.approx(np.multiply(chances, len(values)))


def test_digit_poker_lists_its_hands_and_notices_rounding():
    with pytest.warns(stats.SmallSampleWarning, match="fewer digits"):
        outcome = stats.digit_poker(4)([0.29, 0.11, 0.57] * 10)
    assert "two pairs" + " 1100" * 10 in lines(outcome)
    assert outcome.details["hands"]["one pair"] == 20


def test_the_mean_by_its_limits():
    outcome = stats.mean_test(method="limits")(good(40))
    assert outcome.limits(0.05) == pytest.approx((0.410540, 0.589460), abs=1e-6)
    assert outcome.p_value == stats.mean_test()(good(40)).p_value
    assert "lower limit = 0.5 - 1.95996 * 0.0456435 = 0.41054" in lines(outcome)


def test_the_variance_by_its_limits():
    outcome, law = VARIANCE(good(40)), scipy.stats.chi2(39)
    assert outcome.statistic == pytest.approx(39 * 12 * good(40).var(ddof=1))
    assert outcome.limits(0.05) == pytest.approx(np.divide(law.interval(0.95), 12 * 39))
    assert outcome.p_value == pytest.approx(2 * law.sf(outcome.statistic))
    assert "upper limit = 58.1201 / (12 * 39) = 0.124188" in lines(outcome)


@pytest.mark.parametrize(
    ("fold", "figure"),
    [
        (stats.mean_test(method="limits"), "mean"),
        (VARIANCE, "variance"),
        (stats.variance_test(), "variance"),
    ],
)
@given(samples.filter(lambda xs: len(set(xs)) > 1), st.sampled_from([0.01, 0.1, 0.5]))
def test_the_limits_agree_with_the_p_value(fold, figure, xs, alpha):
    outcome = fold(xs)
    low, high = outcome.limits(alpha)
    assert outcome.passed(alpha) == (low <= outcome.details[figure] <= high)
    assert ("lies outside" if outcome.passed(alpha) else "lies within") not in str(
        outcome.working(alpha)
    )


def test_gaps_between_hits_on_pcg64():
    outcome = stats.gap(0.6, 0.9, between_hits=True, cells=6)(good(40))
    assert outcome.details["observed"] == (2, 0, 1, 1, 1, 2)
    assert outcome.statistic == pytest.approx(2.648, abs=5e-4)
    assert {"Gaps: 3, 2, 6, 4, 6, 0, 0.", "5 or more 2 0.16807 1.17649 0.576434"} < set(
        lines(outcome)
    )


@given(samples, cuts, st.booleans())
def test_gaps_in_given_cells_follow_the_definition(xs, size, between):
    hits = [-1] * (not between) + [at for at, u in enumerate(xs) if 0.1 <= u < 0.5]
    cells = Counter(min(b - a - 1, 4) // 2 for a, b in pairwise(hits))
    outcome = in_pieces(stats.gap(0.1, 0.5, between_hits=between, cells=[0, 2, 4]), xs, size)
    if not cells:
        assert not outcome.passed()
        return
    assert outcome.details["observed"] == (cells[0], cells[1], cells[2])
    expected = np.multiply([1 - 0.36, 0.36 - 0.1296, 0.1296], cells.total())
    assert outcome.details["expected"] == pytest.approx(expected)


def test_gaps_between_hits_stop_at_the_last_hit_and_count_each_hit():
    assert stats.gap(0.6, 0.9, gaps=3, between_hits=True, cells=2)(good(40)).n == 21
    stuck = stats.gap(between_hits=True, cells=2)([0.1] + [0.9] * 999)
    assert stuck.note.startswith("Only 1 of 1,000")


def test_the_series_test_on_pcg64():
    outcome = SERIES(good(100))
    assert outcome.statistic == pytest.approx(8.909, abs=5e-4)
    assert "G = 8.72 - 0.56 = 8.16" in lines(outcome)


@given(samples, cuts, st.integers(2, 4))
def test_overlapping_points_follow_the_definition(xs, size, t):
    def statistic(digits, t):
        points = Counter(zip(*(digits[k:] for k in range(t)), strict=False))
        return scipy.stats.chisquare([points[x] for x in product((0, 1), repeat=t)]).statistic

    digits = [int(u >= 0.5) for u in xs]
    outcome = in_pieces(stats.serial(t, 2, overlapping=True), xs, size)
    ring = statistic(digits + digits[: t - 1], t) - statistic(digits + digits[: t - 2], t - 1)
    assert outcome.statistic == pytest.approx(statistic(digits, t))
    assert outcome.details["good_statistic"] == pytest.approx(ring, abs=1e-9)


def test_goods_form_is_calibrated_where_the_textbook_forms_are_not():
    rows = good(1500 * 300).reshape(1500, -1)
    series = list(map(SERIES, rows))
    assert scipy.stats.kstest([o.details["good_p_value"] for o in series], "uniform").pvalue > 1e-3
    assert np.mean([o.p_value < 0.01 for o in series]) > 0.015
    assert np.mean([VARIANCE(row).p_value < 0.05 for row in rows]) < 0.01
    assert (
        stats.serial(3, 3, overlapping=True)(on_planes(good(9000))).details["good_p_value"] < 1e-9
    )


def test_the_autocorrelation_example_of_banks_and_carson():
    """Their example uses only these six of its 30 values, and gets -0.1945, 0.1280 and -1.52."""
    xs = good(30)
    xs[2::5] = [0.23, 0.28, 0.33, 0.27, 0.05, 0.36]
    outcome = stats.autocorrelation(5, start=3)(xs)
    found = [outcome.details[key] for key in ("M", "correlation", "std")]
    assert found == pytest.approx([4, -0.1945, 0.1280], abs=5e-5)
    assert outcome.statistic == pytest.approx(-1.52, abs=5e-3)
    assert "4 23 0.05 0.36 0.018" in lines(outcome)


@given(samples, cuts, cuts, cuts)
def test_autocorrelation_from_a_start_follows_the_definition(xs, size, i, m):
    outcome = in_pieces(stats.autocorrelation(m, start=i), xs, size)
    last = (len(xs) - i) // m - 1
    if last < 0:
        assert not outcome.passed()
        return
    rho = np.mean([xs[i - 1 + k * m] * xs[i - 1 + (k + 1) * m] for k in range(last + 1)]) - 0.25
    z = rho * 12 * (last + 1) / math.sqrt(13 * last + 7)
    assert outcome.statistic == pytest.approx(z, abs=1e-12)


def test_the_runs_are_shown_as_they_were_counted():
    assert "Runs: -- + - + -" in lines(stats.runs()([0.1, 0.2, 0.3, 0.1, 0.3, 0.2]))
    shown = lines(stats.runs_up_down()([1, 2, 3, 2, 2, 5]))
    assert {"Runs: ++ -- +", "b, runs 3", "variance = (16 n - 29) / 90 = 0.744444"} < set(shown)
    assert not any(line.startswith("Runs:") for line in lines(stats.runs()(good(201))))


@pytest.mark.parametrize(
    ("fold", "rough", "ample", "says"),
    [
        (stats.mean_test(method="limits"), 29, 30, "fewer than 30 values"),
        (stats.autocorrelation(2, start=1), 60, 61, "fewer than 30 pairs"),
        (stats.digit_poker(3, merge=False), 499, 500, "below 5"),
        (stats.gap(0.6, 0.9, between_hits=True, cells=6), 40, 1000, "below 5"),
        (VARIANCE, 10_000, None, "assume normal data"),
        (SERIES, 10_000, None, "does not follow chi-square"),
    ],
    ids=repr,
)
def test_each_form_warns_where_it_is_poor(fold, rough, ample, says):
    with pytest.warns(stats.SmallSampleWarning, match=says):
        outcome = pickle.loads(pickle.dumps(fold))(good(rough))
    assert says in str(pickle.loads(pickle.dumps(outcome)).working())
    assert not fold([0.5] * rough).passed()
    if ample:
        with warnings.catch_warnings(action="error"):
            assert not fold(good(ample)).note


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: stats.digit_poker(6), "digits"),
        (lambda: stats.digit_poker(merge=5), "merge"),
        (lambda: stats.mean_test(method="t"), "method"),
        (lambda: stats.variance_test(method="chi2"), "chi_square"),
        (lambda: stats.gap(cells=1), "cells"),
        (lambda: stats.gap(0, 0.9, cells=500), "cells"),
        (lambda: stats.gap(cells=[1, 2]), "rise from 0"),
        (lambda: stats.gap(cells=[0, 2, 2]), "rise from 0"),
        (lambda: stats.gap(cells=[0, 1.5]), "cells"),
        (lambda: stats.serial(1, overlapping=True), "dimensions"),
        (lambda: stats.autocorrelation(start=0), "counts from 1"),
        (lambda: stats.autocorrelation(start=1)([0.5, 7]), r"\[0, 1\]"),
        (lambda: stats.runs()(good(50)).limits(), "no limits"),
        (lambda: stats.runs()(good(50)).working(language="spanish"), "'es'"),
    ],
)
def test_bad_arguments_fail_at_the_call(call, named):
    with pytest.raises((ValueError, TypeError), match=named):
        call()

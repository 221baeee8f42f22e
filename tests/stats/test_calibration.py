"""Set PRNGFP_CALIBRATION_RUNS to, say, 10000 for a sharper check than the default."""

import os
from itertools import islice

import numpy as np
import pytest
import scipy.stats

import prngfp as pf
from prngfp import stats
from prngfp.stats._outcome import tails
from tests.stats.catalogue import CASES, each, good
from tests.stats.word_catalogue import WORD_CASES

RUNS = int(os.environ.get("PRNGFP_CALIBRATION_RUNS", "300"))
SIZE = 20_000
SURPRISE = 1e-5  # there are some hundreds of checks below


def substreams(count=RUNS):
    return islice(pf.substreams(pf.pcg64(2024)), count)


def assert_no_excess(p_values):
    for alpha in (0.001, 0.01, 0.1, 0.3):
        count = np.count_nonzero(np.asarray(p_values) < alpha)
        assert scipy.stats.binom.sf(count - 1, len(p_values), alpha) > SURPRISE, (alpha, count)


@pytest.fixture(scope="module")
def all_tails():
    together = pf.combine(**{repr(case.fold): case.fold for case in CASES})
    found = {repr(case.fold): [] for case in CASES}
    for g in substreams():
        for name, outcome in together(pf.take(SIZE)(pf.uniforms(g))).items():
            found[name].append(tails(outcome))
    return found


@each()
def test_p_values_are_uniform_or_conservative(case, all_tails):
    as_bad, as_good = zip(*all_tails[repr(case.fold)], strict=True)
    assert_no_excess(as_bad)
    assert_no_excess(as_good)
    if case.smooth:
        assert scipy.stats.kstest(as_bad, "uniform").pvalue > SURPRISE
    else:
        assert 0.45 < np.mean(as_bad) < 0.6


@each()
def test_the_matching_defect_fails(case):
    sample = good(3 * SIZE)
    assert case.fold(sample).passed(SURPRISE)
    assert case.fold(case.defect(sample)).p_value < 1e-9


def test_every_public_test_is_in_the_catalogue():
    summaries = {"moments", "estimate", "estimate_until", "batch_means", "warm_up"}
    summaries |= {"each", "fit", "proportion", "quantile", "time_average"}
    functions = {name for name in stats.__all__ if name.islower()}
    covered = {repr(case.fold).split("(")[0] for case in CASES}
    covered |= {repr(case.fold).split("(")[0] for case in WORD_CASES}
    assert functions - covered - summaries == {"quick", "small_crush", "stress", "stress_reports"}


@pytest.mark.parametrize("n", [3, 10, 50])
@pytest.mark.parametrize("fold", [stats.kolmogorov_smirnov(), stats.anderson_darling()], ids=repr)
def test_distance_tests_are_calibrated_on_small_samples(fold, n):
    p_values = [fold(row).p_value for row in good(RUNS * n).reshape(RUNS, n)]
    assert scipy.stats.kstest(p_values, "uniform").pvalue > SURPRISE


@pytest.mark.parametrize(
    "dist",
    [
        pf.variates.exponential(2),
        pf.variates.poisson(4),
        pf.variates.poisson(1e9),
        pf.variates.discrete("abcd", [50, 30, 19, 1]),
    ],
    ids=repr,
)
def test_chi_square_is_calibrated_against_a_distribution(dist):
    fold = stats.chi_square(against=dist)
    samples = pf.to_array(dist(pf.uniforms(pf.pcg64(1))), RUNS * 300).reshape(RUNS, -1)
    p_values = [fold(row).p_value for row in samples]
    assert_no_excess(p_values)
    assert 0.4 < np.mean(p_values) < 0.6


@pytest.mark.parametrize(("n", "runs"), [(100, RUNS), (10_000, RUNS // 2), (None, RUNS // 3)])
def test_quick_seldom_raises_a_false_alarm(n, runs):
    alarms = sum(not stats.quick(g, n).passed for g in substreams(runs))
    assert alarms <= runs / 100

import numpy as np
import pytest
import scipy.stats

import prngfp as pf
from prngfp import stats
from tests.stats.catalogue import SHAPES, good


@pytest.mark.parametrize("n", [2, 11, 100, 101, 10_000, 10_001, 70_000])
@pytest.mark.parametrize("power", [1, 1.03])
def test_kolmogorov_smirnov_agrees_with_scipy(n, power):
    sample = good(n) ** power
    ours, theirs = stats.kolmogorov_smirnov()(sample), scipy.stats.kstest(sample, "uniform")
    assert ours.statistic == pytest.approx(theirs.statistic, rel=1e-12)
    assert ours.p_value == pytest.approx(theirs.pvalue, rel=1e-3)
    assert ours.p_value == pytest.approx(theirs.pvalue, abs=3e-6)
    assert ours.details["location"] == theirs.statistic_location


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("n", [2**15, 100_003])
def test_kolmogorov_smirnov_finds_the_distances_that_sorting_finds(shape, n):
    for seed in range(5):
        sample = SHAPES[shape](good(n, seed))
        ordered, details = np.sort(sample), stats.kolmogorov_smirnov()(sample).details
        expected = (np.arange(1, n + 1) / n - ordered).max(), (ordered - np.arange(n) / n).max()
        assert (details["d_plus"], details["d_minus"]) == pytest.approx(expected, abs=1e-15)


def test_and_so_against_a_distribution():
    sample = pf.to_array(pf.variates.normal(0, 1.01)(good(100_000)))
    ours = stats.kolmogorov_smirnov(against=pf.variates.normal())(sample)
    theirs = scipy.stats.kstest(sample, "norm")
    assert ours.statistic == pytest.approx(theirs.statistic, rel=1e-12)
    assert ours.details["location"] == theirs.statistic_location

"""The short cuts that only a large sample takes, against plain sorting."""

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp import stats
from prngfp._jit.kernels import forced
from prngfp.stats._sorting import sort
from tests.stats.catalogue import good

SHAPES = {
    "random": lambda u: u,
    "skewed": lambda u: u**40,
    "rounded": lambda u: u.round(2),
    "a perfect grid": lambda u: u.argsort() / len(u),
    "on the edges of cells": lambda u: np.rint(u * 2**15) / 2**15,
    "in one cell": lambda u: 0.3 + u / 1e6,
    "with a hole": lambda u: np.where((u > 0.4) & (u < 0.41), 1.0, u),
    "only the ends": np.rint,
}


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


@given(st.sampled_from(list(SHAPES)), st.integers(1, 20_000), st.none() | st.integers(0, 62))
def test_the_radix_sort_sorts(shape, n, bits):
    keys = SHAPES[shape](good(n))
    keys = keys.copy() if bits is None else (keys * 2.0**bits).astype(np.int64)
    expected = np.sort(keys)
    with forced(True), pytest.MonkeyPatch.context() as patch:
        patch.setattr("prngfp.stats._sorting._LARGE", 1)
        sort(keys)
    assert np.array_equal(keys, expected)

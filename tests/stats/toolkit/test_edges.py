"""A value typed as an edge belongs to the cell that it opens."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp import stats
from tests.stats.catalogue import small_samples

v = pf.variates
pytestmark = small_samples
SINGLE = [np.float32, lambda xs: list(np.float32(xs)), lambda xs: pd.Series(xs, dtype="float32")]


def observed(against, xs, bins=10):
    return stats.chi_square(bins, against=against)(xs).details["observed"]


@pytest.mark.parametrize("kind", [list, *SINGLE])
@pytest.mark.parametrize(
    "against",
    [
        v.uniform(2, 3),
        scipy.stats.uniform(2, 1),
        scipy.stats.Uniform(a=2, b=3),
        v.truncated(v.uniform(-5, 7), 2, 3),
        v.empirical([2, 2.5, 3], interpolate=True),
        v.inverse(lambda u: 2 + u),
        v.from_density(lambda x: 1, 2, 3),
    ],
)
def test_tenths_fall_ten_to_a_cell(against, kind):
    assert observed(against, kind([k / 10 for k in range(20, 30)] * 10)) == (10,) * 10


@pytest.mark.usefixtures("either_path")
@given(st.integers(-(10**6), 10**6), st.integers(1, 999), st.integers(-6, 3), st.integers(2, 60))
def test_any_decimal_grid_falls_one_to_a_cell(start, step, power, bins):
    edges = np.array([float(Decimal(start + k * step).scaleb(power)) for k in range(bins + 1)])
    against, width = v.uniform(edges[0], edges[-1]), step * 10.0**power
    assert observed(against, edges[:-1], bins) == (1,) * bins
    assert observed(against, edges[1:] - width * 1e-6, bins) == (1,) * bins


@pytest.mark.parametrize(
    "dist", [v.exponential(3), v.normal(5, 2), v.triangular(0, 1, 3), v.weibull(0.5, 2)]
)
def test_variates_of_hundredths_fall_as_the_hundredths_do(dist):
    assert observed(dist, dist(np.arange(100) / 100), 20) == (5,) * 20


@pytest.mark.parametrize("kind", SINGLE)
@pytest.mark.parametrize(
    "test",
    [
        stats.chi_square(),
        stats.chi_square(against=v.discrete([k / 10 for k in range(10)])),
        stats.serial(2, 10),
        stats.poker(10),
        stats.coupon_collector(10),
        stats.gap(0.3, 0.7),
        stats.weight_distribution(10, 0.7, 0.9),
        stats.runs(0.3),
    ],
    ids=repr,
)
def test_single_precision_gives_what_was_typed(test, kind):
    tenths = np.random.default_rng(1).integers(0, 10, 3000) / 10
    assert test(kind(tenths)).statistic == test(tenths).statistic


def test_single_precision_does_not_leave_the_support():
    outcome = stats.kolmogorov_smirnov(v.uniform(0.7, 0.8))(np.float32([0.7, 0.75, 0.8]))
    assert outcome.statistic == pytest.approx(1 / 3)


def test_a_maximum_opens_the_cell_of_its_power():
    counts = stats.maximum_of_t(2, 100)(np.arange(10).repeat(2) / 10).details["observed"]
    assert np.flatnonzero(counts).tolist() == [k * k for k in range(10)]

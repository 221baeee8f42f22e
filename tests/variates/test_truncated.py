import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import prngfp as pf
from tests.variates.catalogue import UNIFORMS

v = pf.variates


@pytest.mark.parametrize(("low", "high"), [(1, math.inf), (2, 5), (1.5, 5.5), (60, 70), (3, 3)])
def test_truncated_counts_are_conditional_probabilities(low, high):
    k = np.arange(100)
    weights = np.where((low <= k) & (k <= high), stats.poisson.pmf(k, 4), 0)
    chances, dist = weights / weights.sum(), v.truncated(v.poisson(4), low, high)
    np.testing.assert_allclose(dist.pmf(k), chances, rtol=1e-10)
    assert dist.mean == pytest.approx(k @ chances)
    assert list(dist(UNIFORMS[:99])) == np.searchsorted(chances.cumsum(), UNIFORMS[:99]).tolist()


def test_a_truncated_table_keeps_its_values_and_their_order():
    dist = v.truncated(v.discrete([Fraction(7, 2), 1, 9, 2], [1, 4, 4, 3]), 2, 5)
    assert (dist.values, dist.pmf(2)) == ((Fraction(7, 2), 2), 0.75)

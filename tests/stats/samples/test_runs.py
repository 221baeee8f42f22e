import math
from itertools import (
    groupby,
    pairwise,
    permutations,
    product,
)

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from prngfp import stats
from tests.stats.catalogue import small_samples

pytestmark = small_samples


@given(st.lists(st.integers(0, 9), min_size=4))
def test_runs_up_down(xs):
    count = len(list(groupby(b > a for a, b in pairwise(xs))))
    assert stats.runs_up_down()(xs).details["runs"] == count


def test_z_of_runs_up_down_is_standard_over_all_orders():
    zs = [stats.runs_up_down()(order).statistic for order in permutations(range(6))]
    assert (np.mean(zs), np.var(zs)) == pytest.approx((0, 1))


def test_z_of_runs_is_standard_over_all_arrangements():
    zs = [stats.runs()(xs).statistic for xs in product([0, 1], repeat=9) if sum(xs) == 3]
    assert (np.mean(zs), np.var(zs)) == pytest.approx((0, 1))


def test_runs_counts_a_value_equal_to_the_mean_as_below():
    for sample in ([0.1, 0.2, 0.3], [0.3, 0.2, 0.1], [0.7, 0.1, 0.4], [-0.1, 0.0, 0.1]):
        assert stats.runs()(sample).details["above"] == 1


def test_runs_with_other_cutoffs_and_corrections():
    sample = [1, 2, 50, 3, 4, 5, 60, 0]
    assert stats.runs("median")(sample).details["above"] == 4
    assert stats.runs(4)(sample).details["runs"] == 5
    corrected = stats.runs(correction="continuity")([0, 0, 0, 0, 1, 1, 1, 1])
    assert corrected.statistic == pytest.approx(-2.5 / math.sqrt(12 / 7))


def test_two_runs_in_eight():
    assert stats.runs()([0, 0, 0, 0, 1, 1, 1, 1]).p_value == pytest.approx(0.0219, abs=5e-5)

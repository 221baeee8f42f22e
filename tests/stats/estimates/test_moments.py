import math
import statistics

import pytest
from hypothesis import given
from hypothesis import strategies as st

from prngfp import stats
from tests.stats.catalogue import good


@given(st.lists(st.floats(-1e6, 1e6), min_size=2), st.integers(1, 9))
def test_moments_agree_with_exact_arithmetic(xs, every):
    *_, summary = stats.moments().scan(xs, every)
    assert (summary.n, summary.minimum, summary.maximum) == (len(xs), min(xs), max(xs))
    assert summary.mean == pytest.approx(
        statistics.mean(xs), abs=1e-12 * max(map(abs, xs)) + 1e-300
    )
    assert summary.variance == pytest.approx(statistics.variance(xs), rel=1e-12, abs=1e-300)
    assert summary.std == math.sqrt(summary.variance)


def test_moments_of_one_value_and_of_huge_ones():
    assert stats.moments()([3]).mean == 3
    assert math.isnan(stats.moments()([3]).variance)
    assert stats.moments()([1e200, -1e200]).variance == math.inf
    with pytest.raises(ValueError, match="too large"):
        stats.moments()([1e308, -1e308])


def test_moments_keep_their_accuracy_far_from_zero():
    sample = 1e9 + good(100_000) * 1e-3
    exact = statistics.variance(sample.tolist())
    assert stats.moments()(sample).variance == pytest.approx(exact, rel=1e-12)
    assert stats.autocorrelation()(sample).statistic == pytest.approx(
        stats.autocorrelation()(sample - 1e9).statistic
    )

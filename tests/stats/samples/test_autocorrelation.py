import pytest
from hypothesis import given
from hypothesis import strategies as st

from prngfp import stats
from tests.stats.catalogue import good, seeds, small_samples

pytestmark = small_samples


@given(seeds, st.integers(1, 20))
def test_autocorrelation(seed, lag):
    x = 5 * good(100, seed) ** 2
    centred = x - x.mean()
    expected = centred[lag:] @ centred[:-lag] / (centred @ centred)
    assert stats.autocorrelation(lag)(x).details["correlation"] == pytest.approx(expected)

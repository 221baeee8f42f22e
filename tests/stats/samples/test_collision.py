import pytest
from hypothesis import given
from hypothesis import strategies as st

from prngfp import stats
from tests.stats.catalogue import cells, good, seeds, small_samples

pytestmark = small_samples


@given(seeds, st.integers(1, 3))
def test_collision(seed, dimensions):
    sample, bins = good(200 * dimensions, seed), round(1000 ** (1 / dimensions))
    outcome, size = stats.collision(dimensions, bins)(sample), bins**dimensions
    assert outcome.statistic == 200 - len(set(cells(sample, dimensions, bins)))
    assert outcome.details["expected"] == pytest.approx(200 - size * (1 - (1 - 1 / size) ** 200))

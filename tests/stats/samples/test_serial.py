from collections import Counter

from hypothesis import given
from hypothesis import strategies as st

from prngfp import stats
from tests.stats.catalogue import cells, good, seeds, small_samples

pytestmark = small_samples


@given(seeds, st.integers(1, 4), st.integers(2, 6))
def test_serial(seed, dimensions, bins):
    counts = Counter(cells(good(500, seed), dimensions, bins))
    observed = stats.serial(dimensions, bins)(good(500, seed)).details["observed"]
    assert observed == tuple(counts[cell] for cell in range(bins**dimensions))

from collections import Counter
from itertools import permutations

from hypothesis import given
from hypothesis import strategies as st

from prngfp import stats
from tests.stats.catalogue import good, seeds, small_samples

pytestmark = small_samples


@given(seeds, st.integers(2, 5))
def test_permutation(seed, length):
    groups = good(60 * length, seed).reshape(-1, length)
    counts = Counter(tuple(group.argsort().argsort()) for group in groups)
    observed = stats.permutation(length)(groups.ravel()).details["observed"]
    assert observed == tuple(counts[order] for order in permutations(range(length)))

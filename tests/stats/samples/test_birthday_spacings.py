from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from prngfp import stats
from tests.stats.catalogue import cells, good, seeds, small_samples

pytestmark = small_samples


@given(seeds, st.integers(1, 3))
def test_birthday_spacings(seed, dimensions):
    sample, bins = good(200 * dimensions, seed), round(10 ** (6 / dimensions))
    days = sorted(cells(sample, dimensions, bins))
    spacings = {b - a for a, b in pairwise([*days, days[0] + bins**dimensions])}
    outcome = stats.birthday_spacings(dimensions, bins)(sample)
    assert outcome.statistic == 200 - len(spacings)
    assert outcome.details["expected"] == pytest.approx(200**3 / (4 * 10**6))

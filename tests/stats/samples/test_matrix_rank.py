import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from prngfp import stats
from prngfp.stats._samples.matrix_rank import ranks
from tests.stats.catalogue import good, small_samples

pytestmark = small_samples


@given(st.lists(st.sampled_from([0, 1, 3, 2**63, 2**63 + 1, 2**64 - 1, 2**64 - 2]), min_size=1))
def test_rank_is_the_dimension_of_the_span(rows):
    span = {0}
    for row in rows:
        span |= {row ^ x for x in span}
    assert 2 ** ranks(np.array(rows, np.uint64)[:, None])[0] == len(span)


def test_matrices_of_64_columns_use_every_bit():
    assert stats.matrix_rank(64, 64, bits=32)(good(128 * 300)).passed()

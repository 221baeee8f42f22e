import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import prngfp as pf
from tests.variates.catalogue import ALPHA

v = pf.variates


@given(st.integers(1, 60), st.integers(1, 9), st.integers(-5, 5))
def test_a_full_period_shares_out_a_range_exactly(n, each, low):
    uniforms = np.arange(n * each) / (n * each)
    dist, expected = v.discrete_uniform(low, low + n - 1), np.repeat(range(low, low + n), each)
    assert list(dist(uniforms)) == pf.to_array(dist(uniforms)).tolist() == expected.tolist()


@pytest.mark.parametrize("n", [2**20 + 1, 3 * 2**29, 3 * 2**61])
def test_a_wide_range_is_unbiased_from_a_generator_of_31_bits(n):
    values = pf.to_array(v.discrete_uniform(0, n - 1)(pf.uniforms(pf.presets.glibc(1))), 30_000)
    for cells in (values % 3, values % 16, values // -(-n // 12)):
        assert stats.chisquare(np.bincount(cells)).pvalue > ALPHA

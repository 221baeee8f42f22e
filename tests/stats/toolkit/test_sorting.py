import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from prngfp._jit.kernels import forced
from prngfp.stats._toolkit.sorting import count_repeats, sort
from tests.stats.catalogue import SHAPES, good


@given(st.sampled_from(list(SHAPES)), st.integers(1, 20_000), st.none() | st.integers(0, 62))
def test_the_radix_sort_sorts(shape, n, bits):
    keys = SHAPES[shape](good(n))
    keys = keys.copy() if bits is None else (keys * 2.0**bits).astype(np.int64)
    expected = np.sort(keys)
    with forced(True), pytest.MonkeyPatch.context() as patch:
        patch.setattr("prngfp.stats._toolkit.sorting._LARGE", 1)
        sort(keys)
    assert np.array_equal(keys, expected)


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("values", [1, 1000, 2**26, 2**64])
def test_repeats_are_counted_as_a_set_counts_them(values, compiled):
    keys = np.random.default_rng(1).integers(values, size=2**15 + 5, dtype=np.uint64)
    with forced(compiled):
        assert count_repeats(keys) == len(keys) - len(set(keys.tolist()))

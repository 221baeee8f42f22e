import itertools
from collections import Counter

import more_itertools
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import prngfp as pf
from prngfp.strategies import uniform_lists
from tests.variates.catalogue import (
    ALPHA,
)

v = pf.variates


@pytest.mark.parametrize(("n", "k"), [(1, 1), (4, 4), (5, 2), (5, 5)])
def test_each_arrangement_comes_from_exactly_one_cell_of_the_uniforms(n, k, either_path):
    cells = itertools.product(*[[(i + 0.5) / m for i in range(m)] for m in range(n, n - k, -1)])
    uniforms, expected = list(more_itertools.flatten(cells)), itertools.permutations(range(n), k)
    stage = v.shuffle(range(n)) if n == k else v.sample(range(n), k)
    assert sorted(stage(uniforms)) == sorted(pf.buffered(stage(uniforms))) == list(expected)


@given(st.lists(st.integers() | st.text(), min_size=1, max_size=20), uniform_lists(min_size=20))
def test_a_shuffle_is_a_permutation_and_a_sample_its_start(items, uniforms):
    order = next(v.shuffle(items)(uniforms))
    assert Counter(order) == Counter(items)
    for k in (1, len(items)):
        assert next(v.sample(items, k)(uniforms)) == order[:k]


@pytest.mark.parametrize("n", [2**20 + 500, 10**15])
def test_a_sample_of_a_huge_range_has_no_repeats_and_is_even(n):
    chosen = next(v.sample(range(n), 5000)(pf.uniforms(pf.pcg64(1))))
    assert len(set(chosen)) == 5000
    assert stats.kstest(np.array(chosen) / n, "uniform").pvalue > ALPHA

import itertools

import numpy as np
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp.strategies import uniform_lists
from tests.variates.catalogue import (
    UNIFORMS,
    draws,
)

v = pf.variates


@given(st.lists(st.integers(0, 9), min_size=1, max_size=12).filter(any), uniform_lists())
def test_discrete_gives_the_first_value_of_positive_weight_that_reaches_u(weights, uniforms):
    reached = [total / sum(weights) for total in itertools.accumulate(weights)]
    expected = [next(i for i, w in enumerate(weights) if w and reached[i] >= u) for u in uniforms]
    assert list(v.discrete(range(len(weights)), weights)(uniforms)) == expected


@pytest.mark.parametrize("size", [1, 2, 100, 50_000])
def test_the_guide_table_finds_what_a_search_finds(size, either_path):
    dist = v.discrete(range(size), draws(v.pareto(0.5), size))
    edges = dist.cdf(range(size))
    u = np.concatenate([UNIFORMS, edges, np.nextafter(edges, 0), np.nextafter(edges, 1), [0]])
    assert pf.to_array(dist(u)).tolist() == np.searchsorted(edges, u).tolist()


def test_labelled_counts_are_not_taken_for_values():
    with pytest.raises(TypeError, match="to_dict"):
        v.discrete(pandas.Series([7, 7, 9]).value_counts())
    assert v.discrete(pandas.Series([7, 8, 9])[1:]).values == (8, 9)

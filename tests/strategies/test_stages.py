import pytest
from hypothesis import find, given

from prngfp import strategies


@given(strategies.uniform_lists(2, 5))
def test_uniform_lists(us):
    assert 2 <= len(us) <= 5
    assert all(0 <= u <= 1 for u in us)


@given(strategies.distributions(discrete=True), strategies.distributions(discrete=False))
def test_distributions_of_each_kind(discrete, continuous):
    assert (discrete.is_discrete, continuous.is_discrete) == (True, False)


@given(strategies.instances(3, 6))
def test_instances(cities):
    assert 3 <= len(cities) <= 6


def test_they_reach_the_edges_and_shrink():
    assert find(strategies.uniform_lists(), lambda us: 1.0 in us) == [1.0]
    assert len(find(strategies.instances(), lambda cities: not cities.symmetric)) == 2


def test_bad_sizes():
    with pytest.raises(ValueError, match="max_size"):
        strategies.uniform_lists(5, 2)
    with pytest.raises(ValueError, match="min_cities"):
        strategies.instances(0)

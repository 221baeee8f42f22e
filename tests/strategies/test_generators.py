import pytest
from hypothesis import find, given, settings
from hypothesis.errors import NoSuchExample

import prngfp as pf
from prngfp import strategies


@given(strategies.full_period_lcgs(300))
def test_full_period_lcgs_visit_every_state(g):
    assert sorted(pf.take(g.modulus)(pf.integers(g))) == list(range(g.modulus))


@given(strategies.primitive_root_lehmers(300))
def test_primitive_root_lehmers_visit_every_state_but_zero(g):
    assert sorted(pf.take(g.modulus - 1)(pf.integers(g))) == list(range(1, g.modulus))


@given(strategies.full_period_lcgs() | strategies.primitive_root_lehmers())
def test_large_ones_have_full_period_too(g):
    assert pf.theory.period(g).length == g.modulus - (g.parameters["c"] == 0)


def test_they_reach_the_edges_and_shrink():
    assert find(strategies.lcgs(), lambda g: g.modulus > 10).modulus <= 16
    assert find(strategies.lcgs(), lambda g: pf.theory.period(g).tail > 1).modulus <= 8


@pytest.mark.parametrize("name", ["lcgs", "full_period_lcgs", "primitive_root_lehmers"])
def test_the_largest_modulus_is_checked_at_the_call_and_kept_to(name):
    with pytest.raises(ValueError, match="max_modulus"):
        getattr(strategies, name)(1)
    with pytest.raises(NoSuchExample):
        find(getattr(strategies, name)(20), lambda g: g.modulus > 20, settings=settings.default)

import pytest
from hypothesis import given

import prngfp as pf
from prngfp.testing import assert_distributed, assert_full_period, assert_random


def test_too_small_a_sample_does_not_pass():
    with pytest.warns(pf.stats.SmallSampleWarning), pytest.raises(AssertionError, match="small"):
        assert_distributed([3], pf.variates.poisson(4))


def test_assert_random():
    assert_random(pf.xoshiro256(1))
    with pytest.raises(AssertionError, match="Failed serial, 3-D"):
        assert_random(pf.presets.randu(1))


@given(pf.strategies.lcgs(100))
def test_assert_full_period_agrees_with_walking(g):
    states = list(pf.orbit(g))
    usable = g.modulus - (g.parameters["c"] == 0)
    if len(states) == usable and g.step(states[-1]) == states[0]:
        assert_full_period(g)
    else:
        with pytest.raises(AssertionError, match=f"not {usable}\n(Hull|Hutchinson).* fails"):
            assert_full_period(g)


def test_full_periods_of_other_families():
    for g in (pf.mt19937(1), pf.lecuyer88(1), pf.wichmann_hill(1), pf.presets.msvc(1)):
        assert_full_period(g)
    assert_full_period(pf.generator(lambda x: 3 * x % 7, 1, 7))
    for g, cause in [
        (pf.middle_square(digits=2, seed=84), "period 1 after a tail of 3"),
        (pf.generator(lambda x: (x + 2) % 8, 0, 8), "period 4, not 8"),
        (pf.combined_lcg(pf.lehmer(a=3, m=7, seed=1), pf.lehmer(a=4, m=5, seed=1)), "2, not 4"),
        (pf.presets.randu(1), "The longest with this m is 536870912"),
    ]:
        with pytest.raises(AssertionError, match=cause):
            assert_full_period(g)


def test_hidden_states_need_a_length():
    fibonacci = pf.generator(lambda s: (s[1], sum(s) % 10), (0, 1), 10, output=lambda s: s[1])
    assert_full_period(fibonacci, 60)
    with pytest.raises(AssertionError, match="period 60, not 99"):
        assert_full_period(fibonacci, 99)
    with pytest.raises(ValueError, match="length must be given"):
        assert_full_period(fibonacci)


def test_too_small_a_sample_is_not_called_wrong_or_right():
    with pytest.raises(AssertionError, match="too few to judge"):
        pf.testing.assert_random([0.5, 0.2])
    nearly_sure = pf.variates.bernoulli(0.999)
    with pytest.warns(pf.stats.SmallSampleWarning), pytest.raises(AssertionError, match="small"):
        pf.testing.assert_distributed([1] * 100, nearly_sure)
    with pytest.raises(AssertionError, match="does not follow"):
        pf.testing.assert_distributed([1] * 100_000, nearly_sure)

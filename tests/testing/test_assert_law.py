import bisect
import re
from fractions import Fraction as F
from itertools import accumulate, count, permutations
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import prngfp as pf
from prngfp.testing import assert_law
from tests.theory.test_law import fisher_yates, naive_shuffle, retry


def coin(p):
    return lambda rng: int(rng.random() < p)


@pytest.mark.parametrize(
    ("sampler", "expected"),
    [
        (fisher_yates, permutations(range(4))),
        (fisher_yates, [list(p) for p in permutations(range(4))]),
        (fisher_yates, pf.variates.discrete(list(permutations(range(4))))),
        (coin(0.3), {1: 0.3, 0: 0.7}),
        (coin(0.3), {1: F(3, 10), 0: F(7, 10), 2: 0}),
        (coin(0.3), pf.variates.bernoulli(0.3)),
        (coin(0.3), stats.bernoulli(0.3)),
        (coin(2**-0.5), {1: 2**-0.5, 0: 1 - 2**-0.5}),
        (coin(1 / 3), [0, 0, 1]),
        (coin(1 / 3), pf.theory.law(lambda r: r.randrange(3) // 2)),
        (retry, range(5)),
        (lambda r: next(k for k in count(1) if r.random() < 0.5), pf.variates.geometric(0.5)),
        (pf.variates.poisson(2), stats.poisson(2)),
    ],
)
def test_right_samplers_pass(sampler, expected):
    assert_law(sampler, expected)


def test_a_failure_names_the_value_both_chances_and_the_draws():
    with pytest.raises(AssertionError) as raised:
        assert_law(naive_shuffle, permutations(range(3)))
    first = str(raised.value).splitlines()[0]
    value = re.match(r"the sampler gives (.*) with chance 5/27, not 1/6, as on the draws", first)[1]
    draws = map(int, re.findall(r"randrange\(3\) = (\d)", first))
    assert str(tuple(naive_shuffle(SimpleNamespace(randrange=lambda _: next(draws))))) == value


@pytest.mark.parametrize(
    "expected", [range(10), dict.fromkeys(range(10), 0.1), pf.variates.discrete_uniform(0, 9)]
)
def test_a_bias_of_one_in_2_to_the_64_fails_unless_it_is_tolerated(expected):
    with pytest.raises(AssertionError, match="not 1/10"):
        assert_law(lambda r: r.getrandbits(64) % 10, expected)
    assert_law(lambda r: r.getrandbits(64) % 10, expected, tolerance=1e-19)


def test_a_value_that_never_comes_is_named():
    with pytest.raises(AssertionError, match="It never gives 6"):
        assert_law(lambda r: r.randrange(1, 6), pf.variates.discrete_uniform(1, 6))


def test_a_rare_impossible_value_fails_even_beside_rounded_chances():
    def sampler(rng):
        return -1 if rng.getrandbits(64) == 0 else coin(2**-0.5)(rng)

    with pytest.raises(AssertionError, match="gives -1"):
        assert_law(sampler, pf.variates.bernoulli(2**-0.5))


def test_what_is_unresolved_does_not_pass():
    def heads(rng):
        return sum(rng.getrandbits(1) for _ in range(12))

    with pytest.raises(AssertionError, match=r"not proved.*unresolved"):
        assert_law(heads, pf.variates.binomial(12, 0.5), limit=4000)
    with pytest.raises(AssertionError, match="at least"):
        assert_law(heads, pf.variates.binomial(12, 0.9), limit=4000)


@pytest.mark.parametrize(
    ("expected", "message"),
    [
        ({0: 1, 1: 2}, r"add up to 1, got 3.*discrete\(expected\)"),
        ({0: -1, 1: 2}, "the chance of 0"),
        ([], "number of expected values"),
        (3, "expected must be"),
        (pf.variates.normal(0, 1), "must be discrete"),
    ],
)
def test_bad_expectations(expected, message):
    with pytest.raises((TypeError, ValueError), match=message):
        assert_law(coin(0.5), expected)


@settings(max_examples=25)
@given(st.lists(st.floats(1e-6, 1e6), min_size=1, max_size=8))
def test_choices_follow_any_weights(weights):
    places = range(len(weights))
    assert_law(lambda r: r.choices(places, weights)[0], pf.variates.discrete(places, weights))


def test_hypothesis_shrinks_the_weights_that_show_a_bug():
    @given(st.lists(st.integers(1, 9), min_size=1, max_size=5))
    def check(weights):
        ends = list(accumulate(weights))
        expected = pf.variates.discrete(range(len(weights)), weights)
        assert_law(lambda r: bisect.bisect_left(ends, r.randrange(ends[-1])), expected)

    with pytest.raises(AssertionError) as raised:
        check()
    assert "weights=[1, 1]" in "".join(raised.value.__notes__)

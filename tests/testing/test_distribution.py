import re
from itertools import permutations

import numpy as np
import pytest
import scipy.stats

import prngfp as pf
from prngfp._support.arrays import objects
from prngfp.stats._toolkit.against import distribution_of
from prngfp.testing import assert_distributed, assert_same_distribution
from prngfp.testing._misfits import from_law, from_sample, rounding
from tests.testing.planted import CORRECT, TUNED_ON

v = pf.variates


def rng():
    return np.random.default_rng(1)


def drawn(dist, n=2000):
    return pf.take(n)(dist(pf.uniforms(pf.pcg64(1))))


@pytest.mark.parametrize(
    ("right", "wrong", "test"),
    [
        (v.exponential(1), v.exponential(1.3), "Kolmogorov-Smirnov"),
        (v.normal(0, 1), scipy.stats.norm(0.2, 1), "Kolmogorov-Smirnov"),
        (v.poisson(4), scipy.stats.poisson(4.5), "Chi-square"),
        (v.discrete("ab"), v.discrete("ab", [2, 3]), "Chi-square"),
    ],
)
def test_a_misfit_in_the_body_shows_the_textbook_test(right, wrong, test):
    assert_distributed(drawn(right), right)
    with pytest.raises(AssertionError, match=f"(?s)does not follow .*2,000 values.*\n{test} test"):
        assert_distributed(drawn(right), wrong)


WHERE = {
    "1 draw in 128 is sent to the tail": r"values at or (above|below) -?3\.\d+, against",
    "a ziggurat with no tail": r"0 values (above|below) -?3\.4",
    "a tail that loses its sign": r"0 values below -3\.4",
    "a rare overflow": r"at or above 1e\+300, against 0 expected",
    "a standard deviation 1.5% too large": r"too wide, by 1\.\d%",
    "the sum of 12 uniforms": "too light",
    "the spare normal is never cleared": r"\d+ values from .* to .*, against",
    "rejection that gives up after 6 tries": r"values equal to 0\.5,",
    "only even numbers": "0 values that are odd, against 50,000 expected",
    "multiply and shift with no rejection": "that equal 0 modulo 3, against 33,333",
    "the last value never comes": "0 values above 1998, against 50 expected",
    "the naive shuffle": r"equal to \(\d, \d",
    "integers scaled from a double": "0 values that are odd",
}


@pytest.mark.parametrize("bug", WHERE)
def test_a_failure_says_where_the_sample_is_wrong(bug):
    sampler, dist = TUNED_ON[bug]
    with pytest.raises(AssertionError, match=WHERE[bug]):
        assert_distributed(sampler(rng(), 10**5), dist)


@pytest.mark.parametrize("name", CORRECT)
def test_correct_samplers_pass(name):
    (sampler, dist), source = CORRECT[name], rng()
    a, b = sampler(source, 20_000), sampler(source, 7000)
    assert_distributed(a, dist)
    assert_same_distribution(a, b)


def test_few_of_many_values_and_a_hole_in_the_support():
    with pytest.raises(AssertionError, match=r"0 values between \d+ and \d+, against 99"):
        assert_distributed(rng().integers(10, size=1000) * 200 + 100, v.discrete_uniform(0, 1999))
    halves = scipy.stats.rv_histogram(([1, 0, 1], [0, 1, 2, 3]))()
    sample = halves.rvs(1000, random_state=rng())
    assert_distributed(sample, halves)
    with pytest.raises(AssertionError, match=r"1\.5 cannot occur"):
        assert_distributed([*sample, 1.5], halves)


@pytest.mark.parametrize("wrong", [-1.0, np.nan, np.inf])
def test_one_impossible_value_fails(wrong):
    with pytest.raises(AssertionError, match=f"{wrong} at position 2000"):
        assert_distributed([*drawn(v.exponential(1)), wrong], v.exponential(1))


def test_a_law_with_uneven_residues_is_not_held_to_even_ones():
    class Evens(scipy.stats.rv_discrete):
        def _pmf(self, k):
            return (k % 2 == 0) / 500

    assert_distributed(2 * rng().integers(500, size=5000), Evens(a=0, b=998)())


@pytest.mark.parametrize("form", [list, tuple, np.array])
@pytest.mark.parametrize("listed_as", [list, tuple])
def test_lists_and_tuples_are_alike(form, listed_as):
    source, law = rng(), v.discrete(list(map(listed_as, permutations(range(3)))))
    decks = [source.permutation(3).tolist() for _ in range(600)]
    assert_distributed(map(form, decks), law)
    assert_same_distribution(map(form, decks), drawn(law))


@pytest.mark.parametrize(
    ("rounded", "ends"),
    [
        (lambda x: x.round(2), (9.995, 10.005)),
        (lambda x: x.round(2).astype(np.float32).astype(float), (9.995, 10.005)),
        (lambda x: np.array([float(f"{each:.3g}") for each in x]), (9.995, 10.05)),
        (lambda x: x.astype(np.float16).astype(float), (10 - 2**-8, 10 + 2**-8)),
    ],
)
def test_a_rounded_value_stands_for_all_that_round_to_it(rounded, ends):
    values = np.r_[10.0, rng().lognormal(1, 2, 500).clip(max=6e4)]
    assert rounding.bounds(values) is None
    assert [side[0] for side in rounding.bounds(rounded(values))] == pytest.approx(ends, rel=1e-6)


@pytest.mark.parametrize("dist", [v.normal(), v.poisson(4), v.discrete_uniform(0, 9999)], ids=repr)
def test_no_check_gives_small_p_values_too_often(dist):
    samples = pf.to_array(drawn(dist, 150 * 900)).reshape(150, 900)
    tallies = [from_law.tally_of(x[:300], dist) for x in samples]
    pools = [from_sample.pool_of(x[:300], x[300:]) for x in samples[:50]]
    for checks, inputs in [(from_law.CHECKS, tallies), (from_sample.CHECKS, pools)]:
        assert round(sum(checks.values()), 9) <= 1
        for check in checks:
            small = sum(check(each).p_value < 0.1 for each in inputs)
            assert scipy.stats.binom.sf(small - 1, len(inputs), 0.1) > 1e-4, check


def test_the_extremes_are_judged_exactly():
    """With four values it looks once from each end, in each of two directions."""
    tally = from_law.tally_of(
        np.array([0.1, 0.2, 0.3, 0.01]) + 1e-11 * np.pi, distribution_of(None)
    )
    assert from_law.tails(tally).p_value == pytest.approx(4 * 0.3**4)


def test_alpha_is_the_level():
    samples = pf.to_array(drawn(v.normal(), 200 * 100)).reshape(200, 100)
    failures = 0
    for sample in samples:
        try:
            assert_distributed(sample, v.normal(), alpha=0.2)
        except AssertionError:
            failures += 1
    assert 5 < failures <= 40


def differing():
    source, n = rng(), 30_000
    z, k = source.normal(size=(2, n)), source.integers(10**6, size=(2, n))
    return {
        "a is higher than b": (z[0] + 0.06, z[1]),
        "a is narrower than": (z[0], z[1] * 1.05),
        r"0 of the 30,000 values in a, .* at or (above|below) -?2\.[89]": (
            z[0].clip(-2.8, 2.8),
            z[1],
        ),
        "clump together": (np.rint(z[0] * 2**14 / 3) * 3 / 2**14, z[1]),
        "are odd": (k[0] & ~1, k[1]),
        "equal 'c'": (objects(source.choice(["a", "b"], 500)), list("abc" * 100)),
    }


@pytest.mark.parametrize("where", differing())
def test_two_samples_that_differ(where):
    with pytest.raises(AssertionError) as failure:
        assert_same_distribution(*differing()[where])
    assert re.search(where.replace("a is narrower", "spread of a is narrower"), str(failure.value))


def test_precision_and_type_make_no_difference():
    source = rng()
    assert_same_distribution(source.random(300_000, np.float32), source.random(300_000))
    words = source.integers(2**63, size=(2, 1000))
    assert_same_distribution(words[0].astype(np.uint64), words[1].tolist())
    assert_same_distribution(*([x << 40 | 5 for x in row] for row in words.tolist()))
    assert_same_distribution([True, False] * 50, [1.0, 0.0] * 50)


@pytest.mark.parametrize(
    ("a", "cause"), [([1, 2, 3], "too few"), ([f"id{k}" for k in range(100)], "hardly repeat")]
)
def test_samples_that_cannot_be_compared_do_not_pass(a, cause):
    with pytest.raises(AssertionError, match=cause):
        assert_same_distribution(a, [f"{x}b" for x in a])


def test_an_endless_sample_is_refused():
    with pytest.raises(ValueError, match="take"):
        assert_distributed(pf.uniforms(pf.pcg64(1)), v.uniform(0, 1))

import math

import numpy as np
import pytest
import scipy.stats

import prngfp as pf
from prngfp import stats, variates
from tests.stats.catalogue import good


def sample_of(dist, n=2000):
    return pf.to_array(dist(good(n)))


@pytest.mark.parametrize(
    ("ours", "frozen"),
    [
        (variates.exponential(2), scipy.stats.expon(scale=0.5)),
        (variates.normal(3, 2), scipy.stats.norm(3, 2)),
        (variates.weibull(1.5, 2), scipy.stats.weibull_min(1.5, scale=2)),
        (variates.triangular(0, 1, 4), scipy.stats.triang(0.25, 0, 4)),
    ],
)
def test_continuous_distributions_of_either_kind(ours, frozen):
    sample = sample_of(ours)
    for against in (ours, frozen):
        for build in (stats.chi_square, stats.kolmogorov_smirnov, stats.anderson_darling):
            fold = build(against=against)
            assert fold(sample).p_value == pytest.approx(build()(good(2000)).p_value, rel=1e-6)
            assert not fold(sample * 0.8).passed()
        assert stats.mean_test(against)(sample).statistic == pytest.approx(
            (sample.mean() - frozen.mean()) / frozen.std() * math.sqrt(2000)
        )


@pytest.mark.parametrize("against", [variates.poisson(3), scipy.stats.poisson(3)])
def test_an_unbounded_tail_is_folded_into_the_last_cell(against):
    sample = np.append(sample_of(variates.poisson(3), 199), 10**6)
    details = stats.chi_square(against=against)(sample).details
    law = scipy.stats.poisson(3)
    assert details["cells"] == (*"0123456", "7 or more")
    assert details["observed"] == tuple(np.bincount(np.minimum(sample, 7)))
    assert details["expected"] == pytest.approx(200 * np.append(law.pmf(range(7)), law.sf(6)))


@pytest.mark.parametrize(
    "frozen",
    [
        scipy.stats.binom(20, 0.3),
        scipy.stats.binom(10**9, 0.5),
        scipy.stats.poisson(4, loc=0.5),
        scipy.stats.skellam(3, 5),
        scipy.stats.zipf(2),
        scipy.stats.randint(-5, 5),
        scipy.stats.rv_discrete(values=([0.5, 1.25, 7], [0.2, 0.5, 0.3])),
        scipy.stats.rv_discrete(values=([0.5, 1.25, 7], [0.2, 0.5, 0.3]))(loc=2),
    ],
)
def test_discrete_scipy_distributions(frozen):
    fold = stats.chi_square(against=frozen)
    outcome = fold(frozen.ppf(good(300)))
    assert outcome.passed()
    assert min(outcome.details["expected"]) >= 5
    assert sum(outcome.details["expected"]) == pytest.approx(300)
    assert not fold(frozen.ppf(good(300) ** 2)).passed()


@pytest.mark.parametrize(
    "values",
    [
        ["Boca", "River", "Independiente"],
        [(0, 1), (1, 0), None],
        [(0, 1), (1, 0), (1, 1)],
        [[1], {"a": 2}, {3}],
        [np.zeros(2), np.ones(2), np.arange(2)],
        [1.5, 2.5, 10**30],
    ],
    ids=repr,
)
def test_a_table_of_any_objects(values):
    fold = stats.chi_square(against=variates.discrete(values, [40, 10, 5]))
    sample = [values[0]] * 75 + [values[1]] * 25 + [values[2]] * 10
    theirs = scipy.stats.chisquare([75, 25, 10], [80, 20, 10])
    assert (fold(sample).statistic, fold(sample).p_value) == pytest.approx(tuple(theirs))
    assert fold(variates.discrete(values, [40, 10, 5])(good(500))).passed()
    assert fold(sample_of(variates.discrete(values, [40, 10, 5]), 500)).passed()
    assert not fold(variates.discrete(values)(good(500))).passed()


def test_estimated_parameters_cost_degrees_of_freedom():
    sample = sample_of(variates.exponential(2), 200)
    fitted = variates.exponential(1 / sample.mean())
    outcome = stats.chi_square(8, fitted, estimated=1)(sample)
    theirs = scipy.stats.chisquare(outcome.details["observed"], ddof=1)
    assert outcome.p_value == pytest.approx(theirs.pvalue)
    assert "8 - 1 - 1 estimated = 6" in str(outcome.working())
    with pytest.raises(ValueError, match="estimated"):
        stats.chi_square(3, fitted, estimated=2)


def test_rare_numbers_are_merged_with_their_neighbours():
    die = variates.discrete([6, 1, 5, 2, 4, 3])
    assert stats.chi_square(against=die)([1, 2, 3, 4, 5, 6] * 4).details["cells"] == (
        "1, 2",
        "3, 4",
        "5, 6",
    )


@pytest.mark.parametrize(
    ("build", "dist", "stray"),
    [
        (stats.chi_square, variates.discrete("ab"), "c"),
        (stats.chi_square, variates.discrete([1, 2, 3], [1, 1, 0]), 3),
        (stats.chi_square, variates.poisson(3), 2.5),
        (stats.chi_square, variates.binomial(5, 0.5), 6),
        (stats.chi_square, variates.exponential(1), -0.5),
        (stats.kolmogorov_smirnov, variates.uniform(0, 5), 5.5),
        (stats.anderson_darling, variates.exponential(1), -0.5),
    ],
)
def test_one_impossible_value_refutes_the_distribution(build, dist, stray):
    outcome = build(against=dist)([*dist(good(500)), stray])
    assert outcome.p_value == 0
    assert f"{stray!r} at position 500" in outcome.note


def test_nan_is_an_error_in_a_table_too():
    with pytest.raises(ValueError, match="nan at position 2"):
        stats.chi_square(against=variates.discrete([1, 2]))([1, 2, math.nan])


@pytest.mark.parametrize("build", [stats.kolmogorov_smirnov, stats.anderson_darling])
@pytest.mark.parametrize(
    "dist", [variates.poisson(3), variates.discrete("ab"), scipy.stats.binom(3, 0.5)]
)
def test_distance_tests_send_discrete_distributions_to_chi_square(build, dist):
    with pytest.raises(ValueError, match="chi_square"):
        build(against=dist)


def test_scipys_newer_kind_of_distribution():
    sample = scipy.stats.norm(1, 2).ppf(good(500))
    outcome = stats.kolmogorov_smirnov(against=scipy.stats.Normal(mu=1, sigma=2))(sample)
    expected = scipy.stats.kstest(sample, scipy.stats.norm(1, 2).cdf)
    assert outcome.p_value == pytest.approx(expected.pvalue)


def test_unusable_scipy_distributions():
    with pytest.raises(ValueError, match="valid parameters"):
        stats.chi_square(against=scipy.stats.norm(0, -1))
    with pytest.raises(TypeError, match="against must be a distribution"):
        stats.chi_square(against=scipy.stats.gamma)
    with pytest.raises(ValueError, match="finite mean"):
        stats.mean_test(scipy.stats.cauchy())


@pytest.mark.parametrize("test", [stats.chi_square, stats.kolmogorov_smirnov])
@pytest.mark.parametrize(
    "dist",
    [
        variates.empirical([1, 2, 2, 3, 3, 3, 4, 5, 7], interpolate=True),
        variates.inverse(lambda u: math.floor(6 * u) + 1),
        variates.gamma(0.001, 1),
    ],
    ids=["ties", "die", "underflow"],
)
def test_a_continuous_distribution_with_an_atom_is_refused(test, dist):
    with pytest.raises(ValueError, match="gives exactly"):
        test(against=dist)

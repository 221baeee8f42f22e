import json
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
import scipy.stats as st

from prngfp import variates as v
from prngfp.stats import anderson_darling, fit, kolmogorov_smirnov
from tests.stats.queues import waits

pytestmark = pytest.mark.filterwarnings("ignore:fit")


def sample(law, n=400, seed=1):
    return law.rvs(n, random_state=np.random.default_rng(seed))


def quick(*families):
    return fit(*families, resamples=99)


def scale_and_shape(family):
    return lambda xs: family.fit(xs, floc=0)[::2]


CASES = {
    v.exponential: (st.expon(0, 3), lambda xs: [1 / st.expon.fit(xs, floc=0)[1]]),
    v.gamma: (st.gamma(0.4, 0, 3), scale_and_shape(st.gamma)),
    v.weibull: (st.weibull_min(7, 0, 300), scale_and_shape(st.weibull_min)),
    v.pareto: (st.pareto(2, 0, 3), scale_and_shape(st.pareto)),
    v.lognormal: (st.lognorm(2), lambda xs: st.norm.fit(np.log(xs))),
    v.normal: (st.norm(-5, 2), st.norm.fit),
    v.beta: (st.beta(0.5, 8), lambda xs: st.beta.fit(xs, floc=0, fscale=1)[:2]),
    v.uniform: (st.uniform(2, 5), lambda xs: np.cumsum(st.uniform.fit(xs))),
    v.poisson: (st.poisson(4), lambda xs: [xs.mean()]),
    v.bernoulli: (st.bernoulli(0.2), lambda xs: [xs.mean()]),
    v.geometric: (st.geom(0.1), lambda xs: [1 / xs.mean()]),
    v.discrete_uniform: (st.randint(-3, 9), lambda xs: [-3, 8]),
}


@pytest.mark.parametrize("family", CASES, ids=lambda family: family.__name__)
def test_the_parameters_are_scipys_and_the_aic_is_the_distributions(family):
    law, by_scipy = CASES[family]
    xs = sample(law)
    (row,) = quick(family)(xs).rows.values()
    assert list(row.parameters.values()) == pytest.approx(list(by_scipy(xs)), rel=1e-4)
    dist = row.distribution
    likelihood = np.log(dist.pmf(xs) if dist.is_discrete else dist.pdf(xs)).sum()
    assert row.aic == pytest.approx(2 * len(row.parameters) - 2 * likelihood)


@pytest.mark.parametrize("seed", range(3))
def test_whole_parameters_are_the_best_by_brute_force(seed):
    xs = sample(st.binom(20, 0.4), seed=seed)
    best = max(range(xs.max(), 300), key=lambda n: st.binom.logpmf(xs, n, xs.mean() / n).sum())
    assert quick(v.binomial)(xs).rows["binomial"].parameters["n"] == best
    xs = sample(st.gamma(3.5), seed=seed)
    best = max(range(1, 20), key=lambda k: st.gamma.logpdf(xs, k, 0, xs.mean() / k).sum())
    assert quick(v.erlang)(xs).rows["erlang"].parameters["k"] == best


@pytest.mark.parametrize("mode", [0, 0.3, 0.9])
def test_a_triangle_is_as_likely_as_scipys(mode):
    xs = sample(st.triang(mode, 2, 5))
    with warnings.catch_warnings(action="ignore"):
        peer = st.triang.logpdf(xs, *st.triang.fit(xs, max(mode, 0.01), loc=1.9, scale=5.2)).sum()
    assert quick(v.triangular)(xs).rows["triangular"].log_likelihood > peer - 0.05


@pytest.mark.parametrize(
    ("family", "law", "digits"),
    [(v.gamma, st.gamma(2), 9), (v.exponential, st.expon(0, 3), 0), (v.poisson, st.poisson(3), 0)],
)
def test_true_samples_are_rejected_as_often_as_the_level_says(family, law, digits):
    p_values = [
        fit(family, resamples=199)(sample(law, 30, seed).round(digits))
        .rows[family.__name__]
        .p_value
        for seed in range(150)
    ]
    assert st.binomtest(sum(p <= 0.2 for p in p_values), 150, 0.2).pvalue > 0.001


def test_the_statistic_and_the_p_value_agree_with_scipys_bootstrap():
    xs = sample(st.gamma(2), 60)
    peer = st.goodness_of_fit(st.gamma, xs, known_params={"loc": 0}, n_mc_samples=499, rng=1)
    row = fit(v.gamma)(xs).rows["gamma"]
    assert row.statistic == pytest.approx(peer.statistic)
    assert row.p_value == pytest.approx(peer.pvalue, abs=0.08)


@pytest.mark.parametrize(
    ("law", "name"),
    [(st.lognorm(1), "lognormal"), (st.norm(), "normal"), (st.poisson(4), "poisson")],
)
def test_the_true_family_is_found_among_all(law, name):
    found = quick()(sample(law))
    aics = [row.aic for row in found.rows.values()]
    assert aics == sorted(aics)
    assert found.best == next(iter(found.rows.values())).distribution
    assert found.rows[name].aic <= aics[0] + 2
    assert {row.distribution.is_discrete for row in found.rows.values()} == {name == "poisson"}
    assert found.notes == ()


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (sample(st.norm()) + 6 * sample(st.bernoulli(0.5), seed=2), "No family fits.*empirical"),
        (2 * sample(st.poisson(5)), "empirical"),
        (waits(1, 400) + sample(st.expon()), "correlated"),
        (sample(st.gamma(2, 0, 4)).round(), "rounded to steps of 1"),
        ((4 * sample(st.expon())).round() / 4, "rounded to steps of 0.25"),
        (sample(st.expon(5, 2)), "shifted: less 5.0"),
        (sample(st.geom(0.3)) - 1, "shifted: less -1, they suit geometric"),
    ],
)
def test_doubtful_data_get_a_warning(values, words):
    with pytest.warns(UserWarning, match=words):
        found = quick()(values)
    assert "valores" in str(found.working(language="es"))


@pytest.mark.parametrize("test", [kolmogorov_smirnov, anderson_darling])
def test_a_plain_test_of_a_fitted_distribution_points_to_fit(test):
    xs = sample(st.gamma(2), 50)
    with pytest.warns(UserWarning, match="fitted to this very sample.*stats.fit"):
        test(against=quick(v.weibull)(xs).best)(xs)
    assert not test(against=v.gamma(2))(xs).note


def test_a_fit_is_a_value():
    xs = sample(st.gamma(2), 50)
    fold = pickle.loads(pickle.dumps(quick(v.gamma, v.beta, v.normal)))
    found = fold(xs)
    assert found == fold(iter(xs.tolist())) == pickle.loads(pickle.dumps(found))
    assert list(found.left_out) == ["beta"]
    assert len(pd.DataFrame(json.loads(json.dumps(found.to_dict()))["rows"])) == 2


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fit(v.gamma(2)), "without its brackets"),
        (lambda: fit(st.gamma), "function of pf.variates"),
        (lambda: fit([1.0, 2.5]), r"write fit\(\)\(sample\)"),
        (lambda: fit()([1, 2]), "number of values"),
        (lambda: fit()([3] * 9), "values that vary"),
        (lambda: fit(v.gamma)([-1, 2, 3, 4, 5]), "gamma, as it cannot give -1"),
        (lambda: fit()([1, 2, 3, 4, np.nan]), "finite"),
    ],
)
def test_errors_name_the_cause(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()

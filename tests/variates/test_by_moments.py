import pickle

import numpy as np
import pytest
import scipy.stats

import prngfp as pf
from prngfp import variates as v


@pytest.mark.parametrize("family", [v.gamma, v.lognormal])
@pytest.mark.parametrize(("mean", "std"), [(10, 3), (0.02, 5), (1e9, 1e4)])
def test_a_family_has_the_moments_that_it_was_given(family, mean, std):
    dist = family(mean=mean, std=std)
    assert (dist.mean, dist.std) == pytest.approx((mean, std), rel=1e-9)
    assert pickle.loads(pickle.dumps(dist)) == dist


def test_an_exponential_by_its_mean():
    assert v.exponential(mean=4) == v.exponential(0.25)
    assert type(dict(v.exponential()._call.kwargs)["rate"]) is float


@pytest.mark.parametrize(
    "call",
    [
        "exponential(1.0, mean=2)",
        "gamma(2, mean=1, std=1)",
        "gamma(scale=1, mean=1, std=1)",
        "gamma(mean=1)",
        "gamma()",
        "lognormal(sigma=1, mean=2)",
        "lognormal(std=2)",
    ],
)
def test_parameters_and_moments_do_not_mix(call):
    with pytest.raises(TypeError, match="give either"):
        eval(call, vars(v).copy())


def test_a_table_of_rates_inverts_the_cumulative_rate():
    table = {9: 50, 12: 0, 13: 300, 14: 50}
    us = pf.to_array(pf.uniforms(pf.pcg64(1)), 2000)
    stream = iter(us)
    times = np.array(list(v.poisson_process(table, start=10, end=17)(stream)))
    cumulative = np.interp(times, [10, 12, 13, 14, 17], [0, 100, 100, 400, 550])
    ticks = np.cumsum(scipy.stats.expon.ppf(us))
    assert cumulative == pytest.approx(ticks[ticks < 550])
    assert not ((times > 12) & (times < 13)).any()
    assert len(list(stream)) == 2000 - len(times) - 1


def test_a_table_may_be_pairs_and_ends_with_a_rate_of_zero():
    pairs = [(0, 2), (5, 0)]
    stages = [v.poisson_process(t) for t in (pairs, dict(pairs), np.array(pairs))]
    assert stages[0] == stages[1] == stages[2] == pickle.loads(pickle.dumps(stages[0]))
    assert 0 < pf.to_array(stages[0](pf.uniforms(pf.pcg64(1)))).max() < 5
    assert list(v.poisson_process({0: 0})(pf.uniforms(pf.pcg64(1)))) == []
    assert len(list(v.poisson_process({0: 1})([0.5] * 3))) == 3


@pytest.mark.parametrize(
    ("table", "cause"),
    [({2: 1, 1: 1}, "must rise"), ({0: -1}, "rate at 0"), ([5, 30], "as in"), ({}, "at least one")],
)
def test_a_bad_table_of_rates_is_refused(table, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        v.poisson_process(table)

import re
from itertools import count, repeat

import numpy as np
import pytest

import prngfp as pf
from prngfp.testing import assert_mean

v = pf.variates
LAWS = {
    "normal": (v.normal(1e9, 1), 0.05),
    "skewed": (v.lognormal(0, 1.5), 0.5),
    "rare": (v.bernoulli(0.0005), 0.0004),
    "a rare prize": (v.discrete([0, 5000], [4999, 1]), 0.8),
}


def stream(dist, seed=1):
    return dist(pf.uniforms(pf.pcg64(seed)))


@pytest.mark.parametrize(("dist", "within"), LAWS.values(), ids=LAWS)
def test_the_right_mean_passes_and_one_that_is_off_fails(dist, within):
    for seed in range(10):
        assert_mean(stream(dist, seed), dist.mean, within=within)
    for wrong in (dist.mean - within, dist.mean + within):
        with pytest.raises(AssertionError, match=r"the mean of [\d,]+ values is .*, not"):
            assert_mean(stream(dist), wrong, within=within)


def test_rare_values_get_their_chance_before_it_fails():
    dist = v.discrete([0, 1, 2000], [2500, 2499, 1])
    for seed in range(10):
        assert_mean(stream(dist, seed), dist.mean, within=0.3)


def test_it_reads_only_what_it_needs():
    taken = count()
    assert_mean((u for u, _ in zip(stream(v.uniform(0, 1)), taken, strict=False)), 0.5, within=0.05)
    assert 1000 < next(taken) < 20_000


def test_the_count_that_it_asks_for_is_enough():
    values = np.random.default_rng(1).exponential(size=2 * 10**6)
    with pytest.raises(AssertionError, match="too rough") as failure:
        assert_mean(values[:500], 1, within=0.02)
    needed = int(re.search(r"needs about ([\d,]+) values", str(failure.value))[1].replace(",", ""))
    assert needed < len(values)
    assert_mean(values[:needed], 1, within=0.02)


def test_constants():
    assert_mean([2.5] * 5000, 2.5, within=0.1)
    with pytest.raises(AssertionError, match="not 3"):
        assert_mean(repeat(2.5), 3, within=0.1)
    with pytest.raises(AssertionError, match="too rough"):
        assert_mean([0] * 100, 0.001, within=0.0005)


def test_a_mean_that_does_not_exist_ends_at_the_limit():
    with pytest.raises(AssertionError, match="the limit is 1,000,000,000"):
        assert_mean(stream(v.pareto(0.9, 1)), 10, within=0.1)


@pytest.mark.parametrize(
    ("values", "options", "error", "cause"),
    [
        ([1.0, np.nan], {}, AssertionError, "nan at position 1"),
        ([1e300, -1e300] * 600, {}, AssertionError, "too rough"),
        ([], {}, ValueError, "empty"),
        (["a"], {}, TypeError, "needs numbers"),
        ([1], {"within": 0}, ValueError, "within must"),
        (pf.pcg64(1), {}, TypeError, "pf.uniforms"),
    ],
)
def test_bad_input(values, options, error, cause):
    with pytest.raises(error, match=cause):
        assert_mean(values, 0, **{"within": 1} | options)

"""The assertions may gain tests. What they rightly accepted or rejected, they still do."""

import numpy as np
import pytest
import scipy.stats

import prngfp as pf
from prngfp.testing import assert_distributed, assert_full_period, assert_random
from tests.released import pins

v = pf.variates
RIGHT = [v.normal(1, 2), v.exponential(3), v.poisson(4), v.discrete("abc", [5, 3, 2])]
WRONG = [v.normal(1.2, 2), v.exponential(2.5), v.poisson(4.3), v.discrete("abc", [4, 4, 2])]


def sample(dist):
    return pf.take(5000)(dist(pins.source()))


@pytest.mark.parametrize(("right", "wrong"), list(zip(RIGHT, WRONG, strict=True)), ids=repr)
def test_assert_distributed(right, wrong):
    assert_distributed(sample(right), right)
    with pytest.raises(AssertionError):
        assert_distributed(sample(right), dist=wrong, alpha=0.01)


def test_assert_distributed_takes_arrays_of_rounded_values_and_distributions_of_scipy():
    normals = pf.to_array(sample(v.normal()))
    assert_distributed(normals.astype(np.float32), scipy.stats.norm())
    assert_distributed(normals.round(3), v.normal())


@pytest.mark.parametrize("options", [{"n": 10_000}, {"n": 2**16, "battery": "stress"}])
def test_assert_random(options):
    assert_random(pf.pcg64(1), **options)
    with pytest.raises(AssertionError):
        assert_random(pf.lcg(a=5, c=7, m=128, seed=4), **options)


def test_assert_full_period():
    assert_full_period(pf.lcg(a=5, c=1, m=16, seed=5))
    assert_full_period(pf.lehmer(a=13, m=64, seed=1), length=16)
    with pytest.raises(AssertionError):
        assert_full_period(pf.lcg(a=17, c=43, m=100, seed=27))

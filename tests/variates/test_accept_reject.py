import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from toolz import partition

import prngfp as pf
from prngfp.strategies import distributions, uniform_lists
from tests.variates.catalogue import (
    NUMERIC,
    UNIFORMS,
    assert_same,
    draws,
)

v = pf.variates


@given(distributions(discrete=False), st.floats(0.01, 1), st.floats(1, 3), uniform_lists())
def test_accept_reject_is_its_definition(proposal, share, bound, uniforms):
    def density(x):
        return min(share * proposal.pdf(x), 1.0)

    uniforms = uniforms + UNIFORMS[:80]
    uniforms[::2] = np.clip(uniforms[::2], 1e-9, 1 - 1e-9).tolist()
    firsts, seconds = zip(*partition(2, uniforms), strict=True)
    proposed = zip(proposal.quantile(firsts), seconds, strict=True)
    expected = [float(x) for x, u in proposed if u * bound * proposal.pdf(x) <= density(x)]
    dist = v.accept_reject(density, proposal=proposal, bound=bound)
    assert_same(list(dist(uniforms)), expected)
    assert_same(pf.to_array(dist(uniforms)).tolist(), expected)


def test_accept_reject_settles_a_tie_as_its_formula_does():
    proposal = v.uniform(0, 3)
    for u in UNIFORMS[:50]:
        level = u * 7 * proposal.pdf(1.5)
        for height, kept in [(level, 40), (math.nextafter(level, 0), 0)]:
            dist = v.accept_reject(lambda x, height=height: height, proposal=proposal, bound=7)
            assert len(pf.to_array(dist([0.5, u] * 40))) == kept


def test_accept_reject_over_objects():
    dist = v.accept_reject({"a": 1, "b": 3}.get, proposal=v.discrete("ab"), bound=6)
    assert list(dist([0.2, 0.3, 0.2, 0.4, 0.9, 1.0])) == ["a", "b"]
    assert (dist.pmf("b"), np.mean(draws(dist, 4000) == "b")) == pytest.approx((0.75, 0.75), 0.05)


def test_accept_reject_knows_the_distribution_of_what_it_accepts():
    u = np.linspace(0.01, 0.99, 20)
    half_normal, halving = NUMERIC["accept_reject, tail"], NUMERIC["accept_reject, counts"]
    np.testing.assert_allclose(half_normal.quantile(u), stats.halfnorm.ppf(u), rtol=1e-8)
    assert half_normal.mean == pytest.approx(math.sqrt(2 / math.pi))
    np.testing.assert_allclose(halving.pmf(range(9)), stats.geom.pmf(range(9), 0.5))

import math

import numpy as np
import pytest
from scipy import stats

import prngfp as pf
from tests.variates.catalogue import U, logit

v = pf.variates


def test_inverse_works_out_the_rest_of_the_distribution():
    dist, peer = v.inverse(logit), stats.logistic()
    x = peer.ppf(U)
    assert dist.support == (-math.inf, math.inf)
    np.testing.assert_allclose(dist.cdf(x), U, rtol=1e-12)
    np.testing.assert_allclose(dist.pdf(x), peer.pdf(x), rtol=1e-4)
    assert (dist.mean, dist.variance) == pytest.approx((0, peer.var()), abs=1e-8)


def test_moments_that_diverge_are_not_finite():
    heavy = v.inverse(lambda u: (1 - u) ** (-2 / 3))
    assert (heavy.mean, heavy.variance) == (pytest.approx(3), math.inf)
    assert math.isnan(v.inverse(stats.cauchy.ppf).mean)
    assert v.from_density(lambda x: x**-2, 1).mean == math.inf

import numpy as np
import pytest

import prngfp as pf
from tests.variates.catalogue import UNIFORMS, draws

v = pf.variates


def test_empirical_is_numpys_quantile():
    data, u = draws(v.normal(), 31), np.array(UNIFORMS)
    steps, joined = v.empirical(data), v.empirical(data, interpolate=True)
    assert steps.quantile(u).tolist() == np.quantile(data, u, method="inverted_cdf").tolist()
    np.testing.assert_allclose(joined.quantile(u), np.quantile(data, u), atol=1e-14)
    assert (steps.mean, steps.variance) == pytest.approx((data.mean(), data.var()))
    assert v.empirical("abba").pmf("b") == 0.5

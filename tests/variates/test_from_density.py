import math

import numpy as np
import pytest
from scipy import stats

import prngfp as pf
from tests.variates.catalogue import U, bell

v = pf.variates


def mixture(x):
    return (stats.norm.cdf(x, -40) + stats.norm.cdf(x, 40)) / 2


DENSITIES = {
    "bell": (bell, -math.inf, math.inf, stats.norm.cdf),
    "far and narrow": (lambda x: bell((x - 1000) / 2), 0, math.inf, stats.norm(1000, 2).cdf),
    "tiny": (lambda x: 1e-200 * bell(x * 1e9), -math.inf, math.inf, stats.norm(0, 1e-9).cdf),
    "heavy": (lambda x: 1 / (1 + x * x), -math.inf, math.inf, stats.cauchy.cdf),
    "overflowing": (lambda x: x**4 / math.exp(x), 0, math.inf, stats.gamma(5).cdf),
    "pole": (lambda x: x**-0.5, 0, 1, np.sqrt),
    "two peaks": (lambda x: bell(x - 40) + bell(x + 40), -math.inf, math.inf, mixture),
    "gap": (lambda x: not 1 < x < 2, 0, 3, lambda x: np.interp(x, range(4), [0, 0.5, 0.5, 1])),
}


@pytest.mark.parametrize("name", DENSITIES)
def test_from_density_inverts_awkward_densities(name):
    pdf, low, high, cdf = DENSITIES[name]
    dist = v.from_density(pdf, low, high)
    x = dist.quantile(U)
    assert (np.diff(x) > 0).all()
    np.testing.assert_allclose(cdf(x), U, rtol=1e-4, atol=0)
    np.testing.assert_allclose([cdf(x), dist.cdf(x)], [U, U], rtol=0, atol=1e-9)


def test_the_cdf_of_a_density_stays_right_however_often_it_is_used():
    x = np.linspace(0, math.pi, 100_000)
    dist = v.from_density(math.sin, 0, math.pi)
    np.testing.assert_allclose(dist.cdf(x), (1 - np.cos(x)) / 2, atol=1e-12)


def test_from_density_normalises():
    dist = v.from_density(lambda x: x * (1 - x) ** 4, 0, 1)
    peer = stats.beta(2, 5)
    assert (dist.pdf(0.3), dist.mean, dist.variance) == pytest.approx(
        (peer.pdf(0.3), peer.mean(), peer.var()), rel=1e-9
    )

import pickle

import numpy as np
import pytest
from scipy import special, stats

import prngfp as pf
from prngfp.variates._from_scipy import as_distribution
from tests.variates.catalogue import U

v = pf.variates


def test_from_scipy_inverts_numerically_where_scipy_has_no_formula():
    peer = stats.dgamma(2.5), stats.exponnorm(1.5), stats.vonmises_line(2)
    for frozen in peer:
        np.testing.assert_allclose(frozen.cdf(v.from_scipy(frozen).quantile(U)), U, atol=1e-10)


def test_from_scipy_takes_tables_and_histograms():
    table = v.from_scipy(stats.rv_discrete(values=([0.5, 2], [0.25, 0.75])))
    assert list(table([0.0, 0.25, 0.3])) == [0.5, 0.5, 2]
    histogram = v.from_scipy(stats.rv_histogram(([1, 3], [0, 1, 2]), density=False))
    assert list(histogram([0.125, 0.625])) == [0.5, 1.5]


@pytest.mark.parametrize("exponent", [1.2, 1.5, 2, 6])
def test_a_heavy_discrete_tail_against_hurwitzs_zeta(exponent):
    dist = v.from_scipy(stats.zipf(exponent))
    k = np.array([1, 2, 10, 10**4, 10**5, 10**6, 10**9, 10**15])
    exact = 1 - special.zeta(exponent, k + 1) / special.zeta(exponent)
    assert dist.cdf(k) == pytest.approx(exact, abs=1e-9)
    u = np.array([0.1, 0.5, 0.9, 0.99])
    found = dist.quantile(u)
    assert (dist.cdf(found - 1) < u).all()
    assert (u <= dist.cdf(found)).all()
    first, last = dist([0.0, 1.0])
    assert first == 1 < last < 2**63


def test_only_a_family_without_a_formula_is_spared_scipys_search(monkeypatch):
    for frozen, most in (stats.exponnorm(1.5), 3), (stats.zipf(3), 0), (stats.t(5), None):
        asked, ppf = [], frozen.ppf
        monkeypatch.setattr(frozen, "ppf", lambda u, ppf=ppf, to=asked: to.extend(u) or ppf(u))
        dist = v.from_scipy(frozen)
        assert (dist.cdf(1), asked) == (pytest.approx(frozen.cdf(1)), [])
        dist.quantile(U[3:-2])
        assert len(asked) == (len(U[3:-2]) if most is None else most)


PEERS = {
    "scipy.stats.norm(1, scale=2)": stats.norm(1, scale=2),
    "scipy.stats.exponnorm(1.5)": stats.exponnorm(1.5),
    "scipy.stats.zipf(3)": stats.zipf(3),
    "scipy.stats.skellam(3, 2)": stats.skellam(3, 2),
    "scipy.stats.poisson(4, loc=0.5)": stats.poisson(4, loc=0.5),
    "scipy.stats.Distribution()": stats.rv_histogram(([1, 3], [0, 1, 2]), density=False),
    "scipy.stats.die(loc=2)": stats.rv_discrete(name="die", values=([1, 4], [0.25, 0.75]))(loc=2),
}


@pytest.mark.parametrize("text", PEERS)
def test_a_distribution_to_judge_by_keeps_scipys_own_numbers(text):
    peer, u = PEERS[text], U[3:-2]
    dist = pickle.loads(pickle.dumps(as_distribution("against", peer)))
    x = peer.ppf(u)
    assert (repr(dist), dist.support) == (text, peer.support())
    assert dist.quantile(u).tolist() == x.tolist()
    assert dist.cdf(x).tolist() == peer.cdf(x).tolist()
    assert dist.is_discrete == hasattr(getattr(peer, "dist", peer), "pmf")
    assert as_distribution("against", dist) is dist


def test_what_is_no_distribution_to_judge_by_is_named():
    with pytest.raises(TypeError, match=r"against must be a distribution, such as .* got 3"):
        as_distribution("against", 3)
    with pytest.raises(ValueError, match=r"against must .* got scipy.stats.norm\(0, -1\)"):
        as_distribution("against", stats.norm(0, -1))

"""Quantiles, probabilities and moments: against SciPy, and against each other."""

import math
from fractions import Fraction
from importlib.metadata import version

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

import prngfp as pf
from prngfp._jit.kernels import forced
from prngfp.strategies import distributions, uniform_lists

v = pf.variates
TAIL = [2**-53, 1e-14, 1e-11, 1e-8, 1e-5, 1e-3]
GRID = np.array([*TAIL, *np.linspace(0.0123, 0.9877, 40), *(1 - u for u in reversed(TAIL))])
FAR = np.array([1e-300, 1e-100, 1e-30, *GRID])

CONTINUOUS = [
    (v.uniform(2, 7), stats.uniform(2, 5)),
    (v.exponential(1e-6), stats.expon(scale=1e6)),
    (v.exponential(250), stats.expon(scale=1 / 250)),
    (v.weibull(0.2, 3), stats.weibull_min(0.2, scale=3)),
    (v.weibull(1.5), stats.weibull_min(1.5)),
    (v.weibull(200, 1e5), stats.weibull_min(200, scale=1e5)),
    (v.pareto(0.3, 2), stats.pareto(0.3, scale=2)),
    (v.pareto(5), stats.pareto(5)),
    (v.triangular(0, 1, 4), stats.triang(0.25, 0, 4)),
    (v.triangular(0, 0, 1), stats.triang(0)),
    (v.triangular(1, 3, 3), stats.triang(1, 1, 2)),
    (v.normal(), stats.norm()),
    (v.normal(1e6, 1e3), stats.norm(1e6, 1e3)),
    (v.lognormal(1, 0.1), stats.lognorm(0.1, scale=math.e)),
    (v.lognormal(-3, 4), stats.lognorm(4, scale=math.exp(-3))),
    (v.gamma(0.3, 2), stats.gamma(0.3, scale=2)),
    (v.gamma(500), stats.gamma(500)),
    (v.erlang(1, 4), stats.expon(scale=0.25)),
    (v.erlang(7, 0.5), stats.erlang(7, scale=2)),
    (v.erlang(10_000), stats.erlang(10_000)),
    (v.beta(0.7, 4), stats.beta(0.7, 4)),
    (v.beta(40, 7), stats.beta(40, 7)),
    (v.truncated(v.normal(), 10, 11), stats.truncnorm(10, 11)),
    (v.truncated(v.normal(), -30, -29), stats.truncnorm(-30, -29)),
    (v.truncated(v.normal(5, 2), 3, 9), stats.truncnorm(-1, 2, 5, 2)),
    (v.truncated(v.exponential(), high=3), stats.truncexpon(3)),
    (v.truncated(v.exponential(), 100), stats.expon(100)),
    (v.truncated(v.pareto(2), high=9), stats.truncpareto(2, 9)),
    (v.from_scipy(stats.t(5)), stats.t(5)),
    (v.from_scipy(stats.Normal(mu=1, sigma=2)), stats.norm(1, 2)),
]
DISCRETE = [
    (v.bernoulli(0.3), stats.bernoulli(0.3)),
    (v.geometric(0.35), stats.geom(0.35)),
    (v.geometric(1e-6), stats.geom(1e-6)),
    (v.poisson(0.01), stats.poisson(0.01)),
    (v.poisson(4), stats.poisson(4)),
    (v.poisson(1000), stats.poisson(1000)),
    (v.poisson(123456.7), stats.poisson(123456.7)),
    (v.binomial(20, 0.3), stats.binom(20, 0.3)),
    (v.binomial(5000, 0.999), stats.binom(5000, 0.999)),
    (v.binomial(10**7, 0.2), stats.binom(10**7, 0.2)),
    (v.binomial(10**9, 0.5), stats.binom(10**9, 0.5)),
    (v.binomial(10**11, 0.01), stats.binom(10**11, 0.01)),
    (v.discrete_uniform(-3, 8), stats.randint(-3, 9)),
    (v.discrete([1, 4, 9], [2, 5, 1]), stats.rv_discrete(values=([1, 4, 9], [0.25, 0.625, 0.125]))),
    (v.from_scipy(stats.nbinom(5, 0.4)), stats.nbinom(5, 0.4)),
]


def cases(pairs):
    return pytest.mark.parametrize(("dist", "peer"), pairs, ids=[repr(dist) for dist, _ in pairs])


def close(got, expected, rtol=1e-9):
    np.testing.assert_allclose(got, expected, rtol=rtol, atol=1e-300)


@cases(CONTINUOUS)
def test_quantiles_are_scipys(dist, peer, either_path):
    u = GRID if repr(dist).startswith(("beta", "from_scipy")) else FAR
    expected = peer.ppf(u)
    close(dist.quantile(u), expected)
    close([dist.quantile(each) for each in u.tolist()], expected)


@cases(CONTINUOUS)
def test_continuous_probabilities_are_scipys(dist, peer):
    x = peer.ppf(GRID[4:-4])
    close(dist.cdf(x), peer.cdf(x), 1e-8)
    close(dist.pdf(x), peer.pdf(x))
    outside = [-math.inf, dist.support[0] - 1, dist.support[1] + 1, math.inf]
    assert (dist.cdf(outside).tolist(), dist.pdf(outside).tolist()) == ([0, 0, 1, 1], [0] * 4)


@cases(DISCRETE)
def test_discrete_quantiles_are_the_first_counts_to_reach_u(dist, peer, either_path):
    # Next to 1 a cdf is rounded to 2**-53, so SciPy's `sf` judges the upper tail, with that slack.
    k = dist.quantile(GRID)
    assert k.tolist() == [dist.quantile(u) for u in GRID.tolist()]
    assert k[4:-4].tolist() == peer.ppf(GRID[4:-4]).tolist()
    low, slack = GRID < 0.5, 1 + 1e-9
    assert (peer.cdf(k[low] - 1) < GRID[low] * slack).all()
    assert (peer.cdf(k[low]) * slack >= GRID[low]).all()
    assert (peer.sf(k[~low] - 1) * slack > 1 - GRID[~low]).all()
    assert (peer.sf(k[~low]) <= (1 - GRID[~low]) * slack + 2**-53).all()


@cases(DISCRETE)
def test_discrete_probabilities_are_scipys(dist, peer):
    k = peer.ppf(GRID[4:-4])
    # For 10**9 fair tosses, SciPy 1.15's cdf at the middle is 1e-8 from what symmetry gives.
    rough = dist.variance > 1e8 and np.lib.NumpyVersion(version("scipy")) < "1.17.0"
    close(dist.cdf(k + 0.5), peer.cdf(k), 1e-5 if rough else 1e-9)
    close(dist.pmf(k), peer.pmf(k), 1e-5 if rough else 1e-8)
    assert not dist.pmf([*(k + 0.5), dist.support[0] - 1, math.inf]).any()


@cases(CONTINUOUS + DISCRETE)
def test_moments_and_support_are_scipys(dist, peer):
    close([dist.mean, dist.variance, dist.std], [peer.mean(), peer.var(), peer.std()], 1e-7)
    assert dist.support == peer.support()


@pytest.mark.parametrize("mean", [1e8, 1e8 + 1, 1e9])
def test_a_huge_poisson_against_the_sum_of_its_terms(mean, either_path):
    # SciPy's own cdf is off by whole percents in the tails at this size.
    reach = 12 * math.isqrt(int(mean))
    k = np.arange(mean - reach, mean + reach)
    terms = np.exp(np.cumsum(-np.log1p((k - mean) / mean)))
    cdf = np.cumsum(terms) / terms.sum()
    u = GRID[:-4]
    assert v.poisson(mean).quantile(u).tolist() == k[np.searchsorted(cdf, u)].tolist()
    close(v.poisson(mean).cdf(k[reach // 3 :: 997]), cdf[reach // 3 :: 997], 1e-8)


def test_beta_quantiles_where_scipy_finds_none():
    close(v.beta(2, 5).quantile(1e-300), math.sqrt(1e-300 / 15))
    close(v.beta(0.05568125089002659, 0.05568125089002659).quantile(0.5 - 2**-54), 0.5)


def test_a_small_binomial_is_exact():
    reached = [float(Fraction(sum(math.comb(5, i) for i in range(k + 1)), 32)) for k in range(6)]
    assert v.binomial(5, 0.5).cdf(range(6)).tolist() == reached
    assert list(v.binomial(5, 0.5)(reached)) == list(range(6))


def powers(low, high):
    return st.floats(low, high).map(lambda exponent: 10.0**exponent)


def signed(sizes):
    return st.one_of(st.just(0.0), sizes, sizes.map(float.__neg__))


scales, shapes = powers(-100, 100), powers(-2, 4)
chances = st.one_of(st.floats(0, 1), powers(-15, 0), powers(-15, 0).map(lambda p: 1 - p))
counts = powers(0, 15).map(int)
intervals = st.builds(lambda at, size: (at * size, (at + 1) * size), signed(powers(-3, 6)), scales)
WIDE = {
    "uniform": intervals.map(lambda ends: v.uniform(*ends)),
    "triangular": st.builds(
        lambda e, share: v.triangular(e[0], min(e[0] + share * (e[1] - e[0]), e[1]), e[1]),
        intervals,
        chances,
    ),
    "exponential": st.builds(v.exponential, scales),
    "weibull": st.builds(v.weibull, shapes, scales),
    "pareto": st.builds(v.pareto, powers(-1, 4), scales),
    "normal": st.builds(v.normal, signed(scales), scales),
    "lognormal": st.builds(v.lognormal, st.floats(-100, 100), powers(-6, 1)),
    "gamma": st.builds(v.gamma, shapes, scales),
    "erlang": st.builds(v.erlang, powers(0, 5).map(int), scales),
    "beta": st.builds(v.beta, shapes, shapes),
    "geometric": st.builds(v.geometric, powers(-15, 0)),
    "poisson": st.builds(v.poisson, powers(-15, 6) | powers(8.01, 15)),
    "binomial": st.builds(v.binomial, counts, chances),
    "discrete_uniform": st.builds(
        lambda low, n: v.discrete_uniform(low, low + n - 1), st.integers(-(10**9), 10**9), counts
    ),
    "empirical": st.builds(
        v.empirical,
        st.lists(st.integers(-9, 9) | st.floats(-1e6, 1e6)).map(lambda xs: [*xs, 0, 1]),
        interpolate=st.booleans(),
    ),
    "truncated": st.builds(
        lambda dist, low, high: v.truncated(dist, dist.quantile(low), dist.quantile(high)),
        distributions(),
        st.floats(0, 0.45),
        st.floats(0.55, 1),
    ),
}
wide = pytest.mark.parametrize("family", WIDE)


@wide
@given(data=st.data(), uniforms=uniform_lists(min_size=1, max_size=30), compiled=st.booleans())
def test_quantiles_lie_in_the_support_and_never_fall(family, data, uniforms, compiled):
    dist = data.draw(WIDE[family])
    with forced(compiled):
        x = dist.quantile(sorted(uniforms))
        values = pf.to_array(dist(uniforms))
    low, high = dist.support
    assert ((low <= x) & (x <= high)).all()
    assert ((low <= values) & (values <= high) & np.isfinite(values)).all()
    x = x[np.isfinite(x)]
    rounding = 0 if dist.is_discrete else 1e-13 * np.abs(x[1:]) + 1e-300
    assert (x[1:] + rounding >= x[:-1]).all()


@wide
@given(data=st.data(), uniforms=uniform_lists(min_size=1, max_size=30), compiled=st.booleans())
def test_the_cdf_undoes_the_quantile(family, data, uniforms, compiled):
    dist, u = data.draw(WIDE[family]), np.clip(uniforms, 2**-53, 1 - 2**-53)
    with forced(compiled):
        x = dist.quantile(u).astype(float)
    # The true quantile lies between the neighbours of x: whole numbers, or floats a few apart.
    step = 1e-13 * np.abs(x) + 1e-300 * max(dist.quantile(0.9), 1)
    if family in ("triangular", "empirical", "truncated"):  # these measure from an end
        step += 1e-15 * np.abs(dist.quantile([0.001, 0.999])).max()
    slack = 1e-9 * np.minimum(u, 1 - u) + (1e-15 if family == "truncated" else 4e-16 * u)
    assert (dist.cdf(x - step) <= u + slack).all()
    assert (dist.cdf(x + step) >= u - slack).all()


@given(distributions(discrete=True), st.floats(1e-6, 1 - 1e-6), st.booleans())
def test_a_cumulative_probability_gives_its_own_count(dist, u, compiled):
    k = dist.quantile(u)
    reached = dist.cdf(k)
    with forced(compiled):
        assert reached == 1 or dist.quantile([reached] * 300).tolist() == [k] * 300
    assert reached == 1 or dist.quantile(reached) == k


@given(powers(8.01, 15), st.floats(1e-9, 0.999), st.booleans())
def test_and_so_for_a_poisson_too_wide_to_tabulate(mean, u, compiled):
    dist = v.poisson(mean)
    k = dist.quantile(u)
    edge = [dist.cdf(k), math.nextafter(dist.cdf(k), 1)]
    with forced(compiled):
        assert dist.quantile(edge).tolist() == list(dist(edge)) == [k, k + 1]


@given(scales, shapes, st.floats(1e-300, 1 - 2**-53) | powers(-300, -1), st.booleans())
def test_closed_forms_are_scipys_for_any_parameters(scale, shape, u, compiled):
    with forced(compiled):
        close(v.exponential(1 / scale).quantile([u]), stats.expon.ppf(u, scale=scale))
        close(v.normal(0, scale).quantile([u]), scale * special.ndtri(u))
        close(v.weibull(shape).quantile([u]), stats.weibull_min.ppf(u, shape))
        close(v.pareto(shape + 0.1).quantile([u]), stats.pareto.ppf(u, shape + 0.1))


@pytest.mark.parametrize("shape", [0.01, 0.3, 1, 1.5, 200, 1e9])
def test_the_compiled_weibull_is_its_definition_on_every_scale(shape):
    dist, u = v.weibull(shape, 3), np.append(np.geomspace(1e-320, 1, 3000), [0, *(1 - GRID)])
    with forced(True):
        close(pf.to_array(dist(u)), list(dist(u)), 1e-13)


@pytest.mark.parametrize("shape", [0.3, 1, 2, 7, 10**4, 10**7])
def test_gamma_quantiles_in_bulk_are_scipys(shape):
    u = np.append(special.ndtr(np.linspace(-8, 8, 10_000)), [0, 1e-300])
    with forced(True):
        close(v.gamma(shape, 3).quantile(u), stats.gamma.ppf(u, shape, scale=3), 1e-13)


def test_methods_keep_the_shape_of_their_argument():
    dist, grid = v.poisson(4), np.full((2, 3), 0.5)
    assert {method(grid).shape for method in (dist.quantile, dist.cdf, dist.pmf)} == {(2, 3)}
    scalars = dist.quantile(np.float32(0.5)), dist.cdf(2), dist.pmf(np.int8(2))
    assert list(map(type, scalars)) == [int, float, float]

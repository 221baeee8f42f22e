"""One or more of every kind of stage, for the tests that hold for all of them."""

import math
from itertools import product

import numpy as np
import scipy.stats

import prngfp as pf

v = pf.variates
UNIFORMS = pf.to_array(pf.uniforms(pf.mt19937(11)), 1200).tolist()
ALPHA = 1e-4
U = np.array([1e-9, 1e-6, 1e-3, *np.linspace(0.02, 0.98, 25), 1 - 1e-3, 1 - 1e-6])


def ramp(x):
    return 2 * x


def bell(x):
    return math.exp(-x * x / 2)


def logit(u):
    return math.log(u / (1 - u))


def tide(t):
    return 2 + math.sin(t)


def halving(k):
    return 0.5**k


# One uniform gives one value, and a higher uniform never a lower value.
INVERTED = {
    "uniform": v.uniform(-1, 40),
    "exponential": v.exponential(2),
    "weibull": v.weibull(1.5, 3),
    "pareto": v.pareto(4.5, 2),
    "triangular": v.triangular(-1, 0, 3),
    "normal": v.normal(1, 2),
    "lognormal": v.lognormal(0.5, 0.75),
    "erlang": v.erlang(3, 2),
    "bernoulli": v.bernoulli(0.3),
    "geometric": v.geometric(0.2),
    "poisson": v.poisson(4),
    "poisson, huge": v.poisson(1e9),
    "binomial": v.binomial(10, 0.3),
    "binomial, large": v.binomial(1000, 0.7),
    "binomial, huge": v.binomial(10**9, 0.5),
    "discrete_uniform": v.discrete_uniform(-2, 7),
    "discrete": v.discrete([1, 2.5, 4], [3, 2, 1]),
    "empirical": v.empirical([7, 1, 3, 3, 9]),
    "empirical, interpolated": v.empirical([7, 1, 3, 9], interpolate=True),
    "truncated": v.truncated(v.normal(0, 1), -1, 2),
    "truncated, far": v.truncated(v.normal(0, 1), 10),
    "truncated, counts": v.truncated(v.poisson(4), 1),
    "inverse": v.inverse(logit),
    "from_scipy": v.from_scipy(scipy.stats.t(df=7)),
    "from_scipy, counts": v.from_scipy(scipy.stats.nbinom(5, 0.4)),
    "from_density": v.from_density(bell),
}
REJECTING = {
    "gamma": v.gamma(2.5, 2),
    "gamma, small": v.gamma(0.4),
    "beta": v.beta(2, 5),
    "beta, small": v.beta(0.7, 0.4),
    "discrete_uniform, wide": v.discrete_uniform(-5, 3 * 10**9),
    "accept_reject": v.accept_reject(ramp, proposal=v.uniform(0, 1), bound=2),
    "accept_reject, tail": v.accept_reject(bell, proposal=v.exponential(1), bound=1.65),
    "accept_reject, counts": v.accept_reject(halving, proposal=v.geometric(0.3), bound=2),
}
NUMERIC = INVERTED | REJECTING
STAGES = NUMERIC | {
    "discrete, objects": v.discrete(["Boca", ("River", 1), None], [40, 10, 5]),
    "multivariate_normal": v.multivariate_normal([0, 5, 1], [[4, 2, 0], [2, 3, -1], [0, -1, 2]]),
    "poisson_process": v.poisson_process(3, start=1),
    "poisson_process, ending": v.poisson_process(3, end=100),
    "poisson_process, thinned": v.poisson_process(tide, bound=3),
    "sample": v.sample("abcdefg", 3),
    "sample, wide": v.sample(range(10**12), 2),
    "shuffle": v.shuffle([3, 1, 4, 5]),
}


def draws(stage, n, seed=1):
    return pf.to_array(stage(pf.uniforms(pf.pcg64(seed))), n)


def assert_same(got, expected):
    """Equal types and values, or for floats the 1e-12 that the block path is allowed."""
    assert list(map(type, got)) == list(map(type, expected))
    first = expected[0] if expected else None
    if type(first[0] if type(first) is tuple else first) is float:
        np.testing.assert_allclose(got, expected, rtol=1e-12, atol=1e-300)
    else:
        assert got == expected


def check_blocks(stage, width):
    """A block equals the items, on trials that pair the ends of [0, 1] in every way, and others."""
    ends = [0.0, 5e-324, 1e-305, 2**-53, 1e-9, 0.25, 0.5, 0.5 + 2**-53, 1 - 1e-9, 1 - 2**-53, 1.0]
    uniforms = np.append(list(product(ends, repeat=width)), UNIFORMS)
    assert_same(pf.to_array(stage(uniforms)).tolist(), list(stage(uniforms.tolist())))

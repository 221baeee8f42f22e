"""Every variate gives the values that it gave in the release, from as many uniforms."""

import math

import pytest
import scipy.stats  # noqa: F401 (the cases use it)

import prngfp as pf
from tests.released import pins
from tests.released.pins import attempt

v = pf.variates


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


STAGES = [
    "v.uniform(-1, 40)",
    "v.exponential(2)",
    "v.weibull(1.5, 3)",
    "v.pareto(4.5, 2)",
    "v.triangular(-1, 0, 3)",
    "v.normal(1, 2)",
    "v.lognormal(0.5, 0.75)",
    "v.erlang(3, 2)",
    "v.bernoulli(0.3)",
    "v.geometric(0.2)",
    "v.poisson(4)",
    "v.poisson(1e9)",
    "v.binomial(10, 0.3)",
    "v.binomial(1000, 0.7)",
    "v.binomial(10**9, 0.5)",
    "v.discrete_uniform(-2, 7)",
    "v.discrete([1, 2.5, 4], [3, 2, 1])",
    "v.empirical([7, 1, 3, 3, 9])",
    "v.empirical([7, 1, 3, 9], interpolate=True)",
    "v.truncated(v.normal(0, 1), -1, 2)",
    "v.truncated(v.normal(0, 1), 10)",
    "v.truncated(v.poisson(4), 1)",
    "v.inverse(logit)",
    "v.from_scipy(scipy.stats.t(df=7))",
    "v.from_scipy(scipy.stats.nbinom(5, 0.4))",
    "v.from_density(bell)",
    "v.gamma(2.5, 2)",
    "v.gamma(0.4)",
    "v.beta(2, 5)",
    "v.beta(0.7, 0.4)",
    "v.discrete_uniform(-5, 3 * 10**9)",
    "v.accept_reject(ramp, proposal=v.uniform(0, 1), bound=2)",
    "v.accept_reject(bell, proposal=v.exponential(1), bound=1.65)",
    "v.accept_reject(halving, proposal=v.geometric(0.3), bound=2)",
    "v.discrete(['Boca', ('River', 1), None], [40, 10, 5])",
    "v.multivariate_normal([0, 5, 1], [[4, 2, 0], [2, 3, -1], [0, -1, 2]])",
    "v.poisson_process(3, start=1)",
    "v.poisson_process(3, end=100)",
    "v.poisson_process(tide, bound=3)",
    "v.sample('abcdefg', 3)",
    "v.sample(range(10**12), 2)",
    "v.shuffle([3, 1, 4, 5])",
    "v.normal()",
    "v.discrete({'a': 40, 'b': 10})",
    "v.from_density(math.sin, 0, math.pi)",
    "v.truncated(v.gamma(2.5), 1, 4)",
    "v.r.runif(2, 5)",
    "v.r.rexp(3)",
    "v.r.rnorm(1, 2)",
    "v.r.sample(10)",
    "v.r.sample(range(1000), 3, replace=True)",
    "v.r.sample([5, 6, 7, 8], 3, prob=[0.1, 0.4, 0.2, 0.3])",
]
JAVA = [
    *(f"v.java.next_{kind}()" for kind in ["boolean", "double", "float", "gaussian"]),
    *(f"v.java.next_{kind}()" for kind in ["int", "long"]),
    "v.java.next_int(100)",
    "v.java.next_int(2**30 + 1)",
    "v.java.shuffle(range(6))",
]


def draws(stage, uniforms=None):
    """Four values one at a time, some of the next 2000 in bulk, and the uniform that follows."""
    uniforms = uniforms or pins.source()
    values = stage(uniforms)
    items, block = pins.first(4, values), pf.to_array(values, 2000)
    return [repr(stage), items, block[249::250], block.shape, block.dtype.kind, next(uniforms)]


def law(dist):
    if not isinstance(dist, pf.variates.Distribution):
        return {}
    found = {name: attempt(getattr, dist, name) for name in ["mean", "variance", "support"]}
    points = attempt(list, map(dist.quantile, [0.01, 0.4, 0.97])) or []
    density = dist.pmf if dist.is_discrete else dist.pdf
    found |= {
        "is_discrete": dist.is_discrete,
        "quantile": points or None,
        "cdf": attempt(list, map(dist.cdf, points)) or None,
        "density": attempt(list, map(density, points)) or None,
    }
    return {name: value for name, value in found.items() if value is not None}


DRAWS = [f"draws({stage})" for stage in STAGES]
DRAWS += [f"draws({stage}, pf.integers(pf.presets.java(42)))" for stage in JAVA]
LAWS = [f"law({stage})" for stage in STAGES if not stage.startswith("v.r.")]
CASES = DRAWS + LAWS


@pins.each(DRAWS)
@pytest.mark.usefixtures("either_path")
def test_draws(case):
    pins.check("variates", case, globals())


@pins.each(LAWS)
def test_laws(case):
    pins.check("variates", case, globals())

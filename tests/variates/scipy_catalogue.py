"""Every univariate distribution of SciPy, in both of its interfaces, as functions that build it."""

from functools import partial

import numpy as np
from scipy import stats
from scipy.stats._distr_params import distcont, distdiscrete  # the parameters that SciPy tests with

N, U = stats.Normal, stats.Uniform
_LISTED = [(name, shapes) for name, shapes in [*distcont, *distdiscrete] if isinstance(name, str)]
# `make_distribution` refuses these.
_OLD_ONLY = {"levy_stable", "vonmises", "hypergeom", "poisson_binom"}
_OLD_ONLY |= {"nchypergeom_fisher", "nchypergeom_wallenius"}


def _made(name, shapes):
    family = getattr(stats, name)
    names = (family.shapes or "").replace(",", " ").split()
    return stats.make_distribution(family)(**dict(zip(names, shapes, strict=True)))


class _Ramp:
    """A user's own family, given by its density alone."""

    __make_distribution_version__ = "1.16.0"
    parameters = {"top": (0, np.inf)}  # noqa: RUF012
    support = (0, "top")

    def pdf(self, x, top):
        return 2 * x / top**2


class _Laplace(stats.rv_continuous):
    def _pdf(self, x):
        return np.exp(-np.abs(x)) / 2


class _Halving(stats.rv_discrete):
    def _pmf(self, k):
        return 0.5 ** (k + 1.0)


FROZEN = {f"{name}{tuple(x)}": partial(getattr(stats, name), *x) for name, x in _LISTED}
MADE = {
    f"made {name}{tuple(x)}": partial(_made, name, x)
    for name, x in _LISTED
    if name not in _OLD_ONLY
}
COMPOSED = {
    "Normal": N,
    "Uniform": lambda: U(a=2, b=3),
    "Logistic": lambda: stats.Logistic(),
    "Binomial": lambda: stats.Binomial(n=10, p=0.3),
    "abs": lambda: stats.abs(N()),
    "abs, off centre": lambda: stats.abs(N(mu=1, sigma=2)),
    "abs, bounded": lambda: stats.abs(U(a=-1, b=3)),
    "abs, shifted": lambda: 2 * stats.abs(N()) + 1,
    "abs, mirrored": lambda: -stats.abs(N()),
    "square": lambda: N() ** 2,
    "cube": lambda: N() ** 3,
    "exp": lambda: stats.exp(N()),
    "log": lambda: stats.log(U(a=0, b=1)),
    "log of abs": lambda: stats.log(stats.abs(N())),
    "power of 2": lambda: 2 ** N(),
    "reciprocal": lambda: 1 / U(a=1, b=2),
    "affine": lambda: 3 - 2 * N(),
    "truncated": lambda: stats.truncate(N(), -1, 2),
    "truncated tail": lambda: stats.truncate(N(), lb=3),
    "truncated head": lambda: stats.truncate(N(), ub=0),
    "truncated abs": lambda: stats.truncate(stats.abs(N()), lb=1),
    "order statistic": lambda: stats.order_statistic(N(), r=2, n=5),
    "mixture": lambda: stats.Mixture([N(mu=-2, sigma=1), N(mu=3, sigma=0.5)], weights=[0.3, 0.7]),
    "mixture with a gap": lambda: stats.Mixture([U(a=0, b=1), U(a=2, b=3)], weights=[0.4, 0.6]),
    "mixture with abs": lambda: stats.Mixture([stats.abs(N()), stats.exp(N())]),
    "own, made": lambda: stats.make_distribution(_Ramp())(top=2.0),
    "own, continuous": lambda: _Laplace(name="own")(),
    "own, discrete": lambda: _Halving(name="own")(),
    "histogram": lambda: stats.rv_histogram(([1, 0, 3], [0, 1, 2, 3]), density=False),
    "table": lambda: stats.rv_discrete(values=([1, 4, 6], [0.25, 0.5, 0.25])),
    "moved and scaled": lambda: stats.halfnorm(loc=-5, scale=1e-3),
    "moved count": lambda: stats.poisson(3, loc=-2),
    "moved by a half": lambda: stats.poisson(3, loc=0.5),
    "huge count": lambda: stats.poisson(1e9),
    "unfrozen": lambda: stats.norm,
}
EVERY = FROZEN | MADE | COMPOSED

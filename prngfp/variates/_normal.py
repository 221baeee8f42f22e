"""The normal and lognormal distributions, by inversion."""

import math

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.call import call
from prngfp._workings.text import Text
from prngfp.variates._distribution import Distribution, Probabilities, Quantiles
from prngfp.variates._numerics.arguments import ONE, ZERO, check_moments
from prngfp.variates._numerics.curves import special
from prngfp.variates._numerics.elementary import exps
from prngfp.variates._numerics.normal_scores import normals, standard_normal
from prngfp.variates._numerics.normal_table import quick_normals

_FARTHEST = 8.3  # above |z| for every u that a stream reads
_ROOT_TWO_PI = math.sqrt(2 * math.pi)


@settings_first("uniforms")
def normal(mean: float = 0.0, std: float = 1.0) -> Distribution[float]:
    """The normal distribution, by inversion: one uniform per value.

    >>> list(normal(mean=100, std=15)([0.5, 0.975]))
    [100.0, 129.399459768...]

    See also: `lognormal`, `multivariate_normal`, `truncated`.
    """
    mean, std = checks.real("mean", mean), checks.positive("std", std)
    return Distribution(
        call(normal, mean=mean, std=std),
        Quantiles(
            many=lambda u: normals(u, mean, std),
            one=lambda u: mean + std * standard_normal(u),
            upper=lambda s: normals(s, mean, -std),
            for_streams=lambda u: quick_normals(u, mean, std),
            overflows=abs(mean) + _FARTHEST * std == math.inf,
            formula=lambda u: Text("${mean} + {std} * Phi^(-1)({u})$", u=u, mean=mean, std=std),
        ),
        Probabilities(
            cdf=lambda x: special().ndtr((x - mean) / std),
            density=lambda x: _bell((x - mean) / std) / std,
            survival=lambda x: special().ndtr((mean - x) / std),
        ),
        support=(-math.inf, math.inf),
        moments=lambda: (mean, std * std),
    )


@settings_first("uniforms")
def lognormal(
    mu: float = ZERO, sigma: float = ONE, *, mean: float | None = None, std: float | None = None
) -> Distribution[float]:
    """`exp` of a normal variate. `mu` and `sigma` are the mean and std of the logarithm.

    Or give the `mean` and `std` of the values themselves.

    >>> lognormal(mu=0, sigma=0.5).quantile(0.5), round(lognormal(mean=10, std=3).std, 9)
    (1.0, 3.0)
    """
    if mean is not None or std is not None:
        mean, std = check_moments({"mu": mu, "sigma": sigma}, mean=mean, std=std)
        variance = math.log1p(checks.real("std / mean", std / mean, 1e-150, 1e150) ** 2)
        return lognormal(math.log(mean) - variance / 2, math.sqrt(variance))
    mu, sigma = checks.real("mu", mu), checks.positive("sigma", sigma)

    def quantiles(u: Floats) -> Floats:
        zero = u == 0.0
        if zero.any():
            return np.where(zero, 0.0, quantiles(np.where(zero, 0.5, u)))
        return exps(normals(u, mu, sigma))

    def moments() -> tuple[float, float]:
        spread = sigma * sigma
        return np.exp(mu + spread / 2), -np.expm1(-spread) * np.exp(2 * (mu + spread))

    def score(x: Floats) -> Floats:
        return (np.log(x) - mu) / sigma

    return Distribution(
        call(lognormal, mu=mu, sigma=sigma),
        Quantiles(
            many=quantiles,
            one=lambda u: math.exp(mu + sigma * standard_normal(u)) if u else 0.0,
            upper=lambda s: np.exp(normals(s, mu, -sigma)),
            overflows=mu + _FARTHEST * sigma > 709,
            formula=lambda u: Text("$exp({a} + {b} * Phi^(-1)({u}))$", u=u, a=mu, b=sigma),
        ),
        Probabilities(
            cdf=lambda x: special().ndtr(score(x)),
            density=lambda x: np.where(x > 0, _bell(score(x)) / sigma / x, 0.0),
            survival=lambda x: special().ndtr(-score(x)),
        ),
        support=(0.0, math.inf),
        moments=moments,
    )


def _bell(z: Floats) -> Floats:
    return np.exp(-0.5 * z * z) / _ROOT_TWO_PI

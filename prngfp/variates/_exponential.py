"""The exponential distribution, and the two that are functions of it: Weibull and Pareto."""

import math
from math import log1p
from typing import Any

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.call import call
from prngfp._workings.text import Text
from prngfp.variates._distribution import Distribution, Probabilities, Quantiles
from prngfp.variates._numerics.arguments import ONE, check_moments
from prngfp.variates._numerics.curves import HIGHEST, special
from prngfp.variates._numerics.elementary import exponentials, exps, powers

_FARTHEST = 37.0  # above -log(1 - u) for every u that a stream reads
_LOG_LARGEST = 709.0


@settings_first("uniforms")
def exponential(rate: float = ONE, *, mean: float | None = None) -> Distribution[float]:
    """The time between events that come `rate` to a unit of time: `-log(1 - u) / rate`.

    >>> list(exponential(rate=2)([0.0, 0.5]))
    [0.0, 0.34657359027997...]
    >>> exponential(mean=4)
    exponential(rate=0.25)

    See also: `erlang`, `poisson_process`.
    """
    if mean is not None:
        (mean,) = check_moments({"rate": rate}, mean=mean)
        return exponential(checks.real("1 / mean", 1 / mean))
    rate = checks.positive("rate", rate)
    mean = checks.real("1 / rate", 1 / rate)
    return Distribution(
        call(exponential, rate=rate),
        Quantiles(
            many=lambda u: exponentials(u, mean),
            one=lambda u: -log1p(-u if u < 1.0 else -HIGHEST) * mean,
            upper=lambda s: -np.log(s) * mean,
            reads_ends=True,
            overflows=_FARTHEST * mean == math.inf,
            formula=lambda u: Text("$-ln(1 - {u}) / {rate}$", u=u, rate=rate),
        ),
        Probabilities(
            cdf=lambda x: -np.expm1(-rate * x),
            density=lambda x: rate * np.exp(-rate * x),
            survival=lambda x: np.exp(-rate * x),
        ),
        support=(0.0, math.inf),
        moments=lambda: (mean, mean * mean),
    )


@settings_first("uniforms")
def weibull(shape: float, scale: float = 1.0) -> Distribution[float]:
    """A time to failure: `scale * (-log(1 - u)) ** (1 / shape)`.

    >>> weibull(shape=2, scale=10).quantile(0.5)
    8.3255461115769...
    """
    shape, scale = checks.positive("shape", shape), checks.positive("scale", scale)
    power = checks.real("1 / shape", 1 / shape)

    def pdf(x: Floats) -> Any:
        z = x / scale
        return shape / scale * np.exp(special().xlogy(shape - 1, z) - z**shape)

    return Distribution(
        call(weibull, shape=shape, scale=scale),
        Quantiles(
            many=lambda u: powers(exponentials(u), power, scale),
            one=lambda u: scale * (-log1p(-u if u < 1.0 else -HIGHEST)) ** power,
            upper=lambda s: scale * (-np.log(s)) ** power,
            reads_ends=True,
            overflows=_overflows(scale, math.log(_FARTHEST) * power),
            formula=lambda u: Text("${a} * (-ln(1 - {u}))^(1/{b})$", u=u, a=scale, b=shape),
        ),
        Probabilities(
            cdf=lambda x: -np.expm1(-((x / scale) ** shape)),
            density=pdf,
            survival=lambda x: np.exp(-((x / scale) ** shape)),
        ),
        support=(0.0, math.inf),
        moments=lambda: _weibull_moments(power, scale),
    )


@settings_first("uniforms")
def pareto(shape: float, scale: float = 1.0) -> Distribution[float]:
    """A power-law tail from `scale` up: `scale / (1 - u) ** (1 / shape)`.

    This is SciPy's `pareto`. NumPy's is this one less 1.

    >>> pareto(shape=2, scale=3).cdf(6)
    0.75
    """
    shape, scale = checks.positive("shape", shape), checks.positive("scale", scale)
    power = checks.real("1 / shape", 1 / shape)

    def moments() -> tuple[float, float]:
        mean = scale * shape / (shape - 1) if shape > 1 else math.inf
        return mean, mean * mean / (shape * (shape - 2)) if shape > 2 else math.inf

    return Distribution(
        call(pareto, shape=shape, scale=scale),
        Quantiles(
            many=lambda u: exps(exponentials(u, power), scale),
            one=lambda u: scale * math.exp(-log1p(-u if u < 1.0 else -HIGHEST) * power),
            upper=lambda s: scale * s**-power,
            reads_ends=True,
            overflows=_overflows(scale, _FARTHEST * power),
            formula=lambda u: Text("${a} / (1 - {u})^(1/{b})$", u=u, a=scale, b=shape),
        ),
        Probabilities(
            cdf=lambda x: -np.expm1(-shape * np.log1p((x - scale) / scale)),
            density=lambda x: shape / x * (scale / x) ** shape,
            survival=lambda x: (scale / x) ** shape,
        ),
        support=(scale, math.inf),
        moments=moments,
    )


def _overflows(scale: float, log_factor: float) -> bool:
    return max(math.log(scale), 0.0) + log_factor > _LOG_LARGEST


def _weibull_moments(power: float, scale: float) -> tuple[float, float]:
    mean = scale * special().gamma(1 + power)
    if power > 0.01:
        spread = math.lgamma(1 + 2 * power) - 2 * math.lgamma(1 + power)
    else:  # the same as a series, since the two terms cancel
        spread = sum(special().zeta(k) * (2**k - 2) / k * (-power) ** k for k in range(2, 12))
    return mean, mean * mean * np.expm1(spread)

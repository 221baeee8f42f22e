"""The triangular distribution, by inversion."""

import math

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.call import call
from prngfp._workings.text import Text
from prngfp.variates._distribution import Distribution, Probabilities, Quantiles
from prngfp.variates._numerics.arguments import check_interval
from prngfp.variates._numerics.curves import blockwise


@settings_first("uniforms")
def triangular(low: float, mode: float, high: float) -> Distribution[float]:
    """A density that rises in a straight line from `low` to `mode`, and falls to `high`.

    >>> list(triangular(0, 1, 2)([0.125, 0.5, 0.875]))
    [0.5, 1.0, 1.5]
    """
    low, high = check_interval(low, high)
    width = checks.real("high - low", high - low)
    mode = checks.real("mode", mode, low, high)
    rise, fall = (mode - low) / width, (high - mode) / width  # the probability on each side

    def quantile(u: float) -> float:
        return _triangular.function(u, low, mode, high, rise, fall)

    def quantiles(u: Floats) -> Floats:
        if _triangulars.repays(len(u) * 3e-7):
            return _triangulars(u, low, mode, high, rise, fall)
        return blockwise(quantile)(u)

    def formula(u: float) -> Text:
        if u < rise or fall == 0.0:
            k = width * (mode - low)
            return Text("${a} + sqrt({k} * {u})$, for ${u} <= {p}$", u=u, a=low, k=k, p=rise)
        k = width * (high - mode)
        return Text("${b} - sqrt({k} * (1 - {u}))$, for ${u} >= {p}$", u=u, b=high, k=k, p=rise)

    def cdf(x: Floats) -> Floats:
        left, right = (x - low) / width, (high - x) / width
        return np.where(x < mode, left * left / rise, 1 - right * right / fall)

    def pdf(x: Floats) -> Floats:
        sides = [(x - low) / (mode - low), (high - x) / (high - mode)]
        return 2 / width * np.select([x < mode, x > mode], sides, 1.0)

    return Distribution(
        call(triangular, low=low, mode=mode, high=high),
        Quantiles(quantiles, quantile, formula=formula),
        Probabilities(cdf, pdf),
        support=(low, high),
        moments=lambda: (low + width * ((1 + rise) / 3), width * width * (1 - rise * fall) / 18),
    )


@kernel
def _triangular(u: float, low: float, mode: float, high: float, rise: float, fall: float) -> float:
    rising = u < rise or fall == 0.0
    reach = (high - low) * math.sqrt(u * rise if rising else (1.0 - u) * fall)
    return min(low + reach, mode) if rising else max(high - reach, mode)


@kernel
def _triangulars(
    u: Floats, low: float, mode: float, high: float, rise: float, fall: float
) -> Floats:
    x = np.empty(len(u))
    for i in range(len(u)):
        x[i] = _triangular(u[i], low, mode, high, rise, fall)
    return x

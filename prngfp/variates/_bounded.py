"""The uniform and triangular distributions."""

import math

import numpy as np

from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp.variates._distribution import Distribution, distribution
from prngfp.variates._law import Law, blockwise
from prngfp.variates._stage import recipe


def _interval(low: float, high: float) -> tuple[float, float, float]:
    low, high = checks.real("low", low), checks.real("high", high)
    if not low < high:
        raise ValueError(f"low must be below high, got low={low!r} and high={high!r}")
    return low, high, checks.real("high - low", high - low)


def uniform(low: float = 0.0, high: float = 1.0) -> Distribution[float]:
    """Every value from `low` to `high` equally: `low + (high - low) * u`.

    >>> list(uniform(1, 5)([0.0, 0.25, 1.0]))
    [1.0, 2.0, 5.0]

    See also: `discrete_uniform`, for integers.
    """
    low, high, width = _interval(low, high)

    def quantile(u: float) -> float:
        return low + width * u if u < 1.0 else high  # low + width may round away from high

    def quantiles(u: Floats) -> Floats:
        x = width * u
        x += low
        return x if low + width == high else np.where(u < 1.0, x, high)

    law = Law(
        support=(low, high),
        moments=lambda: (low + width / 2, width * width / 12),
        quantile=quantile,
        quantiles=quantiles,
        cdf=lambda x: (x - low) / width,
        density=lambda x: 1 / width,
    )
    return distribution(recipe(uniform, low=low, high=high), law)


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


def triangular(low: float, mode: float, high: float) -> Distribution[float]:
    """A density that rises in a straight line from `low` to `mode`, and falls to `high`.

    >>> list(triangular(0, 1, 2)([0.125, 0.5, 0.875]))
    [0.5, 1.0, 1.5]
    """
    low, high, width = _interval(low, high)
    mode = checks.real("mode", mode, low, high)
    rise, fall = (mode - low) / width, (high - mode) / width  # the probability on each side

    def quantile(u: float) -> float:
        return _triangular.function(u, low, mode, high, rise, fall)

    def quantiles(u: Floats) -> Floats:
        if _triangulars.repays(len(u) * 3e-7):
            return _triangulars(u, low, mode, high, rise, fall)
        return blockwise(quantile)(u)

    def cdf(x: Floats) -> Floats:
        left, right = (x - low) / width, (high - x) / width
        return np.where(x < mode, left * left / rise, 1 - right * right / fall)

    def pdf(x: Floats) -> Floats:
        sides = [(x - low) / (mode - low), (high - x) / (high - mode)]
        return 2 / width * np.select([x < mode, x > mode], sides, 1.0)

    law = Law(
        support=(low, high),
        moments=lambda: (low + width * ((1 + rise) / 3), width * width * (1 - rise * fall) / 18),
        quantile=quantile,
        quantiles=quantiles,
        cdf=cdf,
        density=pdf,
    )
    return distribution(recipe(triangular, low=low, mode=mode, high=high), law)

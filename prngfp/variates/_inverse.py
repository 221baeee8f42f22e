"""A distribution from a user's own quantile function."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.call import call
from prngfp.variates._distribution import Distribution, Probabilities, Quantiles
from prngfp.variates._numerics.arguments import value_at
from prngfp.variates._numerics.curves import HIGHEST, LOWEST, bisect, integrated_moments
from prngfp.variates._numerics.user_curves import values_at


@settings_first("uniforms")
def inverse(quantile: Callable[[float], float]) -> Distribution[float]:
    """The continuous distribution that has your `quantile` function: `map(quantile, uniforms)`.

    The function must not decrease. Its `cdf`, `pdf`, `mean` and `variance` are found numerically.

    >>> root = inverse(lambda u: u**0.5)
    >>> list(root([0.25, 1.0])), round(root.mean, 9)
    ([0.5, 1.0], 0.666666667)

    See also: `from_density`, `from_scipy`.
    """
    function = checks.function("quantile", quantile)
    values = values_at(function, "quantile")

    def one(u: float) -> float:
        x = value_at(function, "quantile", u)
        if not math.isfinite(x):
            raise ValueError(f"quantile must be finite inside (0, 1), got quantile({u!r}) = {x}")
        return x

    def many(u: Floats) -> Floats:
        x = values(u)
        for at in () if (finite := np.isfinite(x)).all() else np.flatnonzero(~finite):
            x[at] = one(float(u[at]))
        return x

    def cdf(x: Floats) -> Floats:
        u = bisect(lambda u: many(np.maximum(u, LOWEST)), x, LOWEST / 2)
        return np.where(u < LOWEST, 0.0, u)

    def pdf(x: Floats) -> Any:
        u = np.clip(cdf(x), 1e-12, 1 - 1e-12)
        step = np.maximum(1e-5 * np.minimum(u, 1 - u), 4 * np.spacing(u))
        return ((u + step) - (u - step)) / (many(u + step) - many(u - step))

    probes = [(u, one(u)) for u in (0.125, 0.25, 0.5, 0.75, 0.875)]
    for (u, x), (v, y) in pairwise(probes):
        if x > y:
            raise ValueError(
                f"quantile must not decrease, got quantile({u}) = {x} and quantile({v}) = {y}; "
                "for a formula such as -log(u), write 1 - u in place of u"
            )
    support = _end(function, 0.0), _end(function, 1.0)
    return Distribution(
        call(inverse, function),
        Quantiles(many, one),
        Probabilities(cdf, pdf),
        support=support,
        moments=lambda: integrated_moments(one, lambda s: one(min(1 - s, HIGHEST)), support),
    )


def _end(function: Callable[[float], Any], u: float) -> float:
    """The end of the support. A formula that fails at 0 or 1 has an unbounded tail there."""
    try:
        with np.errstate(all="ignore"):
            x = value_at(function, "quantile", u)
    except (ArithmeticError, ValueError):
        x = math.nan
    return x if math.isfinite(x) else math.copysign(math.inf, u - 0.5)

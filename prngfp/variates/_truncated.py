"""A distribution confined to an interval."""

import math
from typing import Any, TypeVar

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.call import Call, call
from prngfp.variates._distribution import (
    Discrete,
    Distribution,
    Probabilities,
    Quantiles,
    formulas_of,
    is_numeric,
    upper_tail_of,
)
from prngfp.variates._numerics.arguments import omit_defaults
from prngfp.variates._numerics.curves import HIGHEST, LOWEST, integrated_moments, itemwise
from prngfp.variates._numerics.table import from_table, weighted_moments

N = TypeVar("N", bound=float)

_LEAST_MASS = 1e-290  # so that its share of 2**-53 is still a float of full precision
_LEAST_MASS_BY_SUBTRACTION = 1e-9  # for an upper tail that is known only as 1 - cdf
_MOST_SUMMED = 10**7
_TINY = math.ulp(0.0)


@settings_first("uniforms")
def truncated(
    dist: Distribution[N], low: float = -math.inf, high: float = math.inf
) -> Distribution[N]:
    """`dist`, given that its value lies from `low` to `high`, both included.

    It inverts, so it reads one uniform per value however unlikely the interval is.

    >>> from prngfp.variates import normal
    >>> round(truncated(normal(0, 1), 10, 11).mean, 4)
    10.0981
    """
    formulas_of("dist", dist)
    low = checks.real("low", low, infinite=True)
    high = checks.real("high", high, low, infinite=True)
    if not is_numeric(dist):
        raise TypeError(f"dist must be a distribution of numbers that floats hold, got {dist!r}")
    if dist.is_discrete and not dist.values and dist.quantile(0.5) % 1:
        raise ValueError(
            f"dist must take whole values if it is discrete and no table, got {dist!r}"
        )
    if low == math.inf or high == -math.inf:
        raise _too_light(low, high, 0.0, _LEAST_MASS)
    origin = call(truncated, dist, **omit_defaults(low=low, high=high))
    return (_of_table if dist.values else _of_line)(origin, dist, low, high)


def _of_table(origin: Call, dist: Distribution[Any], low: float, high: float) -> Distribution[Any]:
    values = dist.values or ()
    points = np.array(values, np.float64)
    weights = np.where((low <= points) & (points <= high), dist.pmf(points), 0.0)
    if not weights.any():
        raise _too_light(low, high, 0.0, _LEAST_MASS)
    return from_table(origin, values, weights)


def _of_line(origin: Call, dist: Distribution[Any], low: float, high: float) -> Distribution[Any]:
    """Each tail is worked from its own end, so that an interval far out keeps its precision."""
    _, from_bottom, _ = formulas_of("dist", dist)
    exact_survival, from_top = upper_tail_of(dist)
    beyond = exact_survival or (lambda x: 1.0 - dist.cdf(x))
    first, last = max(low, dist.support[0]), min(high, dist.support[1])
    if dist.is_discrete:
        first = math.ceil(first) if math.isfinite(first) else first
        last = math.floor(last) if math.isfinite(last) else last
    edges = np.array([first - dist.is_discrete, last], np.float64)
    (below, up_to), (from_on, above) = dist.cdf(edges).tolist(), beyond(edges).tolist()
    in_upper_half = below > 0.5
    mass = max(from_on - above if in_upper_half else up_to - below, 0.0)
    least = _LEAST_MASS if exact_survival or not in_upper_half else _LEAST_MASS_BY_SUBTRACTION
    if mass < least:
        raise _too_light(low, high, mass, least)

    def locate(u: Floats, s: Floats) -> Any:
        """The quantile at u, which is 1 - s."""
        p = np.maximum(below + u * mass, _TINY)
        lower = p <= 0.5
        x = np.empty(len(u), np.int64 if dist.is_discrete else np.float64)
        x[lower] = from_bottom(p[lower])
        x[~lower] = from_top(np.maximum(above + s[~lower] * mass, _TINY))
        if math.isfinite(first):
            x[(x < first) | (u == 0)] = first
        if math.isfinite(last):
            x[(x > last) | (s == 0)] = last
        return x

    def quantiles(u: Floats) -> Any:
        return locate(u, 1 - u)

    def quantile(u: float) -> Any:
        if u in (0.0, 1.0):
            return last if u else first
        p = max(below + u * mass, _TINY)
        x = dist.quantile(p) if p <= 0.5 else itemwise(from_top)(max(above + (1 - u) * mass, _TINY))
        return min(max(x, first), last)

    def cdf(x: Floats) -> Any:
        inside = from_on - beyond(x) if in_upper_half else dist.cdf(x) - below
        return np.clip(inside / mass, 0.0, 1.0)

    def survival(x: Floats) -> Any:
        inside = beyond(x) - above if up_to > 0.5 else up_to - dist.cdf(x)
        return np.clip(inside / mass, 0.0, 1.0)

    with np.errstate(over="ignore"):
        farthest = quantiles(np.array([LOWEST, HIGHEST]))
    confined: Distribution[Any] = Distribution(
        origin,
        Quantiles(
            many=quantiles,
            one=quantile,
            upper=lambda s: locate(1 - s, s),
            overflows=bool(np.isinf(farthest).any()),
        ),
        Probabilities(
            cdf, lambda x: (dist.pmf if dist.is_discrete else dist.pdf)(x) / mass, survival
        ),
        support=(first, last),
        moments=lambda: _moments(confined),
        discrete=Discrete() if dist.is_discrete else None,
    )
    return confined


def _moments(dist: Distribution[Any]) -> tuple[float, float]:
    if dist.is_discrete:
        first, last = dist.quantile(LOWEST), dist.quantile(HIGHEST)
        if last - first < _MOST_SUMMED:
            counts = np.arange(first, last + 1, dtype=np.float64)
            return weighted_moments(counts, dist.pmf(counts))
    return integrated_moments(dist.quantile, itemwise(upper_tail_of(dist)[1]), dist.support)


def _too_light(low: float, high: float, mass: float, least: float) -> ValueError:
    return ValueError(
        f"low and high must enclose a probability of at least {least:g}, "
        f"got {mass:g} from low={low!r} to high={high!r}"
    )

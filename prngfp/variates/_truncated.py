"""A distribution confined to an interval."""

import math
from functools import partial
from typing import Any, TypeVar

import numpy as np

from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp.variates._distribution import Distribution, distribution, law_of
from prngfp.variates._inputs import HIGHEST, LOWEST
from prngfp.variates._law import Law, cdf_of, density_of, itemwise, survival_of, upper_quantiles_of
from prngfp.variates._moments import integrated_moments, weighted_moments
from prngfp.variates._stage import finite, recipe
from prngfp.variates._table import table_law

N = TypeVar("N", bound=float)

_LEAST_MASS = 1e-290  # so that its share of 2**-53 is still a float of full precision
_LEAST_MASS_BY_SUBTRACTION = 1e-9  # for an upper tail that is known only as 1 - cdf
_MOST_SUMMED = 10**7
_TINY = math.ulp(0.0)


def _too_light(low: float, high: float, mass: float, least: float) -> ValueError:
    return ValueError(
        f"low and high must enclose a probability of at least {least:g}, "
        f"got {mass:g} from low={low!r} to high={high!r}"
    )


def _of_table(law: Law, values: tuple[Any, ...], low: float, high: float) -> Law:
    points = np.array(values, np.float64)
    weights = np.where((low <= points) & (points <= high), density_of(law, points), 0.0)
    if not weights.any():
        raise _too_light(low, high, 0.0, _LEAST_MASS)
    return table_law(values, weights)


def _moments(law: Law) -> tuple[float, float]:
    if law.on_integers:
        first, last = law.quantile(LOWEST), law.quantile(HIGHEST)
        if last - first < _MOST_SUMMED:
            counts = np.arange(first, last + 1, dtype=np.float64)
            return weighted_moments(counts, density_of(law, counts))
    return integrated_moments(law)


def _of_line(law: Law, low: float, high: float) -> Law:
    """Each tail is worked from its own end, so that an interval far out keeps its precision."""
    first, last = max(low, law.support[0]), min(high, law.support[1])
    if law.on_integers:
        first = math.ceil(first) if math.isfinite(first) else first
        last = math.floor(last) if math.isfinite(last) else last
    edges = np.array([first - law.on_integers, last], np.float64)
    (below, up_to), (from_on, above) = cdf_of(law, edges).tolist(), survival_of(law, edges).tolist()
    in_upper_half = below > 0.5
    mass = max(from_on - above if in_upper_half else up_to - below, 0.0)
    least = _LEAST_MASS_BY_SUBTRACTION if in_upper_half and not law.survival else _LEAST_MASS
    if mass < least:
        raise _too_light(low, high, mass, least)
    from_top = partial(upper_quantiles_of, law)

    def located(u: Floats, s: Floats) -> Any:
        """The quantile at u, which is 1 - s."""
        p = np.maximum(below + u * mass, _TINY)
        lower = p <= 0.5
        x = np.empty(len(u), np.int64 if law.on_integers else np.float64)
        x[lower] = law.quantiles(p[lower])
        x[~lower] = from_top(np.maximum(above + s[~lower] * mass, _TINY))
        if math.isfinite(first):
            x[(x < first) | (u == 0)] = first
        if math.isfinite(last):
            x[(x > last) | (s == 0)] = last
        return x

    def quantiles(u: Floats) -> Any:
        return located(u, 1 - u)

    def quantile(u: float) -> Any:
        if u in (0.0, 1.0):
            return last if u else first
        p = max(below + u * mass, _TINY)
        x = law.quantile(p) if p <= 0.5 else itemwise(from_top)(max(above + (1 - u) * mass, _TINY))
        return min(max(x, first), last)

    def cdf(x: Floats) -> Any:
        inside = from_on - survival_of(law, x) if in_upper_half else cdf_of(law, x) - below
        return np.clip(inside / mass, 0.0, 1.0)

    def survival(x: Floats) -> Any:
        inside = survival_of(law, x) - above if up_to > 0.5 else up_to - cdf_of(law, x)
        return np.clip(inside / mass, 0.0, 1.0)

    with np.errstate(over="ignore"):
        farthest = quantiles(np.array([LOWEST, HIGHEST]))
    confined = Law(
        support=(first, last),
        moments=lambda: _moments(confined),
        quantile=quantile,
        quantiles=quantiles,
        cdf=cdf,
        density=lambda x: density_of(law, x) / mass,
        survival=survival,
        upper_quantiles=lambda s: located(1 - s, s),
        is_discrete=law.is_discrete,
        overflows=law.overflows or bool(np.isinf(farthest).any()),
    )
    return confined


def truncated(
    dist: Distribution[N], low: float = -math.inf, high: float = math.inf
) -> Distribution[N]:
    """`dist`, given that its value lies from `low` to `high`, both included.

    It inverts, so it reads one uniform per value however unlikely the interval is.

    >>> from prngfp.variates import normal
    >>> round(truncated(normal(0, 1), 10, 11).mean, 4)
    10.0981
    """
    law = law_of("dist", dist)
    low = checks.real("low", low, infinite=True)
    high = checks.real("high", high, low, infinite=True)
    if not law.is_numeric:
        raise TypeError(f"dist must be a distribution of numbers that floats hold, got {dist!r}")
    if low == math.inf or high == -math.inf:
        raise _too_light(low, high, 0.0, _LEAST_MASS)
    confined = _of_table(law, law.values(), low, high) if law.values else _of_line(law, low, high)
    return distribution(recipe(truncated, dist, low=finite(low), high=finite(high)), confined)

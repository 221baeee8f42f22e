"""A distribution from a user's density, by numerical inversion."""

import math
from collections.abc import Callable

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import Call, call
from prngfp.variates._distribution import Distribution, Probabilities, Quantiles
from prngfp.variates._numerics.arguments import check_interval, omit_defaults, value_at
from prngfp.variates._numerics.curves import Curve, Formula
from prngfp.variates._numerics.densities import FARTHEST, Cells, pieces_of, survey
from prngfp.variates._numerics.table import weighted_moments
from prngfp.variates._numerics.user_curves import values_at

_FAR = 100.0  # beyond it, a formula that overflows in an unbounded tail is read as 0


@settings_first("uniforms")
def from_density(
    pdf: Callable[[float], float], low: float = -math.inf, high: float = math.inf
) -> Distribution[float]:
    """The distribution whose density from `low` to `high` is in proportion to `pdf`.

    It is sampled by SciPy's numerical inversion: one uniform per value, and no bound to find.

    >>> ramp = from_density(lambda x: x, 0, 1)
    >>> round(ramp.quantile(0.25), 9), round(ramp.pdf(1), 9)
    (0.5, 2.0)

    See also: `accept_reject`, `inverse`.
    """
    checks.function("pdf", pdf)
    low, high = check_interval(low, high, infinite=True)
    origin = call(from_density, pdf, **omit_defaults(low=low, high=high))
    return invert_density(origin, pdf, "pdf", low, high, np.empty(0))


def invert_density(
    origin: Call, pdf: Formula, name: str, low: float, high: float, landmarks: Floats
) -> Distribution[float]:
    """`landmarks` are points near which the mass may lie, besides those that are always tried."""
    height, heights = _heights(pdf, name, low, high)
    with np.errstate(all="ignore"):
        cells = survey(heights, low, high, landmarks)
        total = float(cells.masses.sum())
        if total == 0:
            raise ValueError(
                f"{name} must be above 0 somewhere, but is 0 wherever it was tried from {low} to "
                f"{high}: if its peak is narrow, put low and high closer to it"
            )
        sides = [side for side, end in ((-1, low), (1, high)) if math.isinf(end)]  # unbounded
        if total == math.inf or any(_diverges(cells, 0, side) for side in sides):
            raise ValueError(f"{name} must have a finite integral from {low} to {high}")
        probabilities, pieces = zip(*pieces_of(height, cells), strict=True)
    masses, lows = np.array(probabilities), np.array([piece.low for piece in pieces])
    before = np.append(0.0, np.cumsum(masses[:-1]))
    after = np.append(np.cumsum(masses[:0:-1])[::-1], 0.0)
    starts = np.maximum.accumulate(np.where(before < 0.5, before, 1 - (after + masses)))

    def quantiles(u: Floats) -> Floats:
        at = np.maximum(np.searchsorted(starts, u) - 1, 0)
        share = np.where(u < 0.5, u - before[at], masses[at] - (1 - u - after[at])) / masses[at]
        x = _by_piece([piece.ppf for piece in pieces], at, share)
        return np.where(u == 0, low, np.where(u == 1, high, x))

    def cdf(x: Floats) -> Floats:
        at = np.maximum(np.searchsorted(lows, x, side="right") - 1, 0)
        shares = _by_piece([piece.cdf for piece in pieces], at, x)
        reached: Floats = before[at] + masses[at] * shares
        return np.minimum(reached, 1.0)

    return Distribution(
        origin,
        Quantiles(quantiles),
        Probabilities(cdf, lambda x: heights(x) / total),
        support=(low, high),
        moments=lambda: _moments(cells, sides),
    )


def _heights(pdf: Formula, name: str, low: float, high: float) -> tuple[Formula, Curve]:
    """`pdf` for integrating, by point and by block. A pole is one point, so it counts as 0."""
    values = values_at(pdf, name)

    def one(x: float) -> float:
        far = abs(x) > _FAR and high - low == math.inf
        try:
            y = value_at(pdf, name, x)
        except (ArithmeticError, ValueError) as error:
            if x in (low, high) or isinstance(error, ArithmeticError):
                return 0.0
            raise
        if 0 <= y < math.inf:
            return y
        if y == math.inf or x in (low, high) or (far and math.isnan(y)):
            return 0.0
        raise ValueError(f"{name} must be at least 0, got {name}({x!r}) = {y!r}")

    def many(x: Floats) -> Floats:
        try:
            y = values(x)
        except (ArithmeticError, ValueError):
            y = np.full(len(x), math.nan)
        odd = ~((y >= 0) & (y < math.inf))
        y[odd] = [one(point) for point in x[odd].tolist()]
        return y

    return one, many


def _diverges(cells: Cells, power: int, side: int) -> bool:
    """Whether the last decade surveyed on that side still adds to the integral of |x|**power."""
    terms = cells.areas * np.abs(cells.points) ** power
    return bool(terms[side * cells.points > FARTHEST / 10].sum() > 1e-6 * terms.sum())


def _moments(cells: Cells, sides: list[int]) -> tuple[float, float]:
    mean, variance = weighted_moments(cells.points.ravel(), cells.areas.ravel())
    return (
        mean + sum(side * math.inf for side in sides if _diverges(cells, 1, side)),
        math.inf if any(_diverges(cells, 2, side) for side in sides) else variance,
    )


def _by_piece(curves: list[Curve], at: Block, x: Floats) -> Floats:
    result = np.empty(len(x))
    for index in np.flatnonzero(np.bincount(at)):
        chosen = at == index
        result[chosen] = curves[index](x[chosen])
    return result

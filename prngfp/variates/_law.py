"""Laws: the mathematics of a distribution, and the stream that inverts one."""

import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from prngfp._core.stages import map_stream
from prngfp._support.arrays import Block, Floats
from prngfp.variates._inputs import HIGHEST, LOWEST, checked
from prngfp.variates._stage import Source

Curve = Callable[[Floats], Any]

_LARGEST = sys.float_info.max


@dataclass(frozen=True)
class Law:
    """What a family supplies. `Distribution` checks inputs and deals with the rest of the line."""

    support: tuple[Any, Any]
    moments: Callable[[], tuple[float, float]]  # the mean and the variance
    # These two get u in [0, 1], but never the 0 or 1 of an unbounded tail.
    quantile: Callable[[float], Any]  # the definition
    quantiles: Curve  # its block path
    # These get only points of the support, and the integers in it where the law lives on those.
    cdf: Curve
    density: Curve  # the pdf or the pmf
    # 1 - cdf(x) and quantile(1 - s), where the upper tail can be told more exactly than that.
    survival: Curve | None = None
    upper_quantiles: Curve | None = None
    reads_ends: bool = False  # `quantile` itself moves 0 and 1 inwards, which saves a call a value
    is_discrete: bool = False
    values: Callable[[], tuple[Any, ...]] | None = None  # those of a table, without repeats
    is_numeric: bool = True
    overflows: bool = False  # a quantile within a stream's reach may pass the largest float

    @property
    def on_integers(self) -> bool:
        return self.is_discrete and self.values is None

    @property
    def unbounded(self) -> tuple[bool, bool]:
        if self.values is not None:
            return False, False
        return self.support[0] == -math.inf, self.support[1] == math.inf


def special() -> Any:
    """`scipy.special`, which is slow to import."""
    import scipy.special

    return scipy.special


def itemwise(curve: Curve) -> Callable[[float], Any]:
    return lambda x: curve(np.array([x])).item()


def blockwise(function: Callable[[float], float]) -> Callable[[Floats], Floats]:
    return lambda xs: np.fromiter(map(function, xs.tolist()), np.float64, len(xs))


def _spread(curve: Curve, law: Law, x: Floats, below: float, above: float) -> Floats:
    low, high = law.support
    x = np.floor(x) if law.on_integers else x
    result = np.where(x >= high, above, below)
    inside = (x >= low) & (x < high) & np.isfinite(x)
    with np.errstate(all="ignore"):
        result[inside] = curve(x[inside])
    return result


def cdf_of(law: Law, x: Floats) -> Floats:
    """P(X <= x) on the whole line."""
    return _spread(law.cdf, law, x, 0.0, 1.0)


def survival_of(law: Law, x: Floats) -> Floats:
    """P(X > x) on the whole line."""
    return 1.0 - cdf_of(law, x) if law.survival is None else _spread(law.survival, law, x, 1.0, 0.0)


def density_of(law: Law, x: Floats) -> Floats:
    """The pdf or pmf on the whole line."""
    low, high = law.support
    inside = (x >= low) & (x <= high) & np.isfinite(x)
    if law.on_integers:
        inside &= x == np.floor(x)
    result = np.zeros(len(x))
    with np.errstate(all="ignore"):
        result[inside] = law.density(x[inside])
    return result


def quantiles_of(law: Law, u: Floats) -> Block:
    """Quantiles on all of [0, 1], infinite at an unbounded end."""
    no_floor, no_ceiling = law.unbounded
    endless = (no_floor & (u == 0)) | (no_ceiling & (u == 1))
    with np.errstate(over="ignore"):
        x: Block = law.quantiles(np.where(endless, 0.5, u))
    return np.where(endless, np.copysign(math.inf, u - 0.5), x) if endless.any() else x


def upper_quantiles_of(law: Law, s: Floats) -> Any:
    """quantile(1 - s), for s inside (0, 1)."""
    if law.upper_quantiles is None:
        return law.quantiles(np.minimum(1 - s, HIGHEST))
    return law.upper_quantiles(s)


def variates_of(law: Law) -> tuple[Callable[[float], Any], Curve]:
    """The quantile as a stream reads it, by item and by block: always finite."""
    no_floor, no_ceiling = law.unbounded
    quantile = law.quantile
    if not (no_floor or no_ceiling):
        return quantile, law.quantiles
    least, most = LOWEST if no_floor else 0.0, HIGHEST if no_ceiling else 1.0

    def variate(u: float) -> Any:
        return quantile(u if least <= u <= most else least if u < least else most)

    def variates(u: Floats) -> Any:
        if (no_floor and u.min(initial=1.0) < least) or (no_ceiling and u.max(initial=0.0) > most):
            u = np.clip(u, least, most)
        return law.quantiles(u)

    def saturated(u: Floats) -> Any:
        with np.errstate(over="ignore"):
            return np.clip(variates(u), -_LARGEST, _LARGEST)

    if law.overflows:
        return itemwise(saturated), saturated
    return quantile if law.reads_ends else variate, variates


def inverted(law: Law, source: Source, label: str) -> Iterator[Any]:
    """`map(quantile, uniforms)`: one uniform per value."""
    return map_stream(checked(source, label), label, *variates_of(law))

"""Distributions: stages that also know their quantiles, probabilities and moments."""

import math
from collections.abc import Callable, Sequence
from dataclasses import FrozenInstanceError
from functools import cached_property, partial
from typing import Any, NamedTuple, Protocol, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from prngfp._support.arrays import Floats, floats, narrow
from prngfp._support.call import Call
from prngfp._support.data import refuse_masked
from prngfp._support.display import brief
from prngfp.variates._numerics.curves import HIGHEST, LARGEST, LOWEST, Curve, Formula, itemwise
from prngfp.variates._stage import Sampler, Stage, by_inversion
from prngfp.variates._worked import Method, Written, by_formula, by_lookup

T = TypeVar("T", covariant=True)

Many = NDArray[Any] | list[Any] | range


class Probability(Protocol):
    @overload
    def __call__(self, x: Many, /) -> Floats: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, x: object, /) -> float: ...


class Quantiles(NamedTuple):
    """A quantile function. It gets u in [0, 1], but never the 0 or 1 of an unbounded tail."""

    many: Curve
    one: Formula | None = None  # the definition, unless that is `many` on one value
    upper: Curve | None = None  # quantile(1 - s), where it can be told more exactly than that
    reads_ends: bool = False  # `one` and `many` themselves move 0 and 1 inwards, which is faster
    for_streams: Curve | None = None  # or else a form of `many` that does so
    overflows: bool = False  # a quantile within a stream's reach may pass the largest float
    formula: Written | None = None  # as `working` writes it


class Probabilities(NamedTuple):
    """These get only points of the support, and only integers if it lives on those."""

    cdf: Curve
    density: Curve  # the pdf or the pmf
    survival: Curve | None = None  # 1 - cdf(x), where it can be told more exactly than that


class Discrete(NamedTuple):
    """The values of a discrete distribution, which by default are integers."""

    values: Callable[[], tuple[Any, ...]] | None = None  # those of a table, without repeats
    is_shifted: bool = False  # in steps of 1, but not on the integers
    is_numeric: bool = True


class Distribution(Stage[T]):
    """A probability distribution. Called on uniforms, it gives a lazy stream of variates.

    Each method takes a number and gives a Python value, or takes an array and gives an array.

    >>> from prngfp.variates import uniform
    >>> width = uniform(2, 6)
    >>> list(width([0.0, 0.5]))
    [2.0, 4.0]
    >>> width.quantile(0.25), width.cdf(5), width.pdf([1, 3]), width.mean, width.support
    (3.0, 0.75, array([0.  , 0.25]), 4.0, (2.0, 6.0))
    """

    def __init__(
        self,
        origin: Call,
        quantiles: Quantiles,
        probabilities: Probabilities,
        support: tuple[Any, Any],
        moments: Callable[[], tuple[float, float]],  # the mean and the variance
        discrete: Discrete | None = None,
        sampler: Sampler | None = None,  # inversion, unless it is given
        method: Callable[[], Method] | None = None,  # the `working`, unless that is inversion too
    ) -> None:
        self.support = support  # the lowest and the highest value, which may be infinite
        self.is_discrete = discrete is not None  # whether it has a `pmf` rather than a `pdf`
        self._find_moments = moments
        self._quantiles = quantiles
        self._quantile = quantiles.one or itemwise(quantiles.many)
        self._cdf, self._density, self._survival = probabilities
        self._values, is_shifted, self._is_numeric = discrete or Discrete()
        self._on_integers = self.is_discrete and not (self._values or is_shifted)
        self._no_floor = not self._values and support[0] == -math.inf
        self._no_ceiling = not self._values and support[1] == math.inf
        if sampler is None:
            sampler, method = partial(by_inversion, *variates_of(self)), method or self._inversion
        super().__init__(origin, sampler, _method=method)

    def _inversion(self) -> Method:
        variate, _ = variates_of(self)
        if not self.is_discrete:
            return by_formula(variate, self._quantiles.formula)

        def bracket(u: float) -> tuple[float, float]:
            x: float = variate(u)
            return self.cdf(x - 1), self.cdf(x)

        return by_lookup(variate, bracket)

    def __setattr__(self, name: str, value: object) -> None:
        if "_call" in vars(self):  # the last step of `__init__` sets it
            raise FrozenInstanceError(f"cannot assign to {name!r}")
        super().__setattr__(name, value)

    @property
    def values(self) -> tuple[T, ...] | None:
        """The distinct possible values of a finite table, such as `discrete`. Otherwise None."""
        return self._values() if self._values else None

    @cached_property
    def _moments(self) -> tuple[float, float]:
        with np.errstate(all="ignore"):
            mean, variance = self._find_moments()
        return float(mean), float(variance)

    @property
    def mean(self) -> float:
        """The expected value: infinite where it diverges, NaN where it is undefined."""
        return self._moments[0]

    @property
    def variance(self) -> float:
        """The variance: infinite where it diverges."""
        return self._moments[1]

    @property
    def std(self) -> float:
        """The square root of the variance."""
        return float(self.variance**0.5)

    @overload
    def quantile(self, u: float) -> T: ...
    @overload
    def quantile(self, u: NDArray[Any] | Sequence[float]) -> NDArray[Any]: ...
    def quantile(self, u: Any) -> Any:
        """The first x with `cdf(x) >= u`. At 0 and 1, the ends of the support, even if infinite."""
        if type(u) is float and 0.0 < u < 1.0 and not self._quantiles.overflows:
            try:
                return self._quantile(u)
            except OverflowError:  # only the block path can give an infinity
                pass
        return _elementwise(self._quantiles_to_ends, u, "quantile")

    def _quantiles_to_ends(self, u: Floats) -> Any:
        if len(outside := u[(u < 0) | (u > 1)]):
            raise ValueError(f"u must lie in [0, 1], got {outside[0]}")
        endless = (self._no_floor & (u == 0)) | (self._no_ceiling & (u == 1))
        with np.errstate(over="ignore"):
            x = self._quantiles.many(np.where(endless, 0.5, u))
        x = np.where(endless, np.copysign(math.inf, u - 0.5), x) if endless.any() else x
        return narrow(x) if self._is_numeric else x

    @overload
    def cdf(self, x: Many) -> Floats: ...  # type: ignore[overload-overlap]
    @overload
    def cdf(self, x: object) -> float: ...
    def cdf(self, x: Any) -> Any:
        """The probability of a value of at most x."""
        if not self._is_numeric:
            return self._cdf(x)
        return _elementwise(partial(_extend, self._cdf, self, 0.0, 1.0), x, "cdf")

    def _density_at(self, x: Any) -> Any:
        if not self._is_numeric:
            return self._density(x)
        return _elementwise(self._densities, x, "pmf" if self.is_discrete else "pdf")

    def _densities(self, x: Floats) -> Floats:
        """The pdf or pmf on the whole line."""
        inside = (x >= self.support[0]) & (x <= self.support[1]) & np.isfinite(x)
        if self._on_integers:
            inside &= x == np.floor(x)
        result = np.zeros(len(x))
        with np.errstate(all="ignore"):
            result[inside] = self._density(x[inside])
        return result

    @property
    def pdf(self) -> Probability:
        """`pdf(x)` is the density at x. Only a continuous distribution has one."""
        if self.is_discrete:
            raise AttributeError(f"{self!r} is discrete: it has a pmf and no pdf")
        return self._density_at

    @property
    def pmf(self) -> Probability:
        """`pmf(x)` is the probability of x. Only a discrete distribution has one."""
        if not self.is_discrete:
            raise AttributeError(f"{self!r} is continuous: it has a pdf and no pmf")
        return self._density_at


def _elementwise(curve: Callable[[Floats], Any], points: Any, name: str) -> Any:
    """`curve` at a number, as a Python value, or at an array of them, in the same shape."""
    refuse_masked(points, name)
    given = np.asarray(points)
    if given.dtype.kind not in "fiub":
        given = np.asarray(points, dtype=object)
    flat = floats(given.ravel(), name, None)
    if np.isnan(flat).any():
        raise ValueError(f"{name} needs numbers, got nan")
    result = curve(flat)
    return result.reshape(given.shape) if given.ndim else result.item()


def variates_of(dist: Distribution[Any]) -> tuple[Formula, Curve]:
    """The quantile as a stream reads it, by item and by block: always finite."""
    no_floor, no_ceiling = dist._no_floor, dist._no_ceiling
    quantile, quantiles = dist._quantile, dist._quantiles.many
    if not (no_floor or no_ceiling):
        return quantile, quantiles
    least, most = LOWEST if no_floor else 0.0, HIGHEST if no_ceiling else 1.0

    def variate(u: float) -> Any:
        return quantile(u if least <= u <= most else least if u < least else most)

    def variates(u: Floats) -> Any:
        if (no_floor and u.min(initial=1.0) < least) or (no_ceiling and u.max(initial=0.0) > most):
            u = np.clip(u, least, most)
        return quantiles(u)

    def saturate(u: Floats) -> Any:
        with np.errstate(over="ignore"):
            return np.clip(variates(u), -LARGEST, LARGEST)

    if dist._quantiles.overflows:
        return itemwise(saturate), saturate
    if dist._quantiles.reads_ends:
        return quantile, quantiles
    return variate, dist._quantiles.for_streams or variates


def _extend(curve: Curve, dist: Distribution[Any], below: float, above: float, x: Floats) -> Floats:
    """`curve` on the whole line, given its values `below` and `above` the support."""
    low, high = dist.support
    x = np.floor(x) if dist._on_integers else x
    result = np.where(x >= high, above, below)
    inside = (x >= low) & (x < high) & np.isfinite(x)
    with np.errstate(all="ignore"):
        result[inside] = curve(x[inside])
    return result


# What a distribution that is built on another may ask of it, beyond its public methods.


def formulas_of(name: str, dist: Distribution[Any]) -> tuple[Formula, Curve, Curve]:
    """The bare `quantile`, `quantiles` and `density` of the argument `name`."""
    if not isinstance(dist, Distribution):
        hint = "; wrap it in from_scipy" if hasattr(dist, "cdf") else ""
        raise TypeError(f"{name} must be a distribution, such as normal(), got {brief(dist)}{hint}")
    return dist._quantile, dist._quantiles.many, dist._density


def upper_tail_of(dist: Distribution[Any]) -> tuple[Curve | None, Curve]:
    """P(X > x) on the whole line, if it is known better than as 1 - cdf; and quantile(1 - s)."""
    survival = dist._survival and partial(_extend, dist._survival, dist, 1.0, 0.0)
    quantiles = dist._quantiles
    return survival, quantiles.upper or (lambda s: quantiles.many(np.minimum(1 - s, HIGHEST)))


def is_numeric(dist: Distribution[Any]) -> bool:
    return dist._is_numeric

"""Distributions: stages that also know their quantiles, probabilities and moments."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, Protocol, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from prngfp._support.arrays import Floats, floats, narrow
from prngfp._support.display import brief
from prngfp.variates._law import Law, cdf_of, density_of, inverted, quantiles_of
from prngfp.variates._stage import Recipe, Sampler, Stage

T = TypeVar("T", covariant=True)

Many = NDArray[Any] | list[Any] | range


class Probability(Protocol):
    @overload
    def __call__(self, x: Many, /) -> Floats: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, x: object, /) -> float: ...


def _elementwise(curve: Callable[[Floats], Any], points: Any, name: str) -> Any:
    """`curve` at a number, as a Python value, or at an array of them, in the same shape."""
    given = np.asarray(points)
    if given.dtype.kind not in "fiub":
        given = np.asarray(points, dtype=object)
    flat = floats(given.ravel(), name, None)
    if np.isnan(flat).any():
        raise ValueError(f"{name} needs numbers, got nan")
    result = curve(flat)
    return result.reshape(given.shape) if given.ndim else result.item()


@dataclass(frozen=True, repr=False, eq=False)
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

    _law: Law = field(compare=False)

    @property
    def support(self) -> tuple[Any, Any]:
        """The lowest and the highest value, which may be infinite."""
        return self._law.support

    @property
    def is_discrete(self) -> bool:
        """Whether it has a `pmf` rather than a `pdf`."""
        return self._law.is_discrete

    @property
    def values(self) -> tuple[T, ...] | None:
        """The distinct possible values of a finite table, such as `discrete`. Otherwise None."""
        return self._law.values() if self._law.values else None

    @cached_property
    def _moments(self) -> tuple[float, float]:
        with np.errstate(all="ignore"):
            mean, variance = self._law.moments()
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
        if type(u) is float and 0.0 < u < 1.0 and not self._law.overflows:
            try:
                return self._law.quantile(u)
            except OverflowError:  # only the block path can give an infinity
                pass
        return _elementwise(self._quantiles, u, "quantile")

    def _quantiles(self, u: Floats) -> Any:
        if len(outside := u[(u < 0) | (u > 1)]):
            raise ValueError(f"u must lie in [0, 1], got {outside[0]}")
        x = quantiles_of(self._law, u)
        return narrow(x) if self._law.is_numeric else x

    @overload
    def cdf(self, x: Many) -> Floats: ...  # type: ignore[overload-overlap]
    @overload
    def cdf(self, x: object) -> float: ...
    def cdf(self, x: Any) -> Any:
        """The probability of a value of at most x."""
        if not self._law.is_numeric:
            return self._law.cdf(x)
        return _elementwise(partial(cdf_of, self._law), x, "cdf")

    def _density(self, x: Any) -> Any:
        if not self._law.is_numeric:
            return self._law.density(x)
        return _elementwise(partial(density_of, self._law), x, "pmf" if self.is_discrete else "pdf")

    @property
    def pdf(self) -> Probability:
        """`pdf(x)` is the density at x. Only a continuous distribution has one."""
        if self.is_discrete:
            raise AttributeError(f"{self!r} is discrete: it has a pmf and no pdf")
        return self._density

    @property
    def pmf(self) -> Probability:
        """`pmf(x)` is the probability of x. Only a discrete distribution has one."""
        if not self.is_discrete:
            raise AttributeError(f"{self!r} is continuous: it has a pdf and no pmf")
        return self._density


def distribution(made: Recipe, law: Law, sampler: Sampler | None = None) -> Distribution[Any]:
    """A distribution that samples by inversion, unless it has a `sampler` of its own."""
    return Distribution(made, sampler or partial(inverted, law), law)


def law_of(name: str, dist: Distribution[Any]) -> Law:
    if not isinstance(dist, Distribution):
        hint = "; wrap it in from_scipy" if hasattr(dist, "cdf") else ""
        raise TypeError(f"{name} must be a distribution, such as normal(), got {brief(dist)}{hint}")
    return dist._law

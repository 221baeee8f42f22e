"""Any univariate distribution of `scipy.stats`."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from prngfp._support.arrays import Floats
from prngfp._support.display import brief, call_text
from prngfp.variates._distribution import Distribution, distribution
from prngfp.variates._law import Curve, Law, itemwise
from prngfp.variates._long_tail import cdf_and_quantiles
from prngfp.variates._pieces import polynomial_inverse, resolution_for
from prngfp.variates._stage import recipe
from prngfp.variates._table import table_law

_TAIL = 1e-4  # SciPy's slow search for a root still answers this far from either end


@dataclass(frozen=True, repr=False)
class _Frozen:
    """A frozen distribution as an argument. SciPy's own neither compare nor print as values."""

    key: Any
    text: str
    frozen: Any = field(compare=False)

    def __repr__(self) -> str:
        return self.text


def _argument(frozen: Any) -> _Frozen:
    import scipy.stats

    family = getattr(frozen, "dist", None)
    name = getattr(family, "name", None)
    if not isinstance(name, str) or type(getattr(scipy.stats, name, None)) is not type(family):
        return _Frozen(frozen, brief(frozen), frozen)
    args = [np.asarray(arg).tolist() for arg in frozen.args]
    kwargs = {key: np.asarray(arg).tolist() for key, arg in sorted(frozen.kwds.items())}
    text = call_text(f"scipy.stats.{name}", *args, **kwargs)
    return _Frozen(repr((name, args, kwargs)), text, frozen)


def _interpolated(frozen: Any) -> Curve:
    """The `ppf` of a family that has no formula for it, at a thousandth of the cost."""

    @cache
    def body() -> Any:
        low, median, high = frozen.ppf([_TAIL, 0.5, 1 - _TAIL])
        resolution = resolution_for(low, high, frozen.pdf([low, median, high]).max())
        return polynomial_inverse(lambda x: float(frozen.pdf(x)), low, median, high, resolution)

    def quantiles(u: Floats) -> Any:
        if body() is None:
            return frozen.ppf(u)
        x = body().ppf((u - _TAIL) / (1 - 2 * _TAIL))
        tails = (u <= _TAIL) | (u >= 1 - _TAIL)
        if tails.any():
            x[tails] = frozen.ppf(u[tails])
        return x

    return quantiles


def _method(frozen: Any, *names: str) -> Any:
    """SciPy has two interfaces, as in `norm()` and `Normal()`, which differ in some names."""
    return next((getattr(frozen, name) for name in names if hasattr(frozen, name)), None)


def _within(curve: Curve, low: float, high: float, text: str, *, whole: bool) -> Curve:
    def quantiles(u: Floats) -> Any:
        x = np.clip(curve(u), low, high)
        if len(failed := u[~(np.abs(x) < (2**63 if whole else math.inf))]):
            raise ValueError(f"SciPy finds no finite quantile of {text} at {failed[0]}")
        return x.astype(np.int64) if whole else x

    return quantiles


def _law(frozen: Any, text: str) -> Law:
    import scipy.stats

    family = getattr(frozen, "dist", frozen)
    ends = np.array(frozen.support(), np.float64)
    if ends.shape != (2,) or np.isnan(ends).any():
        raise ValueError(f"frozen must be one distribution, with valid parameters, got {text}")
    low, high = ends.tolist()
    if hasattr(family, "xk"):  # rv_discrete(values=...)
        shift = low - family.xk[0]
        return table_law(tuple((family.xk + shift if shift else family.xk).tolist()), family.pk)
    ppf: Callable[[Any], Any] = _method(frozen, "ppf", "icdf")
    whole = isinstance(family, scipy.stats.rv_discrete) or (
        hasattr(frozen, "icdf") and hasattr(frozen, "pmf") and frozen.pmf(ppf(0.5)) > 0
    )
    cdf, survival, upper = (
        frozen.cdf,
        _method(frozen, "sf", "ccdf"),
        _method(frozen, "isf", "iccdf"),
    )
    own_ppf = getattr(type(family), "_ppf", None)
    if whole:
        if (low if math.isfinite(low) else ppf(0.5)) % 1:
            raise ValueError(f"frozen must take whole values if it is discrete, got {text}")
        low, high = (int(end) if math.isfinite(end) else end for end in (low, high))
        if own_ppf is scipy.stats.rv_discrete._ppf and low > -math.inf and high == math.inf:
            # SciPy would add up the pmf from the start for every guess, however far out.
            (cdf, ppf), survival, upper = cdf_and_quantiles(frozen.pmf, low), None, None
    elif own_ppf is scipy.stats.rv_continuous._ppf:
        ppf = _interpolated(frozen)
    quantiles = _within(ppf, low, high, text, whole=whole)
    return Law(
        support=(low, high),
        moments=lambda: (frozen.mean(), _method(frozen, "var", "variance")()),
        quantile=itemwise(quantiles),
        quantiles=quantiles,
        cdf=cdf,
        density=frozen.pmf if whole else frozen.pdf,
        survival=survival,
        upper_quantiles=upper and _within(upper, low, high, text, whole=whole),
        is_discrete=bool(whole),
    )


def from_scipy(frozen: Any) -> Distribution[Any]:
    """A distribution of `scipy.stats`, with its parameters given, sampled by inversion.

    It uses SciPy's quantile function, or SciPy's numerical inversion for a family without one.

    >>> import scipy.stats
    >>> student = from_scipy(scipy.stats.t(df=5))
    >>> student, round(student.quantile(0.975), 3)
    (from_scipy(scipy.stats.t(df=5)), 2.571)

    See also: `from_density`, `inverse`.
    """
    if isinstance(frozen, _Frozen):  # from a pickle
        frozen = frozen.frozen
    usable = all(_method(frozen, *names) for names in (("ppf", "icdf"), ("support",)))
    if not usable or isinstance(frozen, type) or getattr(frozen, "shapes", None):
        raise TypeError(
            "frozen must be a univariate SciPy distribution with its parameters, "
            f"such as scipy.stats.t(df=5), got {brief(frozen)}"
        )
    argument = _argument(frozen)
    return distribution(recipe(from_scipy, argument), _law(frozen, argument.text))

"""Any univariate distribution of `scipy.stats`."""

import math
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support.arrays import Floats
from prngfp._support.call import Call, call
from prngfp._support.display import brief
from prngfp.variates._distribution import Discrete, Distribution, Probabilities, Quantiles
from prngfp.variates._numerics.counts import cdf_and_quantiles
from prngfp.variates._numerics.curves import HIGHEST, Curve
from prngfp.variates._numerics.densities import polynomial_inverse, resolution_for
from prngfp.variates._numerics.far_tails import first_finite, tail_by_area
from prngfp.variates._numerics.table import from_table

_TAIL = 1e-4  # SciPy's slow search for a root still answers this far from either end
_SLOW_SUM = 2**17  # terms of a pmf, beyond which SciPy's search for a quantile crawls


@settings_first("uniforms")
def from_scipy(frozen: Any) -> Distribution[Any]:
    """A distribution of `scipy.stats`, with its parameters given, sampled by inversion.

    It uses SciPy's quantile function, or SciPy's numerical inversion for a family without one.

    >>> import scipy.stats
    >>> student = from_scipy(scipy.stats.t(df=5))
    >>> student, round(student.quantile(0.975), 3)
    (from_scipy(scipy.stats.t(df=5)), 2.571)

    See also: `from_density`, `inverse`.
    """
    argument = _check_frozen(
        frozen,
        "frozen must be a univariate SciPy distribution with its parameters, "
        "such as scipy.stats.t(df=5)",
    )
    return _adapt(call(from_scipy, argument), "frozen", argument, exact=False)


def as_distribution(name: str, value: Any) -> Distribution[Any]:
    """A distribution to judge a sample by: ours as it is, or SciPy's with its own cdf and ppf."""
    if isinstance(value, Distribution):
        return value
    examples = "pf.variates.normal(0, 1) or scipy.stats.norm(0, 1)"
    argument = _check_frozen(value, f"{name} must be a distribution, such as {examples}")
    return _adapt(_ImplicitCall(as_distribution, (name, argument), ()), name, argument, exact=True)


class _ImplicitCall(Call):
    """A call that the user did not type, and so prints as the argument that they did."""

    def __repr__(self) -> str:
        return repr(self.args[-1])


@dataclass(frozen=True, repr=False)
class _Frozen:
    """A frozen distribution as an argument. SciPy's own neither compare nor print as values."""

    key: Any
    text: str
    frozen: Any = field(compare=False)

    def __repr__(self) -> str:
        return self.text


def _check_frozen(frozen: Any, requirement: str) -> _Frozen:
    if isinstance(frozen, _Frozen):  # from a pickle
        return frozen
    usable = _method(frozen, "ppf", "icdf") and hasattr(frozen, "support")
    if not usable or isinstance(frozen, type) or getattr(frozen, "shapes", None):
        raise TypeError(f"{requirement}, got {brief(frozen)}")
    import scipy.stats

    family = getattr(frozen, "dist", frozen)
    if not isinstance(name := getattr(family, "name", None), str):
        return _Frozen(frozen, brief(frozen), frozen)
    args = [np.asarray(arg).tolist() for arg in getattr(frozen, "args", ())]
    kwargs = {key: np.asarray(arg).tolist() for key, arg in getattr(frozen, "kwds", {}).items()}
    is_named = type(getattr(scipy.stats, name, None)) is type(family)  # else it is the user's own
    key = repr((name, args, sorted(kwargs.items()))) if is_named else frozen
    return _Frozen(key, call(family, *args, **kwargs).text(f"scipy.stats.{name}"), frozen)


def _adapt(origin: Call, name: str, argument: _Frozen, *, exact: bool) -> Distribution[Any]:
    """Unless it must be `exact`, a quantile that SciPy would search for is found faster."""
    import scipy.stats

    frozen, text = argument.frozen, argument.text
    family = getattr(frozen, "dist", frozen)
    ends = np.array(frozen.support(), np.float64)
    if ends.shape != (2,) or np.isnan(ends).any():
        raise ValueError(f"{name} must be one distribution, with valid parameters, got {text}")
    low, high = ends.tolist()
    if hasattr(family, "xk"):  # rv_discrete(values=...)
        values = family.xk + shift if (shift := low - family.xk[0]) else family.xk
        return from_table(origin, tuple(values.tolist()), family.pk)
    cdf, ppf = frozen.cdf, _method(frozen, "ppf", "icdf")
    survival, upper = _method(frozen, "sf", "ccdf"), _method(frozen, "isf", "iccdf")
    is_discrete = _is_discrete(family)
    whole = is_discrete and not (low if math.isfinite(low) else ppf(0.5)) % 1
    if whole:
        low, high = (int(end) if math.isfinite(end) else end for end in (low, high))
    if whole and -math.inf < low < high == math.inf and _searches(family):
        # SciPy would add up the pmf from the start for every guess, however far out.
        if not exact or cdf(low + _SLOW_SUM) < 0.99:
            (cdf, ppf), survival, upper = cdf_and_quantiles(frozen.pmf, low), None, None
    elif not is_discrete:
        ppf, upper = _to_the_ends(frozen, ppf, upper, low, high)
        if not exact and isinstance(family, scipy.stats.rv_continuous) and _searches(family):
            ppf = _interpolate(frozen, ppf)
    quantiles = _within(ppf, low, high, text, whole=whole)
    return Distribution(
        origin,
        Quantiles(quantiles, upper=upper and _within(upper, low, high, text, whole=whole)),
        Probabilities(cdf, frozen.pmf if is_discrete else frozen.pdf, survival),
        support=(low, high),
        moments=lambda: (frozen.mean(), _method(frozen, "var", "variance")()),
        discrete=Discrete(is_shifted=not whole) if is_discrete else None,
    )


def _is_discrete(family: Any) -> bool:
    # In the newer interface each distribution has both a pdf and a pmf, and the base is not public.
    bases = {base.__name__ for base in type(family).__mro__}
    return bool(bases & {"rv_discrete", "DiscreteDistribution"}) or not hasattr(family, "pdf")


def _searches(family: Any) -> bool:
    """Whether it has no formula for quantiles. Only the hooks that families override can tell."""
    import scipy.stats

    if hasattr(family, "_overrides"):
        return not family._overrides("_icdf_formula")
    generic = scipy.stats.rv_continuous._ppf, scipy.stats.rv_discrete._ppf
    return getattr(type(family), "_ppf", None) in generic


def _to_the_ends(
    frozen: Any, ppf: Curve, isf: Curve | None, low: float, high: float
) -> tuple[Curve, Curve | None]:
    """Where `ppf` fails, try `isf`, and the other way round; then integrate the density."""
    head, tail = tail_by_area(frozen.pdf, ppf, low, -1), tail_by_area(frozen.pdf, ppf, high, 1)

    def by_area(near: Curve, far: Curve) -> Curve:
        return lambda u: np.piecewise(u, [u < 0.5], [near, lambda u: far(1 - u)])

    def mirror(curve: Curve) -> Curve:  # 1 - u is exact only from a half up
        return lambda u: np.piecewise(u, [u < 0.5], [math.nan, lambda u: curve(1 - u)])

    def short_of_the_top(u: Floats) -> Floats:  # there, one rounding of u can double the value
        return np.piecewise(u, [u == HIGHEST], [math.nan, ppf])

    if isf is None:
        return first_finite(ppf, by_area(head, tail)), None
    # The newer interface may search for `iccdf` even though it has a formula for `icdf`.
    first = (short_of_the_top, mirror(isf), ppf) if hasattr(frozen, "isf") else (ppf, mirror(isf))
    rising = first_finite(*first, by_area(head, tail))
    return rising, first_finite(isf, mirror(ppf), by_area(tail, head))


def _interpolate(frozen: Any, ppf: Curve) -> Curve:
    """The `ppf` of a family that has no formula for it, at a thousandth of the cost."""

    @cache
    def body() -> Any:
        low, median, high = ppf(np.array([_TAIL, 0.5, 1 - _TAIL]))
        resolution = resolution_for(low, high, frozen.pdf([low, median, high]).max())
        return polynomial_inverse(lambda x: float(frozen.pdf(x)), low, median, high, resolution)

    def quantiles(u: Floats) -> Any:
        if body() is None:
            return ppf(u)
        x = body().ppf((u - _TAIL) / (1 - 2 * _TAIL))
        tails = (u <= _TAIL) | (u >= 1 - _TAIL)
        if tails.any():
            x[tails] = ppf(u[tails])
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

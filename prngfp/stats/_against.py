"""One view of what `against=` may be: nothing, a `prngfp.variates` distribution, or SciPy's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, Protocol, TypeVar

import numpy as np

from prngfp._support.arrays import Block, Floats, objects, units
from prngfp._support.display import brief, call_text
from prngfp.stats._frame import Collector, finite
from prngfp.variates import from_scipy

S = TypeVar("S")


class Against(Protocol):
    """A distribution of `prngfp.variates`, or a frozen one of `scipy.stats`."""

    def cdf(self, x: Any, /) -> Any: ...


@dataclass(frozen=True)
class Reference:
    label: str
    cdf: Callable[[Floats], Floats]
    quantile: Callable[[Floats], Floats]
    mean_and_variance: Callable[[], tuple[float, float]]
    is_discrete: bool = False
    table: Callable[[], tuple[Sequence[Any], Floats]] | None = None  # each value, and its chance
    support: tuple[float, float] = (-np.inf, np.inf)

    def collector(self, start: Callable[[], S], feed: Callable[[S, Block], S]) -> Collector[S]:
        """A collector of numbers that checks them as this distribution requires."""
        if self is UNIFORM:
            return Collector(start, feed, units)
        return Collector(start, feed, finite, impossible=self.outside)

    def outside(self, xs: Floats) -> Block:
        low, high = map(float, self.support)  # a bound such as 0.1 + 0.7 is itself rounded
        return (xs < low - 1e-12 * abs(low)) | (xs > high + 1e-12 * abs(high))

    @property
    def hypothesis(self) -> str:
        return f"the values follow {self.label}"


UNIFORM = Reference(
    "the uniform distribution on [0, 1]",
    lambda u: u,
    lambda u: u,
    lambda: (0.5, 1 / 12),
)


def refuse_atoms(law: Reference) -> None:
    """A test for continuous data would reject a true sample in which one value keeps coming."""
    probes = law.quantile(np.arange(1, 64) / 64)
    if len(atoms := probes[1:][probes[1:] == probes[:-1]]):
        raise ValueError(
            f"against must be continuous or discrete, got {law.label}, which gives exactly "
            f"{atoms[0]:g} over 1% of the time. For whole numbers or ties, use variates.discrete "
            "or variates.empirical without interpolation"
        )


def _ours(dist: Any) -> Reference:
    values = dist.values

    def table() -> tuple[Sequence[Any], Floats]:
        # Cells that are merged should hold neighbouring numbers.
        ordered = sorted(values) if all(isinstance(value, Real) for value in values) else values
        return ordered, dist.pmf(objects(ordered))

    return Reference(
        brief(dist),
        dist.cdf,
        dist.quantile,
        lambda: (dist.mean, dist.variance),
        dist.is_discrete,
        table=None if values is None else table,
        support=dist.support,
    )


def _scipy(frozen: Any) -> Reference:
    family = frozen.dist
    label = call_text(f"scipy.stats.{family.name}", *frozen.args, **frozen.kwds)
    low, high = frozen.support()
    if np.ndim(low) or np.isnan(low):
        raise ValueError(f"against must be one distribution with valid parameters, got {label}")

    def table() -> tuple[Sequence[Any], Floats]:
        return (family.xk + (low - family.xk[0])).tolist(), family.pk

    return Reference(
        label,
        frozen.cdf,
        frozen.ppf,
        lambda: (float(frozen.mean()), float(frozen.var())),
        hasattr(family, "pmf"),
        table=table if hasattr(family, "xk") else None,
        support=(float(low), float(high)),
    )


def reference(against: Any, name: str = "against") -> Reference:
    if against is None:
        return UNIFORM
    if hasattr(against, "is_discrete") and not isinstance(against, type):
        return _ours(against)
    if hasattr(against, "dist") and hasattr(against, "ppf"):
        return _scipy(against)
    if hasattr(against, "freeze") and not against.numargs:  # such as `rv_histogram(...)`
        return _scipy(against.freeze())
    if hasattr(against, "icdf"):  # SciPy's newer kind, such as `Normal()`
        return _ours(from_scipy(against))
    raise TypeError(
        f"{name} must be a distribution, such as pf.variates.normal(0, 1) or "
        f"scipy.stats.norm(0, 1), got {brief(against)}"
    )


def label_with(name: str, against: Against | None, *arguments: str) -> str:
    """The call that builds a test."""
    given = [] if against is None else [f"against={reference(against).label}"]
    return f"{name}({', '.join([*arguments, *given])})"

"""What `against=` may be: nothing, a `prngfp.variates` distribution, or SciPy's."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from numbers import Real
from typing import Any, Protocol

import numpy as np

from prngfp._support.arrays import Block, Floats, objects, units
from prngfp._support.call import call
from prngfp._support.display import brief
from prngfp._support.warn import warn
from prngfp._workings.text import Text, call_text
from prngfp.stats._estimates.fitting.families import was_fitted
from prngfp.stats._toolkit.edges import with_marks
from prngfp.stats._toolkit.findings import Finding, with_caution
from prngfp.stats._toolkit.folds import Check, Marks, Test, finite, verdict
from prngfp.stats._toolkit.sample import Sample, keep_sample
from prngfp.variates import Distribution, uniform
from prngfp.variates._from_scipy import as_distribution

UNIFORM = uniform(0, 1)  # the default, for which a value outside [0, 1] is an error, not a misfit
_MOST_REFITTED = 10**4  # values, beyond which the check would slow the test
_LONG_FLOAT = re.compile(r"""('[^']*'|"[^"]*")|\b(?=[\d.]{13})\d+\.\d+(?:e[-+]\d+)?""")


class Against(Protocol):
    """A distribution of `prngfp.variates`, or a frozen one of `scipy.stats`."""

    def cdf(self, x: Any, /) -> Any: ...


def distribution_of(against: Against | None, name: str = "against") -> Distribution[Any]:
    if against is None:
        return UNIFORM
    dist = as_distribution(name, against)
    if hasattr(against, "freeze") and type(against).__module__.endswith("_continuous_distns"):
        family = getattr(against, "name", "")
        warn(
            f"{name}=scipy.stats.{family} has no parameters, so it is read as {family}(0, 1). "
            "Give them, or use stats.fit to find them from the sample"
        )
    return dist


def distance_test(
    function: Callable[..., Test],
    against: Against | None,
    name: str,
    meaning: str,
    finish: Callable[[Distribution[Any], Sample], Finding],
) -> Test:
    """`function(against)`: a test that keeps its sample, to compare it with a continuous law."""
    dist = distribution_of(against)
    if dist.is_discrete:
        raise ValueError(
            f"against must be a continuous distribution for {function.__name__}, "
            f"got {describe(dist)}: use chi_square(against=...) for a discrete one"
        )
    refuse_atoms(dist)
    fold = keep_sample(partial(_unless_fitted, finish, dist))
    return verdict(call(function, **keyword(dist)), name, meaning, fold, *input_checks(dist))


def _unless_fitted(
    finish: Callable[[Distribution[Any], Sample], Finding], dist: Distribution[Any], sample: Sample
) -> Finding:
    found = finish(dist, sample)
    if dist is UNIFORM or not 5 <= len(sample) <= _MOST_REFITTED:
        return found
    if not was_fitted(dist, np.sort(np.concatenate(sample.blocks))):
        return found
    caution = Text(
        "The parameters were fitted to this very sample, so the p-value is far too high: "
        "use {call}.",
        call="stats.fit",
    )
    return with_caution(found, caution)


def refuse_atoms(dist: Distribution[Any]) -> None:
    """A test for continuous data would reject a true sample in which one value keeps coming."""
    probes = from_uniforms(dist, np.arange(1, 64) / 64)
    if len(atoms := probes[1:][probes[1:] == probes[:-1]]):
        raise ValueError(
            f"against must be continuous or discrete, got {describe(dist)}, which gives exactly "
            f"{atoms[0]:g} over 1% of the time. For whole numbers or ties, use variates.discrete "
            "or variates.empirical without interpolation"
        )


def describe(dist: Distribution[Any]) -> Text:
    """Its call, in which a parameter that was computed rather than typed keeps six digits."""
    if dist is UNIFORM:
        return Text("the uniform distribution on [0, 1]")
    return call_text(_LONG_FLOAT.sub(lambda x: x[1] or f"{float(x[0]):.6g}", brief(dist)))


def keyword(dist: Distribution[Any]) -> dict[str, Any]:
    """The argument as a test's call shows it."""
    return {} if dist is UNIFORM else {"against": dist}


def to_uniforms(dist: Distribution[Any], xs: Floats) -> Floats:
    return xs if dist is UNIFORM else dist.cdf(xs).clip(0, 1)


def from_uniforms(dist: Distribution[Any], us: Floats) -> Floats:
    return us if dist is UNIFORM else np.asarray(dist.quantile(us), dtype=np.float64)


def table(dist: Distribution[Any]) -> tuple[Sequence[Any], Floats]:
    """Each value of a finite table, and its chance. Numbers are in order, so neighbours merge."""
    values = dist.values or ()
    ordered = sorted(values) if all(isinstance(value, Real) for value in values) else values
    return ordered, dist.pmf(objects(ordered))


def outside(dist: Distribution[Any], xs: Floats) -> Block:
    low, high = map(float, dist.support)  # a bound such as 0.1 + 0.7 is itself rounded
    return (xs < low - 1e-12 * abs(low)) | (xs > high + 1e-12 * abs(high))


def input_checks(
    dist: Distribution[Any], edges: Floats | None = None
) -> tuple[Check, Marks | None]:
    """How `verdict` is to check numbers that should follow `dist`, and be cut at any `edges`."""
    marks = dist.support if edges is None else edges
    if dist is UNIFORM:
        return units if edges is None else with_marks(edges), None
    return with_marks(marks, finite), partial(outside, dist)

"""A distribution from observed data."""

from collections.abc import Iterable
from typing import Any, Literal, TypeVar, overload

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import Call, call
from prngfp._support.data import check_sample, is_missing
from prngfp._support.display import brief
from prngfp.variates._distribution import Distribution, Probabilities, Quantiles
from prngfp.variates._numerics.arguments import as_tuple, finite_numbers
from prngfp.variates._numerics.table import are_numbers, from_table

T = TypeVar("T")


@overload
def empirical(data: Iterable[T], *, interpolate: Literal[False] = False) -> Distribution[T]: ...
@overload
def empirical(data: Iterable[float], *, interpolate: Literal[True]) -> Distribution[float]: ...
@overload
def empirical(data: Iterable[Any], *, interpolate: bool) -> Distribution[Any]: ...
@settings_first("uniforms")
def empirical(data: Iterable[Any], *, interpolate: bool = False) -> Distribution[Any]:
    """The distribution of `data`: each observation equally, as the bootstrap resamples.

    Numbers are sorted first, so the variate is monotone. With `interpolate`, the quantile joins
    the sorted numbers by straight lines, as `numpy.quantile` does, and fills the gaps.

    >>> list(empirical([7, 1, 3, 3])([0.1, 0.5, 0.9]))
    [1, 3, 7]
    >>> list(empirical([7, 1, 3], interpolate=True)([0.25, 0.75]))
    [2.0, 5.0]

    See also: `discrete`.
    """
    checks.flag("interpolate", interpolate)
    observed = as_tuple("data", data)
    check_sample(data, "empirical")
    if not are_numbers(observed):
        _refuse_gaps(observed)
    if interpolate or are_numbers(observed):
        points = np.sort(finite_numbers("data", observed))
        observed = tuple(sorted(observed))
    if not interpolate:
        return from_table(call(empirical, observed), observed, np.ones(len(observed)))
    if points[0] == points[-1]:
        raise ValueError(
            f"data must hold two different values to interpolate, got {brief(observed)}"
        )
    checks.real("the range of data", points.item(-1) - points.item(0))
    return _join_points(call(empirical, observed, interpolate=True), points)


def _refuse_gaps(observed: tuple[Any, ...]) -> None:
    """None may be a category like any other, but among numbers it is a missing one."""
    rest = tuple(x for x in observed if x is not None)
    numeric = bool(rest) and are_numbers(rest)
    for at, x in enumerate(observed):
        if is_missing(x) or (numeric and x is None):
            raise ValueError(f"data must have no missing value, got {x} at position {at}")


def _join_points(origin: Call, points: Floats) -> Distribution[float]:
    """Each gap between neighbouring sorted points holds an equal share, spread evenly."""
    gaps, middles = np.diff(points), points[:-1] / 2 + points[1:] / 2
    count = len(gaps)

    def quantile(u: float) -> float:
        at = min(int(u * count), count - 1)
        share, start, end = u * count - at, points.item(at), points.item(at + 1)
        return float(start + (end - start) * share if share < 1 else end)

    def quantiles(u: Floats) -> Floats:
        at = np.minimum((u * count).astype(np.int64), count - 1)
        share = u * count - at
        return np.where(share < 1, points[at] + gaps[at] * share, points[-1])

    def gap(x: Floats) -> Block:
        return np.minimum(np.searchsorted(points, x, side="right"), points.argmax()) - 1

    return Distribution(
        origin,
        Quantiles(quantiles, quantile),
        Probabilities(
            cdf=lambda x: (gap(x) + (x - points[gap(x)]) / gaps[gap(x)]) / count,
            density=lambda x: 1 / (count * gaps[gap(x)]),
        ),
        support=(points.item(0), points.item(-1)),
        moments=lambda: (middles.mean(), middles.var() + np.mean(gaps * gaps) / 12),
    )

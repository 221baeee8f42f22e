"""A choice among given values."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar, cast

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support.arrays import Floats
from prngfp._support.call import call
from prngfp._support.data import check_same_order, has_labels, is_series
from prngfp._support.display import brief
from prngfp.variates._distribution import Distribution
from prngfp.variates._numerics.arguments import as_tuple, finite_numbers
from prngfp.variates._numerics.table import from_table

T = TypeVar("T")


@settings_first("uniforms")
def discrete(values: Iterable[T], weights: Iterable[float] | None = None) -> Distribution[T]:
    """One of `values`, which may be any objects, in proportion to `weights` (default: equally).

    It gives the first value of positive weight whose cumulative probability is at least u.
    A mapping, passed alone, is read as `{value: weight}`.

    >>> list(discrete(["Boca", "River", "Independiente"], [40, 10, 5])([0.1, 0.8, 1.0]))
    ['Boca', 'River', 'Independiente']
    >>> discrete({"heads": 3, "tails": 1}).pmf("tails")
    0.25

    See also: `empirical`, `discrete_uniform`, `sample`.
    """
    if isinstance(values, Mapping) and weights is None:
        weights = values.values()
    if weights is None and _looks_like_weights(values):
        raise TypeError(
            "values is a Series with labels: pass its to_dict() to choose labels by weight, "
            "or its tolist() to choose among its values"
        )
    table = as_tuple("values", values)
    if weights is None:
        return from_table(call(discrete, table), table, np.ones(len(table)))
    shares = _check_weights(weights, len(table))
    if is_series(weights) and (is_series(values) or has_labels(weights)):
        labels = cast(Any, values).index if is_series(values) else table
        check_same_order("weights", cast(Any, weights).index, "values", labels)
    return from_table(call(discrete, table, weights=tuple(shares.tolist())), table, shares)


def _check_weights(given: Iterable[float], count: int) -> Floats:
    if isinstance(given, Mapping):
        raise TypeError(f"weights must be a sequence, got {brief(given)}: pass it as values, alone")
    weights = finite_numbers("weights", given)
    if len(weights) != count:
        raise ValueError(f"weights must be as many as the values, {count}, got {len(weights)}")
    if weights.min() < 0:
        got = f"{weights.min()} at position {weights.argmin()}"
        raise ValueError(f"weights must be at least 0, got {got}")
    if not weights.any():
        raise ValueError(f"weights must not all be 0, got {brief(weights.tolist())}")
    return weights


def _looks_like_weights(values: Any) -> bool:
    """Whether it is a pandas Series whose index holds the things to choose among."""
    if not is_series(values):
        return False
    shares = has_labels(values) and values.dtype.kind == "f" and abs(values.sum() - 1) < 1e-9
    return bool(shares or values.index.dtype.kind == "O" or values.name in ("count", "proportion"))

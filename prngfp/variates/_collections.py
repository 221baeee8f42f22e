"""Arguments that hold many values."""

from collections.abc import Iterable, KeysView, Set
from itertools import islice
from typing import Any

import numpy as np

from prngfp._core.blocks import unpack
from prngfp._support.arrays import Block, Floats, floats, items, objects
from prngfp._support.display import brief

MAX_TABLE = 10**7


def listed(name: str, values: Iterable[Any]) -> tuple[Any, ...]:
    """A private copy of finitely many `values`, in a reproducible order."""
    if isinstance(values, Set) and not isinstance(values, KeysView):
        raise TypeError(
            f"{name} must have an order, or equal seeds would give different results: "
            f"got the set {brief(values)}; pass sorted({name})"
        )
    if getattr(values, "ndim", 1) == 2:  # iterating over a DataFrame would give its column names
        values = np.asarray(values)
    if isinstance(values, np.ndarray) and values.ndim and values.dtype.kind not in "mM":
        values = items(values[: MAX_TABLE + 1])
    iterator, bulk = unpack(values, name)
    if bulk.endless:
        raise ValueError(f"{name} must be finite, got the endless {bulk.label}: take(n) first")
    copy = tuple(islice(iterator, MAX_TABLE + 1))
    if len(copy) > MAX_TABLE:
        raise ValueError(f"{name} must hold at most {MAX_TABLE:,} values, got {brief(values)}")
    if not copy:
        raise ValueError(f"{name} must hold at least one value, got {brief(values)}")
    return copy


def finite_numbers(name: str, values: Iterable[Any]) -> Floats:
    numbers = floats(objects(listed(name, values)), name, 0)
    if len(wrong := np.flatnonzero(~np.isfinite(numbers))):
        raise ValueError(f"{name} must be finite, got {numbers[wrong[0]]} at position {wrong[0]}")
    return numbers


def as_block(values: tuple[Any, ...]) -> Block:
    """`values` in an array that gives back the very same Python values, of the same types."""
    kinds = set(map(type, values))
    if kinds == {int} and min(values) >= -(2**63) and max(values) < 2**63:
        return np.array(values, np.int64)
    return np.array(values) if kinds in ({float}, {bool}) else objects(values)

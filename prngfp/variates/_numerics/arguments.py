"""What users pass in: many values, an interval, or a function of a number or of an array."""

import math
from collections.abc import Callable, Iterable, KeysView, Mapping, Sequence, Set
from decimal import Decimal
from inspect import Parameter
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np

from prngfp._core.blocks import unpack
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats, floats, items, objects
from prngfp._support.data import refuse_masked
from prngfp._support.display import brief

MAX_TABLE = 10**7
# Beyond these, floats are too coarse for the tests that accept a gamma or a beta variate.
MIN_SHAPE, MAX_SHAPE = 1e-100, 1e12


def as_tuple(name: str, values: Iterable[Any]) -> tuple[Any, ...]:
    """A private copy of finitely many `values`, in a reproducible order."""
    if isinstance(values, Set) and not isinstance(values, KeysView):
        raise TypeError(
            f"{name} must have an order, or equal seeds would give different results: "
            f"got the set {brief(values)}; pass sorted({name})"
        )
    refuse_masked(values, name)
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


def as_pool(items: Iterable[Any]) -> Sequence[Any]:
    """Items to choose from. A range is never listed, so it may be huge."""
    if not isinstance(items, range) or not items:
        return as_tuple("items", items)
    if items[2**63 - 1 :]:
        raise ValueError(f"items must hold fewer than 2**63 values, got {brief(items)}")
    return items


def finite_numbers(name: str, values: Iterable[Any]) -> Floats:
    if isinstance(values, Mapping):
        raise TypeError(f"{name} must be a sequence, got {brief(values)}: pass its values()")
    numbers = floats(objects(as_tuple(name, values)), name, 0)
    if len(wrong := np.flatnonzero(~np.isfinite(numbers))):
        raise ValueError(f"{name} must be finite, got {numbers[wrong[0]]} at position {wrong[0]}")
    return numbers


def as_block(values: tuple[Any, ...]) -> Block:
    """`values` in an array that gives back the very same Python values, of the same types."""
    kinds = set(map(type, values))
    if kinds == {int} and min(values) >= -(2**63) and max(values) < 2**63:
        return np.array(values, np.int64)
    return np.array(values) if kinds in ({float}, {bool}) else objects(values)


def check_interval(low: float, high: float, *, infinite: bool = False) -> tuple[float, float]:
    low = checks.real("low", low, infinite=infinite)
    high = checks.real("high", high, infinite=infinite)
    if not low < high:
        raise ValueError(f"low must be below high, got low={low!r} and high={high!r}")
    return low, high


def check_shape(name: str, value: float) -> float:
    return checks.real(name, checks.positive(name, value), MIN_SHAPE, MAX_SHAPE)


class _Default(float):
    """A default that can be told from the same number passed on purpose."""


ZERO, ONE = _Default(0.0), _Default(1.0)
NEEDED: Any = Parameter.empty  # shown as required, though moments may be given in its place


def check_moments(own: Mapping[str, object], **moments: float | None) -> list[float]:
    """The `moments`, which must all be given, and in place of the family's `own` parameters."""
    others = [name for name, x in own.items() if not (x is NEEDED or isinstance(x, _Default))]
    if others or None in moments.values():
        given = [*others, *(name for name, x in moments.items() if x is not None)]
        raise TypeError(
            f"give either {' and '.join(own)}, or {' and '.join(moments)}, "
            f"got {' and '.join(given) or 'none of them'}"
        )
    return [checks.positive(name, x) for name, x in moments.items()]


def omit_defaults(**ends: float | None) -> dict[str, float]:
    """An infinite end of an interval is the default, so a call leaves it out, as it does None."""
    return {name: end for name, end in ends.items() if end is not None and math.isfinite(end)}


def value_at(function: Callable[[Any], Any], name: str, x: Any) -> float:
    try:
        y = function(x)
    except (TypeError, AttributeError) as refusal:  # perhaps it is written for arrays alone
        try:
            (y,) = function(np.array([x]))
        except Exception:
            raise refusal from None
    if type(y) is float:
        return y
    if isinstance(y, np.ndarray) and y.size == 1:
        y = y.item()
    if not isinstance(y, Real | Decimal | np.bool_):
        raise TypeError(f"{name} must give a number, got {name}({brief(x)}) = {brief(y)}")
    return float(y)

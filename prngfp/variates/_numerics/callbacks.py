"""Calling a user's function of one number, whether or not it accepts arrays."""

from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from prngfp._support.arrays import Block, Floats, items
from prngfp._support.display import brief

_FEW = 16  # points, below which trying an array saves nothing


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


def _at_once(function: Callable[[Any], Any], name: str, x: Floats) -> Floats | None:
    """The function of the whole array, if it takes one and treats it point by point."""
    with suppress(Exception), np.errstate(all="ignore"):  # a true error recurs point by point
        y = np.asarray(function(x.copy()))
        if y.shape == x.shape and y.dtype.kind in "fiub":
            y = y.astype(np.float64)
            probes = [0, len(x) // 3, len(x) // 2, len(x) - 1]
            expected = [value_at(function, name, point) for point in x[probes].tolist()]
            if np.allclose(y[probes], expected, rtol=1e-13, atol=0):
                return y
    return None


def values_at(function: Callable[[Any], Any], name: str, x: Block) -> Floats:
    """`value_at` each point. Only floats go as an array: NumPy's integers overflow silently."""
    if len(x) >= _FEW and x.dtype == np.float64 and (y := _at_once(function, name, x)) is not None:
        return y
    return np.array([value_at(function, name, point) for point in items(x)], np.float64)

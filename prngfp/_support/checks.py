"""Argument checks. Each error names the argument, the value received and what is allowed."""

import math
import operator
from collections.abc import Callable, Collection
from decimal import Decimal
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from prngfp._support.display import brief

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])


def _range(low: float | None, high: float | None) -> str:
    if low is not None and high is not None:
        return f" from {brief(low)} to {brief(high)}"
    if low is not None:
        return f" of at least {brief(low)}"
    return "" if high is None else f" of at most {brief(high)}"


def _within(value: float, low: float | None, high: float | None) -> bool:
    return (low is None or value >= low) and (high is None or value <= high)


def integer(name: str, value: Any, low: int | None = None, high: int | None = None) -> int:
    """`value` as a Python int. Floats and bools are refused, even 2.0 and True."""
    if isinstance(value, bool | np.bool_) or not hasattr(value, "__index__") or np.ndim(value):
        raise TypeError(f"{name} must be an integer{_range(low, high)}, got {brief(value)}")
    number = operator.index(value)
    if not _within(number, low, high):
        raise ValueError(f"{name} must be an integer{_range(low, high)}, got {brief(number)}")
    return number


def real(
    name: str,
    value: Any,
    low: float | None = None,
    high: float | None = None,
    *,
    infinite: bool = False,
) -> float:
    """`value` as a float in [low, high]: never NaN, and finite unless `infinite`."""
    allowed = f"{name} must be a {'' if infinite else 'finite '}number{_range(low, high)}"
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise TypeError(f"{allowed}, got {brief(value)}")
    try:
        number = float(value)
    except OverflowError:
        number = math.nan
    if math.isnan(number) or not (infinite or math.isfinite(number)):
        raise ValueError(f"{allowed}, got {brief(value)}")
    if not _within(number, low, high):
        raise ValueError(f"{allowed}, got {brief(value)}")
    return number


def positive(name: str, value: Any) -> float:
    """`value` as a finite float above 0."""
    number = real(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be a number above 0, got {brief(value)}")
    return number


def level(name: str, value: Any) -> float:
    """A significance or confidence level: strictly between 0 and 1."""
    number = real(name, value)
    if not 0 < number < 1:
        raise ValueError(f"{name} must lie strictly between 0 and 1, got {brief(value)}")
    return number


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, got {brief(value)}")
    return bool(value)


def function(name: str, value: F) -> F:
    if not callable(value):
        raise TypeError(f"{name} must be a function, got {brief(value)}")
    return value


def one_of(name: str, value: T, options: Collection[T]) -> T:
    if not any(isinstance(value, type(option)) and value == option for option in options):
        raise ValueError(
            f"{name} must be one of {', '.join(map(repr, options))}, got {brief(value)}"
        )
    return value

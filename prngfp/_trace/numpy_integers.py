"""NumPy's integer scalars, which wrap round. NumPy itself is asked for the type of each result."""

import operator
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from prngfp._trace import graph, reals
from prngfp._trace.graph import Range, Term, Untraceable, select
from prngfp._trace.paths import (
    Boolean,
    NumpyInteger,
    Path,
    Real,
    as_real,
    is_numpy_integer,
    is_real,
    simplest,
    whole,
)

TYPES = {np.dtype(code).type for code in np.typecodes["AllInteger"]}
OnPlain = Callable[[Any, Any], Any]  # the same operator on Python's numbers


def binary(path: Path, symbol: str, a: Any, b: Any, on_plain: OnPlain) -> Any:
    """`a + b` and the like, where one at least is NumPy's."""
    kind = _result_type(symbol, _type(a), _type(b))
    if kind is np.float64:
        return on_plain(to_float64(a), to_float64(b))
    x, y = (_fitted(path, kind, each) for each in (a, b))
    if symbol in ("<<", ">>"):  # any count that is out of range shifts every bit out
        size = np.iinfo(kind).bits
        y = graph.clamp(select(graph.outside(y, 0, size), size, y), 0, size)
    elif symbol in ("//", "%"):  # a divisor of zero gives zero
        zero = graph.equal(y, 0)
        x, y = select(zero, 0, x), select(zero, 1, y)
    elif symbol == "**":
        path.fail_if(negative := graph.less(y, 0), "may raise to a negative power")
        y = graph.clamp(select(negative, 0, y), 0, _limits(kind)[1])
        if isinstance(y, int) and y > 64:
            raise Untraceable("takes a NumPy integer to a power above 64")
    return wrapped(kind, on_plain(x, y))


def cast(kind: Any, path: Path, value: Any = 0, /) -> Any:
    """`kind(value)`, which wraps an integer of NumPy's and refuses one of Python's."""
    if kind is np.float64:
        return to_float64(value)
    if is_real(value):
        return wrapped(kind, _fitted(path, kind, reals.whole(path, value)))
    return wrapped(kind, _fitted(path, kind, value))


def to_item(kind: Any, path: Path, value: Any) -> Any:
    """What an array holds after `array[i] = value`, as a number of Python's."""
    if kind is np.float64:
        return simplest(reals.to_float(plain(value)))
    is_signed = _limits(kind)[0] < 0  # and then it refuses NumPy's integers too
    return whole(cast(kind, path, plain(value) if is_signed else value))


def wrapped(kind: Any, x: Term) -> Any:
    low, high = _limits(kind)
    x = graph.add(graph.mod(graph.sub(x, low), high - low + 1), low) if low else graph.and_(x, high)
    return kind(x) if isinstance(x, int) else NumpyInteger(x, kind)


def plain(value: Any) -> Any:
    """A number as Python's."""
    return whole(value) if is_numpy_integer(value) else value


def to_float64(value: Any) -> Any:
    x = as_real(plain(value))
    return simplest(Real(x.term, x.low, x.high, is_numpy=1))


def _fitted(path: Path, kind: Any, value: Any) -> Term:
    if is_numpy_integer(value):
        return whole(value)
    path.fail_if(graph.outside(whole(value), *_limits(kind)), "may overflow a NumPy integer")
    return whole(wrapped(kind, whole(value)))


def _type(value: Any) -> Any:
    if is_numpy_integer(value):
        return value.kind if type(value) is NumpyInteger else type(value)
    if is_real(value) and as_real(value).is_int == 0:
        return float
    whole(value)  # raises if it is no integer
    return bool if type(value) in (bool, Boolean) else int


@cache
def _result_type(symbol: str, a: Any, b: Any) -> Any:
    try:
        probe = operator.truediv if symbol == "/" else operator.add
        return type((operator.and_ if symbol in "<<>>&|^" else probe)(a(1), b(1)))
    except TypeError:
        raise Untraceable("raises TypeError") from None


@cache
def _limits(kind: Any) -> Range:
    return int(np.iinfo(kind).min), int(np.iinfo(kind).max)

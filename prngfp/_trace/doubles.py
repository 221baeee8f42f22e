"""Floats in the graph. A float's term is its IEEE 754 bits, read as a signed integer.

So branches, tables and states hold floats as they hold any word. These operations are total, as
the hardware's are: it is `reals.py` that leaves Python's errors to Python.
"""

import math
import operator
import struct
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from prngfp._trace import graph
from prngfp._trace.graph import Node, Term

ANY = -(2**63), 2**63 - 1
EXACT = 2**53  # integers up to here are doubles
LARGEST_INTEGER = 2**900  # in a `ratio`, whose result is then a normal double

# CPython hands these to the C library, and compiled code calls the very same functions.
C_FUNCTIONS = (
    *("exp", "expm1", "exp2", "log", "log1p", "log2", "log10", "pow", "cbrt", "erf", "erfc"),
    *("sin", "cos", "tan", "asin", "acos", "atan", "atan2"),
    *("sinh", "cosh", "tanh", "asinh", "acosh", "atanh"),
)


def bits(x: float) -> int:
    word: int = struct.unpack("q", struct.pack("d", x))[0]
    return word


def number(word: int) -> float:
    x: float = struct.unpack("d", struct.pack("q", word))[0]
    return x


def _rounding(to_int: Callable[[float], int]) -> Callable[[float], float]:
    return lambda x: math.copysign(to_int(x), x) if math.isfinite(x) else x


ARITHMETIC: dict[str, Callable[..., float]] = {
    "fadd": operator.add,
    "fsub": operator.sub,
    "fmul": operator.mul,
    "fdiv": lambda a, b: a / b if b else a * math.copysign(math.inf, b),
    "fneg": operator.neg,
    "fabs": abs,
    "copysign": math.copysign,
    "sqrt": math.sqrt,
    "fma": lambda a, b, c: float(Fraction(a) * Fraction(b) + Fraction(c)),
    "floor": _rounding(math.floor),
    "ceil": _rounding(math.ceil),
    "trunc": _rounding(math.trunc),
    "rint": _rounding(round),
}
COMPARISONS = {"fless": operator.lt, "fatmost": operator.le, "fequal": operator.eq}


def apply(op: str, *args: Term) -> Term:
    """An operation of `ARITHMETIC`."""
    return _known(ARITHMETIC[op], *args) if _are_known(*args) else Node(op, args, *ANY)


def compare(op: str, a: Term, b: Term) -> Term:
    if isinstance(a, int) and isinstance(b, int):
        return int(COMPARISONS[op](number(a), number(b)))
    return Node(op, (a, b), 0, 1)


def call(name: str, is_needed: Term, *args: Term) -> Term:
    """A C function's result where it `is_needed`, and any float elsewhere, since a call is slow."""
    if _are_known(*args):
        return _known(getattr(math, name), *args)
    return Node(name, (is_needed, *args), *ANY)


def ratio(a: Term, b: Term) -> Term:
    """The integers' quotient `a / b`. Unless `b` is a positive constant, both must be `EXACT`."""
    if isinstance(a, int) and isinstance(b, int):
        return bits(a / b if b else math.nan)
    return Node("ratio", (a, b), *ANY)


def to_integer(x: Term, low: Any, high: Any) -> Term:
    """`int(x)`, moved into a range of `int64` whose ends are doubles. NaN gives `low`."""
    if isinstance(x, int):
        return int(min(number(x), high)) if number(x) > low else int(low)
    return low if low == high else Node("integer", (x, low, high), low, high)


def is_nan(x: Term) -> Term:
    return graph.negate(compare("fequal", x, x))


def is_below(x: Term, limit: float) -> Term:
    """`abs(x) < limit`, which is false of NaN."""
    return compare("fless", apply("fabs", x), bits(limit))


def as_ratio(x: Term) -> tuple[Term, Term] | None:
    """Integers a and b, if `x` is sure to be `a / b`, as are `a / 1e9` and `a * 2.0**-32`."""
    if not isinstance(x, Node) or x.op not in ("fmul", "fdiv"):
        return (x.args[0], x.args[1]) if isinstance(x, Node) and x.op == "ratio" else None
    inner, k = x.args[::-1] if x.op == "fmul" and isinstance(x.args[0], int) else x.args
    if not (isinstance(k, int) and 0 < number(k) < math.inf and (found := as_ratio(inner))):
        return None
    (a, b), m = found, Fraction(number(k)) ** (1 if x.op == "fdiv" else -1)
    if not isinstance(b, int) or m.denominator != 1 or not 0 < b * m <= LARGEST_INTEGER:
        return None
    rounds_once = b == 1 and graph.outside(a, -EXACT, EXACT) == 0
    return (a, b * m.numerator) if rounds_once or m.numerator.bit_count() == 1 else None


def as_scaled(x: Term) -> tuple[Node, float] | None:
    """An integer and a constant, if `x` is their product, or the integer over a constant."""
    if (found := as_ratio(x)) and isinstance(found[0], Node) and isinstance(found[1], int):
        return (found[0], 1 / found[1]) if found[1] > 0 else None
    if not (isinstance(x, Node) and x.op == "fmul"):
        return None
    inner, k = x.args[::-1] if isinstance(x.args[0], int) else x.args
    is_whole = isinstance(inner, Node) and inner.op == "ratio" and inner.args[1] == 1
    return (inner.args[0], number(k)) if is_whole and isinstance(k, int) and number(k) > 0 else None


def _are_known(*args: Term) -> bool:
    return all(isinstance(arg, int) for arg in args)


def _known(function: Callable[..., float], *args: Any) -> int:
    try:
        return bits(function(*map(number, args)))
    except (ArithmeticError, ValueError):
        return bits(math.nan)


graph.OPERATIONS.update(
    {op: partial(apply, op) for op in ARITHMETIC}
    | {op: partial(compare, op) for op in COMPARISONS}
    | {name: partial(call, name) for name in C_FUNCTIONS},
    ratio=ratio,
    integer=to_integer,
)

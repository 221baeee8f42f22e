"""Python's operators on floats, and on values that are a float on some paths and an int on others.

Wherever Python would raise an error, or NumPy would warn, the value is left to Python.
"""

import math
import os
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from typing import Any

from prngfp._trace import doubles, graph
from prngfp._trace.doubles import EXACT, LARGEST_INTEGER, apply, bits
from prngfp._trace.graph import Term, Untraceable, and_, bounds, negate, or_, select
from prngfp._trace.paths import (
    UNBOUNDED,
    NumpyBoolean,
    Path,
    Real,
    as_bool,
    as_real,
    by_cases,
    simplest,
    term,
)

OnIntegers = Callable[..., Any]  # (path, *ints) -> what the same operation gives for them

_ZERO, _ONE = bits(0.0), bits(1.0)
_EASY_POWERS = bits(2.0), bits(3.0), bits(0.5)
_BASIC = {"+": "fadd", "-": "fsub", "*": "fmul", "/": "fdiv"}

# `int(x)` beyond this is left to Python, unless x has known limits. Less makes for narrower code.
largest_whole = ContextVar("largest_whole", default=2**62)
HUGE_FLOAT = "may make an int of a huge float"


def binary(path: Path, symbol: str, a: Any, b: Any, on_integers: OnIntegers) -> Any:
    """`a + b` and the like, where one at least may be a float."""
    return by_type(path, on_integers, partial(_arithmetic, symbol), a, b)


def compare(path: Path, symbol: str, a: Any, b: Any) -> Any:
    x, y = map(as_real, (b, a) if symbol in (">", ">=") else (a, b))
    # Python compares an int exactly. Rounding it keeps the order, unless it makes a tie.
    rounded = graph.any_of(and_(z.is_int, graph.outside(z.integer, -EXACT, EXACT)) for z in (x, y))
    equal = doubles.compare("fequal", x.term, y.term)
    path.fail_if(rounded and and_(rounded, equal), "may compare a float with a huge int")
    if symbol in ("==", "!="):
        bit = 0 if x.high < y.low or y.high < x.low else equal
        bit = bit if symbol == "==" else negate(bit)
    elif x.is_finite and y.is_finite and (x.high < y.low or y.high < x.low):
        bit = int(x.high < y.low)
    else:
        bit = doubles.compare("fatmost" if "=" in symbol else "fless", x.term, y.term)
    return as_bool(bit) if x.is_numpy == y.is_numpy == 0 else NumpyBoolean(bit)


def truth(value: Any) -> Term:
    return negate(doubles.compare("fequal", as_real(value).term, _ZERO))


def negative(path: Path, value: Any) -> Any:
    def of_float(_: Path, x: Real) -> Real:
        return Real(apply("fneg", x.term), -x.high, -x.low, is_numpy=x.is_numpy)

    return by_type(path, lambda _, n: graph.sub(0, n), of_float, value)


def absolute(path: Path, value: Any) -> Any:
    def of_float(_: Path, x: Real) -> Real:
        ends = (max(x.low, -x.high, 0.0), max(-x.low, x.high)) if x.is_finite else UNBOUNDED
        return Real(apply("fabs", x.term), *ends, is_numpy=x.is_numpy)

    return by_type(path, lambda _, n: graph.absolute(n), of_float, value)


def to_float(value: Any) -> Real:
    """`float(value)`."""
    x = as_real(value)
    return Real(x.term, x.low, x.high)


def divide(path: Path, a: Term, b: Term) -> Any:
    """`a / b` for two integers, which Python rounds once."""
    x, y = as_real(a), as_real(b)  # which refuses what is too large
    if not (isinstance(b, int) and b > 0):
        path.fail_if(graph.equal(b, 0), "may divide by zero")
        huge = or_(graph.outside(a, -EXACT, EXACT), graph.outside(b, -EXACT, EXACT))
        path.fail_if(huge, "may divide with / by a variable where a float is not exact")
    quotients = [] if y.low <= 0 <= y.high else [p / q for p in bounds(a) for q in bounds(b)]
    return simplest(within(doubles.ratio(a, b), *(quotients or (x.low, -x.low, x.high, -x.high))))


def whole(path: Path, value: Any, rounding: str = "trunc") -> Term:
    """`int(value)`, or with a `rounding` of `doubles.ARITHMETIC`, `math.floor` and the like."""
    return term(by_type(path, lambda _, n: n, partial(_whole, rounding), value))


def to_places(path: Path, value: Any, places: int) -> Any:
    """`round(value, places)`, which rounds the float's exact value, a half to the even digit."""
    x, scale = as_real(value), 10 ** min(max(places, 0), 16)
    if not (
        x.is_int == x.is_numpy == 0 and 0 <= places <= 16 and 0 <= x.low <= x.high * scale < 2**52
    ):
        raise Untraceable("rounds to decimal places")
    path.fail_if(graph.less(x.term, 0), "may round a negative zero")
    shift = graph.clamp(graph.sub(1075, and_(graph.shr(x.term, 52), 2047)), 1, 120)
    exact = graph.mul(or_(and_(x.term, 2**52 - 1), 2**52), scale)
    half = graph.add(graph.shl(1, graph.sub(shift, 1)), and_(graph.shr(exact, shift), 1))
    most = round(Fraction(x.high) * scale)
    return divide(
        path, graph.clamp(graph.shr(graph.add(exact, graph.sub(half, 1)), shift), 0, most), scale
    )


def remainder(path: Path, x: Real, y: Real) -> Real:
    """C's `fmod`, which is exact. The quotient may round up to one too many, but never down."""
    a, b = apply("fabs", x.term), apply("fabs", y.term)
    quotient = apply("trunc", apply("fdiv", a, b))
    if not (x.is_finite and y.is_finite and max(-x.low, x.high) < y.low * 2**52):
        usual = and_(doubles.is_below(quotient, 2.0**52), doubles.is_below(b, math.inf))
        path.fail_if(negate(usual), "may divide by zero, or take the remainder of a huge quotient")
    rest = apply("fma", apply("fneg", quotient), b, a)
    rest = select(doubles.compare("fless", rest, _ZERO), apply("fadd", rest, b), rest)
    most = max(-y.low, y.high)
    return within(apply("copysign", rest, x.term), 0.0 if x.low >= 0 else -most, most)


def call(path: Path, name: str, *args: Real, ends: tuple[float, float] = UNBOUNDED) -> Real:
    """A function of `doubles.C_FUNCTIONS`. Every error of theirs shows as an infinity or NaN."""
    result = doubles.call(name, path.condition(), *(x.term for x in args))
    require_finite(path, Real(result), f"may leave the domain or the range of {name}")
    return Real(result, *ends)


def power(path: Path, x: Real, y: Real) -> Real:
    """C's `pow`. For a square, a cube or a root, it is called only where it could round wrongly.

    That of glibc errs by under 0.515 ulp for results within 2**100 of 1. So it gives the nearest
    float, unless the exact power lies within 0.015 ulp of halfway between two (Ziv's test).
    """
    a = x.term
    if y.term not in _EASY_POWERS or isinstance(a, int) or not _has_glibc_pow():
        return call(path, "pow", x, y)
    near = apply("fmul", a, a)
    error = apply("fma", a, a, apply("fneg", near))
    if y.term == bits(3.0):
        head = apply("fmul", near, a)
        tail = apply("fma", error, a, apply("fma", near, a, apply("fneg", head)))
        near = apply("fadd", head, tail)
        error = apply("fadd", apply("fsub", head, near), tail)
    elif y.term == bits(0.5):
        near = apply("sqrt", a)
        error = apply("fdiv", apply("fma", apply("fneg", near), near, a), apply("fadd", near, near))
    is_clear = doubles.compare("fequal", apply("fma", error, bits(1.032), near), near)
    is_moderate = graph.less(and_(graph.sub(graph.shr(near, 52), 1023 - 100), 2047), 200)
    return as_real(
        by_cases(
            path,
            and_(is_clear, is_moderate),
            lambda _: Real(near),
            lambda path: call(path, "pow", x, y),
        )
    )


@cache
def _has_glibc_pow() -> bool:
    with suppress(AttributeError, OSError, ValueError):
        version = (os.confstr("CS_GNU_LIBC_VERSION") or "").removeprefix("glibc ").split(".")
        return tuple(map(int, version[:2])) >= (2, 28)
    return False


def require_finite(path: Path, x: Real, reason: str, when: Term = 1) -> None:
    if not x.is_finite and when != 0:
        path.fail_if(and_(when, negate(doubles.is_below(x.term, math.inf))), reason)


def within(word: Term, *ends: float) -> Real:
    """The float that lies among `ends`, which say nothing unless all are finite."""
    return Real(word, min(ends), max(ends)) if all(map(math.isfinite, ends)) else Real(word)


def by_type(path: Path, on_integers: OnIntegers, on_floats: Callable[..., Any], *args: Any) -> Any:
    """`on_integers` where all of `args` are ints, and `on_floats` elsewhere."""
    xs = list(map(as_real, args))
    return by_cases(
        path,
        graph.all_of(x.is_int for x in xs),
        lambda path: on_integers(path, *(x.integer for x in xs)),
        lambda path: simplest(on_floats(path, *xs)),
    )


def _arithmetic(symbol: str, path: Path, x: Real, y: Real) -> Real:
    if symbol in _BASIC:
        result = _basic(path, symbol, x, y)
    elif symbol == "%":
        result = _modulo(path, x, y)
    elif symbol == "//":
        result = _floor_quotient(path, x, y)
    elif symbol == "**":
        result = power(path, x, y)
    else:
        raise Untraceable(f"applies {symbol} to a float")
    is_numpy = or_(x.is_numpy, y.is_numpy)
    require_finite(path, result, "may make NumPy warn", when=is_numpy)
    return replace(result, is_numpy=is_numpy)


def _basic(path: Path, symbol: str, x: Real, y: Real) -> Real:
    """Rounding keeps order, so the result's limits are those of the operands' corners."""
    op = _BASIC[symbol]
    result = apply(op, x.term, y.term)
    if symbol == "/" and y.low <= 0 <= y.high:
        path.fail_if(negate(truth(y)), "may divide by zero")
        return Real(result)
    if not (x.is_finite and y.is_finite):
        return Real(result)
    exact = doubles.ARITHMETIC[op]
    return within(result, *(exact(p, q) for p in (x.low, x.high) for q in (y.low, y.high)))


def _modulo(path: Path, x: Real, y: Real) -> Real:
    if y.term == _ONE:
        require_finite(path, x, "may take the remainder of an infinity")
        return Real(apply("fsub", x.term, apply("floor", x.term)), 0.0, 1 - 2**-53 * (x.low >= 0))
    rest = remainder(path, x, y).term
    signed = select(_has_wrong_sign(rest, x, y), apply("fadd", rest, y.term), rest)
    return within(apply("copysign", signed, y.term), y.low, 0.0, y.high)


def _floor_quotient(path: Path, x: Real, y: Real) -> Real:
    """The steps of CPython's `float.__divmod__`, so that it rounds alike."""
    rest = remainder(path, x, y).term
    near = apply("fdiv", apply("fsub", x.term, rest), y.term)
    near = select(_has_wrong_sign(rest, x, y), apply("fsub", near, _ONE), near)
    down = apply("floor", near)
    is_far = doubles.compare("fless", bits(0.5), apply("fsub", near, down))
    size = select(is_far, apply("fadd", down, _ONE), down)
    return Real(apply("copysign", size, apply("fdiv", x.term, y.term)), -(2.0**53), 2.0**53)


def _has_wrong_sign(rest: Term, x: Real, y: Real) -> Term:
    if x.low >= 0 and y.low >= 0:
        return 0
    below, above = doubles.compare("fless", rest, _ZERO), doubles.compare("fless", _ZERO, rest)
    return select(doubles.compare("fless", y.term, _ZERO), above, below)


def _whole(rounding: str, path: Path, x: Real) -> Term:
    if rounding in ("trunc", "floor") and (found := doubles.as_ratio(x.term)):
        a, b = found
        # Below this size, rounding cannot carry a quotient to the next whole number.
        if graph.outside(a, -(2**52), 2**52) == graph.outside(b, 1, 2**52) == 0:
            down, up = graph.div(a, b), graph.sub(0, graph.div(graph.sub(0, a), b))
            return down if rounding == "floor" else select(graph.less(a, 0), up, down)
    if x.is_finite and max(-x.low, x.high) < LARGEST_INTEGER:
        low, high = (int(doubles.ARITHMETIC[rounding](end)) for end in (x.low, x.high))
    else:
        low, high = -largest_whole.get(), largest_whole.get()
        path.fail_if(negate(doubles.is_below(x.term, high)), HUGE_FLOAT)
    rounded = x.term if rounding == "trunc" else apply(rounding, x.term)
    if (size := max(-low, high).bit_length()) < 64:
        return doubles.to_integer(rounded, low, high)
    places = graph.clamp(graph.sub(and_(graph.shr(rounded, 52), 2047), 1022), 0, size)
    value = graph.shr(graph.shl(or_(and_(rounded, 2**52 - 1), 2**52), places), 53)
    return graph.clamp(select(graph.less(rounded, 0), graph.sub(0, value), value), low, high)

"""The built-in functions of floats, and those of `math`, that a traced function may use."""

import bisect
import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from prngfp._trace import doubles, graph, reals
from prngfp._trace import operators as ops
from prngfp._trace.doubles import apply, bits
from prngfp._trace.graph import Untraceable
from prngfp._trace.numpy_integers import plain
from prngfp._trace.paths import (
    UNBOUNDED,
    NumpyBoolean,
    Path,
    Real,
    as_bool,
    as_real,
    is_integer,
    is_numpy_integer,
    is_real,
    simplest,
    term,
    whole,
)
from prngfp._trace.reals import to_float

_LIMITS = {
    **dict.fromkeys(["sin", "cos", "tanh", "erf"], (-1.0, 1.0)),
    **dict.fromkeys(["asin", "acos", "atan", "atan2", "erfc"], (-4.0, 4.0)),
    **dict.fromkeys(["log", "log1p", "log2", "log10"], (-1075.0, 1025.0)),
}


def _c_function(name: str, path: Path, *args: Any) -> Any:
    if name == "log" and len(args) == 2:
        return ops.binary(path, "/", *(_c_function(name, path, x) for x in args))
    if len(args) != (2 if name in ("pow", "atan2") else 1):
        raise Untraceable("raises TypeError")
    ends = _LIMITS.get(name, UNBOUNDED)
    return simplest(reals.call(path, name, *map(to_float, args), ends=ends))


def _sqrt(path: Path, value: Any, /) -> Any:
    x = to_float(value)
    if x.low < 0:
        path.fail_if(doubles.compare("fless", x.term, 0), "may take the root of a negative number")
    ends = (math.sqrt(max(end, 0.0)) for end in (x.low, x.high))
    return simplest(reals.within(apply("sqrt", x.term), *ends))


def _copysign(path: Path, size: Any, sign: Any, /) -> Any:
    x, y = to_float(size), to_float(sign)
    if not y.is_finite:  # the sign of a NaN depends on the order of the compiler's operands
        path.fail_if(doubles.is_nan(y.term), "may read the sign of a NaN")
    return simplest(reals.within(apply("copysign", x.term, y.term), x.low, -x.low, x.high, -x.high))


def _modf(path: Path, value: Any, /) -> tuple[Any, Any]:
    x = to_float(value)
    reals.require_finite(path, x, "may split an infinity")
    whole = apply("trunc", x.term)
    part = Real(apply("copysign", apply("fsub", x.term, whole), x.term), -float(x.low < 0), 1.0)
    return simplest(part), simplest(reals.within(whole, x.low, 0.0, x.high))


def _ldexp(path: Path, value: Any, exponent: Any, /) -> Any:
    path.fail_if(graph.outside(term(exponent), -1022, 1023), "may scale by a huge power of two")
    k = graph.clamp(term(exponent), -1022, 1023)
    scale = reals.within(graph.shl(graph.add(k, 1023), 52), *(2.0**end for end in graph.bounds(k)))
    result = ops.binary(path, "*", to_float(value), scale)
    reals.require_finite(path, as_real(result), "may overflow")
    return result


def _round(path: Path, number: Any, ndigits: Any = None) -> Any:
    if ndigits is not None:
        return reals.to_places(path, number, ops.constant(ndigits))
    return rounded("rint", path, number)


def rounded(rounding: str, path: Path, value: Any, /) -> Any:
    if type(value) is NumpyBoolean:
        return value.term
    if is_numpy_integer(value) and rounding != "trunc":
        raise Untraceable("rounds a NumPy integer")
    return reals.whole(path, value, rounding) if is_real(value) else whole(value)


def _abs(path: Path, value: Any, /) -> Any:
    return graph.absolute(term(value)) if is_integer(value) else reals.absolute(path, value)


def _test(bit_of: Callable[[graph.Term], graph.Term]) -> Callable[..., Any]:
    return lambda _, x, /: as_bool(bit_of(to_float(x).term))


def _is_infinite(x: graph.Term) -> graph.Term:
    return doubles.compare("fequal", apply("fabs", x), bits(math.inf))


def compensated_sum(path: Path, start: Any, items: tuple[Any, ...]) -> Any:
    """`sum` since Python 3.12. How it treats ints among the floats depends on the version."""
    if is_integer(start) and items:
        start, items = ops.binary(path, "+", start, items[0]), items[1:]
    if not all(x.is_int == x.is_numpy == 0 for x in map(as_real, (start, *items))):
        raise Untraceable("takes the sum of floats and other numbers")
    return path.call(_neumaier, start, items)


# These two are traced as a user's own would be.


def _neumaier(total: float, items: tuple[float, ...]) -> float:
    lost = 0.0
    for x in items:
        after = total + x
        lost += (total - after) + x if abs(total) >= abs(x) else (x - after) + total
        total = after
    return total + lost if lost and math.isfinite(lost) else total


def _bisect(table: Any, x: Any, is_right: bool) -> int:
    low, high = 0, len(table)
    for _ in range(high.bit_length()):
        if low < high:
            middle = (low + high) // 2
            if x < table[middle] if is_right else not table[middle] < x:
                high = middle
            else:
                low = middle + 1
    return low


TRACED: list[tuple[Any, Callable[..., Any]]] = [
    *((getattr(math, name), partial(_c_function, name)) for name in doubles.C_FUNCTIONS),
    *((getattr(math, name), partial(rounded, name)) for name in ("floor", "ceil", "trunc")),
    (round, _round),
    (bisect.bisect_right, lambda path, a, x: path.call(_bisect, a, x, True)),
    (bisect.bisect_left, lambda path, a, x: path.call(_bisect, a, x, False)),
    (float, lambda _, x, /: simplest(to_float(plain(x)))),
    (abs, _abs),
    (operator.abs, _abs),
    (operator.neg, lambda path, x, /: ops.unary(path, "-", x)),
    (math.fabs, lambda path, x, /: reals.absolute(path, to_float(x))),
    (math.sqrt, _sqrt),
    (math.copysign, _copysign),
    (math.fmod, lambda path, x, y, /: simplest(reals.remainder(path, to_float(x), to_float(y)))),
    (math.modf, _modf),
    (math.ldexp, _ldexp),
    (math.radians, lambda path, x, /: ops.binary(path, "*", to_float(x), math.pi / 180)),
    (math.degrees, lambda path, x, /: ops.binary(path, "*", to_float(x), 180 / math.pi)),
    (math.isnan, _test(doubles.is_nan)),
    (math.isinf, _test(_is_infinite)),
    (math.isfinite, _test(lambda x: doubles.is_below(x, math.inf))),
]

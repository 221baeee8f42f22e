"""Stand-ins for a drawn integer, and for a float made from one, that split only when they must.

Whatever has no rule here is done on each possible value in turn, which is slower but as exact.
"""

import math
import operator
import re
from bisect import bisect_left
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import cache, partial
from typing import Any

import numpy as np

from prngfp.theory._paths import linear
from prngfp.theory._paths.linear import Sum, add, bounds, divide, is_negative, scale, settle
from prngfp.theory._paths.tree import Path

Operation = Callable[[Any, Any], Any]


class Word:
    """An integer of type `kind`, which is `int` or one of NumPy's, whose value is `sum`."""

    __slots__ = ("kind", "path", "sum")
    __array_priority__ = 1000  # or NumPy would turn its own scalar into an int, which never wraps

    def __init__(self, path: Path, total: Sum, kind: type = int) -> None:
        self.path, self.sum, self.kind = path, total, kind

    @property  # type: ignore[misc]
    def __class__(self) -> type:  # for `isinstance`
        return self.kind

    def value(self, operation: str | None) -> Any:
        return self.kind(linear.value(self.path, self.sum, operation))

    def __index__(self) -> int:
        return linear.value(self.path, self.sum, "int(), range() or an index on a draw")

    def __bool__(self: Any) -> bool:
        return bool(self != 0)

    def __neg__(self) -> Any:
        return _word(self.path, scale(self.sum, -1), self.kind)

    def __invert__(self) -> Any:
        return _word(self.path, scale(self.sum, -1, -1), self.kind)

    def __abs__(self: Any) -> Any:
        return -self if self < 0 else self

    def bit_length(self) -> Any:
        return _stepwise(abs(self), int.bit_length) if self else 0

    def __getattr__(self, name: str) -> Any:
        if name in ("numerator", "real") and self.kind is int:
            return self
        if name.startswith("_") or not hasattr(self.kind, name):
            raise AttributeError(f"{self.kind.__name__!r} object has no attribute {name!r}")
        return 1 if name == "denominator" else getattr(self.value(f".{name}"), name)


class Rounded:
    """`function(word)`, where `function` is monotone. It rounds as floats really do."""

    __slots__ = ("function", "word")
    __array_priority__ = 1000

    def __init__(self, word: Word, function: Callable[[Any], Any]) -> None:
        self.word, self.function = word, function

    def value(self, operation: str | None) -> Any:
        return self.function(self.word.value(operation))

    def __neg__(self: Any) -> Any:
        return self * -1

    def __bool__(self: Any) -> bool:
        return bool(self != 0)


def concrete(x: Any, operation: str | None) -> Any:
    return x.value(operation) if type(x) in (Word, Rounded) else x


def with_kind(x: Any, kind: type) -> Any:
    return Word(x.path, x.sum, kind) if type(x) is Word else kind(x)


def find_step(f: Callable[[int], Any], low: int, high: int, at_most: Callable[[int], Any]) -> Any:
    """`f(x)` for a monotone `f`, and an x from `low` to `high` that `at_most` asks about."""
    while (last := f(high)) != f(low):
        middle = (low + high) // 2
        level = f(middle)
        # Cut at one end of the middle's step, so that no step is ever cut in two.
        start, rising = (low, True) if level == last else (middle, False)
        edge = _first(start, high, lambda x, y=level, equal=rising: (f(x) == y) == equal)
        low, high = (low, edge - 1) if at_most(edge - 1) else (edge, high)
    return last


def _first(low: int, high: int, holds: Callable[..., Any]) -> int:
    while high - low > 2**62:  # `bisect` takes no longer range
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle + 1, high)
    return low + bisect_left(range(low, high), True, key=lambda x: bool(holds(x)))


def _stepwise(word: Any, f: Callable[[Any], Any], operation: str = "") -> Any:
    if type(word) is not Word:
        return f(word)
    low, high = bounds(settle(word.sum))
    if operation:
        steps = abs(int(f(word.kind(high)) - f(word.kind(low))))
        linear.check_count(word.path, min(steps, high - low), operation)
    return find_step(lambda x: f(word.kind(x)), low, high, word.__le__)


def _word(path: Path, total: Sum, kind: type) -> Any:
    if kind is not int:
        limits = np.iinfo(kind)
        _, wrapped = divide(path, scale(total, 1, -limits.min), 2**limits.bits)
        total = scale(wrapped, 1, limits.min)
    total = settle(total)
    return Word(path, total, kind) if total.terms else kind(total.constant)


def _masked(path: Path, a: Sum, mask: int) -> Sum:
    if mask < 0:
        return add(a, _masked(path, a, ~mask), -1)
    total = Sum({}, 0)
    for ones in re.finditer("1+", f"{mask:b}"[::-1]):
        _, low_bits = divide(path, a, 1 << ones.end())
        total = add(total, divide(path, low_bits, 1 << ones.start())[0], 1 << ones.start())
    return total


def _common_bits(path: Path, a: Sum, b: Sum) -> Sum | None:
    """a & b, if one is a constant or lies wholly below the other's bits."""
    for x, y in (a, b), (b, a):
        if not y.terms:
            return _masked(path, x, y.constant)
        low, high = bounds(x)
        unit = 1 << high.bit_length()
        if low >= 0 and not any(k % unit for k in (*y.terms.values(), y.constant)):
            return Sum({}, 0)
    return None


def _quotient(path: Path, a: Sum, divisor: int) -> Sum:
    return divide(path, a if divisor > 0 else scale(a, -1), abs(divisor))[0]


def _arithmetic(path: Path, name: str, a: Sum, b: Sum) -> Sum | None:
    """The operation as a sum, or None if it is not one."""
    k = None if b.terms else b.constant
    match name:
        case "add" | "sub":
            return add(a, b, 1 if name == "add" else -1)
        case "mul" if k is not None or not a.terms:
            return scale(b, a.constant) if k is None else scale(a, k)
        case "floordiv" if k:
            return _quotient(path, a, k)
        case "mod" if k:
            return add(a, _quotient(path, a, k), -k)
        case "lshift" if k is not None and k >= 0:
            return scale(a, 1 << k)
        case "rshift" if k is not None and k >= 0:
            return _quotient(path, a, 1 << k)
        case "and" | "or" | "xor" if (common := _common_bits(path, a, b)) is not None:
            return common if name == "and" else add(add(a, b), common, -1 if name == "or" else -2)
    return None


def _compare(path: Path, name: str, difference: Sum) -> bool:
    if name in ("lt", "ge"):
        return is_negative(path, difference) == (name == "lt")
    at_most = is_negative(path, scale(difference, 1, -1))
    if name in ("le", "gt"):
        return at_most == (name == "le")
    return (at_most and not is_negative(path, difference)) == (name == "eq")


def _as_sum(x: Any) -> tuple[Sum, type] | None:
    if type(x) is Word:
        return settle(x.sum), x.kind
    if isinstance(x, int | np.integer):
        return Sum({}, int(x)), type(x) if isinstance(x, np.integer) else int
    return None


@cache
def _result_kind(operation: Operation, left: type, right: type) -> type:
    return type(operation(left(1), right(1)))


def _is_number(x: Any) -> bool:
    is_float = isinstance(x, float | Decimal | np.floating) and math.isfinite(x)
    return is_float or (type(x) is not Word and isinstance(x, int | Fraction | np.integer))


def _operate(name: str, symbol: str, operation: Operation, x: Any, y: Any) -> Any:
    """`x symbol y`, where either or both stand in for a draw."""
    if (left := _as_sum(x)) and (right := _as_sum(y)) and name != "truediv":
        path = (x if type(x) is Word else y).path
        kind = _result_kind(operation, left[1], right[1])
        if name in _COMPARISONS:
            return kind(_compare(path, name, add(left[0], right[0], -1)))
        is_whole = issubclass(kind, int | np.integer)
        if is_whole and (total := _arithmetic(path, name, left[0], right[0])) is not None:
            return _word(path, total, kind)
    elif _is_number(y) or _is_number(x):
        ours = x if _is_number(y) else y
        word, inner = (ours, operator.pos) if type(ours) is Word else (ours.word, ours.function)

        def then(f: Operation) -> Callable[[Any], Any]:
            return (lambda w: f(inner(w), y)) if ours is x else (lambda w: f(x, inner(w)))

        if name in ("eq", "ne"):
            side = _stepwise(word, then(lambda a, b: int(a > b) - int(a < b)))
            return (side == 0) == (name == "eq")
        if name in _COMPARISONS:
            return _stepwise(word, then(operation))
        if name in ("add", "sub", "mul") or (name == "truediv" and ours is x and y):
            return Rounded(word, then(operation))
    elif x is None or y is None:
        return NotImplemented
    if type(x) is Word and type(y) is Word and _span(x) > _span(y):
        return operation(x, y.value(symbol))  # with the narrower one fixed, a rule may apply
    if type(x) in (Word, Rounded):
        return operation(x.value(symbol), y)
    return operation(x, y.value(symbol))


def _span(word: Word) -> int:
    low, high = bounds(settle(word.sum))
    return high - low


_COMPARISONS = {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}
_ARITHMETIC = {"add": "+", "sub": "-", "mul": "*", "truediv": "/", "floordiv": "//", "mod": "%"}
_ARITHMETIC |= {"pow": "**", "lshift": "<<", "rshift": ">>", "and": "&", "or": "|", "xor": "^"}
_ROUNDINGS: dict[str, Any] = {"trunc": math.trunc, "floor": math.floor, "ceil": math.ceil}
_ROUNDINGS |= {"round": round, "int": int}
_OF_THE_VALUE: dict[str, Any] = {"hash": hash, "repr": repr, "str": str, "format": format}
_OF_THE_VALUE |= {"float": float}


def _methods() -> dict[str, Callable[..., Any]]:
    """The special methods that both classes share, by their names without underscores."""
    methods: dict[str, Callable[..., Any]] = {}
    for name, symbol in (_COMPARISONS | _ARITHMETIC).items():
        f = partial(_operate, name, f"the operator {symbol}", getattr(operator, f"__{name}__"))
        methods[name] = lambda x, y, f=f: f(x, y)
        if name in _ARITHMETIC:
            methods[f"r{name}"] = lambda y, x, f=f: f(x, y)
    for name, g in _OF_THE_VALUE.items():
        methods[name] = lambda x, *more, g=g, name=name: g(x.value(f"{name}()"), *more)
    return methods | {
        "pos": lambda x: x,
        "copy": lambda x: x,
        "deepcopy": lambda x, _: x,
        "divmod": lambda x, y: (x // y, x % y),
        "rdivmod": lambda y, x: (x // y, x % y),
        "pow": lambda x, *more: pow(x.value("a power"), *(concrete(y, "a power") for y in more)),
    }


def _rounding(name: str) -> Callable[..., Any]:
    def method(x: Any, *digits: int) -> Any:
        word, inner = (x, operator.pos) if type(x) is Word else (x.word, x.function)
        if word is x and name != "int" and not digits:
            return with_kind(x, int)
        return _stepwise(word, lambda w: _ROUNDINGS[name](inner(w), *digits), f"{name}()")

    return method


for _name, _method in _methods().items():
    setattr(Word, f"__{_name}__", _method)
    setattr(Rounded, f"__{_name}__", _method)
for _name in _ROUNDINGS:
    setattr(Word, f"__{_name}__", Word.__index__ if _name == "int" else _rounding(_name))
    setattr(Rounded, f"__{_name}__", _rounding(_name))

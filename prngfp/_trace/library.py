"""The built-in functions and attributes that a traced step may use. All are pure."""

import ctypes
import functools
import inspect
import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, reduce
from types import BuiltinFunctionType, FunctionType, MemberDescriptorType, MethodType, ModuleType
from typing import Any

import toolz

from prngfp._trace import graph, loops, real_library
from prngfp._trace import operators as ops
from prngfp._trace.graph import Node, Untraceable
from prngfp._trace.loops import drain
from prngfp._trace.operators import constant, evaluate, is_plain, sequence
from prngfp._trace.paths import (
    UNUSABLE,
    Boolean,
    Decision,
    Path,
    Real,
    as_bool,
    choose,
    describe,
    simplest,
    term,
)

# On values that do not depend on the state, these simply run.
_PURE = (abs, bin, bool, divmod, float, hex, int, len, max, min, ord, pow, range, round, str, sum)
_IMMUTABLE = (int, bool, float, str, bytes, tuple, range)
_C_INTEGERS = [getattr(ctypes, f"c_{u}int{n}") for u in ("", "u") for n in (8, 16, 32, 64)]
_MISSING: Any = object()
_FIELD = type(vars(Decision)["bit"])  # what reads a field of a named tuple


@dataclass(frozen=True)
class TracedFunction:
    """A function of the tracer's own, which takes the path first."""

    function: Callable[..., Any]


@dataclass(frozen=True)
class _OneAttribute:
    """A value that is traced only for one attribute, as `bin(x)` is for `bin(x).count("1")`."""

    name: str
    value: Any


def call_library(path: Path, f: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    """Call anything but a function written in Python."""
    if type(f) is partial:
        return path.call(f.func, *f.args, *args, **{**f.keywords, **kwargs})
    if type(f) is MethodType:
        return path.call(f.__func__, f.__self__, *args, **kwargs)
    if type(f) is type(functools.cache(abs)):
        return path.call(f.__wrapped__, *args, **kwargs)
    if type(f) is operator.itemgetter and len(args) == 1 and not kwargs:
        picked = tuple(ops.subscript(path, args[0], key) for key in f.__reduce__()[1])
        return picked if len(picked) > 1 else picked[0]
    if _is_named_tuple(f):
        return evaluate(f, *args, **kwargs)
    if _is_pure(f) and is_plain(args) and is_plain(kwargs):
        result = evaluate(f, *args, **kwargs)
        return path.new("list", tuple(result)) if type(result) is list else result
    if known := traced_form(f):
        evaluate(inspect.signature(known).bind, path, *args, **kwargs)
        return known(path, *args, **kwargs)
    method = inspect.getattr_static(type(f), "__call__", None)
    if type(method) is FunctionType:
        return path.call(method, f, *args, **kwargs)
    describe(f)  # raises if it is unusable
    raise Untraceable(f"calls {getattr(f, '__name__', type(f).__name__)}")


def traced_form(f: Any) -> Callable[..., Any] | None:
    known: Callable[..., Any] | None = (
        f.function if type(f) is TracedFunction else _BY_ID.get(id(f))
    )
    return known


def attribute(path: Path, value: Any, name: str) -> Any:
    if type(value) in (Node, Boolean) and name in ("bit_count", "bit_length"):
        return TracedFunction(lambda _: getattr(graph, name)(graph.absolute(term(value))))
    if type(value) is _OneAttribute and name == value.name:
        return value.value
    if ops.is_list(value) and name in ("append", "extend", "insert", "pop", "reverse", "copy"):
        return TracedFunction(lambda path, *args: _list_method(path, value, name, *args))
    if ops.is_tuple(value) and type(inspect.getattr_static(value, name, None)) is _FIELD:
        return getattr(value, name)
    if _is_named_tuple(type(value)) and name == "_replace":
        return TracedFunction(lambda _, /, **changes: evaluate(value._replace, **changes))
    if _is_named_tuple(value) and name == "_make":
        return TracedFunction(lambda path, items: evaluate(value, *drain(path, items)))
    if type(value) is ModuleType or (type(value) in _IMMUTABLE and is_plain(value)):
        return evaluate(getattr, value, name)
    if type(value).__module__.startswith(__package__ or "") or type(value) in (tuple, object):
        raise Untraceable(f"reads .{name} of {describe(value)}")
    return _stored_attribute(path, value, name)


def _stored_attribute(path: Path, value: Any, name: str) -> Any:
    """An attribute of the user's own object or class, found without running any of its code."""
    found = inspect.getattr_static(value, name, _MISSING)
    hooked = type(inspect.getattr_static(type(value), "__getattribute__")) is FunctionType
    is_class = isinstance(value, type)
    if found is not _MISSING and not hooked:
        own = not is_class and inspect.getattr_static(type(value), name, _MISSING) is not found
        if own or not hasattr(type(found), "__get__"):
            return found
        if type(found) is property and not is_class:
            return path.call(found.fget, value)
        if type(found) in (FunctionType, staticmethod, classmethod, MemberDescriptorType):
            return evaluate(getattr, value, name)
    raise Untraceable(f"reads .{name} of {describe(value)}")


def _is_pure(f: Any) -> bool:
    if type(f) is BuiltinFunctionType and (f.__self__ is math or type(f.__self__) in _IMMUTABLE):
        return is_plain(f.__self__) or f.__self__ is math
    return any(f is each for each in _PURE)


def _is_named_tuple(kind: Any) -> bool:
    """Whether it is a named tuple's class, whose constructor only stores its arguments."""
    if not (isinstance(kind, type) and issubclass(kind, tuple) and hasattr(kind, "_fields")):
        return False
    home = next(each for each in kind.__mro__ if "__new__" in vars(each))
    return "_fields" in vars(home) and ops.is_tuple(tuple.__new__(kind))


def _count_ones(value: Any, path: Path, digit: Any) -> Any:
    if type(digit) is not str or digit != "1":
        raise Untraceable("works on the digits of a number as text")
    return path.call(attribute(path, value, "bit_count"))


def _c_integer(kind: Any, path: Path, x: Any, /) -> _OneAttribute:
    span = 256 ** ctypes.sizeof(kind)
    half = span // 2 if kind(-1).value < 0 else 0
    wrapped = ops.binary(path, "%", graph.add(term(x), half), span)
    return _OneAttribute("value", graph.sub(wrapped, half))


def _list_method(path: Path, target: Any, name: str, *args: Any) -> Any:
    items = list(sequence(path, target))
    if name == "copy" and not args:
        return path.new("list", tuple(items))
    if name == "extend" and len(args) == 1:
        return loops.extend(path, target, *args)
    if name in ("insert", "pop"):
        args = (*map(constant, args[:1]), *args[1:])
    result = evaluate(getattr(items, name), *args)
    ops.overwrite(path, target, tuple(items))
    return result


def _type(_: Path, value: Any, /) -> type:
    if type(value) is Node or (type(value) is Boolean and not value.mixed):
        return int if type(value) is Node else bool
    if type(value) is Real and value.is_int == 0 and isinstance(value.is_numpy, int):
        return type(simplest(Real(0, is_numpy=value.is_numpy)))
    if ops.is_list(value):
        return list
    if ops.is_tuple(value) or is_plain(value):
        return type(value)
    raise Untraceable(f"asks for the type of {describe(value)}")


def _isinstance(path: Path, value: Any, kinds: Any, /) -> bool:
    return bool(evaluate(issubclass, _type(path, value), kinds))


def _reduce(path: Path, function: Any, source: Any, /, *initial: Any) -> Any:
    items = drain(path, source)
    if len(initial) > 1 or not (initial or items):
        raise Untraceable("raises TypeError")
    with loops.no_effects(path):
        return reduce(partial(path.call, function), items, *initial)


def _extreme(symbol: str) -> Callable[..., Any]:
    def better(path: Path, best: Any, x: Any) -> Any:
        return choose(ops.truth(path, ops.compare(path, symbol, x, best)), x, best)

    return lambda path, *xs: _reduce(path, TracedFunction(better), xs[0] if len(xs) == 1 else xs)


def _fold(symbol: str, initial: int) -> Callable[..., Any]:
    combine = TracedFunction(lambda path, a, b: ops.binary(path, symbol, a, b))
    return lambda path, xs, /, start=initial: _reduce(path, combine, xs, start)


def _quantifier(combine: Any) -> Callable[..., Any]:
    def decide(path: Path, xs: Any, /) -> Any:
        before = dict(path.heap)
        with loops.no_effects(path):
            items = drain(path, xs)
        for key in before:  # Python may stop sooner, so where the iterators stand is unknown
            if path.heap[key] is not before[key]:
                path.heap[key] = UNUSABLE
        return as_bool(combine(ops.truth(path, x) for x in items))

    return decide


def _pow(path: Path, base: Any, exp: Any, mod: Any = None) -> Any:
    if mod is None:
        return ops.binary(path, "**", base, exp)
    return ops.power_modulo(path, term(base), term(exp), term(mod))


def _operator(apply: Callable[..., Any], symbol: str) -> Callable[..., Any]:
    return lambda path, a, b, /: apply(path, symbol, a, b)


_TRACED: list[tuple[Any, Callable[..., Any]]] = [
    *real_library.TRACED,
    *((kind, partial(_c_integer, kind)) for kind in _C_INTEGERS),
    (operator.index, lambda _, x, /: term(x)),
    (bool, lambda path, x, /: as_bool(ops.truth(path, x))),
    (bin, lambda _, x, /: _OneAttribute("count", TracedFunction(partial(_count_ones, term(x))))),
    (divmod, lambda path, a, b, /: (ops.binary(path, "//", a, b), ops.binary(path, "%", a, b))),
    (pow, _pow),
    (min, _extreme("<")),
    (max, _extreme(">")),
    (sum, _fold("+", 0)),
    (math.prod, _fold("*", 1)),
    (any, _quantifier(graph.any_of)),
    (all, _quantifier(graph.all_of)),
    (len, lambda path, xs, /: len(sequence(path, xs))),
    (range, lambda _, *ends: evaluate(range, *map(constant, ends))),
    (tuple, lambda path, xs=(), /: drain(path, xs)),
    (list, lambda path, xs=(), /: path.new("list", drain(path, xs))),
    (zip, loops.zip_),
    (enumerate, loops.enumerate_),
    (map, loops.map_),
    (reversed, loops.reversed_),
    (reduce, _reduce),
    (toolz.first, lambda path, xs, /: ops.subscript(path, xs, 0)),
    (toolz.second, lambda path, xs, /: ops.subscript(path, xs, 1)),
    (type, _type),
    (isinstance, _isinstance),
    (operator.getitem, lambda path, table, key, /: ops.subscript(path, table, key)),
    *((f, _operator(ops.binary, symbol)) for symbol, f in ops.BINARY.items()),
    *((f, _operator(ops.compare, symbol)) for symbol, f in ops.COMPARISONS.items()),
]
_BY_ID = {id(function): form for function, form in _TRACED}

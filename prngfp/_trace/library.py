"""The built-in functions and attributes that a traced step may use. All are pure."""

import ctypes
import functools
import inspect
import itertools
import math
import operator
import sys
import threading
from collections import deque
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial, reduce
from types import BuiltinFunctionType, GeneratorType, MethodType, MethodWrapperType
from typing import Any

import numpy as np
import toolz
from toolz import interpose

from prngfp._trace import digits, graph, loops, numpy_floats, numpy_integers, objects, real_library
from prngfp._trace import operators as ops
from prngfp._trace.graph import Node, Term, Untraceable
from prngfp._trace.loops import drain
from prngfp._trace.operators import constant, evaluate, is_plain, sequence
from prngfp._trace.paths import (
    UNUSABLE,
    Boolean,
    Decision,
    Digits,
    NumpyInteger,
    Path,
    Real,
    Ref,
    as_bool,
    choose,
    describe,
    is_numpy_integer,
    is_real,
    simplest,
    term,
    usable,
    whole,
)

# On values that do not depend on the state, these simply run.
_PURE = (abs, bin, bool, divmod, float, hex, int, len, max, min, ord, pow, range, round, str, sum)
_IMMUTABLE = (int, bool, float, str, bytes, tuple, range)
_LIST_METHODS = {"append", "extend", "insert", "pop", "reverse", "copy", "clear", "count"}
_METHODS = {
    "list": _LIST_METHODS,
    "deque": {*_LIST_METHODS, "appendleft", "extendleft", "popleft", "rotate"},
    "array": {"copy", "tolist"},
}
_UFUNCS = {
    **{"+": np.add, "-": np.subtract, "*": np.multiply, "%": np.mod, "//": np.floor_divide},
    **{"&": np.bitwise_and, "|": np.bitwise_or, "^": np.bitwise_xor},
    **{"<<": np.left_shift, ">>": np.right_shift},
}
_QUIET: Any = object()  # what `numpy.errstate` gives
_LOCKS = type(threading.Lock()), type(threading.RLock())
_FIELD = type(vars(Decision)["bit"])  # what reads a field of a named tuple


@dataclass(frozen=True)
class TracedFunction:
    """A function of the tracer's own, which takes the path first."""

    function: Callable[..., Any]


@dataclass(frozen=True)
class _Super:
    kind: type
    instance: Any


def call_library(path: Path, f: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    """Call anything but a function written in Python."""
    if type(f) is partial:
        given = {name: objects.imported(path, x) for name, x in f.keywords.items()}
        return path.call(f.func, *objects.imported(path, f.args), *args, **given | kwargs)
    if type(f) is MethodWrapperType and f.__name__ == "__next__" and not (args or kwargs):
        return loops.next_(path, f.__self__)
    if type(f) is MethodType:
        return path.call(f.__func__, f.__self__, *args, **kwargs)
    if type(f) is type(functools.cache(abs)):
        return path.call(f.__wrapped__, *args, **kwargs)
    if type(f) is operator.itemgetter and len(args) == 1 and not kwargs:
        picked = tuple(ops.subscript(path, args[0], key) for key in f.__reduce__()[1])
        return picked if len(picked) > 1 else picked[0]
    if _is_named_tuple(f):
        return evaluate(f, *args, **kwargs)
    if _is_pure(f) and is_plain(known := _known(path, args)) and is_plain((*kwargs.values(),)):
        result = evaluate(f, *known, **kwargs)
        return path.new("list", tuple(result)) if type(result) is list else result
    if type(f) is BuiltinFunctionType and type(f.__self__) is str and len(args) == 1:
        return _text_method(f.__self__, f.__name__, path, *args)
    if form := traced_form(f):
        try:
            (_SIGNATURES.get(id(f)) or inspect.signature(form)).bind(path, *args, **kwargs)
        except TypeError:
            name = getattr(f, "__name__", "a method")
            raise Untraceable(f"calls {name} with arguments that are not traced") from None
        return form(path, *args, **kwargs)
    if method := objects.special(path, f, "__call__"):
        return path.call(method, *args, **kwargs)
    if objects.is_plain_class(f):
        return objects.instance(path, f, *args, **kwargs)
    describe(f)  # raises if it is unusable
    raise Untraceable(
        f"calls {getattr(f, '__qualname__', None) or getattr(f, '__name__', describe(f))}"
    )


def traced_form(f: Any) -> Callable[..., Any] | None:
    known: Callable[..., Any] | None = (
        f.function if isinstance(f, TracedFunction) else _BY_ID.get(id(f))
    )
    return known


def attribute(path: Path, value: Any, name: str) -> Any:
    if type(value) in (Node, Boolean) and name in ("bit_count", "bit_length"):
        return TracedFunction(lambda _: getattr(graph, name)(graph.absolute(term(value))))
    if type(value) is Digits:
        return TracedFunction(digits.method(value, name))
    if type(value) is Ref and name in _METHODS.get(value.kind, ()):
        return TracedFunction(partial(_container_method, value, name))
    if type(value) is Ref and (value.kind, name) == ("C integer", "value"):
        return path.content(value)
    if name == "__next__" and (type(value) is Ref or type(value) is GeneratorType):
        return TracedFunction(lambda path: loops.next_(path, value))
    if is_numpy_integer(value) and name == "item":
        return TracedFunction(lambda _: whole(value))
    if is_numpy_integer(value) and name == "astype":
        return TracedFunction(lambda path, kind: path.call(evaluate(np.dtype, kind).type, value))
    if ops.is_tuple(value) and type(inspect.getattr_static(value, name, None)) is _FIELD:
        return getattr(value, name)
    if _is_named_tuple(type(value)) and name == "_replace":
        return TracedFunction(lambda _, /, **changes: evaluate(value._replace, **changes))
    if _is_named_tuple(value) and name == "_make":
        return TracedFunction(lambda path, items: evaluate(value, *drain(path, items)))
    if type(value) is _Super:
        return objects.inherited_attribute(path, value.kind, value.instance, name)
    if type(value) in _IMMUTABLE and is_plain(value):
        return evaluate(getattr, value, name)
    return objects.attribute(path, _users_own(value, f"reads .{name}"), name)


def set_attribute(path: Path, value: Any, name: str, new: Any) -> None:
    if type(value) is Ref and (value.kind, name) == ("C integer", "value"):
        path.store(value, _c_value(value.detail, new))
    else:
        objects.set_attribute(path, _users_own(value, f"sets .{name}"), name, new)


def _users_own(value: Any, action: str) -> Any:
    if type(value).__module__.startswith(__package__ or "") or type(value) in (tuple, dict, object):
        raise Untraceable(f"{action} of {describe(value)}")
    return value


def enter(path: Path, context: Any) -> tuple[Any, Any]:
    """`__exit__` and `__enter__`, for a lock or `numpy.errstate`, which change no value."""
    if context is not _QUIET and not (path.trace.may_change and type(context) in _LOCKS):
        raise Untraceable(f"enters a `with` on {describe(context)}")
    return TracedFunction(lambda *_: None), TracedFunction(lambda _: UNUSABLE)


def _errstate(_: Path, **settings: Any) -> Any:
    if not all(type(x) is str and x in ("ignore", "warn") for x in settings.values()):
        raise Untraceable("turns NumPy's warnings into errors")
    return _QUIET


def _seterr(path: Path, **settings: Any) -> Any:
    if not path.trace.may_change:
        raise Untraceable("calls seterr")
    return _errstate(path, **settings)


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


def _as_text(name: str, path: Path, value: Any, spec: Any = "", /) -> Any:
    """`str` and `format`. They are slow even compiled, so a pure step leaves them to Python."""
    if is_plain((value, spec)):
        return evaluate(format, value, spec)
    if not path.trace.may_change or type(value) in (bool, Boolean):
        raise Untraceable(f"calls {name}")
    return digits.formatted(path, value, spec)


def _text_method(text: str, name: str, path: Path, value: Any, /) -> Any:
    if name == "format" and text.startswith("{") and type(value) not in (bool, Boolean):
        return digits.filled_in(path, text, value)
    if name != "join":
        raise Untraceable(f"calls {name}")
    if is_plain(parts := drain(path, value)):
        return evaluate(text.join, parts)
    return digits.joined(*interpose(text, parts))


def _int(path: Path, x: Any, /, base: Any = None) -> Any:
    if type(x) is Digits:
        return digits.number(path, x, 10 if base is None else constant(base))
    if base is not None or type(x) is str:
        raise Untraceable("raises TypeError")
    return real_library.rounded("trunc", path, x)


def _length(path: Path, xs: Any, /) -> Any:
    if type(xs) is Digits:
        return graph.add(xs.length, len(xs.prefix))
    return len(xs if type(xs) is dict else sequence(path, xs))


def _has_attribute(path: Path, value: Any, name: Any, /) -> bool:
    return objects.has_attribute(path, _users_own(value, f"asks for .{name}"), name)


def _getattr(path: Path, value: Any, name: Any, /, *default: Any) -> Any:
    is_missing = default and not _has_attribute(path, value, name)
    return default[0] if is_missing else attribute(path, value, name)


def _ufunc(symbol: str, path: Path, a: Any, b: Any, /) -> Any:
    if not any(is_numpy_integer(x) or ops.is_array(x) for x in (a, b)):
        a = numpy_integers.cast(np.int64, path, term(a))
    return ops.binary(path, symbol, a, b)


def _c_value(kind: Any, x: Any) -> Term:
    span = 256 ** ctypes.sizeof(kind)
    half = span // 2 if kind(-1).value < 0 else 0
    return graph.sub(graph.mod(graph.add(whole(x), half), span), half)


def _c_integer(kind: Any, path: Path, x: Any = 0, /) -> Ref:
    return path.new("C integer", _c_value(kind, x), kind)


def _container_method(target: Ref, name: str, path: Path, *args: Any) -> Any:
    """Python's own method does the work, on a real container of traced values."""
    if name == "copy" and not args:
        return path.new(target.kind, path.content(target), target.detail)
    if name == "tolist" and not args:
        return path.new("list", path.content(target))
    if name in ("append", "extend") and len(args) == 1 and target.kind == "list":
        return loops.extend(path, target, args if name == "append" else args[0])
    items = sequence(path, target)
    if name == "count" and len(args) == 1:
        return reduce(graph.add, [0, *(ops.matches(path, *args, x) for x in items)])
    real = list(items) if target.kind == "list" else deque(items, target.detail)
    if name in ("insert", "pop", "rotate"):
        args = (*map(constant, args[:1]), *args[1:])
    elif name.startswith("extend"):
        args = tuple(sequence(path, x) for x in args)
    result = evaluate(getattr(real, name), *args)
    ops.overwrite(path, target, tuple(real))
    return result


def _deque(path: Path, iterable: Any = (), maxlen: Any = None) -> Ref:
    maxlen = maxlen if maxlen is None else constant(maxlen)
    return path.new("deque", tuple(evaluate(deque, drain(path, iterable), maxlen)), maxlen)


def _array(path: Path, items: Any, /, dtype: Any = None) -> Ref:
    values = sequence(path, items)
    dtype = dtype or evaluate(np.result_type, *{_type(path, x) for x in values})
    kind = evaluate(np.dtype, dtype).type
    if kind not in numpy_integers.TYPES or not ops.is_sequence(items):
        raise Untraceable("makes an array of something other than a list of integers")
    return path.new("array", tuple(numpy_integers.to_item(kind, path, x) for x in values), kind)


def _roll(path: Path, a: Any, shift: Any) -> Ref:
    if not ops.is_array(a):
        raise Untraceable(f"rolls {describe(a)}")
    (items := deque(path.content(a))).rotate(constant(shift))
    return path.new("array", tuple(items), a.detail)


def _known(path: Path, value: Any) -> Any:
    """`value` with real lists in it, for a function that only reads them."""
    if type(value) is tuple:
        return tuple(_known(path, x) for x in value)
    is_list = type(value) is Ref and value.kind == "list"
    return list(items) if is_list and type(items := path.content(value)) is tuple else value


def _type(_: Path, value: Any, /) -> type:
    if type(value) is Node or (type(value) is Boolean and not value.mixed):
        return int if type(value) is Node else bool
    if type(value) is Real and value.is_int == 0 and isinstance(value.is_numpy, int):
        return type(simplest(Real(0, is_numpy=value.is_numpy)))
    if type(value) is Digits:
        return str
    if ops.is_list(value) or type(value) is NumpyInteger:
        return list if ops.is_list(value) else value.kind
    if ops.is_tuple(value) or not type(usable(value)).__module__.startswith(__package__ or ""):
        return type(value)
    raise Untraceable(f"asks for the type of {describe(value)}")


def _isinstance(path: Path, value: Any, kinds: Any, /) -> bool:
    return bool(evaluate(issubclass, _type(path, value), kinds))


def _reduce(path: Path, function: Any, source: Any, /, *initial: Any) -> Any:
    items = drain(path, source)
    if len(initial) > 1 or not (initial or items):
        raise Untraceable("raises TypeError")
    # The source was read first, so a function with effects must not be able to change its items.
    with nullcontext() if isinstance(source, tuple | range) else loops.no_effects(path):
        return reduce(partial(path.call, function), items, *initial)


def _extreme(symbol: str) -> Callable[..., Any]:
    def better(path: Path, best: Any, x: Any) -> Any:
        return choose(ops.truth(path, ops.compare(path, symbol, x, best)), x, best)

    return lambda path, *xs: _reduce(path, TracedFunction(better), xs[0] if len(xs) == 1 else xs)


def _fold(symbol: str, initial: int) -> Callable[..., Any]:
    combine = TracedFunction(lambda path, a, b: ops.binary(path, symbol, a, b))
    return lambda path, xs, /, start=initial: _reduce(path, combine, xs, start)


def _sum(path: Path, xs: Any, /, start: Any = 0) -> Any:
    items = drain(path, xs)
    if sys.version_info < (3, 12) or not any(map(is_real, (start, *items))):
        return _fold("+", 0)(path, items, start)
    return real_library.compensated_sum(path, start, items)


def _quantifier(combine: Any) -> Callable[..., Any]:
    def decide(path: Path, xs: Any, /) -> Any:
        with loops.no_effects(path) as moved:
            items = drain(path, xs)
        # Python may stop sooner, so where the iterators stand is unknown.
        path.heap.update(dict.fromkeys(moved, UNUSABLE))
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
    *numpy_floats.TRACED,
    *((kind, partial(_c_integer, kind)) for kind in objects.C_INTEGERS),
    *((kind, partial(numpy_integers.cast, kind)) for kind in (*numpy_integers.TYPES, np.float64)),
    (np.array, _array),
    (np.roll, _roll),
    (np.errstate, _errstate),
    (np.seterr, _seterr),
    (object.__init__, lambda _, value, /: None),
    (object.__setattr__, lambda path, value, name, x, /: objects.store(path, value, name, x)),
    (deque, _deque),
    (iter, lambda path, xs, /: loops.iterator(path, xs)),
    (next, loops.next_),
    (itertools.count, loops.count_),
    (super, lambda _, kind, instance, /: _Super(kind, instance)),
    (operator.index, lambda _, x, /: whole(x)),
    (bool, lambda path, x, /: as_bool(ops.truth(path, x))),
    (int, _int),
    (bin, lambda path, x, /: digits.written(path, x, 2, "0b")),
    (hex, lambda path, x, /: digits.written(path, x, 16, "0x")),
    (str, lambda path, x, /: _as_text("str", path, x)),
    (format, partial(_as_text, "format")),
    (hasattr, _has_attribute),
    (getattr, _getattr),
    (np.zeros, lambda path, n, /, dtype: _array(path, (0,) * constant(n), dtype)),
    *((f, partial(_ufunc, symbol)) for symbol, f in _UFUNCS.items()),
    (divmod, lambda path, a, b, /: (ops.binary(path, "//", a, b), ops.binary(path, "%", a, b))),
    (pow, _pow),
    (min, _extreme("<")),
    (max, _extreme(">")),
    (sum, _sum),
    (math.prod, _fold("*", 1)),
    (any, _quantifier(graph.any_of)),
    (all, _quantifier(graph.all_of)),
    (len, _length),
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
_SIGNATURES = {key: inspect.signature(form) for key, form in _BY_ID.items()}

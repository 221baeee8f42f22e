"""Python's operators on traced values. Whatever is not listed here is left to Python."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from types import BuiltinFunctionType, FunctionType, UnionType
from typing import Any

from prngfp._trace import digits, graph, numpy_integers, objects, reals
from prngfp._trace.graph import Node, Term, Untraceable, bounds
from prngfp._trace.paths import (
    UNSETTLED,
    Boolean,
    Digits,
    NumpyBoolean,
    NumpyInteger,
    Path,
    Real,
    Ref,
    Tail,
    View,
    as_bool,
    as_real,
    choose,
    describe,
    is_integer,
    is_numpy_integer,
    is_real,
    simplest,
    term,
    usable,
    whole,
)

_SCALARS = (int, bool, float, str, bytes, range, type(None))
_SAFE_OVERRIDES = {"__new__", "__repr__", "__str__", "__getnewargs__", "__replace__"}
_MAX_POWER = 64
_MAX_KEYS = 256

BINARY: dict[str, Callable[[Any, Any], Any]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv},
    **{"//": operator.floordiv, "%": operator.mod, "**": operator.pow},
    **{"<<": operator.lshift, ">>": operator.rshift},
    **{"&": operator.and_, "|": operator.or_, "^": operator.xor},
}
COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    **{"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    **{"==": operator.eq, "!=": operator.ne},
}
_TOTAL = {"+": graph.add, "-": graph.sub, "*": graph.mul}
_BITWISE = {"&": graph.and_, "|": graph.or_, "^": graph.xor}


def binary(path: Path, symbol: str, a: Any, b: Any) -> Any:
    """`a + b` and the like. `symbol` may be that of an assignment, such as "+="."""
    in_place, symbol = symbol.endswith("="), symbol.removesuffix("=")
    if {type(a), type(b)} <= {*_SCALARS, type, UnionType}:
        return evaluate(BINARY[symbol], a, b)
    if is_integer(a) and is_integer(b):
        if symbol == "/":
            return reals.divide(path, term(a), term(b))
        if symbol == "**" and bounds(term(b))[1] < 0:
            return binary(path, symbol, reals.to_float(a), b)
        if symbol in ("%", "&", "+", "-"):
            _note_bounds(path, a, b)
        result = _arithmetic(path, symbol, term(a), term(b))
        if symbol in _BITWISE and {type(a), type(b)} <= {bool, Boolean}:
            return Boolean(result, any(type(x) is Boolean and x.mixed for x in (a, b)))
        return result
    if is_array(a) or is_array(b):
        return _on_arrays(path, symbol, a, b, in_place and is_array(a))
    if {type(a), type(b)} & {str, Digits}:
        return _on_text(path, symbol, a, b)
    if (is_numpy_integer(a) or is_numpy_integer(b)) and not (is_container(a) or is_sequence(b)):
        return numpy_integers.binary(path, symbol, a, b, partial(binary, path, symbol))
    if _are_numbers(a, b):
        return reals.binary(path, symbol, a, b, lambda path, *ints: binary(path, symbol, *ints))
    if symbol == "+" and TuplePart in (type(a), type(b)):
        return _splice(a, b)
    if symbol == "*" and is_integer(a) and is_sequence(b):
        a, b, in_place = b, a, False
    if symbol == "*" and is_sequence(a):
        items = sequence(path, a) * constant(b)
    elif symbol == "+" and is_sequence(a) and is_sequence(b) and is_list(a) == is_list(b):
        items = sequence(path, a) + sequence(path, b)
    else:
        raise Untraceable(f"applies {symbol} to {describe(b if _are_numbers(a) else a)}")
    if in_place and is_list(a):
        return overwrite(path, a, items)
    return path.new("list", items) if is_list(a) else items


def unary(path: Path, symbol: str, a: Any) -> Any:
    """`-a`, `+a` or `~a`."""
    if is_real(a) and symbol != "~":
        return reals.negative(path, a) if symbol == "-" else a
    if is_numpy_integer(a):
        return numpy_integers.wrapped(getattr(a, "kind", type(a)), unary(path, symbol, whole(a)))
    return term(a) if symbol == "+" else graph.sub(0 if symbol == "-" else -1, term(a))


def compare(path: Path, symbol: str, a: Any, b: Any) -> Any:
    if is_integer(a) and is_integer(b):
        x, y = term(a), term(b)
        _note_bounds(path, a, b)
        if symbol in ("==", "!="):
            bit = graph.equal(x, y)
        else:
            bit = graph.less(x, y) if symbol in ("<", ">=") else graph.less(y, x)
        return as_bool(graph.negate(bit) if symbol in ("!=", "<=", ">=") else bit)
    if is_numpy_integer(a) or is_numpy_integer(b):
        convert = numpy_integers.to_float64 if is_real(a) or is_real(b) else whole
        return NumpyBoolean(truth(path, compare(path, symbol, convert(a), convert(b))))
    if Digits in (type(a), type(b)) and symbol in ("==", "!="):
        bit = digits.are_equal(a, b)
        return as_bool(bit if symbol == "==" else graph.negate(bit))
    if is_plain(a) and is_plain(b):
        return evaluate(COMPARISONS[symbol], a, b)
    if _are_numbers(a, b):
        return reals.compare(path, symbol, a, b)
    if symbol in ("==", "!=") and is_sequence(a) and is_sequence(b) and is_list(a) == is_list(b):
        xs, ys = sequence(path, a), sequence(path, b)
        same = (matches(path, x, y) for x, y in zip(xs, ys, strict=False))
        bit = graph.all_of(same) if len(xs) == len(ys) else 0
        return as_bool(bit if symbol == "==" else graph.negate(bit))
    if symbol in ("==", "!=") and all(map(_has_only_identity, (a, b))):
        return identical(a, b) == (symbol == "==")
    raise Untraceable(f"compares {describe(b if _are_numbers(a) else a)}")


def matches(path: Path, a: Any, b: Any) -> Term:
    """`a is b or a == b`, which is how containers compare their items."""
    if is_real(a) and is_real(b):
        reals.require_finite(path, as_real(a), "may look for a NaN, which matches only itself")
    return truth(path, compare(path, "==", a, b))


def truth(path: Path, value: Any) -> Term:
    """`bool(value)`, as a bit."""
    if is_integer(value) or is_numpy_integer(value):
        return graph.negate(graph.equal(whole(value), 0))
    if is_real(value) or type(value) is NumpyBoolean:
        return reals.truth(value) if is_real(value) else term(value.term)
    if is_sequence(value) or (is_container(value) and value.kind != "array"):
        return int(bool(sequence(path, value)))
    if is_plain(value) or type(value) is dict:
        return int(bool(value))
    if is_opaque(value) and not (hasattr(value, "__bool__") or hasattr(value, "__len__")):
        return 1
    raise Untraceable(f"tests the truth of {describe(value)}")


def identical(a: Any, b: Any) -> Any:
    """`a is b`, where that does not depend on how Python stores its integers."""
    if any(x is None or isinstance(x, type) for x in (a, b)) or (is_opaque(a) and is_opaque(b)):
        describe(a), describe(b)  # raises if either is unusable
        return a is b
    if {type(a), type(b)} <= {bool, Boolean} and not any(
        type(x) is Boolean and x.mixed for x in (a, b)
    ):
        return as_bool(graph.equal(term(a), term(b)))
    raise Untraceable('compares with "is"')


def subscript(path: Path, table: Any, key: Any) -> Any:
    if type(table) is dict and is_plain(key):
        if (found := objects.stored(path, table, key)) is objects.MISSING:
            raise Untraceable("raises KeyError")
        return found
    if type(table) is dict and is_integer(key):
        index, keys = _place_of_key(path, table, key)
        return _pick(index, [objects.stored(path, table, each) for each in keys])
    if is_array(table) and type(key) is slice:
        places = evaluate(operator.getitem, range(len(path.content(table))), _known(key))
        return Ref("array", View(table.key, places), table.detail)
    if is_array(table) and is_array(key):
        items = path.content(table)
        picked = (_pick(_index(path, at, len(items)), items) for at in sequence(path, key))
        return path.new("array", tuple(picked), table.detail)
    if is_container(table) and type(key) is not slice:
        items, key = path.content(table), whole(key)
        if type(items) is not Tail or not (type(key) is int and -len(items) <= key < 0):
            items = items if table.kind == "array" else sequence(path, table)
        return _item(table, _pick(_index(path, key, len(items)), items))
    if type(table) is Digits and type(key) is not slice:
        return digits.character(path, table, whole(key))
    if type(table) is Digits and key.step is None:
        return digits.part(table, *(x if x is None else whole(x) for x in (key.start, key.stop)))
    if type(table) is Digits:
        return digits.joined(*sequence(path, table)[_known(key)])
    items = sequence(path, table)
    if type(key) is not slice:
        return _pick(_index(path, key, len(items)), items)
    ends = [None if end is None else whole(end) for end in (key.start, key.stop, key.step)]
    if any(isinstance(end, Node) for end in ends):
        return _tuple_part(path, table, *ends)
    part = evaluate(operator.getitem, items, slice(*ends))
    if is_list(table):
        return path.new("list", part)
    if is_container(table):
        raise Untraceable(f"slices {describe(table)}")
    return part if isinstance(table, tuple) else evaluate(operator.getitem, table, slice(*ends))


def assign(path: Path, table: Any, key: Any, value: Any) -> None:
    """`table[key] = value`."""
    if type(table) is dict and is_plain(key) and key in table:
        objects.store(path, table, key, value)
        return
    if type(table) is dict and is_integer(key) and not is_plain(key):
        index, keys = _place_of_key(path, table, key, "may add a key to a dict")
        old = [objects.stored(path, table, each) for each in keys]
        for at, each in enumerate(keys):
            objects.store(path, table, each, choose(graph.equal(index, at), value, old[at]))
        return
    items = list(path.content(table) if is_array(table) else sequence(path, table))
    if type(key) is slice:
        added = [to_item(path, table, x) for x in sequence(path, value)]
        if not is_list(table) and len(items[_known(key)]) != len(added):
            raise Untraceable(f"assigns a slice of another length to {describe(table)}")
        evaluate(operator.setitem, items, _known(key), added)
    elif isinstance(index := _index(path, key, len(items)), int):
        items[index] = to_item(path, table, value)
    else:
        items = list(_write(items, index, to_item(path, table, value)))
    overwrite(path, table, tuple(items))


def to_item(path: Path, table: Any, value: Any) -> Any:
    """What a container keeps of `value`. An array of any kind keeps a number of Python's."""
    if not is_container(table) or table.kind in ("list", "deque"):
        return value
    if table.kind == "array":
        return numpy_integers.to_item(table.detail, path, value)
    path.fail_if(graph.outside(whole(value), *table.detail), "may overflow an array's item")
    return graph.clamp(whole(value), *table.detail)


def _item(table: Ref, x: Any) -> Any:
    if table.kind != "array":
        return x
    return (
        numpy_integers.to_float64(x)
        if is_real(x)
        else numpy_integers.wrapped(table.detail, term(x))
    )


def delete(path: Path, table: Any, key: Any) -> None:
    """`del table[key]`."""
    if is_array(table):
        raise Untraceable("raises ValueError")
    evaluate(operator.delitem, items := list(sequence(path, table)), _known(key))
    overwrite(path, table, tuple(items))


def _known(key: Any) -> int | slice:
    if type(key) is not slice:
        return constant(key)
    return slice(*(x if x is None else constant(x) for x in (key.start, key.stop, key.step)))


def overwrite(path: Path, target: Any, items: tuple[Any, ...]) -> Any:
    if not is_container(target):
        raise Untraceable("changes something that it did not make")
    path.store(target, items)
    return target


def power_modulo(path: Path, base: Term, exponent: Term, m: Term) -> Term:
    """`pow(base, exponent, m)`, by squaring."""

    def times(a: Term, b: Term) -> Term:
        return _arithmetic(path, "%", graph.mul(a, b), m)

    if isinstance(exponent, int) and exponent < 0 and isinstance(m, int) and m > 2:
        # Euler's theorem, for a prime or a power of two. The result is checked, for any other m.
        inverse = power_modulo(path, base, m - 2 if m % 2 else m // 2 - 1, m)
        path.fail_if(graph.negate(graph.equal(times(inverse, base), 1)), "may find no inverse")
        return power_modulo(path, inverse, -exponent, m)
    exponent = _not_negative(path, exponent, "may raise to a negative power")
    base, result = times(base, 1), times(1, 1)
    for place in reversed(range(bounds(exponent)[1].bit_length())):
        result, bit = times(result, result), graph.and_(graph.shr(exponent, place), 1)
        result = result if bit == 0 else graph.select(bit, times(result, base), result)
    return result


def evaluate(function: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
    """Call a pure function on known values. If it raises an error, so would the step."""
    try:
        return function(*args, **kwargs)
    except Exception as error:
        raise Untraceable(f"raises {type(error).__name__}") from None


def constant(value: Any) -> int:
    if not isinstance(known := whole(value), int):
        raise Untraceable("takes a length or a count from the state")
    return known


def is_plain(value: Any) -> bool:
    """Whether it is made only of built-in values that do not depend on the state."""
    if is_tuple(value) or type(value) in (list, set, frozenset):
        return all(map(is_plain, value))
    return type(value) in _SCALARS


def is_tuple(value: Any) -> bool:
    """A tuple, or a named tuple that redefines none of a tuple's behaviour."""
    if type(value) is tuple or not isinstance(value, tuple):
        return type(value) is tuple
    own = (item for kind in type(value).__mro__[:-2] for item in vars(kind).items())
    special = {name for name, member in own if name.startswith("__") and callable(member)}
    return hasattr(value, "_fields") and special <= {*_SAFE_OVERRIDES, "__annotate_func__"}


def is_list(value: Any) -> bool:
    return type(value) is list or (type(value) is Ref and value.kind == "list")


def is_container(value: Any) -> bool:
    """A list, a deque or an array."""
    return type(value) is Ref and value.kind in ("list", "deque", "array", "buffer")


def is_array(value: Any) -> bool:
    return type(value) is Ref and value.kind == "array"


def is_opaque(value: Any) -> bool:
    """An object of the user's, such as a function or a member of an enumeration."""
    home = type(usable(value)).__module__
    is_function = type(value) in (FunctionType, BuiltinFunctionType)
    return is_function or not (
        home.startswith((__package__ or "", "builtins", "numpy")) or is_tuple(value)
    )


def is_sequence(value: Any) -> bool:
    return is_tuple(value) or is_list(value)


def sequence(path: Path, value: Any) -> tuple[Any, ...]:
    if is_container(value):
        if type(items := path.content(value)) is Tail:
            raise Untraceable(UNSETTLED[1])
        return tuple(_item(value, x) for x in items) if value.kind == "array" else items
    if type(value) is Digits:
        return tuple(digits.character(path, value, at) for at in range(constant(value.length)))
    if type(value) is range and len(value[: graph.MAX_BITS + 1]) > graph.MAX_BITS:
        raise Untraceable(f"loops over {graph.MAX_BITS:,} times")
    if not (is_sequence(value) or type(value) in (range, bytes, str)):
        raise Untraceable(f"indexes or loops over {describe(value)}")
    return tuple(value)


def _on_arrays(path: Path, symbol: str, a: Any, b: Any, in_place: bool) -> Any:
    size = len(path.content(a if is_array(a) else b))
    xs, ys = (sequence(path, x) if is_array(x) else (x,) * size for x in (a, b))
    items = [binary(path, symbol, x, y) for x, y in zip(xs, ys, strict=False)]
    kind = _numpy_type(*items)
    if not kind or len(xs) != len(ys) or (in_place and kind is not a.detail):
        raise Untraceable(f"applies {symbol} to arrays that differ in length or in type")
    words = tuple(map(whole, items))
    return overwrite(path, a, words) if in_place else path.new("array", words, kind)


def _on_text(path: Path, symbol: str, a: Any, b: Any) -> Any:
    if is_plain(a) and is_plain(b):
        return evaluate(BINARY[symbol], a, b)
    if symbol == "+":
        return digits.joined(a, b)
    if symbol == "%" and type(a) is str and a.startswith("%"):
        return digits.filled_in(path, a, b)
    if symbol == "*" and any(type(x) is str and x == "0" for x in (a, b)):
        return digits.zeros(b if type(a) is str else a)
    raise Untraceable(f"applies {symbol} to text")


def _has_only_identity(value: Any) -> bool:
    return is_opaque(value) and type(value).__eq__ is object.__eq__  # type: ignore[comparison-overlap]


def _are_numbers(*values: Any) -> bool:
    return all(is_integer(x) or is_real(x) for x in values)


def _note_bounds(path: Path, a: Any, b: Any) -> None:
    if Node in (type(a), type(b)):
        path.trace.compared.update(x for x in (term(a), term(b)) if isinstance(x, int))


def _arithmetic(path: Path, symbol: str, a: Term, b: Term) -> Term:
    if operation := _TOTAL.get(symbol) or _BITWISE.get(symbol):
        return operation(a, b)
    if symbol in ("//", "%"):
        path.fail_if(zero := graph.equal(b, 0), "may divide by zero")
        return (graph.div if symbol == "//" else graph.mod)(a, graph.select(zero, 1, b))
    if symbol in ("<<", ">>"):
        count = _not_negative(path, b, "may shift by a negative count")
        return (graph.shl if symbol == "<<" else graph.shr)(a, count)
    b = _not_negative(path, b, "may raise to a negative power")
    if a == 2:
        return graph.shl(1, b)
    if bounds(b)[1] > _MAX_POWER:
        raise Untraceable(f"may raise to a power above {_MAX_POWER} with no modulus")
    powers: list[Term] = [1]
    while len(powers) <= bounds(b)[1]:
        powers.append(graph.mul(powers[-1], a))
    return graph.pick(b, *powers)


def _not_negative(path: Path, a: Term, reason: str) -> Term:
    path.fail_if(negative := graph.less(a, 0), reason)
    return graph.assume(graph.select(negative, 0, a), 0, bounds(a)[1])


def _index(path: Path, key: Any, length: int) -> Term:
    index = whole(key)
    path.trace.compared.add(length)
    if isinstance(index, int) and -length <= index < length:
        return index % length
    path.fail_if(
        graph.outside(index, -length, length - 1) if length else 1, "may index past an end"
    )
    index = graph.select(graph.less(index, 0), graph.add(index, length), index)
    return graph.clamp(index, 0, length - 1)


def _place_of_key(path: Path, table: Any, key: Any, adds: str = "") -> tuple[Term, list[int]]:
    """Where an int of the state stands among a dict's keys, and those keys in order.

    A key that is missing is an error, unless the caller `adds` it, which only Python can.
    """
    if not (0 < len(table) <= _MAX_KEYS and set(map(type, table)) <= {int, bool}):
        raise Untraceable(f"picks a key of a dict that has not 1 to {_MAX_KEYS} keys, all ints")
    keys, x = sorted(map(int, table)), term(key)
    if keys[-1] - keys[0] == len(keys) - 1:
        index, is_missing = graph.sub(x, keys[0]), graph.outside(x, keys[0], keys[-1])
    else:
        index = reduce(graph.add, (graph.less(each, x) for each in keys))
        is_missing = graph.negate(graph.any_of(graph.equal(x, each) for each in keys))
    if not adds:
        path.fail_if(is_missing, "may raise KeyError")
    elif is_missing != 0:
        path.leave_to_python(Untraceable(adds), is_missing)
    return graph.clamp(index, 0, len(keys) - 1), keys


def _pick(index: Term, items: Sequence[Any]) -> Any:
    if isinstance(index, int):
        return items[index]
    if all(type(item) in (int, Node) for item in items):
        return graph.pick(index, *items)
    if kind := _numpy_type(*items):
        return numpy_integers.wrapped(kind, graph.pick(index, *map(whole, items)))
    if _are_floats(*items):
        xs = list(map(as_real, items))
        word = graph.pick(index, *(x.term for x in xs))
        ends = min(x.low for x in xs), max(x.high for x in xs)
        return simplest(Real(word, *ends, is_numpy=xs[0].is_numpy))
    places = range(index.low + 1, index.high + 1)
    return reduce(lambda x, k: choose(graph.equal(index, k), items[k], x), places, items[index.low])


def _numpy_type(*values: Any) -> Any:
    """The type of NumPy integer that all have, if there is one."""
    kinds = {is_numpy_integer(x) and getattr(x, "kind", type(x)) for x in values}
    return len(kinds) == 1 and kinds.pop()


def _are_floats(*values: Any) -> bool:
    """Whether all are floats of one type, so that a table needs only their bits."""
    types = {(x.is_int, x.is_numpy) for x in map(as_real, filter(is_real, values))}
    return all(map(is_real, values)) and types in ({(0, 0)}, {(0, 1)})


def _write(items: Sequence[Any], index: Term, value: Any) -> tuple[Any, ...]:
    if kind := _numpy_type(*items, value):
        return tuple(
            NumpyInteger(x, kind) for x in _write([*map(whole, items)], index, whole(value))
        )
    if _are_floats(*items, value):
        *old, new = map(as_real, (*items, value))
        words = _write([x.term for x in old], index, new.term)
        return tuple(simplest(Real(word, is_numpy=new.is_numpy)) for word in words)
    if all(is_real(x) or type(x) in (int, Node) for x in (*items, value)) and any(
        map(is_real, (*items, value))
    ):
        return tuple(choose(graph.equal(index, at), value, x) for at, x in enumerate(items))
    if not all(type(item) in (int, Node) for item in (*items, value)):
        raise Untraceable("writes something other than a number at a place that the state picks")
    return tuple(graph.cell(old, index, place, value) for place, old in enumerate(items))


@dataclass(frozen=True)
class TuplePart:
    """A part of `s[:i] + (x,) + s[i + 1:]`, which is how a tuple is written to."""

    items: tuple[Any, ...]
    index: Node
    is_head: bool
    added: tuple[Any, ...] = ()


def _tuple_part(path: Path, table: Any, start: Any, stop: Any, step: Any) -> TuplePart:
    if is_tuple(table) and step is None:
        if start in (None, 0) and isinstance(stop, Node):
            path.fail_if(graph.outside(stop, 0, len(table) - 1), "may slice past an end")
            return TuplePart(tuple(table), stop, is_head=True)
        if stop is None and start.op == "add" and start.args[1] == 1:
            return TuplePart(tuple(table), start.args[0], is_head=False)
    raise Untraceable("slices at a place that the state picks")


def _splice(a: Any, b: Any) -> Any:
    if type(a) is TuplePart and a.is_head:
        if is_tuple(b):
            return TuplePart(a.items, a.index, True, (*a.added, *b))
        rest = type(b) is TuplePart and not b.is_head and (b.items, b.index) == (a.items, a.index)
        if rest and len(a.added) == 1:
            return _write(a.items, graph.clamp(a.index, 0, len(a.items) - 1), *a.added)
    raise Untraceable("slices at a place that the state picks")

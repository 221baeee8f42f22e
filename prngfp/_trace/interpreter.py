"""Runs a function's bytecode on traced values, down both sides of every branch on the state.

Overloading operators would be simpler, but then `type`, `is` and `try` could tell a traced value
from an int, branches could not be joined, and the step's side effects would really happen.
If a path meets an instruction that is not listed here, Python runs the states that take that path.
"""

import dis
import inspect
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from types import CellType, CodeType, FunctionType
from typing import Any

from prngfp._trace import graph, loops
from prngfp._trace import operators as ops
from prngfp._trace.graph import Untraceable
from prngfp._trace.library import attribute, call_library, traced_form
from prngfp._trace.paths import (
    UNUSABLE,
    Path,
    Ref,
    Trace,
    as_bool,
    describe,
    is_integer,
    join,
    term,
    usable,
)

MAX_INSTRUCTIONS = 200_000
MAX_TURNS = 140  # branches open on one path: enough for a loop over the bits of a 128-bit word
ENDLESS_LOOP = "loops for as long as the state says"
_MAX_DEPTH = 40
_LATEST_PYTHON = 3, 14
_NULL: Any = object()
_YIELDED, _KEYWORDS = "<yielded>", "<keywords>"


class TooManyInstructions(Exception):
    """Ends the whole trace, where `Untraceable` ends one path."""


@dataclass(frozen=True, eq=False)
class _Function:
    code: CodeType
    scope: dict[str, Any]
    defaults: tuple[Any, ...] = ()
    keyword_defaults: Any = None
    cells: tuple[Any, ...] = ()


def start(turns: int) -> Path:
    if sys.implementation.name != "cpython" or sys.version_info[:2] > _LATEST_PYTHON:
        raise Untraceable("runs on a Python whose bytecode this release does not know")
    return Path(Trace(_call, turns))


def _call(path: Path, f: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    if type(f) is FunctionType and not traced_form(f):
        parts = f.__defaults__ or (), f.__kwdefaults__, f.__closure__ or ()
        f = _Function(f.__code__, f.__globals__, *parts)
    if type(f) is not _Function:
        return call_library(path, f, args, kwargs)
    names = _bind(f, args, kwargs) | dict(zip(f.code.co_freevars, f.cells, strict=True))
    if f.code.co_flags & inspect.CO_GENERATOR:
        return path.new("generator", lambda later, into: _run(later, f, {**names, _YIELDED: into}))
    return _run(path, f, names)


def _bind(f: _Function, args: tuple[Any, ...], kwargs: dict[str, Any]) -> dict[str, Any]:
    code, count = f.code, f.code.co_argcount
    positional, named = code.co_varnames[:count], code.co_varnames[: count + code.co_kwonlyargcount]
    names = dict(zip(positional, args, strict=False))
    if code.co_flags & inspect.CO_VARARGS:
        names[code.co_varnames[len(named)]], args = args[count:], args[:count]
    defaults = dict(zip(reversed(positional), reversed(f.defaults), strict=False))
    allowed = set(named[code.co_posonlyargcount :]) - names.keys()
    if code.co_flags & inspect.CO_VARKEYWORDS and not kwargs.keys() & names.keys():
        rest = code.co_varnames[len(named) + bool(code.co_flags & inspect.CO_VARARGS)]
        names[rest] = {key: x for key, x in kwargs.items() if key not in allowed}
        kwargs = {key: x for key, x in kwargs.items() if key in allowed}
    names = defaults | (f.keyword_defaults or {}) | names | kwargs
    if len(args) > count or not kwargs.keys() <= allowed or not names.keys() >= set(named):
        raise Untraceable(f"calls {code.co_name} with arguments that are not traced")
    return names


def _run(caller: Path, f: _Function, names: dict[str, Any]) -> Any:
    """The function's result. The path that is furthest behind moves first, so paths can join."""
    trace, bytecode, returned = caller.trace, _decode(f.code), []
    if trace.depth >= _MAX_DEPTH:
        raise Untraceable(f"nests calls over {_MAX_DEPTH} deep")
    waiting = {(0.0, 0): [Path(trace, caller.decisions, dict(caller.heap), names)]}
    trace.depth, reason = trace.depth + 1, ""
    while waiting:
        _, at = place = min(waiting)
        path = join(waiting.pop(place))
        try:
            for moved, target in _until_jump(path, f, bytecode, at):
                if target is None:
                    returned.append(moved)
                else:  # a path that loops back first waits for the others in the loop's body
                    turn = bytecode.loop_ends[target[1]] + 0.5 if target[0] else target[1]
                    waiting.setdefault((turn, target[1]), []).append(moved)
        except Untraceable as error:
            path.leave_to_python(reason := reason or str(error))
    trace.depth -= 1
    if not returned:
        raise Untraceable(reason)
    last = join(returned)
    caller.heap = last.heap
    return usable(last.stack[0])


@dataclass(frozen=True)
class _Bytecode:
    instructions: list[dis.Instruction]
    places: dict[int, int]  # offset -> index
    targets: set[int]
    loop_ends: dict[int, int]  # a loop's first index -> its last


@lru_cache(maxsize=256)
def _decode(code: CodeType) -> _Bytecode:
    instructions = list(dis.get_instructions(code))
    places = {each.offset: at for at, each in enumerate(instructions)}
    jumps = [(places[x.argval], at) for at, x in enumerate(instructions) if x.opcode in dis.hasjrel]
    loop_ends = {target: at for target, at in jumps if target <= at}
    return _Bytecode(instructions, places, {target for target, _ in jumps}, loop_ends)


def _until_jump(path: Path, f: _Function, bytecode: _Bytecode, at: int) -> Iterator[Any]:
    """Each path that goes on, with (whether it went back, its index), or None if it returned."""
    while True:
        instruction = bytecode.instructions[at]
        name, path.trace.instructions = instruction.opname, path.trace.instructions + 1
        if path.trace.instructions > MAX_INSTRUCTIONS:
            raise TooManyInstructions(f"runs over {MAX_INSTRUCTIONS:,} instructions")
        if handler := _HANDLERS.get(name):
            handler(path, f, instruction)
        elif name in ("RETURN_VALUE", "RETURN_CONST"):
            value = path.stack[-1] if name == "RETURN_VALUE" else instruction.argval
            yield replace(path, names={}, stack=[value]), None
            return
        elif name == "FOR_ITER" or "JUMP" in name:
            target = bytecode.places[instruction.argval]
            for moved, jumps in _branches(path, name):
                yield moved, (target <= at, target) if jumps else (False, at + 1)
            return
        else:
            raise Untraceable(_REASONS.get(name, f"uses the instruction {name}"))
        if (at := at + 1) in bytecode.targets:
            yield path, (False, at)
            return


def _branches(path: Path, name: str) -> list[tuple[Path, bool]]:
    """The paths out of a jump, each with whether it jumps."""
    if name == "FOR_ITER":
        value = loops.advance(path, loops.iterator(path, path.stack[-1]))
        if value is not loops.END or sys.version_info >= (3, 12):  # where END_FOR pops the rest
            path.stack.append(value)
        else:
            path.stack.pop()
        return [(path, value is loops.END)]
    if "_IF_" not in name:
        return [(path, True)]
    value = path.stack.pop()
    bit = term(ops.identical(value, None)) if "NONE" in name else ops.truth(path, value)
    jumps_on = "FALSE" not in name and "NOT_NONE" not in name
    if isinstance(bit, int):
        ways = [(path, bool(bit) == jumps_on)]
    elif len(path.decisions) < path.trace.turns:
        ways = [(path.fork(bit, taken), taken == jumps_on) for taken in (True, False)]
    else:
        raise Untraceable(ENDLESS_LOOP)
    for way, jumps in ways:
        if jumps and name.endswith("OR_POP"):
            way.stack.append(value)
    return ways


# Below is one handler for each kind of instruction, in CPython 3.11 to 3.14.

_Handler = Callable[[Path, _Function, Any], Any]
_HANDLERS: dict[str, _Handler] = {}
_REASONS = {
    **dict.fromkeys(["RAISE_VARARGS", "LOAD_ASSERTION_ERROR"], "may raise an error"),
    **dict.fromkeys(["STORE_GLOBAL", "STORE_ATTR"], "changes something that it did not make"),
    **dict.fromkeys(["FORMAT_VALUE", "FORMAT_SIMPLE", "FORMAT_WITH_SPEC"], "formats text"),
}


def _handles(names: str) -> Callable[[_Handler], _Handler]:
    def register(handler: _Handler) -> _Handler:
        _HANDLERS.update(dict.fromkeys(names.split(), handler))
        return handler

    return register


def _pop(path: Path, count: int) -> list[Any]:
    at = len(path.stack) - count
    values, path.stack[at:] = path.stack[at:], []
    return values


def _applies(names: str, count: int, function: Callable[..., Any]) -> None:
    """The instructions replace `count` values by `function(path, instruction, *values)`."""
    _handles(names)(lambda path, _, i: path.stack.append(function(path, i, *_pop(path, count))))


def _consumes(names: str, count: int, function: Callable[..., Any]) -> None:
    _handles(names)(lambda path, _, i: function(path, i, *_pop(path, count)))


def _load(path: Path, name: str) -> Any:
    return usable(path.names.get(name, UNUSABLE))


def _load_cell(path: Path, i: Any) -> Any:
    cell = _load(path, i.argval)
    return (
        ops.evaluate(getattr, cell, "cell_contents")
        if type(cell) is CellType
        else path.content(cell)
    )


def _store_cell(path: Path, i: Any, value: Any) -> None:
    if type(cell := _load(path, i.argval)) is not Ref:
        raise Untraceable("changes something that it did not make")
    path.heap[cell.key] = value


def _binary(path: Path, i: Any, a: Any, b: Any) -> Any:
    if i.argrepr == "+=" and ops.is_list(a):
        loops.extend(path, a, b)
        return a
    return ops.subscript(path, a, b) if i.argrepr == "[]" else ops.binary(path, i.argrepr, a, b)


def _negate_if(path: Path, negate: Any, value: Any) -> Any:
    bit = ops.truth(path, value)
    return as_bool(graph.negate(bit) if negate else bit)


def _contains(path: Path, i: Any, x: Any, xs: Any) -> Any:
    if ops.is_plain(x) and ops.is_plain(xs):
        return _negate_if(path, i.arg, ops.evaluate(lambda: x in xs))
    if type(xs) is range and xs.step == 1 and is_integer(x):
        ends = ops.compare(path, ">=", x, xs.start), ops.compare(path, "<", x, xs.stop)
        return _negate_if(path, i.arg, graph.all_of(map(term, ends)))
    items = tuple(xs) if type(xs) in (set, frozenset) else ops.sequence(path, xs)
    matches = (ops.matches(path, x, item) for item in items)
    return _negate_if(path, i.arg, graph.any_of(matches))


def _matches_sequence(value: Any) -> bool:
    if not (ops.is_sequence(value) or is_integer(value)):
        raise Untraceable(f"matches {describe(value)} with a sequence")
    return ops.is_sequence(value)


def _dict(keys: Any, values: Any) -> dict[Any, Any]:
    """A dict that is only ever read."""
    if not ops.is_plain(keys):
        raise Untraceable("takes the key of a dict from the state")
    return dict(zip(keys, values, strict=True))


def _merge(a: Any, b: Any) -> dict[Any, Any]:
    if type(a) is not dict or type(b) is not dict or a.keys() & b.keys():
        raise Untraceable("passes arguments with ** that are not traced")
    return a | b


def _intrinsic(path: Path, i: Any, value: Any) -> Any:
    if "LIST_TO_TUPLE" in i.opname + i.argrepr:
        return ops.sequence(path, value)
    if "UNARY_POSITIVE" in i.opname + i.argrepr:
        return ops.unary(path, "+", value)
    raise Untraceable(f"uses the instruction {i.argrepr}")


_consumes("NOP RESUME PRECALL EXTENDED_ARG COPY_FREE_VARS NOT_TAKEN", 0, lambda *_: None)
_consumes("POP_TOP POP_ITER", 1, lambda *_: None)
_consumes("END_FOR", 2 if sys.version_info[:2] == (3, 12) else 1, lambda *_: None)
_applies("LOAD_CONST LOAD_SMALL_INT", 0, lambda _, i: i.argval)
# CPython inlines `tuple`, `all` and `any` if the name `is` this constant. Any other class says no.
_applies("LOAD_COMMON_CONSTANT", 0, lambda *_: AssertionError)
_applies("PUSH_NULL RETURN_GENERATOR", 0, lambda *_: _NULL)
_applies("COPY", 0, lambda path, i: path.stack[-i.arg])
_applies(
    "LOAD_FAST LOAD_FAST_CHECK LOAD_FAST_BORROW LOAD_CLOSURE", 0, lambda p, i: _load(p, i.argval)
)
_applies("LOAD_FAST_AND_CLEAR", 0, lambda path, i: path.names.pop(i.argval, UNUSABLE))
_consumes("STORE_FAST", 1, lambda path, i, value: path.names.update({i.argval: value}))
_consumes("DELETE_FAST", 0, lambda path, i: usable(path.names.pop(i.argval, UNUSABLE)))
_applies("LOAD_DEREF", 0, _load_cell)
_consumes("STORE_DEREF", 1, _store_cell)
_applies("BINARY_OP", 2, _binary)
_applies("BINARY_SUBSCR", 2, lambda path, _, table, key: ops.subscript(path, table, key))
_applies("BINARY_SLICE", 3, lambda path, _, table, *ends: ops.subscript(path, table, slice(*ends)))
_consumes("STORE_SUBSCR", 3, lambda path, _, x, table, key: ops.assign(path, table, key, x))
_consumes("DELETE_SUBSCR", 2, lambda path, _, table, key: ops.delete(path, table, key))
_consumes("STORE_SLICE", 4, lambda path, _, x, xs, *ends: ops.assign(path, xs, slice(*ends), x))
_applies("COMPARE_OP", 2, lambda path, i, a, b: ops.compare(path, i.argval, a, b))
_applies("IS_OP", 2, lambda path, i, a, b: _negate_if(path, i.arg, ops.identical(a, b)))
_applies("CONTAINS_OP", 2, _contains)
_applies("TO_BOOL UNARY_NOT", 1, lambda path, i, x: _negate_if(path, "NOT" in i.opname, x))
_applies("UNARY_NEGATIVE", 1, lambda path, _, x: ops.unary(path, "-", x))
_applies("UNARY_INVERT", 1, lambda path, _, x: ops.unary(path, "~", x))
_applies("LIST_TO_TUPLE UNARY_POSITIVE CALL_INTRINSIC_1", 1, _intrinsic)
_applies("BUILD_TUPLE", 0, lambda path, i: tuple(_pop(path, i.arg)))
_applies("BUILD_LIST", 0, lambda path, i: path.new("list", tuple(_pop(path, i.arg))))
_applies("BUILD_MAP", 0, lambda path, i: _dict((xs := _pop(path, 2 * i.arg))[::2], xs[1::2]))
_applies("BUILD_CONST_KEY_MAP", 1, lambda path, i, keys: _dict(keys, _pop(path, i.arg)))
_applies("DICT_MERGE", 2, lambda _, i, a, b: _merge(a, b))
_applies("BUILD_SLICE", 0, lambda path, i: slice(*_pop(path, i.arg)))
_consumes("LIST_APPEND", 1, lambda path, i, x: loops.extend(path, path.stack[-i.arg], (x,)))
_consumes("LIST_EXTEND", 1, lambda path, i, xs: loops.extend(path, path.stack[-i.arg], xs))
_applies("MATCH_SEQUENCE", 0, lambda path, _: _matches_sequence(path.stack[-1]))
_applies("GET_LEN", 0, lambda path, _: len(ops.sequence(path, path.stack[-1])))
_applies("GET_ITER", 1, lambda path, _, xs: loops.iterator(path, xs))


@_handles("KW_NAMES")
def _keywords(path: Path, f: _Function, i: Any) -> None:
    path.names[_KEYWORDS] = f.code.co_consts[i.arg]


@_handles("LOAD_GLOBAL")
def _load_global(path: Path, f: _Function, i: Any) -> None:
    builtins = f.scope.get("__builtins__", {})
    scope = f.scope if i.argval in f.scope else getattr(builtins, "__dict__", builtins)
    if i.argval not in scope:
        raise Untraceable("raises NameError")
    pushed = [scope[i.argval], *[_NULL] * (i.arg & 1)]
    path.stack += pushed if sys.version_info >= (3, 13) else pushed[::-1]


@_handles("LOAD_ATTR LOAD_METHOD")
def _load_attribute(path: Path, _: _Function, i: Any) -> None:
    for_call = i.opname == "LOAD_METHOD" or (sys.version_info >= (3, 12) and i.arg & 1)
    path.stack += [attribute(path, usable(path.stack.pop()), i.argval), *[_NULL] * bool(for_call)]


@_handles(
    "LOAD_FAST_LOAD_FAST LOAD_FAST_BORROW_LOAD_FAST_BORROW STORE_FAST_LOAD_FAST "
    "STORE_FAST_STORE_FAST"
)
def _two_variables(path: Path, _: _Function, i: Any) -> None:
    for at, name in enumerate(i.argval):
        if at < i.opname.count("STORE"):
            path.names[name] = path.stack.pop()
        else:
            path.stack.append(_load(path, name))


@_handles("MAKE_CELL")
def _make_cell(path: Path, _: _Function, i: Any) -> None:
    path.names[i.argval] = path.new("variable", path.names.get(i.argval, UNUSABLE))


@_handles("SWAP")
def _swap(path: Path, _: _Function, i: Any) -> None:
    path.stack[-1], path.stack[-i.arg] = path.stack[-i.arg], path.stack[-1]


@_handles("UNPACK_SEQUENCE UNPACK_EX")
def _unpack(path: Path, _: _Function, i: Any) -> None:
    items = loops.drain(path, path.stack.pop())
    after, before = divmod(i.arg, 256)
    if i.opname == "UNPACK_EX" and (end := len(items) - after) >= before:
        items = (*items[:before], path.new("list", items[before:end]), *items[end:])
    elif i.opname == "UNPACK_EX" or len(items) != i.arg:
        raise Untraceable("raises ValueError")
    path.stack += reversed(items)


@_handles("YIELD_VALUE")
def _yield(path: Path, _: _Function, i: Any) -> None:
    loops.extend(path, _load(path, _YIELDED), (path.stack.pop(),))
    path.stack.append(None)


@_handles("CALL CALL_KW CALL_FUNCTION_EX")
def _call_instruction(path: Path, _: _Function, i: Any) -> None:
    if i.opname == "CALL_FUNCTION_EX":
        has_keywords = sys.version_info >= (3, 14) or i.arg & 1
        given = _merge({}, x) if has_keywords and (x := path.stack.pop()) is not _NULL else {}
        args, names = [*loops.drain(path, path.stack.pop()), *given.values()], tuple(given)
    else:
        names = path.stack.pop() if i.opname == "CALL_KW" else path.names.pop(_KEYWORDS, ())
        args = _pop(path, i.arg)
    function, *args = [*(x for x in _pop(path, 2) if x is not _NULL), *args]
    split = len(args) - len(names)
    kwargs = dict(zip(names, args[split:], strict=True))
    path.stack.append(_call(path, function, tuple(args[:split]), kwargs))


@_handles("MAKE_FUNCTION SET_FUNCTION_ATTRIBUTE")
def _make_function(path: Path, f: _Function, i: Any) -> None:
    made = path.stack.pop()
    made = _Function(made, f.scope) if i.opname == "MAKE_FUNCTION" else made
    for flag, part in [
        (16, None),
        (8, "cells"),
        (4, None),
        (2, "keyword_defaults"),
        (1, "defaults"),
    ]:
        if (i.arg or 0) & flag:
            value = path.stack.pop()  # annotations have no part, and are dropped
            made = replace(made, **{part: value}) if part else made
    path.stack.append(made)

"""Runs a function's bytecode on traced values, down both sides of every branch on the state.

Overloading operators would be simpler, but then `type`, `is` and `try` could tell a traced value
from an int, branches could not be joined, and the step's side effects would really happen.
If a path meets an instruction that is not listed here, Python runs the states that take that path.
"""

import inspect
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from types import FunctionType
from typing import Any

import numpy as np

from prngfp._trace import graph, loops, objects
from prngfp._trace import operators as ops
from prngfp._trace.bytecode import LOOP_SLOTS, NULL, Bytecode, Function, check_python, decode
from prngfp._trace.graph import Node, Term, Untraceable
from prngfp._trace.library import attribute, call_library, enter, set_attribute, traced_form
from prngfp._trace.objects import imported
from prngfp._trace.paths import (
    ANYTHING,
    UNUSABLE,
    Path,
    Raises,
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
_KEYWORDS = "<keywords>"
_ENDED = [0, ANYTHING, ANYTHING]  # what `_resume` gives for a generator that returns
_WITH_ERRSTATE = np.errstate()(abs).__code__  # that of any function which it decorates


class TooManyInstructions(Exception):
    """Ends the whole trace, where `Untraceable` ends one path."""


def start(turns: int) -> Path:
    check_python()
    return Path(Trace(_call, _resume, turns))


def _call(path: Path, f: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    if type(f) is FunctionType and f.__code__ is _WITH_ERRSTATE:
        f = f.__wrapped__  # type: ignore[attr-defined]
    if type(f) is FunctionType and not traced_form(f):
        keywords = {name: imported(path, x) for name, x in (f.__kwdefaults__ or {}).items()}
        parts = imported(path, f.__defaults__ or ()), keywords, f.__closure__ or ()
        f = Function(f.__code__, f.__globals__, *parts)
    if type(f) is not Function:
        return call_library(path, f, args, kwargs)
    names = _bind(f, args, kwargs) | dict(zip(f.code.co_freevars, f.cells, strict=True))
    return usable(_run(path, f, {0: Path(path.trace, path.decisions, dict(path.heap), names)})[0])


def _resume(
    path: Path, f: Function, is_alive: Term, stage: str, pause: Any, variables: Any, stack: Any
) -> Any:
    """Whether a generator yields, what it yields, and its frame then."""
    bytecode, pause = decode(f.code), term(pause)
    names = dict(zip(bytecode.variables, variables, strict=True))
    rest = Path(path.trace, path.decisions, dict(path.heap), names, [*stack, None])
    ended = []
    if isinstance(is_alive, Node):
        ended, rest = [replace(rest.fork(is_alive, False), stack=_ENDED)], rest.fork(is_alive, True)
    *others, last = (
        (number, at)
        for number, (at, depth) in enumerate(bytecode.pauses.items())
        if depth == len(stack) and (number == 0) == (stage == "new") and graph.equal(pause, number)
    )
    starts = {}
    for number, at in others:
        bit = graph.equal(pause, number)
        starts[at], rest = rest.fork(bit, True), rest.fork(bit, False)
    return _run(path, f, starts | {last[1]: rest}, ended)


def _bind(f: Function, args: tuple[Any, ...], kwargs: dict[str, Any]) -> dict[str, Any]:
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


def _run(caller: Path, f: Function, starts: dict[int, Path], done: Sequence[Path] = ()) -> Any:
    """The stack at the end. The path that is furthest behind moves first, so paths can join."""
    calls, bytecode, returned = caller.trace.calls, decode(f.code), list(done)
    if len(calls) >= _MAX_DEPTH:
        raise Untraceable(f"nests calls over {_MAX_DEPTH} deep")
    waiting, errors = {(float(at), at): [path] for at, path in starts.items()}, []
    calls.append((f.code, None))
    caller.trace.codes.add(f.code)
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
            # What could not be followed may be only the making of an error's message.
            is_raising = bytecode.places[calls[-1][1].offset] in bytecode.raising
            errors.append(Raises("may raise an error") if is_raising else error)
            path.leave_to_python(errors[-1])
    calls.pop()
    if not returned:
        raise errors[0]
    last = join(returned)
    caller.heap = last.heap
    return last.stack


def _until_jump(path: Path, f: Function, bytecode: Bytecode, at: int) -> Iterator[Any]:
    """Each path that goes on, with (whether it went back, its index), or None if it returned."""
    trace = path.trace
    while True:
        instruction = bytecode.instructions[at]
        name, trace.calls[-1] = instruction.opname, (f.code, instruction)
        trace.instructions += 1
        if trace.instructions > MAX_INSTRUCTIONS:
            raise TooManyInstructions(f"runs over {MAX_INSTRUCTIONS:,} instructions")
        if handler := _HANDLERS.get(name):
            handler(path, f, instruction)
        elif name.startswith(("RETURN_", "YIELD_VALUE")):
            yield replace(path, stack=_result(path, f, instruction, at), names={}), None
            return
        elif name in ("FOR_ITER", "SEND") or "JUMP" in name:
            target = bytecode.places[instruction.argval]
            for moved, jumps in _branches(path, name):
                yield moved, (target <= at, target) if jumps else (False, at + 1)
            return
        else:
            raise Untraceable(f"uses the instruction {name}")
        if (at := at + 1) in bytecode.targets:
            yield path, (False, at)
            return


def _result(path: Path, f: Function, i: Any, at: int) -> list[Any]:
    """What `_call` or `_resume` gets from a `return` or a `yield`."""
    if i.opname == "RETURN_GENERATOR":
        if not f.code.co_flags & inspect.CO_GENERATOR:
            raise Untraceable("is a coroutine")
        return [path.new("iterator", loops.generator(f, 0, path.names, path.stack))]
    if i.opname == "YIELD_VALUE":
        pause = list(decode(f.code).pauses).index(at + 1)
        return [1, path.stack[-1], loops.generator(f, pause, path.names, path.stack[:-1])[-1]]
    if f.code.co_flags & inspect.CO_GENERATOR:
        return _ENDED
    return [i.argval if i.opname == "RETURN_CONST" else path.stack[-1]]


def _branches(path: Path, name: str) -> list[tuple[Path, bool]]:
    """The paths out of a jump, each with whether it jumps."""
    if name in ("FOR_ITER", "SEND"):
        if name == "SEND":
            path.stack.pop()  # None, since nothing here calls `send`
        bit, value = loops.pull(path, loops.iterator(path, path.stack[-LOOP_SLOTS]))
        jumps_on = False
    elif "_IF_" in name:
        value = path.stack.pop()
        bit = term(ops.identical(value, None)) if "NONE" in name else ops.truth(path, value)
        jumps_on = "FALSE" not in name and "NOT_NONE" not in name
    else:
        return [(path, True)]
    if isinstance(bit, int):
        ways = [(path, bool(bit) == jumps_on)]
    elif len(path.decisions) < path.trace.turns:
        ways = [(path.fork(bit, taken), taken == jumps_on) for taken in (True, False)]
    else:
        raise Raises(ENDLESS_LOOP)
    for way, jumps in ways:
        if "_IF_" in name:
            way.stack += [value] * (jumps and name.endswith("OR_POP"))
        elif not jumps or sys.version_info >= (3, 12):  # where the loop's end pops the rest
            way.stack.append(UNUSABLE if jumps else value)
        else:
            way.stack[-1:] = [UNUSABLE] * (name == "SEND")
    return ways


# Below is one handler for each kind of instruction, in CPython 3.11 to 3.15.

_Handler = Callable[[Path, Function, Any], Any]
_HANDLERS: dict[str, _Handler] = {}
_COMMON = {repr(x): x for x in (None, "", True, False, -1)}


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


def _variable(path: Path, i: Any) -> Any:
    """The cell that an instruction names, as a `Ref`."""
    if type(cell := _load(path, i.argval)) is Ref:
        return cell
    objects.stored(path, cell, None)
    return Ref("variable", (id(cell), None))


def _found(value: Any) -> Any:
    if value is objects.MISSING:
        raise Untraceable("raises NameError")
    return value


def _import(i: Any, level: Any, names: Any) -> Any:
    if level != 0 or i.argval not in sys.modules:
        raise Untraceable(f"imports {i.argval}")
    return sys.modules[i.argval if names else i.argval.partition(".")[0]]


def _format(path: Path, i: Any) -> Any:
    has_spec = i.opname == "FORMAT_WITH_SPEC" or (i.opname == "FORMAT_VALUE" and i.arg & 4)
    if i.opname == "FORMAT_VALUE" and i.arg & 3:
        raise Untraceable("formats text")
    return path.call(format, *_pop(path, 1 + bool(has_spec)))


def _binary(path: Path, i: Any, a: Any, b: Any) -> Any:
    if i.argrepr == "+=" and ops.is_list(a):
        loops.extend(path, a, b)
        return a
    return ops.subscript(path, a, b) if i.argrepr == "[]" else ops.binary(path, i.argrepr, a, b)


def _negate_if(path: Path, negate: Any, value: Any) -> Any:
    bit = ops.truth(path, value)
    return as_bool(graph.negate(bit) if negate else bit)


def _contains(path: Path, i: Any, x: Any, xs: Any) -> Any:
    xs = tuple(xs) if type(xs) is dict else xs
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


def _dict(path: Path, keys: Any, values: Any) -> dict[Any, Any]:
    """A real dict, which keeps its keys. A change to a value goes to the heap."""
    if not ops.is_plain(keys):
        raise Untraceable("takes the key of a dict from the state")
    new = dict(zip(keys, values, strict=True))
    path.trace.made[id(new)] = new
    return new


def _merge(path: Path, a: Any, b: Any) -> dict[Any, Any]:
    if type(a) is not dict or type(b) is not dict or a.keys() & b.keys():
        raise Untraceable("passes arguments with ** that are not traced")
    return {key: objects.stored(path, each, key) for each in (a, b) for key in each}


def _intrinsic(path: Path, i: Any, value: Any) -> Any:
    if "LIST_TO_TUPLE" in i.opname + i.argrepr:
        return ops.sequence(path, value)
    if "UNARY_POSITIVE" in i.opname + i.argrepr:
        return ops.unary(path, "+", value)
    raise Untraceable(f"uses the instruction {i.argrepr}")


_consumes("NOP RESUME PRECALL EXTENDED_ARG COPY_FREE_VARS NOT_TAKEN", 0, lambda *_: None)
_consumes("POP_TOP", 1, lambda *_: None)
_consumes("POP_ITER", LOOP_SLOTS, lambda *_: None)
_applies("END_SEND", LOOP_SLOTS + 1, lambda *values: values[-1])
_consumes("END_FOR", 2 if sys.version_info[:2] == (3, 12) else 1, lambda *_: None)
_applies("LOAD_CONST LOAD_SMALL_INT", 0, lambda _, i: i.argval)
# CPython inlines `tuple` or `any` if the name `is` such a constant. Another class keeps the call.
_applies("LOAD_COMMON_CONSTANT", 0, lambda _, i: _COMMON.get(i.argrepr, AssertionError))
_applies("PUSH_NULL", 0, lambda *_: NULL)
_applies("COPY", 0, lambda path, i: path.stack[-i.arg])
_applies(
    "LOAD_FAST LOAD_FAST_CHECK LOAD_FAST_BORROW LOAD_CLOSURE", 0, lambda p, i: _load(p, i.argval)
)
_applies("LOAD_FAST_AND_CLEAR", 0, lambda path, i: path.names.pop(i.argval, UNUSABLE))
_consumes("STORE_FAST", 1, lambda path, i, value: path.names.update({i.argval: value}))
_consumes("DELETE_FAST", 0, lambda path, i: usable(path.names.pop(i.argval, UNUSABLE)))
_applies("LOAD_DEREF", 0, lambda path, i: _found(path.content(_variable(path, i))))
_consumes("STORE_DEREF", 1, lambda path, i, value: path.store(_variable(path, i), value))
_consumes("STORE_ATTR", 2, lambda path, i, x, owner: set_attribute(path, owner, i.argval, x))
_applies("IMPORT_NAME", 2, lambda _, i, level, names: _import(i, level, names))
_applies("IMPORT_FROM", 0, lambda path, i: attribute(path, path.stack[-1], i.argval))
_applies("FORMAT_VALUE FORMAT_SIMPLE FORMAT_WITH_SPEC", 0, _format)
_applies("BUILD_STRING", 0, lambda path, i: path.call("".join, tuple(_pop(path, i.arg))))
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
_applies("BUILD_MAP", 0, lambda path, i: _dict(path, (xs := _pop(path, 2 * i.arg))[::2], xs[1::2]))
_applies("BUILD_CONST_KEY_MAP", 1, lambda path, i, keys: _dict(path, keys, _pop(path, i.arg)))
_applies("DICT_MERGE", 2, lambda path, _, a, b: _merge(path, a, b))
_applies("BUILD_SLICE", 0, lambda path, i: slice(*_pop(path, i.arg)))
_consumes("LIST_APPEND", 1, lambda path, i, x: loops.extend(path, path.stack[-i.arg], (x,)))
_consumes("LIST_EXTEND", 1, lambda path, i, xs: loops.extend(path, path.stack[-i.arg], xs))
_applies("MATCH_SEQUENCE", 0, lambda path, _: _matches_sequence(path.stack[-1]))
_applies("GET_LEN", 0, lambda path, _: len(ops.sequence(path, path.stack[-1])))


@_handles("GET_ITER GET_YIELD_FROM_ITER")
def _get_iterator(path: Path, *_: Any) -> None:
    path.stack += [loops.iterator(path, path.stack.pop()), NULL][:LOOP_SLOTS]


@_handles("BEFORE_WITH LOAD_SPECIAL")
def _with(path: Path, _: Function, i: Any) -> None:
    leave, begin = enter(path, path.stack.pop())
    if i.opname == "BEFORE_WITH":
        path.stack += [leave, path.call(begin)]
    else:
        path.stack += [begin if i.argrepr == "__enter__" else leave, NULL]


@_handles("STORE_GLOBAL")
def _store_global(path: Path, f: Function, i: Any) -> None:
    objects.store(path, f.scope, i.argval, path.stack.pop())


@_handles("LOAD_SUPER_ATTR")
def _load_super(path: Path, _: Function, i: Any) -> None:
    path.stack += [attribute(path, path.call(*_pop(path, 3)), i.argval), *[NULL] * (i.arg & 1)]


@_handles("KW_NAMES")
def _keywords(path: Path, f: Function, i: Any) -> None:
    path.names[_KEYWORDS] = f.code.co_consts[i.arg]


@_handles("LOAD_GLOBAL")
def _load_global(path: Path, f: Function, i: Any) -> None:
    if (value := objects.stored(path, f.scope, i.argval)) is objects.MISSING:
        value = _found(objects.stored(path, f.scope.get("__builtins__", {}), i.argval))
    pushed = [value, *[NULL] * (i.arg & 1)]
    path.stack += pushed if sys.version_info >= (3, 13) else pushed[::-1]


@_handles("LOAD_ATTR LOAD_METHOD")
def _load_attribute(path: Path, _: Function, i: Any) -> None:
    for_call = i.opname == "LOAD_METHOD" or (sys.version_info >= (3, 12) and i.arg & 1)
    path.stack += [attribute(path, usable(path.stack.pop()), i.argval), *[NULL] * bool(for_call)]


@_handles(
    "LOAD_FAST_LOAD_FAST LOAD_FAST_BORROW_LOAD_FAST_BORROW STORE_FAST_LOAD_FAST "
    "STORE_FAST_STORE_FAST"
)
def _two_variables(path: Path, _: Function, i: Any) -> None:
    for at, name in enumerate(i.argval):
        if at < i.opname.count("STORE"):
            path.names[name] = path.stack.pop()
        else:
            path.stack.append(_load(path, name))


@_handles("MAKE_CELL")
def _make_cell(path: Path, _: Function, i: Any) -> None:
    path.names[i.argval] = path.new("variable", path.names.get(i.argval, UNUSABLE))


@_handles("SWAP")
def _swap(path: Path, _: Function, i: Any) -> None:
    path.stack[-1], path.stack[-i.arg] = path.stack[-i.arg], path.stack[-1]


@_handles("UNPACK_SEQUENCE UNPACK_EX")
def _unpack(path: Path, _: Function, i: Any) -> None:
    items = loops.drain(path, path.stack.pop())
    after, before = divmod(i.arg, 256)
    if i.opname == "UNPACK_EX" and (end := len(items) - after) >= before:
        items = (*items[:before], path.new("list", items[before:end]), *items[end:])
    elif i.opname == "UNPACK_EX" or len(items) != i.arg:
        raise Untraceable("raises ValueError")
    path.stack += reversed(items)


@_handles("CALL CALL_KW CALL_FUNCTION_EX")
def _call_instruction(path: Path, f: Function, i: Any) -> None:
    if i.opname == "CALL_FUNCTION_EX":
        has_keywords = sys.version_info >= (3, 14) or i.arg & 1
        given = _merge(path, {}, x) if has_keywords and (x := path.stack.pop()) is not NULL else {}
        args, names = [*loops.drain(path, path.stack.pop()), *given.values()], tuple(given)
    else:
        names = path.stack.pop() if i.opname == "CALL_KW" else path.names.pop(_KEYWORDS, ())
        args = _pop(path, i.arg)
    function, *args = [*(x for x in _pop(path, 2) if x is not NULL), *args]
    if function is super and not args and "__class__" in path.names:
        first = _load(path, name := f.code.co_varnames[0])
        first = path.content(first) if name in f.code.co_cellvars else first
        args = [path.names["__class__"].cell_contents, first]
    split = len(args) - len(names)
    kwargs = dict(zip(names, args[split:], strict=True))
    path.stack.append(_call(path, function, tuple(args[:split]), kwargs))


@_handles("MAKE_FUNCTION SET_FUNCTION_ATTRIBUTE")
def _make_function(path: Path, f: Function, i: Any) -> None:
    made = path.stack.pop()
    made = Function(made, f.scope) if i.opname == "MAKE_FUNCTION" else made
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

"""Iterators on a traced path. Each is a tuple on its heap: a function to advance it, and data.

The function gives a bit that says whether there is a value, the value, and the new data.
"""

import itertools
import re
from collections.abc import Iterator
from contextlib import contextmanager
from types import GeneratorType
from typing import Any

from prngfp._trace import graph, objects
from prngfp._trace.bytecode import LOOP_SLOTS, NULL, Function, decode, read_frame
from prngfp._trace.graph import Term, Untraceable, select
from prngfp._trace.operators import constant, is_container, overwrite, sequence, subscript
from prngfp._trace.paths import ANYTHING, UNUSABLE, Path, Ref, Tail, describe, term, usable, whole

END: Any = object()
RUNS_OUT = "may run out of values"
Advanced = tuple[Term, Any, Any]


def iterator(path: Path, value: Any) -> Ref:
    """`iter(value)`."""
    if type(value) is Ref and value.kind == "iterator":
        return value
    if hasattr(type(value), "__next__"):
        return _running(path, value)
    if type(value) is range:
        return path.new("iterator", (_count, value.start, value.step, value.stop))
    if method := objects.special(path, value, "__iter__"):
        return iterator(path, path.call(method))
    # A list is read as the loop goes, since the loop may change it.
    items = value if is_container(value) else sequence(path, value)
    return path.new("iterator", (_items, items, 0, 1))


def pull(path: Path, source: Ref) -> tuple[Term, Any]:
    """Whether the iterator has a next value, and that value."""
    advancer, *data = path.content(source)
    has, value, data = usable(advancer)(path, *map(usable, data))
    path.store(source, (_ended,) if has == 0 else (advancer, *data))
    return has, value


def advance(path: Path, source: Ref) -> Any:
    """`next(source, END)`, where the state does not decide when it ends."""
    has, value = pull(path, source)
    return value if constant(has) else END


def next_(path: Path, source: Any, /) -> Any:
    if not (hasattr(type(source), "__next__") or getattr(source, "kind", "") == "iterator"):
        raise Untraceable(f"asks {describe(source)} for its next value")
    has, value = pull(path, iterator(path, source))
    path.fail_if(graph.negate(has), RUNS_OUT)
    return usable(value)


def drain(path: Path, value: Any) -> tuple[Any, ...]:
    """`tuple(value)`."""
    if isinstance(value, tuple | range) or is_container(value):
        return sequence(path, value)
    return tuple(_values(path, iterator(path, value)))


def extend(path: Path, target: Any, source: Any) -> None:
    """`target.extend(source)`. A lazy source may read the items that it has added."""
    if type(target) is not Ref:
        raise Untraceable("changes something that it did not make")
    is_lazy = not (isinstance(source, tuple | range) or is_container(source))
    for added in zip(_values(path, iterator(path, source))) if is_lazy else [drain(path, source)]:
        # A list that cannot be read may still grow, as a log of the values does.
        if type(items := path.content(target, checked=False)) is Tail:
            path.store(target, Tail(items + added))
        elif items is not UNUSABLE:
            overwrite(path, target, sequence(path, target) + added)


@contextmanager
def no_effects(path: Path) -> Iterator[list[Any]]:
    """Refuses a change to anything but an iterator. It then lists the keys of those that moved."""
    before, moved = {**path.trace.outside, **path.heap}, list[Any]()
    yield moved
    for key, new in path.heap.items():
        if (key in before or key in path.trace.outside) and new is not before.get(key):
            if not (type(new) is tuple and new[:1] and any(new[0] is x for x in _ADVANCERS)):
                raise Untraceable("changes a list or a variable from inside a lazy loop")
            moved.append(key)


def generator(f: Function, pause: Term, names: dict[str, Any], stack: Any) -> tuple[Any, ...]:
    """A generator's content. Its start is kept apart from its other pauses, so they never join."""
    variables = tuple(names.get(name, UNUSABLE) for name in decode(f.code).variables)
    return _generator, f, 1, ("new" if pause == 0 else "started", pause, variables, tuple(stack))


def zip_(path: Path, *sources: Any, strict: bool = False) -> Ref:
    return path.new(
        "iterator", (_zip, bool(constant(strict)), *(iterator(path, x) for x in sources))
    )


def enumerate_(path: Path, source: Any, start: Any = 0) -> Ref:
    return zip_(path, count_(path, start), source)


def count_(path: Path, start: Any = 0, step: Any = 1) -> Ref:
    return path.new("iterator", (_count, term(start), term(step), None))


def map_(path: Path, function: Any, first: Any, /, *others: Any) -> Ref:
    return path.new("iterator", (_map, function, zip_(path, first, *others)))


def reversed_(path: Path, source: Any, /) -> Ref:
    items = sequence(path, source)
    return path.new(
        "iterator", (_items, source if is_container(source) else items, len(items) - 1, -1)
    )


def _values(path: Path, source: Ref) -> Iterator[Any]:
    for _ in range(graph.MAX_BITS):
        if (value := advance(path, source)) is END:
            return
        yield value
    raise Untraceable(f"loops over {graph.MAX_BITS:,} times")


def _running(path: Path, value: Any) -> Ref:
    """An iterator that was made before the step."""
    if method := objects.special(path, value, "__next__"):
        return path.new("iterator", (_calls, method))
    if not path.trace.may_change:
        raise Untraceable("changes something that it did not make")
    ref = Ref("iterator", (id(value),))
    if ref.key not in path.trace.outside:
        path.trace.owners.append(value)
        path.trace.outside[ref.key] = _content_of(path, value)
    return ref


def _content_of(path: Path, value: Any) -> tuple[Any, ...]:
    name = type(value).__name__
    if type(value) is GeneratorType:
        pause, names, loops = read_frame(value)
        stack = [x for each in loops for x in (_running(path, each), NULL)[:LOOP_SLOTS]]
        names = {name: objects.imported(path, x) for name, x in names.items()}
        scope = value.gi_frame.f_globals  # type: ignore[union-attr]
        return generator(Function(value.gi_code, scope), pause, names, stack)
    if type(value) is itertools.count and re.fullmatch(r"count\([-\d, ]+\)", repr(value)):
        return _count, *[*map(int, repr(value)[6:-1].split(",")), 1][:2], None
    if type(value).__module__ == "builtins" and hasattr(value, "__reduce__"):
        # Each of these pickles as the call that makes it again, and how far it has come.
        if name in ("range_iterator", "longrange_iterator"):
            _, (whole_range,), done = value.__reduce__()
            rest = whole_range[done or 0 :]
            return _count, rest.start, rest.step, rest.stop
        if name in ("list_iterator", "tuple_iterator"):
            _, (items,), *done = value.__reduce__()
            return _items, objects.imported(path, items), sum(done), 1
        if name == "callable_iterator" and (args := value.__reduce__()[1])[1:] == (None,):
            return _calls, args[0]
        if name in ("map", "zip"):
            kind, args, *strict = value.__reduce__()
            sources = tuple(_running(path, x) for x in args[kind is map :])
            if kind is zip:
                return _zip, any(strict), *sources
            key = (id(value), "sources")
            path.trace.outside[key] = _zip, any(strict), *sources
            return _map, args[0], Ref("iterator", key)
        if name == "enumerate":
            source, start = value.__reduce__()[1]
            path.trace.outside[key := (id(value), "count")] = _count, start, 1, None
            return _zip, False, Ref("iterator", key), _running(path, source)
    raise Untraceable(f"reads an iterator of type {name}")


def _generator(path: Path, f: Function, is_alive: Any, frame: Any) -> Advanced:
    has, value, frame = path.trace.resume(path, f, term(is_alive), *map(usable, frame))
    return has, value, (f, has, frame)


def _calls(path: Path, function: Any) -> Advanced:
    value = path.call(function)
    return int(value is not None), value, (function,)


def _count(path: Path, at: Any, step: Any, stop: Any) -> Advanced:
    at = term(at)
    has: Term = 1
    if stop is not None:
        path.trace.compared.add(constant(stop))
        has = graph.less(at, term(stop)) if constant(step) > 0 else graph.less(term(stop), at)
    return has, at, (select(has, graph.add(at, term(step)), at), step, stop)


def _items(path: Path, source: Any, at: Any, stride: Any) -> Advanced:
    at, last = whole(at), len(sequence(path, source)) - 1
    if (has := graph.negate(graph.outside(at, 0, last))) == 0:
        return _ended(path)
    value = subscript(path, source, graph.clamp(at, 0, last))
    return has, value, (source, select(has, graph.add(at, constant(stride)), at), stride)


def _zip(path: Path, strict: Any, *sources: Ref) -> Advanced:
    values: list[Any] = []
    for source in sources:
        if (value := advance(path, source)) is END:
            if constant(strict) and (values or any(advance(path, x) is not END for x in sources)):
                raise Untraceable("raises ValueError")
            return _ended(path)
        values.append(value)
    return int(bool(values)), tuple(values), (strict, *sources)


def _map(path: Path, function: Any, source: Ref) -> Advanced:
    args = advance(path, source)
    return _ended(path) if args is END else (1, path.call(function, *args), (function, source))


def _ended(_: Path) -> Advanced:
    return 0, ANYTHING, ()


_ADVANCERS = _generator, _calls, _count, _items, _zip, _map, _ended

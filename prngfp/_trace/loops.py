"""Iterators on a traced path. Each is a tuple on its heap: a function to advance it, and data."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from prngfp._trace.graph import Untraceable
from prngfp._trace.operators import constant, is_list, overwrite, sequence
from prngfp._trace.paths import Path, Ref

END: Any = object()


def iterator(path: Path, value: Any) -> Ref:
    if type(value) is Ref and value.kind in ("iterator", "generator"):
        return value
    # A list is read as the loop goes, since the loop may change it.
    return path.new("iterator", (_items, value if is_list(value) else sequence(path, value), 0, 1))


def advance(path: Path, source: Ref) -> Any:
    """`next(source, END)`."""
    if source.kind == "generator":
        raise Untraceable("takes a generator expression's values one at a time")
    advancer, *data = path.content(source)
    if not callable(advancer):
        raise Untraceable("loops over something that depends on a branch")
    value, data = advancer(path, *data)
    path.heap[source.key] = (_ended,) if value is END else (advancer, *data)
    return value


def drain(path: Path, value: Any) -> tuple[Any, ...]:
    """`tuple(value)`."""
    if type(value) is not Ref or value.kind == "list":
        return sequence(path, value)
    if value.kind == "generator":
        with no_effects(path):  # so that it cannot matter when each value is made
            extend(path, made := path.new("list", ()), value)
        return sequence(path, made)
    items = []
    while (item := advance(path, value)) is not END:
        items.append(item)
    return tuple(items)


def extend(path: Path, target: Any, source: Any) -> None:
    """`target.extend(source)`. A lazy source may read the items that it has added."""
    overwrite(path, target, sequence(path, target))  # raises if the step did not make it
    if type(source) is not Ref or source.kind == "list":
        overwrite(path, target, sequence(path, target) + sequence(path, source))
    elif source.kind == "generator":
        run, path.heap[source.key] = path.content(source), lambda *_: None
        run(path, target)
    else:
        while (item := advance(path, source)) is not END:
            extend(path, target, (item,))


@contextmanager
def no_effects(path: Path) -> Iterator[None]:
    before = dict(path.heap)
    yield
    for key, old in before.items():
        is_iterator = callable(old) or (type(old) is tuple and old[:1] and old[0] in _ADVANCERS)
        if path.heap[key] is not old and not is_iterator:
            raise Untraceable("changes a list or a variable from inside a lazy loop")


def zip_(path: Path, *sources: Any, strict: bool = False) -> Ref:
    return path.new(
        "iterator", (_zip, bool(constant(strict)), *(iterator(path, x) for x in sources))
    )


def enumerate_(path: Path, source: Any, start: Any = 0) -> Ref:
    return path.new("iterator", (_enumerate, iterator(path, source), constant(start)))


def map_(path: Path, function: Any, first: Any, /, *others: Any) -> Ref:
    return path.new("iterator", (_map, function, zip_(path, first, *others)))


def reversed_(path: Path, source: Any, /) -> Ref:
    items = sequence(path, source)
    return path.new("iterator", (_items, source if is_list(source) else items, len(items) - 1, -1))


def _items(path: Path, source: Any, at: Any, stride: Any) -> tuple[Any, Any]:
    items, at = sequence(path, source), constant(at)
    return items[at] if 0 <= at < len(items) else END, (source, at + constant(stride), stride)


def _zip(path: Path, strict: Any, *sources: Ref) -> tuple[Any, Any]:
    values: list[Any] = []
    for source in sources:
        if (value := advance(path, source)) is END:
            if constant(strict) and (values or any(advance(path, x) is not END for x in sources)):
                raise Untraceable("raises ValueError")
            return END, ()
        values.append(value)
    return tuple(values) or END, (strict, *sources)


def _enumerate(path: Path, source: Ref, count: Any) -> tuple[Any, Any]:
    value = advance(path, source)
    return END if value is END else (constant(count), value), (source, constant(count) + 1)


def _map(path: Path, function: Any, source: Ref) -> tuple[Any, Any]:
    args = advance(path, source)
    return END if args is END else path.call(function, *args), (function, source)


def _ended(_: Path) -> tuple[Any, Any]:
    return END, ()


_ADVANCERS: tuple[Callable[..., Any], ...] = _items, _zip, _enumerate, _map, _ended

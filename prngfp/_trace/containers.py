"""The lists, dicts and dataclasses in a fold's state, as tuples that the tracer can hold.

A fold owns these, so compiled code may give back new ones where Python changes them in place.
"""

from dataclasses import is_dataclass
from functools import lru_cache
from typing import Any

from prngfp._trace import objects
from prngfp._trace.graph import Untraceable
from prngfp._trace.operators import is_tuple
from prngfp._trace.paths import Path, Ref
from prngfp._trace.program import Shape

MAX_WORDS = 1000


class _Frozen(tuple[Any, ...]):
    _fields: tuple[Any, ...]  # the keys or attributes, by which it passes for a named tuple
    kind: Any


@lru_cache(maxsize=256)
def _frozen_type(kind: Any, names: tuple[Any, ...]) -> Any:
    return type(kind.__name__, (_Frozen,), {"kind": kind, "_fields": names})


def frozen(value: Any, path: Path | None = None, seen: set[Any] | None = None) -> Any:
    """A state made of tuples and numbers. On a `path`, it is the state that the path holds."""
    seen = set() if seen is None else seen
    if found := _contents(value, path):
        if (key := value if type(value) is Ref else id(value)) in seen:
            raise Untraceable("keeps one container twice in its state")
        seen.add(key)
        value = _frozen_type(*found[:2])(found[2])
    if is_tuple(value):
        return tuple.__new__(type(value), [frozen(part, path, seen) for part in value])
    return value


def thawed(value: Any, path: Path | None = None) -> Any:
    """The inverse of `frozen`."""
    if not isinstance(value, tuple):
        return value
    parts = [thawed(part, path) for part in value]
    if not isinstance(value, _Frozen):
        return tuple.__new__(type(value), parts)
    if value.kind is list:
        return path.new("list", tuple(parts)) if path else parts
    new = value.kind.__new__(value.kind)
    (new if value.kind is dict else vars(new)).update(zip(value._fields, parts, strict=True))
    if path:
        path.trace.made[id(new)] = new
    return new


def has_containers(shape: Shape) -> bool:
    return isinstance(shape, tuple) and (
        issubclass(shape[0], _Frozen) or any(map(has_containers, shape[1:]))
    )


def _contents(value: Any, path: Path | None) -> tuple[Any, tuple[Any, ...], list[Any]] | None:
    """Its type, its names and its parts, if it is a container of the fold's own."""
    if path and type(value) is Ref:
        return (
            (list, (), path.content(value))
            if value.kind == "list" and type(value.key) is int
            else None
        )
    if type(value) is list and not path:
        return list, (), value[: MAX_WORDS + 1]
    if not (type(value) is dict or _is_copied(value)) or (
        path and id(value) not in path.trace.made
    ):
        return None
    parts = dict(value if type(value) is dict else vars(value))
    if path:
        written = (key[1] for key in path.trace.outside if key[0] == id(value))  # type: ignore[index]
        parts = {name: objects.stored(path, value, name) for name in [*parts, *written]}
    parts = {name: x for name, x in parts.items() if x is not objects.MISSING}
    if set(map(type, parts)) not in ({str}, {int}):
        return None
    return type(value), tuple(parts), list(parts.values())


def _is_copied(value: Any) -> bool:
    """Whether it is a dataclass that the user cannot see change: frozen, or copied by the fold."""
    kind = type(value)
    if not is_dataclass(kind) or kind.__module__.startswith("prngfp."):
        return False
    is_frozen = kind.__dataclass_params__.frozen  # type: ignore[attr-defined]
    is_plain = objects.is_plain_class(kind) and not hasattr(kind, "__slots__")
    return is_plain and (is_frozen or kind.__hash__ is None)

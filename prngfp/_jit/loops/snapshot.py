"""Whether anything that a function can read has changed, told far sooner than by a new trace."""

import gc
import operator
from array import array
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import chain, repeat
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from prngfp._trace.graph import Untraceable

_MOST_OBJECTS = 200_000
_UNCHANGING = {int, float, bool, complex, str, bytes, range, type(None), CodeType}
_HAS_NO_SETTER = 1 << 8  # Py_TPFLAGS_IMMUTABLETYPE
_HOOKS = {
    *("__call__", "__getattr__", "__getattribute__", "__getitem__", "__init__", "__iter__"),
    *("__len__", "__next__", "__setattr__", "__wrapped__"),
}
_CACHED = type(cache(abs))
_MISSING = object()


def snapshot(functions: Iterable[Any], codes: set[CodeType]) -> Callable[[], bool]:
    """A test that all which `functions` can reach is as it is now.

    Of a module, a class or an object, only the attributes that the `codes` name are in reach.
    """
    names, seen = {name for code in codes for name in _names_in(code)} | _HOOKS, set[int]()
    spaces: list[Any] = []  # dictionaries of attributes
    holders: list[Any] = []  # whose every part counts
    buffers: list[Any] = []
    pending = list(functions)
    while pending := [x for x in pending if type(x) not in _UNCHANGING and id(x) not in seen]:
        found = []
        for value in {id(x): x for x in pending}.values():
            seen.add(id(value))
            is_idle = type(value) is FunctionType and value.__code__ not in codes
            found += [] if is_idle else _visit(value, spaces, holders, buffers)
        if len(seen) + len(found) > _MOST_OBJECTS:
            raise Untraceable(f"can reach over {_MOST_OBJECTS:,} values, any of which might change")
        pending = [*found, *(space[name] for space in spaces for name in space.keys() & names)]
    present = [(space, name) for space in spaces for name in space.keys() & names]
    getters, keys = [space.get for space, _ in present], [name for _, name in present]
    are_absent, absent = [x.keys().isdisjoint for x in spaces], [names - x.keys() for x in spaces]
    tables = [x for x in holders if isinstance(x, dict)]
    sized = [x for x in holders if isinstance(x, list | dict | set | deque)]

    def parts() -> Iterator[Any]:
        attributes = map(operator.call, getters, keys, repeat(_MISSING))
        return chain(attributes, gc.get_referents(*holders), *tables, [_MISSING])

    def contents() -> list[Any]:
        views = (memoryview(x) for x in buffers)
        return [
            *map(len, sized),
            *((x.shape, x.format, x.tobytes()) for x in views),
        ]

    old_parts, old_contents = list(parts()), contents()
    return lambda: (
        all(map(operator.is_, parts(), old_parts))
        and all(map(operator.call, are_absent, absent))
        and contents() == old_contents
    )


def _visit(value: Any, spaces: list[Any], holders: list[Any], buffers: list[Any]) -> list[Any]:
    """Note what can change in a value, and give the objects to visit next."""
    kind = type(value)
    if kind is FunctionType:
        spaces += [value.__globals__, value.__builtins__, vars(value)]
        holders.append(value)
        return [value.__defaults__, value.__kwdefaults__, value.__closure__]
    if issubclass(kind, type):
        if not value.__flags__ & _HAS_NO_SETTER:
            spaces.append(vars(value))
        return list(value.__bases__)
    if issubclass(kind, ModuleType):
        spaces.append(vars(value))
        return []
    if issubclass(kind, np.ndarray | array | bytearray):
        is_small = kind in (array, bytearray) or (
            value.size <= _MOST_OBJECTS and value.dtype.kind in "fiub"
        )
        buffers += [value] * is_small
        return [] if is_small else [None] * _MOST_OBJECTS
    own = object.__getattribute__(value, "__dict__") if kind.__dictoffset__ else None
    spaces += [] if own is None else [own]
    if kind is _CACHED:  # which is traced without its cache
        return []
    holders += [] if kind is tuple else [value]
    return [kind, *(x for x in gc.get_referents(value) if x is not own)]


def _names_in(code: CodeType) -> list[str]:
    return [*code.co_names, *(x for x in code.co_consts if type(x) is str)]  # for `getattr`

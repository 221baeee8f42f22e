"""Everything that some values can reach, as a key that is equal only if all of it is the same."""

import builtins
import gc
import sys
from array import array
from collections import deque
from collections.abc import Hashable
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache, partial
from itertools import chain, starmap
from types import (
    BuiltinFunctionType,
    CellType,
    CodeType,
    FunctionType,
    GetSetDescriptorType,
    MemberDescriptorType,
    MethodType,
    ModuleType,
)
from typing import Any, NamedTuple

import numpy as np

from prngfp.theory._paths.rationals import ONE

_MOST_PARTS = 20_000
_LIBRARIES = sys.stdlib_module_names | {"more_itertools", "numpy", "prngfp", "scipy", "toolz"}
_BY_VALUE = {bool, bytes, int, range, str, type(None), type(ONE), Fraction, CodeType, object}
_BY_VALUE |= {GetSetDescriptorType, MemberDescriptorType, np.ufunc, type(np.sum)}
_BY_TEXT = float | complex | Decimal | slice | np.generic | np.dtype  # 0.0 == -0.0, and nan != nan
# Written in C, with no state but the objects that they refer to.
_WRAPPERS = {BuiltinFunctionType, CellType, MethodType, classmethod, property, staticmethod}
_WRAPPERS |= {filter, map, partial, starmap, type(iter(int, 1))}
_ITERATORS = {type(iter(xs)) for xs in ([0], (0,), range(1), "0")}
_SEQUENCES = (list, tuple, set, frozenset, deque, bytearray, array)
_HEAP_TYPE = 1 << 9


class Snapshot(NamedTuple):
    key: tuple[Hashable, ...]
    objects: list[Any]  # those that were looked into


def snapshot(roots: list[Any], constants: set[int]) -> Snapshot | None:
    """None if there is too much, or something hides its state. `constants` are ids to pass over."""
    key: list[Any] = []
    numbers: dict[int, int] = {}
    objects: list[Any] = []
    pending = list(roots)
    for x in pending:
        kind = type(x)
        if kind in _BY_VALUE:
            key.append((kind, x))
        elif id(x) in numbers:
            key.append(numbers[id(x)])
        elif id(x) in constants or _is_fixed(x):
            key.append((kind,) if id(x) in constants else (kind, x))
        elif issubclass(kind, _BY_TEXT) and not hasattr(x, "__dict__"):
            key.append((kind, x.tobytes() if isinstance(x, np.generic) else repr(x)))
        else:
            parts = _parts(x, kind)
            if parts is None or len(pending) + len(parts) > _MOST_PARTS:
                return None
            numbers[id(x)] = len(objects)
            objects.append(x)
            key.append((kind, len(parts)))
            pending += parts
    return Snapshot(tuple(key), objects)


def reachable(roots: list[Any]) -> list[Any]:
    """The objects that code could get to from `roots`. If they are many, all that there are."""
    found: dict[int, Any] = {}
    pending = list(roots)
    for x in pending:
        if id(x) in found or type(x) in _BY_VALUE or type(x) is float or _is_fixed(x):
            continue
        if len(found) > _MOST_PARTS:
            return [*found.values(), *gc.get_objects()]  # which leaves out frozen ones
        found[id(x)] = x
        if type(x) is FunctionType:
            pending += [x.__defaults__, x.__kwdefaults__, x.__closure__, vars(x)]
            pending += globals_of(x.__code__, x.__globals__).values()
            if not is_library(x.__globals__.get("__name__")):
                pending += map(sys.modules.get, _names(x.__code__))  # which it may import
        elif type(x) is np.ndarray and x.dtype == object:
            pending += x.flat
        elif x is not builtins.__dict__:
            pending += gc.get_referents(x)
    return list(found.values())


def is_library(module: object) -> bool:
    """Libraries are trusted to keep no state of their own that changes a result."""
    return isinstance(module, str) and module.partition(".")[0] in _LIBRARIES


def globals_of(code: CodeType, namespace: dict[str, Any]) -> dict[str, Any]:
    if is_library(namespace.get("__name__")):
        return {}
    return {name: namespace[name] for name in _names(code) if name in namespace}


@lru_cache(maxsize=1024)
def _names(code: CodeType) -> tuple[str, ...]:
    inner = (_names(x) for x in code.co_consts if isinstance(x, CodeType))
    return tuple(dict.fromkeys(chain(code.co_names, *inner)))


def _is_fixed(x: Any) -> bool:
    kind = type(x)
    if issubclass(kind, ModuleType):
        return is_library(x.__name__)
    if issubclass(kind, type):
        return is_library(x.__module__) or not x.__flags__ & _HEAP_TYPE
    return kind is FunctionType and not x.__closure__ and is_library(x.__globals__.get("__name__"))


def _parts(x: Any, kind: Any) -> list[Any] | None:
    if kind in (list, tuple):
        return list(x[: _MOST_PARTS + 1])
    if kind is FunctionType:
        outside = globals_of(x.__code__, x.__globals__)
        return [x.__code__, x.__defaults__, x.__kwdefaults__, x.__closure__, vars(x), outside]
    if kind in _WRAPPERS:
        return [getattr(x, "__name__", None), *gc.get_referents(x)]
    if kind in _ITERATORS:
        return list(x.__reduce__()[1:])
    if kind is np.ndarray:
        if x.size > _MOST_PARTS:
            return None
        return [x.dtype, x.shape, x.strides, x.base, x.tolist() if x.dtype == "O" else x.tobytes()]
    if issubclass(kind, ModuleType | type):
        members = vars(x).items()
        kept = [(k, v) for k, v in members if k[:1] != "_" or _is_state_or_code(k, v)]
        return [*chain.from_iterable(kept), *getattr(x, "__bases__", ())]
    if hasattr(kind, "cache_info") and not _is_open(kind):
        return [x.__wrapped__]
    if not _is_open(kind):
        return None
    if issubclass(kind, dict):
        contents = [*chain.from_iterable(x.items()), getattr(x, "default_factory", None)]
    else:
        contents = list(x) if issubclass(kind, _SEQUENCES) else []
    return [kind, object.__getstate__(x), *contents]


def _is_state_or_code(name: str, value: object) -> bool:
    is_special = name.startswith("__") and name.endswith("__")
    return type(value) is FunctionType if is_special else name != "_abc_impl"


@cache
def _is_open(kind: type) -> bool:
    """Whether attributes and contents are all that its instances hold."""
    in_c = [
        base
        for base in kind.__mro__[:-1]
        if not base.__flags__ & _HEAP_TYPE or type(vars(base).get("__new__")) is BuiltinFunctionType
    ]
    return all(issubclass(base, (*_SEQUENCES, dict)) for base in in_c)

"""The user's own objects: their attributes, globals, closures and containers.

None of their code is run, and none is changed. A write goes to the path's heap, under a key made of
the owner's `id`, and later reads find it there. Only a source that is being adopted may write.
"""

import array
import ctypes
import sys
from collections import deque
from contextlib import suppress
from inspect import isabstract
from types import (
    CellType,
    ClassMethodDescriptorType,
    FunctionType,
    MemberDescriptorType,
    MethodDescriptorType,
    MethodType,
    ModuleType,
)
from typing import Any

from prngfp._trace.graph import Untraceable
from prngfp._trace.paths import UNUSABLE, Path, Ref, Tail, describe, usable

MISSING: Any = object()
C_INTEGERS = {getattr(ctypes, f"c_{u}int{n}") for u in ("", "u") for n in (8, 16, 32, 64)}
C_INTEGERS |= {ctypes.c_long, ctypes.c_ulong, ctypes.c_longlong, ctypes.c_ulonglong}
MAX_ITEMS = 50_000
MAX_LAG = 1300  # the items that are kept of a list that grows for ever
_SIMPLE = {int, float, bool, str}


def stored(path: Path, owner: Any, name: Any) -> Any:
    """What a dict, a cell, a class or an instance itself holds under `name`, or `MISSING`."""
    owner = vars(owner) if type(owner) is ModuleType else owner
    if (key := (id(owner), name)) not in path.trace.outside:
        path.trace.outside[key] = imported(path, _own(owner, name))
        path.trace.owners.append(owner)
    return path.content(Ref("variable", key))


def store(path: Path, owner: Any, name: Any, value: Any) -> None:
    owner = vars(owner) if type(owner) is ModuleType else owner
    if (key := (id(owner), name)) not in path.trace.outside:
        stored(path, owner, name)
    path.store(Ref("variable", key), value)


def imported(path: Path, value: Any) -> Any:
    """`value`, with a `Ref` for each container in it, so that a write is seen by every reader."""
    if isinstance(value, tuple) and not set(map(type, value)) <= _SIMPLE:
        items = [imported(path, item) for item in value]
        same = all(x is y for x, y in zip(items, value, strict=True))
        return (
            value if same or getattr(value, "__dict__", None) else tuple.__new__(type(value), items)
        )
    if not (kind := _container(value)):
        return value
    ref, outside = Ref(kind[0], (id(value),), kind[1]), path.trace.outside
    if ref.key not in outside:
        arrays = (x for x in path.trace.owners if ref.kind == "array" and type(x) is type(value))
        if path.trace.may_change and any(
            sys.modules["numpy"].may_share_memory(x, value) for x in arrays
        ):
            raise Untraceable("reads two arrays that share their items")
        outside[ref.key] = ()  # in case it holds itself
        path.trace.owners.append(value)
        if ref.kind == "C integer":
            outside[ref.key] = value.value
        elif path.trace.may_change and len(value) > MAX_ITEMS:  # data, or a log, and not a table
            is_log = ref.kind == "list"
            outside[ref.key] = imported(path, Tail(value[-MAX_LAG:])) if is_log else UNUSABLE
        else:
            items = value.tolist() if ref.kind == "array" else value
            outside[ref.key] = imported(path, tuple(items))
    return ref


def attribute(path: Path, value: Any, name: str) -> Any:
    kind, is_class = type(value), isinstance(value, type)
    if type(_inherited(path, kind.__mro__, "__getattribute__")) is FunctionType:
        raise Untraceable(f"reads .{name} of {describe(value)}")
    shared = _inherited(path, value.__mro__ if is_class else kind.__mro__, name)
    is_slot = type(shared) is MemberDescriptorType
    if not is_class and (is_slot or not hasattr(type(shared), "__set__")):
        if (own := stored(path, value, name)) is not MISSING:
            return own
        if kind is ModuleType and hasattr(value, name):  # which it loads when asked
            return imported(path, getattr(value, name))
    if name == "__class__":
        return kind
    return _bound(path, shared, value, name)


def has_attribute(path: Path, value: Any, name: str) -> bool:
    order = value.__mro__ if isinstance(value, type) else type(value).__mro__
    shared = _inherited(path, order, name)
    if type(shared) is property or special(path, value, "__getattr__") or type(value) is ModuleType:
        raise Untraceable(f"asks whether {describe(value)} has .{name}")
    is_shared = shared is not MISSING and type(shared) is not MemberDescriptorType
    return is_shared or stored(path, value, name) is not MISSING


def inherited_attribute(path: Path, kind: type, value: Any, name: str) -> Any:
    """`super(kind, value).name`."""
    order = (value if isinstance(value, type) else type(value)).__mro__
    return _bound(path, _inherited(path, order[order.index(kind) + 1 :], name), value, name)


def set_attribute(path: Path, value: Any, name: str, new: Any) -> None:
    order = type(value).__mro__
    shared, hook = _inherited(path, order, name), _inherited(path, order, "__setattr__")
    if type(hook) is FunctionType:
        path.call(hook, value, name, new)
    elif type(shared) is property and shared.fset:
        path.call(shared.fset, value, new)
    elif type(shared) is MemberDescriptorType or (
        hasattr(value, "__dict__") and not hasattr(type(shared), "__set__")
    ):
        store(path, value, name, new)
    else:
        raise Untraceable(f"sets .{name} of {describe(value)}")


def is_plain_class(kind: Any) -> bool:
    """Whether making an instance runs nothing but its `__init__`."""
    own = [vars(each) for each in kind.__mro__[:-1]] if isinstance(kind, type) else [{"__new__"}]
    is_special = any(name in each for each in own for name in ("__new__", "__del__"))
    return not is_special and type(kind).__call__ is type.__call__ and not isabstract(kind)


def instance(path: Path, kind: type, /, *args: Any, **kwargs: Any) -> Any:
    """`kind(...)`: a blank object, whose attributes are on the heap."""
    new: Any = object.__new__(kind)
    path.trace.made[id(new)] = new
    if start := special(path, new, "__init__"):
        path.call(start, *args, **kwargs)
    elif args or kwargs:
        raise Untraceable("raises TypeError")
    return new


def special(path: Path, value: Any, name: str) -> Any:
    """A method such as `__call__`, bound to `value`, if its class defines one in Python."""
    found = _inherited(path, type(value).__mro__, name)
    return MethodType(found, value) if type(found) is FunctionType else None


def _inherited(path: Path, classes: tuple[type, ...], name: str) -> Any:
    found = (stored(path, each, name) for each in classes)
    return next((x for x in found if x is not MISSING), MISSING)


def _bound(path: Path, found: Any, value: Any, name: str) -> Any:
    """An attribute of a class, as seen through `value`, which is that class or an instance."""
    is_class = isinstance(value, type)
    if found is not MISSING and not hasattr(type(found), "__get__"):
        return found
    if type(found) is FunctionType or found in (object.__setattr__, object.__init__):
        return found if is_class else MethodType(found, value)
    if type(found) is staticmethod:
        return found.__func__
    if type(found) is classmethod:
        return MethodType(found.__func__, value if is_class else type(value))
    if type(found) is property and not is_class:
        return path.call(found.fget, value)
    if type(found) in (MethodDescriptorType, ClassMethodDescriptorType):  # written in C
        return getattr(value, name) if is_class else found.__get__(value, type(value))
    raise Untraceable(f"reads .{name} of {describe(usable(value))}")


def _own(owner: Any, name: Any) -> Any:
    if type(owner) is dict:
        return owner.get(name, MISSING)
    if isinstance(owner, type):
        return vars(owner).get(name, MISSING)
    with suppress(AttributeError, ValueError):  # an empty cell or slot, or no `__dict__`
        if type(owner) is CellType:
            return owner.cell_contents
        slot = next((vars(each)[name] for each in type(owner).__mro__ if name in vars(each)), None)
        if type(slot) is MemberDescriptorType:
            return slot.__get__(owner)
        return object.__getattribute__(owner, "__dict__").get(name, MISSING)
    return MISSING


def _container(value: Any) -> tuple[str, Any] | None:
    """The kind and the detail of its `Ref`."""
    kind, numpy = type(value), sys.modules.get("numpy")
    if kind is list:
        return "list", None
    if kind is deque:
        return "deque", value.maxlen
    if kind in C_INTEGERS:
        return "C integer", kind
    if kind is bytearray or (kind is array.array and value.typecode in "bBhHiIlLqQ"):
        view = memoryview(value)
        half = 256**view.itemsize // 2 * view.format.islower()
        return "buffer", (-half, 256**view.itemsize - half - 1)
    is_row = numpy and kind is numpy.ndarray and value.ndim == 1
    if is_row and (value.dtype.kind in "iu" or value.dtype == "float64"):
        return "array", value.dtype.type
    return None

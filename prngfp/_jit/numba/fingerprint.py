"""A name for a kernel that changes with anything that it reaches, and with nothing else."""

import hashlib
import pickle
from types import CodeType, FunctionType, ModuleType
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from prngfp._jit.numba.source import KernelSource, names_in

# Their versions are part of every entry's name, so what they define is known by its own name.
_VERSIONED = {"builtins", "math", "operator", "_operator", "typing", "llvmlite", "numba", "numpy"}
_SCALARS = {type(None), type(...), bool, int, float, complex, str, bytes, range, slice}
_CODE = "code consts names varnames freevars cellvars argcount kwonlyargcount flags exceptiontable"

_first_seen: WeakKeyDictionary[Any, Any] = WeakKeyDictionary()


def fingerprint(*values: Any) -> str:
    """A hash of the values and of all that they reach. `ValueError` if there can be none."""
    reached: list[Any] = []
    parts = [_describe(values, reached), [reached.index(each) for each in reached]]
    for node in reached:  # which grows meanwhile
        links: list[Any] = []
        own = hashlib.sha256(repr(_definition(node, links)).encode()).digest()
        # Code compiled earlier has the old constants built in, and would be linked into this.
        if _first_seen.setdefault(node, (own, links)) != (own, links):
            raise ValueError(f"something that {node!r} reads has changed since it was first used")
        reached += [link for link in dict.fromkeys(links) if link not in reached]
        parts.append((own, [reached.index(link) for link in links]))
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _definition(node: Any, links: list[Any]) -> Any:
    if isinstance(node, KernelSource):
        return _describe((node.function, node.options), links)
    names, scope = names_in(node.__code__), node.__globals__
    read = {name: scope[name] for name in names if name in scope}
    cells = [cell.cell_contents for cell in node.__closure__ or ()]
    own = node.__module__, node.__qualname__, node.__code__, node.__defaults__, node.__kwdefaults__
    return _describe((own, read, cells, vars(node)), links, names)


def _describe(value: Any, links: list[Any], names: Any = ()) -> Any:
    """A value as nested literals. Kernels and functions go to `links`, to be described in turn."""

    def parts(*items: Any) -> Any:
        return kind.__name__, [_describe(item, links, names) for item in items]

    kind = type(value)
    if kind in _SCALARS:
        return pickle.dumps(value, 4)
    if isinstance(value, tuple | list):
        return parts(*value) if kind in (tuple, list) else parts(kind, *value)
    if kind is dict:
        return parts(*value.items())
    if kind in (set, frozenset):
        return parts(*sorted(value, key=repr))
    if kind is CodeType:
        return parts(*(getattr(value, f"co_{field}") for field in _CODE.split()))
    if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
        content = hashlib.sha256(value.tobytes()).digest()
        return parts(value.dtype, value.shape, value.strides, content)
    if isinstance(value, np.dtype) or (kind is np.ufunc and value in vars(np).values()):
        return repr(value)
    if isinstance(value, ModuleType):
        if value.__name__.partition(".")[0] in _VERSIONED:
            return value.__name__
        read = {name: getattr(value, name) for name in names if hasattr(value, name)}
        return _describe(read, links, [name for name in names if read.get(name) is not value])
    home = str(getattr(value, "__module__", None))
    if home.startswith("numba.") and hasattr(value, "key"):  # the type of an argument
        return parts(str(value), value.value if kind.__name__ == "Omitted" else value.key)
    name = getattr(value, "__qualname__", "<nameless>")
    if home.partition(".")[0] in _VERSIONED and "<" not in name:
        return home, name
    if isinstance(value, KernelSource | FunctionType):
        links.append(value)
        return "link"
    if isinstance(value, type) and issubclass(value, tuple | Exception):
        return parts(home, name, *(getattr(value, f, ()) for f in ("_fields", "_field_defaults")))
    raise ValueError(f"{value!r} cannot be named by its content")

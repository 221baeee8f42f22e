"""Chance from outside a sampler's argument: the `random` module is followed, and the rest refused.

This changes the process only while a law is being found, and only for the thread that finds it.
"""

import gc
import os
import random
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import compress
from types import CellType, FunctionType
from typing import Any

import numpy as np

from prngfp._core.blocks import Stream
from prngfp._core.stream import checkpoint
from prngfp.theory._paths.snapshot import reachable
from prngfp.theory._paths.sources import Random

SHARED: Any = random.shuffle.__self__  # type: ignore[attr-defined]  # behind the module's functions
_LOCK = threading.RLock()  # what is replaced is shared by all threads
_here = threading.local()


class ChanceFromOutside(BaseException):
    """The sampler used the source of chance that the argument names."""


def _follower(name: str, original: Callable[..., Any]) -> Callable[..., Any]:
    def follow(*args: Any, **kwargs: Any) -> Any:
        if not getattr(_here, "is_running", False):
            return original(*args, **kwargs)
        if _here.module is None:
            return _refuse("the random module, beside its argument")
        return getattr(_here.module, name)(*args, **kwargs)

    return follow


def _guard(what: str, original: Callable[..., Any]) -> Callable[..., Any]:
    def guard(*args: Any, **kwargs: Any) -> Any:
        is_ours = getattr(_here, "is_running", False) and not _is_importing()
        return _refuse(what) if is_ours else original(*args, **kwargs)

    return guard


def _is_importing() -> bool:
    """A module that the sampler imports may seed a generator of its own, as NumPy does."""
    return any("importlib" in frame.f_code.co_filename for frame, _ in traceback.walk_stack(None))


def _refuse(what: str) -> None:
    _here.refused = ChanceFromOutside(what)
    raise _here.refused


_METHODS = {
    name: _follower(name, getattr(SHARED, name))
    for name in ("random", "getrandbits", "_randbelow")
    if hasattr(SHARED, name)
}
# These do not go through the three methods, so each reference to them is replaced.
_FUNCTIONS = [
    *(
        (getattr(random, name), _follower(name, getattr(random, name)))
        for name in ("random", "getrandbits", "seed", "setstate", "binomialvariate")
        if hasattr(random, name)
    ),
    (
        os.urandom,
        _guard("the system's entropy, as secrets or an unseeded generator do", os.urandom),
    ),
]
_SEED = _guard("a random.Random of its own", random.Random.seed)


@contextmanager
def chance_confined(
    sampler: object, module: Random | None
) -> Iterator[Callable[[Callable[[], Any]], Any]]:
    """Yield `run(f)`, during which the `random` module draws from `module`."""

    def run(f: Callable[[], Any]) -> Any:
        _here.module, _here.refused, _here.is_running = module, None, True
        try:
            return f()
        finally:
            _here.is_running = False
            if _here.refused:
                raise _here.refused

    with _LOCK, ExitStack() as undo:
        objects = reachable([sampler, SHARED, *_numpys_own()])
        states = {id(x): (x, _state(x)) for x in _generators(objects)}
        for name, method in _METHODS.items():
            _set(vars(SHARED), name, method, undo)
        undo.callback(setattr, random.Random, "seed", random.Random.seed)
        random.Random.seed = _SEED  # type: ignore[method-assign]
        _replace([vars(os), vars(random), *objects], undo)
        yield run
        for x, state in states.values():
            if _state(x) != state:
                raise ChanceFromOutside(_name(x))


def _set(namespace: dict[Any, Any], key: Any, value: object, undo: ExitStack) -> None:
    if key in namespace:
        undo.callback(namespace.__setitem__, key, namespace[key])
    else:
        undo.callback(namespace.pop, key, None)
    namespace[key] = value


def _replace(objects: list[Any], undo: ExitStack) -> None:
    """Such as `from random import random` leaves: in modules, objects, closures and defaults."""
    new = {id(original): substitute for original, substitute in _FUNCTIONS}
    ours = {id(cell) for _, f in _FUNCTIONS for cell in f.__closure__ or ()}
    namespaces: dict[int, Any] = {}
    for x in objects:
        kind = type(x)
        if kind is FunctionType:
            namespaces[id(x.__globals__)] = x.__globals__
            if any(id(default) in new for default in x.__defaults__ or ()):
                undo.callback(setattr, x, "__defaults__", x.__defaults__)
                x.__defaults__ = tuple(new.get(id(y), y) for y in x.__defaults__)
        elif new.keys().isdisjoint(map(id, gc.get_referents(x))) or id(x) in ours:
            continue
        elif kind is CellType:
            undo.callback(setattr, x, "cell_contents", x.cell_contents)
            x.cell_contents = new[id(x.cell_contents)]
        elif type(namespace := x if kind is dict else _attributes(x)) is dict:
            namespaces[id(namespace)] = namespace
    for namespace in namespaces.values():
        is_class = "__module__" in namespace and "__name__" not in namespace  # which is cached
        for key, value in [] if is_class else list(namespace.items()):
            if id(value) in new:
                _set(namespace, key, new[id(value)], undo)


def _attributes(holder: object) -> object:
    with suppress(AttributeError):
        return object.__getattribute__(holder, "__dict__")
    return None


def _numpys_own() -> list[Any]:
    module = sys.modules.get("numpy.random")
    return [module.get_bit_generator()] if module else []


def _generators(objects: list[Any]) -> list[Any]:
    """Those that are generators of Python's or NumPy's, or streams."""
    kinds: list[type] = [random.Random, Stream]
    if "numpy.random" in sys.modules:
        kinds += [x for x in np.random.BitGenerator.__subclasses__() if "numpy" in x.__module__]
    for kind in kinds:
        kinds += kind.__subclasses__() if issubclass(kind, random.Random) else ()
    return list(compress(objects, map(set(kinds).__contains__, map(type, objects))))


def _state(x: Any) -> object:
    if isinstance(x, Stream):
        with suppress(TypeError, ValueError):  # it is a stage's, or another thread is reading it
            return checkpoint(x)
        return None
    if isinstance(x, random.Random):  # a subclass's own `getstate` may draw, as Hypothesis's does
        return super(random.Random, x).getstate()
    return [np.asarray(y).tobytes() if np.ndim(y) else y for y in _leaves(x.state)]


def _leaves(state: Any) -> list[Any]:
    return [y for x in state.values() for y in _leaves(x)] if isinstance(state, dict) else [state]


def _name(x: object) -> str:
    if x is SHARED:
        return "the random module, beside its argument, in another thread or by a hidden reference"
    if isinstance(x, Stream):
        return f"a stream of its own, {x!r}"
    if isinstance(x, random.Random):
        return "a random.Random of its own"
    return "np.random, or a NumPy generator of its own"

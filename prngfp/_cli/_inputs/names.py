"""What a name on the command line stands for: a built-in generator, or a thing in a module."""

import inspect
import os
import re
import sys
from collections.abc import Callable
from importlib import import_module
from itertools import chain, repeat, starmap
from numbers import Real
from pathlib import Path
from runpy import run_path
from types import SimpleNamespace
from typing import Any

import prngfp as pf
from prngfp._adopt.methods import required_arguments
from prngfp._adopt.sources import open_source
from prngfp._support.warn import warn

_REFERENCE = re.compile(r"(.+\.py|[\w.]+):([\w.]+)")
_CALL = re.compile(r"((?:.+\.py:|[\w.]+:)?[\w.]+)\(.*\)([\w.]*)")
_USUAL_SEED = 1


def _built_in() -> dict[str, Callable[..., Any]]:
    """The public constructors of generators that need nothing but a seed."""
    named = {name: getattr(home, name) for home in (pf, pf.presets) for name in home.__all__}
    return {
        name: make
        for name, make in named.items()
        if inspect.isfunction(make)
        and make.__annotations__.get("return") is pf.Generator
        and required_arguments(make) == ["seed"]
    }


def built_in_names() -> list[str]:
    return sorted(_built_in())


def is_name(source: str) -> bool:
    if written_as_call := _CALL.fullmatch(source):
        source = written_as_call[1]
    return bool(_REFERENCE.fullmatch(source)) or source in _built_in()


def find(source: str, seed: int | None) -> Any:
    """The source of values that `source` names, or makes if it is a class or a constructor."""
    if not is_name(source):
        known = ", ".join(built_in_names())
        raise ValueError(f"{source!r} is neither module:name nor one of {known}")
    if match := _CALL.fullmatch(source):
        name = match[1] + match[2]
        raise ValueError(f"{source} is a call, and only a name is read: write {name} --seed N")
    try:
        match = _REFERENCE.fullmatch(source)
        return _load(match[1], match[2], seed) if match else _seeded(_built_in()[source], seed)
    except (Exception, SystemExit) as error:
        raise ValueError(f"cannot use {source}: {type(error).__name__}: {error}") from error


def _load(module: str, path: str, seed: int | None) -> Any:
    if module.endswith(".py") and os.path.isfile(module):
        sys.path.insert(0, str(Path(module).resolve().parent))
        found: Any = SimpleNamespace(**run_path(module, run_name=Path(module).stem))
    else:
        sys.path.insert(0, os.getcwd())  # as `python -m` does
        found = import_module(module)
    for name in path.split("."):
        if isinstance(found, type) and _is_method(found, name):
            found, seed = _instance(found, seed), None
        found = getattr(found, name)
    return _instance(found, seed) if isinstance(found, type) else _seeded(found, seed)


def _is_method(kind: type, name: str) -> bool:
    member = inspect.getattr_static(kind, name, None)
    is_bound = isinstance(member, staticmethod | classmethod)
    return not is_bound and (inspect.isfunction(member) or inspect.ismethoddescriptor(member))


def _instance(kind: type, seed: int | None) -> Any:
    needed, given = required_arguments(kind), _USUAL_SEED if seed is None else seed
    if len(needed) > 1:
        raise ValueError(
            f"it needs {', '.join(needed)}: make an instance in the file, and name that"
        )
    try:
        parameters = dict(inspect.signature(kind).parameters)
    except ValueError:  # a class written in C, such as NumPy's
        return kind(given)
    slot = parameters.get(needed[0] if needed else "seed") or next(iter(parameters.values()), None)
    if slot is None:
        instance = kind()
        if seed is not None:
            instance.seed(seed)
        return instance
    # A seed that is None by default would come from the clock.
    by_clock = slot.default is None and slot.name in ("seed", "x")
    if not (needed or by_clock or seed is not None):
        return kind()
    return kind(**{slot.name: given}) if slot.name == "seed" else kind(given)


def _seeded(found: Any, seed: int | None) -> Any:
    if not callable(found):
        if seed is not None:
            raise ValueError("--seed is for a function, and this is a value with a seed of its own")
        return found
    if seed is None and not required_arguments(found):
        if inspect.isgeneratorfunction(found):
            return found()
        if (opened := open_source(found)).adopted:
            return found
        if not isinstance(result := found(), Real):
            return result
        warn(opened.note)
        return chain([result], starmap(found, repeat(())))
    seed = _USUAL_SEED if seed is None else seed
    result = found(seed=seed) if required_arguments(found) == ["seed"] else found(seed)
    if isinstance(result, Real):
        raise ValueError("it gives one number for a seed: if it is a step, wrap it in pf.generator")
    return result

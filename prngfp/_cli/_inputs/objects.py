"""Generators that live in Python: the built-in ones, and any that a user's module holds."""

import inspect
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from importlib import import_module
from itertools import chain, repeat, starmap
from numbers import Real
from operator import attrgetter
from pathlib import Path
from runpy import run_path
from types import SimpleNamespace
from typing import Any

import numpy as np

import prngfp as pf
from prngfp._cli._inputs.byte_stream import ReadingTime
from prngfp._cli._inputs.sample import Request, Sample, from_blocks
from prngfp._support.arrays import Block
from prngfp._support.display import brief

_REFERENCE = re.compile(r"(.+\.py|[\w.]+):([\w.]+)")


def _built_in() -> dict[str, Callable[..., Any]]:
    """The public constructors of generators that need nothing but a seed."""
    named = {name: getattr(home, name) for home in (pf, pf.presets) for name in home.__all__}
    return {
        name: make
        for name, make in named.items()
        if inspect.isfunction(make)
        and make.__annotations__.get("return") is pf.Generator
        and _required(make) == ["seed"]
    }


def built_in_names() -> list[str]:
    return sorted(_built_in())


def is_name(source: str) -> bool:
    return bool(_REFERENCE.fullmatch(source)) or source in _built_in()


def _required(function: Callable[..., Any]) -> list[str]:
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # some functions written in C do not tell
        return []
    loose = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    return [p.name for p in parameters if p.default is p.empty and p.kind not in loose]


def find(source: str, seed: int | None) -> Any:
    """What `source` names. A function is called, and one that gives a number is called for ever."""
    match = _REFERENCE.fullmatch(source)
    if not is_name(source):
        known = ", ".join(built_in_names())
        raise ValueError(f"{source!r} is neither module:name nor one of {known}")
    try:
        found = _load(*match.groups()) if match else _built_in()[source]
        return _call(found, seed) if callable(found) or seed is not None else found
    except (Exception, SystemExit) as error:
        raise ValueError(f"cannot use {source}: {type(error).__name__}: {error}") from error


def _load(module: str, name: str) -> Any:
    if module.endswith(".py") and os.path.isfile(module):
        sys.path.insert(0, str(Path(module).resolve().parent))
        return attrgetter(name)(SimpleNamespace(**run_path(module, run_name=Path(module).stem)))
    sys.path.insert(0, os.getcwd())  # as `python -m` does
    return attrgetter(name)(import_module(module))


def _call(function: Any, seed: int | None) -> Any:
    if not callable(function):
        raise ValueError("--seed is for a function, and this is a value with a seed of its own")
    if seed is None and not _required(function):
        result = function()
        return chain([result], _calls(function)) if isinstance(result, Real) else result
    seed = 1 if seed is None else seed
    result = function(seed=seed) if _required(function) == ["seed"] else function(seed)
    if isinstance(result, Real):
        raise ValueError("it gives one number for a seed: if it is a step, wrap it in pf.generator")
    return result


def _calls(function: Callable[[], Any]) -> Iterator[Any]:
    return starmap(function, repeat(()))


def sample(source: str, request: Request) -> Sample:
    request.refuse("Python", dtype=request.dtype, encoding=request.encoding, **request.layout)
    found = find(source, request.seed)
    several = isinstance(found, list | tuple) and found and isinstance(found[0], pf.Generator)
    if several or isinstance(found, pf.Generator):
        request.refuse("a generator that knows its range", range=request.range)
        kind = f"{len(found)} generators, interleaved" if several else repr(found)
        return Sample(kind, found, request.bits)
    if isinstance(found, np.random.Generator | np.random.BitGenerator):
        request.refuse("a generator of NumPy", range=request.range, bits=request.bits)
        return Sample("the 64-bit words of a NumPy generator", found)
    if not isinstance(found, Iterable) and callable(getattr(found, "random", None)):
        found = _calls(found.random)
    if not isinstance(found, Iterable) or isinstance(found, str | bytes):
        raise ValueError(
            f"{source} must be a generator, an iterable of numbers, or a function that gives "
            f"either or a number, got {brief(found)}"
        )
    return from_blocks(_blocks(iter(found), request.reading_time), request)


def _blocks(values: Iterator[Any], reading_time: ReadingTime) -> Iterator[Block]:
    size = 16  # small reads come first, so that a slow source cannot run far past its time
    while not (reading_time.is_spent or reading_time.input_ended):
        with reading_time.reading():
            block = pf.to_array(values, size)
        if block.ndim != 1:
            raise ValueError("the values must be single numbers, not rows: flatten them")
        reading_time.input_ended, size = len(block) < size, min(size + size // 4, 2**15)
        if len(block):
            yield block

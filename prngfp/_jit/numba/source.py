"""A kernel as it is written, and how Python runs it when it is not compiled."""

from collections.abc import Callable
from functools import cached_property
from types import CellType, FunctionType
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

P = ParamSpec("P")
R = TypeVar("R")


class KernelSource(Generic[P, R]):
    def __init__(self, function: Callable[P, R], options: dict[str, Any]) -> None:
        self.function = function
        self.options = {"nogil": True, "error_model": "numpy", **options}

    @cached_property
    def plain(self) -> Callable[P, R]:
        """The source run by Python, as are the kernels that it calls. Words wrap in silence."""
        function: Callable[P, R] = _interpret(self, {})
        return np.errstate(all="ignore")(function)


def names_in(code: Any) -> list[str]:
    """The globals and attributes that code mentions, its inner functions included."""
    inner = (names_in(each) for each in code.co_consts if isinstance(each, type(code)))
    return sorted(set(code.co_names).union(*inner))


def _interpret(value: Any, done: dict[Any, Any]) -> Any:
    """A kernel as a function that finds plain functions where its source names kernels."""
    if not isinstance(value, KernelSource):
        return value
    if value not in done:
        f: Any = value.function
        cells = tuple(CellType() for _ in f.__closure__ or ())
        done[value] = copy = FunctionType(f.__code__, {}, None, f.__defaults__, cells)
        for name in f.__globals__.keys() & names_in(f.__code__):
            copy.__globals__[name] = _interpret(f.__globals__[name], done)
        for cell, original in zip(cells, f.__closure__ or (), strict=True):
            cell.cell_contents = _interpret(original.cell_contents, done)
    return done[value]

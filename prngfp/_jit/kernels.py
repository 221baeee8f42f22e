"""Numba kernels that cost nothing until a job is large enough to repay loading them."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from types import FunctionType
from typing import Any, ParamSpec, TypeVar

from prngfp._jit.numba.source import KernelSource

P = ParamSpec("P")
R = TypeVar("R")

# Seconds of work without the kernel after which it is loaded. Importing Numba is most of the cost.
_WORTH_IMPORTING = 0.15
_WORTH_LOADING = 0.01

_DISABLED = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")
_forced: bool | None = None


class Kernel(KernelSource[P, R]):
    """A function that Numba compiles, or that is loaded from the cache, when it is first called."""

    _spent = 0.0

    @cached_property
    def compiled(self) -> Any:
        """Numba's dispatcher, or `plain` where compiling is turned off."""
        from prngfp._jit.numba.compiler import dispatcher

        return dispatcher(self) or self.plain

    @property
    def _numba_type_(self) -> Any:
        # Numba asks for this when one kernel calls another.
        return self.compiled._numba_type_

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        result: R = self.compiled(*args, **kwargs)
        return result

    def entry(self, *args: Any) -> Callable[P, R]:
        """The code for arguments of exactly these types, compiled now. It checks no types.

        A Python integer must fit `int64`, since Numba tells them apart by type alone.
        """
        from prngfp._jit.numba.compiler import types_of

        if isinstance(self.compiled, FunctionType):
            return self.plain
        code: Callable[P, R] = self.compiled.compile(types_of(args))
        return code

    def repays(self, seconds: float) -> bool:
        """Whether to use the kernel for a job that would take about `seconds` without it.

        Jobs add up, so that many small ones also end on the compiled path. The answer thus depends
        on what the process did before: ask only where both paths give identical bits.
        """
        self._spent += seconds
        worth = _WORTH_LOADING if "numba" in sys.modules else _WORTH_IMPORTING
        return is_worth(self._spent >= worth)


def is_worth(pays: bool) -> bool:
    """Whether to run compiled code, given whether it `pays`."""
    return pays and not _DISABLED if _forced is None else _forced


def kernel(function: Callable[P, R]) -> Kernel[P, R]:
    """Mark a function as a kernel. Kernels may call each other."""
    return Kernel(function, {})


def kernel_with(**options: Any) -> Callable[[Callable[P, R]], Kernel[P, R]]:
    """`kernel` with options for `numba.njit`, such as `fastmath={"contract"}`."""
    return lambda function: Kernel(function, options)


@contextmanager
def forced(compiled: bool) -> Iterator[None]:
    """Make every `repays` give one answer, so that tests can compare the two paths."""
    global _forced
    before, _forced = _forced, compiled
    try:
        yield
    finally:
        _forced = before

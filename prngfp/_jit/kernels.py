"""Numba kernels that cost nothing until a job is large enough to repay loading them."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from traceback import walk_tb
from types import FunctionType
from typing import Any, ParamSpec, TypeVar

from prngfp._jit.availability import give_up
from prngfp._jit.numba.source import KernelSource

P = ParamSpec("P")
R = TypeVar("R")

# Seconds of work without the kernel after which it is loaded. Importing Numba is most of the cost.
_WORTH_IMPORTING = 0.15
_WORTH_LOADING = 0.01

TURNED_OFF = "runs where compiling is turned off"
_DISABLED = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")
_forced: bool | None = None


class Kernel(KernelSource[P, R]):
    """A function that Numba compiles, or that is loaded from the cache, when it is first called."""

    _spent = 0.0
    failure = ""  # why Numba could not compile it, in words that complete "the step ..."

    @cached_property
    def compiled(self) -> Any:
        """Numba's dispatcher, or `plain` where compiling is turned off or has failed."""
        if _DISABLED:
            return self.plain
        try:
            from prngfp._jit.numba.compiler import dispatcher

            return dispatcher(self) or self.plain
        except Exception as error:
            return self._fall_back(error)

    def _fall_back(self, error: Exception) -> Callable[P, R]:
        self.failure = give_up(error)
        self.compiled = self.plain
        return self.plain

    @property
    def _numba_type_(self) -> Any:
        # Numba asks for this when one kernel calls another.
        return self.compiled._numba_type_

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        compiled: Callable[P, R] = self.compiled
        try:
            return compiled(*args, **kwargs)
        except Exception as error:
            if not _came_from_numba(error):
                raise  # the kernel ran, and may have changed its arguments
            plain = self._fall_back(error)
        return plain(*args, **kwargs)

    def entry(self, *args: Any) -> Callable[P, R]:
        """The code for arguments of exactly these types, compiled now. It checks no types.

        A Python integer must fit `int64`, since Numba tells them apart by type alone.
        """
        if isinstance(self.compiled, FunctionType):
            return self.plain
        from prngfp._jit.numba.compiler import entry_of

        try:
            code: Callable[P, R] = entry_of(self.compiled, args)
        except Exception as error:
            return self._fall_back(error)
        return code

    def repays(self, seconds: float) -> bool:
        """Whether to use the kernel for a job that would take about `seconds` without it.

        Jobs add up, so that many small ones also end on the compiled path. The answer thus depends
        on what the process did before: ask only where both paths give identical bits.
        """
        self._spent += seconds
        worth = _WORTH_LOADING if "numba" in sys.modules else _WORTH_IMPORTING
        return is_worth(self._spent >= worth and not self.failure)


def _came_from_numba(error: Exception) -> bool:
    """Whether it passed through Numba's Python code, which only compiles and loads."""
    modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_tb(error.__traceback__))
    return any(module.startswith("numba.") for module in modules)


def why_no_kernels() -> str:
    """Words that complete "the step ...", or nothing if a small kernel compiles and runs."""
    if not is_worth(True):
        return TURNED_OFF
    _TRIAL()
    return _TRIAL.failure


_TRIAL: Kernel[[], int] = Kernel(lambda: 0, {})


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
def forced(compiled: bool | None) -> Iterator[None]:
    """Make every `repays` give one answer, so that tests can compare the paths. None undoes it."""
    global _forced
    before, _forced = _forced, compiled
    try:
        yield
    finally:
        _forced = before

"""Numba kernels that cost nothing until a job is large enough to repay loading them."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, Generic, ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")

# Seconds of work without the kernel after which it is loaded. Importing Numba is most of the cost.
_WORTH_IMPORTING = 0.15
_WORTH_LOADING = 0.01

_forced: bool | None = None


class Kernel(Generic[P, R]):
    """A function that Numba compiles, or loads from its disk cache, when it is first called."""

    def __init__(self, function: Callable[P, R], options: dict[str, Any]) -> None:
        self.function = function
        self._options = {"nogil": True, "error_model": "numpy", **options}
        self._spent = 0.0

    @cached_property
    def compiled(self) -> Any:
        import numba

        try:
            return numba.njit(cache=True, **self._options)(self.function)
        except RuntimeError:  # neither the package nor the user's cache folder is writable
            return numba.njit(**self._options)(self.function)

    @property
    def _numba_type_(self) -> Any:
        # Numba asks for this when one kernel calls another.
        return self.compiled._numba_type_

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        result: R = self.compiled(*args, **kwargs)
        return result

    def repays(self, seconds: float) -> bool:
        """Whether to use the kernel for a job that would take about `seconds` without it.

        Jobs add up, so that many small ones also end on the compiled path.
        """
        if _forced is not None:
            return _forced
        self._spent += seconds
        return self._spent >= (_WORTH_LOADING if "numba" in sys.modules else _WORTH_IMPORTING)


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

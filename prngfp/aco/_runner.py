"""How the colony's kernels run: as plain Python for small jobs, compiled for the rest."""

import math
from collections.abc import Callable
from functools import cache
from time import monotonic
from types import FunctionType
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np

from prngfp._jit.kernels import Kernel, kernel_with

P = ParamSpec("P")
R = TypeVar("R")

# These kernels allocate nothing, and counting references to their arrays would dominate their time.
lean_kernel = kernel_with(_nrt=False)
# A helper that only other kernels call compiles faster without its entry points for Python and C.
inner_kernel = kernel_with(_nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)
inline_kernel = kernel_with(
    _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True
)

# Numba compiles a kernel anew for each integer type and literal, and `int` converts neither.
signed = cast(Callable[[Any], int], np.int64)

STEPS_PER_CALL = 2 * 10**7  # passes of an inner loop; Ctrl-C is noticed only between calls
_SECONDS_PER_PLAIN_STEP = 1e-6


@cache
def _uncompiled(kernel: Kernel[..., Any]) -> Callable[..., Any]:
    function = kernel.function
    used = function.__globals__.keys() & function.__code__.co_names
    scope = {name: function.__globals__[name] for name in used}
    scope |= {name: plain(value) for name, value in scope.items() if isinstance(value, Kernel)}
    return FunctionType(function.__code__, scope)


def plain(kernel: Kernel[P, R]) -> Callable[P, R]:
    """The kernel's own source as a Python function, which calls other kernels likewise."""
    return _uncompiled(kernel)


def spans(last: int, steps_each: int) -> list[tuple[int, int]]:
    """`range(last)` cut into pieces that each make one short kernel call."""
    size = max(STEPS_PER_CALL // steps_each, 1)
    return [(at, min(at + size, last)) for at in range(0, last, size)]


class Runner:
    """Calls kernels for one run, and keeps its clock, which stands still while they compile."""

    def __init__(self, seconds: float = math.inf) -> None:
        self._deadline = monotonic() + seconds
        self._entries: dict[Kernel[..., Any], Callable[..., Any]] = {}

    def seconds_left(self) -> float:
        return self._deadline - monotonic()

    def __call__(self, steps: int, kernel: Kernel[..., R], *args: Any) -> R:
        """`kernel(*args)`, a job of about `steps` passes of its inner loop.

        Numba takes long to work out the types of named tuples, so only a run's first call of each
        kernel has them checked. Later calls must pass the same types, and contiguous arrays.
        """
        entry: Callable[..., R] | None = self._entries.get(kernel)
        if entry is not None:
            return entry(*args)
        if not kernel.repays(steps * _SECONDS_PER_PLAIN_STEP):
            return plain(kernel)(*args)
        began, compiled = monotonic(), kernel.compiled
        if not compiled.signatures:
            compiled.compile(tuple(map(compiled.typeof_pyval, args)))
        self._deadline += monotonic() - began
        result: R = compiled(*args)
        first, *others = compiled.overloads.values()
        self._entries[kernel] = compiled if others else first.entry_point
        return result

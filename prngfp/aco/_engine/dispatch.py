"""How the colony's kernels run: as plain Python for small jobs, compiled for the rest."""

import math
from collections.abc import Callable
from time import monotonic
from typing import Any, TypeVar, cast

import numpy as np

from prngfp._jit.kernels import Kernel, kernel_with

R = TypeVar("R")

# These kernels allocate nothing, and counting references to their arrays would dominate their time.
lean_kernel = kernel_with(_nrt=False)
# A helper that only other kernels call compiles faster without its entry points for Python and C.
_INNER = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
inner_kernel = kernel_with(**_INNER)
inline_kernel = kernel_with(**_INNER, forceinline=True)

# Numba compiles a kernel anew for each integer type and literal, and `int` converts neither.
as_int = cast(Callable[[Any], int], np.int64)

STEPS_PER_CALL = 2 * 10**7  # passes of an inner loop; Ctrl-C is noticed only between calls
TABULATED_CITIES = 1500  # up to here, looking a distance up beats working it out
_SECONDS_PER_PLAIN_STEP = 1e-6


def spans(last: int, steps_each: int) -> list[tuple[int, int]]:
    """`range(last)` cut into pieces that each make one short kernel call."""
    size = max(STEPS_PER_CALL // steps_each, 1)
    return [(at, min(at + size, last)) for at in range(0, last, size)]


class KernelRunner:
    """Calls the kernels of one run, and keeps its time, which stands still while they compile."""

    def __init__(self, cities: int, seconds: float = math.inf) -> None:
        self._deadline = monotonic() + seconds
        self._entries: dict[Kernel[..., Any], Callable[..., Any]] = {}
        # Earlier jobs decide which path runs, so the plain one must give the same bits. It does
        # over a table, but NumPy's trigonometry may round otherwise than a kernel's.
        self._per_step = _SECONDS_PER_PLAIN_STEP if cities <= TABULATED_CITIES else math.inf

    def seconds_left(self) -> float:
        return self._deadline - monotonic()

    def call(self, steps: int, kernel: Kernel[..., R], *args: Any) -> R:
        """`kernel(*args)`, a job of about `steps` passes of its inner loop.

        Numba takes long to work out the types of named tuples, so only a run's first call of each
        kernel has them checked. Later calls must pass the same types, and contiguous arrays.
        """
        entry: Callable[..., R] | None = self._entries.get(kernel)
        if entry is None:
            if not kernel.repays(steps * self._per_step):
                return kernel.plain(*args)
            began = monotonic()
            entry = self._entries[kernel] = kernel.entry(*args)
            self._deadline += monotonic() - began
        return entry(*args)

"""A user's function of a number, at each point of a block: compiled, on the array, or in turn."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from prngfp._jit.loops.loop import Loop, keep_state
from prngfp._support.arrays import Block, Floats, items
from prngfp.variates._numerics.arguments import value_at

_FEW = 16  # points, below which trying an array saves nothing
_WORTH_TRACING = 2**12  # points, whose exact powers cost as much as asking whether they must be


def values_at(function: Callable[[Any], Any], name: str) -> Callable[[Block], Floats]:
    """`value_at` each point. Only floats go as an array: NumPy's integers overflow silently."""
    loop = Loop(keep_state, lambda _, x: float(function(x)), (function,))

    @cache
    def may_compile() -> bool:
        from prngfp._jit.loops.compiled import is_traceable

        return is_traceable(function)

    def plain(_: Any, x: Block) -> tuple[Any, Floats]:
        is_array = len(x) >= _FEW and x.dtype == np.float64
        if is_array and (y := _at_once(function, name, x, may_compile)) is not None:
            return (), y
        return (), np.array([value_at(function, name, point) for point in items(x)], np.float64)

    return lambda x: loop.run((), x, plain)[1]


class _Points(np.ndarray[Any, Any]):
    """An array whose `**` rounds as a float's does, for a function that may also run compiled.

    NumPy's own takes short cuts, such as a square root for `** 0.5`, that differ in the last bit.
    """

    may_compile: Callable[[], bool]

    def __array_finalize__(self, source: Any) -> None:
        self.may_compile = getattr(source, "may_compile", bool)

    def _is_exact(self) -> bool:
        return self.size < _WORTH_TRACING or self.may_compile()

    def __pow__(self, other: Any) -> Any:  # type: ignore[override]
        return np.float_power(self, other) if self._is_exact() else super().__pow__(other)

    def __rpow__(self, other: Any) -> Any:  # type: ignore[override]
        return np.float_power(other, self) if self._is_exact() else super().__rpow__(other)

    __ipow__ = __pow__


def _at_once(function: Any, name: str, x: Floats, may_compile: Callable[[], bool]) -> Floats | None:
    """The function of the whole array, if it takes one and treats it point by point."""
    points = x.copy().view(_Points)
    points.may_compile = may_compile
    with suppress(Exception), np.errstate(all="ignore"):  # a true error recurs point by point
        y = np.asarray(function(points))
        if y.shape == x.shape and y.dtype.kind in "fiub":
            y = y.astype(np.float64)
            probes = [0, len(x) // 3, len(x) // 2, len(x) - 1]
            expected = [value_at(function, name, point) for point in x[probes].tolist()]
            if np.allclose(y[probes], expected, rtol=1e-13, atol=0):
                return y
    return None

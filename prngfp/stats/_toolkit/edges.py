"""A value typed as an edge belongs to the cell that it opens, however rounding has moved it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from prngfp._support.arrays import Block, Floats, units
from prngfp.variates import Distribution

_ROUNDING = 2.0**-50  # four units in the last place
_MOST_LIFT = 1e-4  # of a cell's probability


def lift(dist: Distribution[Any], edges: Floats) -> float:
    """How far below i/bins rounding may leave the cdf of a value that was meant as `edges[i]`.

    Under uniform(2, 3), the float 2.3 has the cdf 0.2999999999999998.
    """
    bins, inner = len(edges) - 1, edges[1:-1]
    short = np.arange(1, bins) / bins - dist.cdf(inner - _ROUNDING * np.abs(inner))
    return min(2 * float(np.abs(short).max()) + _ROUNDING, _MOST_LIFT / bins)


def as_typed(block: Block, marks: Any) -> Block:
    """`block`, but if it is in single or half precision, with the sorted `marks` made exact again.

    In single precision, 0.7 is 0.699999988.
    """
    kind = type(block[0]) if block.ndim == 1 else None
    if kind not in (np.float32, np.float16) or not len(marks):
        return block
    if block.dtype == object and set(map(type, block)) != {kind}:
        return block
    exact, values = np.asarray(marks, np.float64), block.astype(kind)
    with np.errstate(over="ignore"):
        rounded = exact.astype(kind)
    at = np.searchsorted(rounded, values).clip(max=len(exact) - 1)
    # Where several marks round alike, the value cannot tell which was meant.
    alone = np.searchsorted(rounded, values, side="right") == at + 1
    return np.where(alone & (rounded[at] == values) & np.isfinite(values), exact[at], values)


def with_marks(
    marks: Any, check: Callable[[Block, str, int], Block] = units
) -> Callable[[Block, str, int], Block]:
    """`check`, for a test that compares each value with the sorted `marks`."""
    return lambda block, name, start: check(as_typed(block, marks), name, start)


def in_bins(bins: int) -> Callable[[Block, str, int], Block]:
    """The check for uniforms that go into equal bins. Powers of two have exact edges."""
    return with_marks(np.arange(bins) / bins) if bins & (bins - 1) else units

"""Python values as NumPy arrays, one value (or one row) per index, and back.

Values from a foreign iterator travel in object arrays, so that NumPy never alters them.
"""

from array import array
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from prngfp._support.data import refuse_masked
from prngfp._support.display import brief

Block = NDArray[Any]
Floats = NDArray[np.float64]


def objects(values: Iterable[Any]) -> Block:
    return np.fromiter(values, dtype=object)


def items(block: Block) -> list[Any]:
    """The Python values that `next` would have given. Rows become tuples."""
    values: list[Any] = block.tolist()
    return values if block.ndim == 1 else list(map(tuple, values))


def _place(start: int | None, at: int) -> str:
    return "" if start is None else f" at position {start + at}"


def floats(block: Block, name: str, start: int | None) -> Floats:
    """A contiguous block of doubles. `start` is its position in the input, if known, for errors."""
    refuse_masked(block, name)
    if block.ndim == 1 and block.dtype.kind in "fiub":
        return np.ascontiguousarray(block, dtype=np.float64)
    converted = array("d")  # unlike NumPy, it refuses text and None
    try:
        converted.extend(items(block))
    except (TypeError, OverflowError):
        at = len(converted)
        got = f"{brief(items(block)[at])}{_place(start, at)}"
        raise TypeError(f"{name} needs numbers, got {got}") from None
    return np.frombuffer(converted, dtype=np.float64)


def units(block: Block, name: str, start: int | None) -> Floats:
    """`floats`, each checked to lie in [0, 1]."""
    values = floats(block, name, start)
    if len(values) and not (values.min() >= 0 and values.max() <= 1):
        at = int(np.argmin((values >= 0) & (values <= 1)))
        got = f"{float(values[at])!r}{_place(start, at)}"
        raise ValueError(f"{name} needs uniforms in [0, 1], got {got}")
    return values


def unit(u: Any, name: str) -> float:
    """One value, checked as `units` checks a block."""
    if type(u) is float and 0.0 <= u <= 1.0:
        return u
    if hasattr(u, "stands_for_uniforms") and 0 <= u <= 1:  # a whole interval, in `theory.law`
        return u  # type: ignore[no-any-return]
    return float(units(objects([u]), name, None)[0])


def narrow(block: Block) -> Block:
    """An object block as numbers, or rows of numbers, when that loses nothing."""
    if block.dtype != object or block.ndim != 1:
        return block
    kinds = set(map(type, block.tolist()))
    if kinds and kinds <= {bool, np.bool_}:
        return block.astype(bool)
    if kinds and all(issubclass(kind, Integral) for kind in kinds):
        low, high = int(block.min()), int(block.max())
        if low >= -(2**63) and high < 2**63:
            return block.astype(np.int64)
        return block.astype(np.uint64) if low >= 0 and high < 2**64 else block
    if all(issubclass(kind, float | np.floating | Integral) for kind in kinds):
        with suppress(OverflowError):
            large = block[np.abs(values := block.astype(np.float64)) >= 2**53]
            if all(abs(int(x)) <= 2**53 for x in large if isinstance(x, int | np.integer)):
                return values
        return block
    if kinds <= {tuple, list, np.ndarray} and len(set(map(len, block))) == 1:
        flat = narrow(objects(x for row in block for x in row))
        if flat.dtype != object:
            return flat.reshape(len(block), len(block[0]), *flat.shape[1:])
    return block


@cache
def retain_freed_memory(doubles: int) -> None:
    """glibc keeps free memory up to twice the largest allocation that it has seen freed.

    Without this one, which is never touched, each block's temporaries go back to the system, and
    the page faults make a job several times slower.
    """
    np.empty(doubles)

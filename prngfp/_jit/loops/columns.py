"""A block's items as machine code reads them: an array of 64-bit words for each number."""

from typing import Any, NamedTuple

import numpy as np

from prngfp._support.arrays import Block, items, objects
from prngfp._support.rows import rows_of, typed

_SHAPES = {"f": float, "b": bool, "i": None, "u": None}  # as the tracer writes them


class Columns(NamedTuple):
    shape: Any
    words: list[Block]

    @property
    def size(self) -> int:
        return len(self.words[0])

    def part(self, start: int, stop: int) -> "Columns":
        return Columns(self.shape, [column[start:stop] for column in self.words])

    def items(self) -> list[Any]:
        shapes = self.shape[1:] if isinstance(self.shape, tuple) else [self.shape]
        parts = [
            x.astype(bool) if shape is bool else x
            for x, shape in zip(self.words, shapes, strict=True)
        ]
        return items(rows_of(parts) if isinstance(self.shape, tuple) else parts[0])


def columns_of(block: Block) -> Columns | None:
    """None unless the items are numbers, or tuples of them."""
    fields = [block[name] for name in block.dtype.names or ()] or _fields_of_tuples(block)
    is_scalar = not fields and block.ndim == 1
    parts = list(map(_unsigned, fields or ([block] if is_scalar else block.T)))
    if not parts or not all(
        x.ndim == 1 and x.dtype.kind in _SHAPES and x.itemsize <= 8 for x in parts
    ):
        return None
    shapes = [_SHAPES[x.dtype.kind] for x in parts]
    words = [np.ascontiguousarray(x, f"{x.dtype.kind.replace('b', 'i')}8") for x in parts]
    return Columns(shapes[0] if is_scalar else (tuple, *shapes), words)


def _fields_of_tuples(block: Block) -> list[Block]:
    """The columns of a block of objects that are tuples of one length."""
    if block.dtype != object or block.ndim != 1 or set(map(type, block)) != {tuple}:
        return []
    is_even = len(set(map(len, block))) == 1
    return [typed(objects(column)) for column in zip(*block, strict=True)] if is_even else []


def _unsigned(column: Block) -> Block:
    """Ints that fill 64 bits, which `typed` leaves as objects, as words."""
    are_ints = column.dtype == object and column.ndim == 1 and set(map(type, column)) == {int}
    fits = are_ints and column.min() >= 0 and column.max() < 2**64
    return column.astype(np.uint64) if fits else column

"""Blocks built from others, with the very same items: no int becomes a float on the way.

Tuples of one kind of number are rows of a matrix, and those of several kinds are records.
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain

import numpy as np

from prngfp._support.arrays import Block, items, objects

_DTYPES = {float: np.float64, int: np.int64, bool: np.bool_}


def rows_of(columns: Sequence[Block]) -> Block:
    """The block of `zip(*columns)`."""
    if not all(x.ndim == 1 and x.dtype.kind in "fiub" for x in columns):
        return objects(zip(*map(items, columns), strict=True))
    if len({x.dtype for x in columns}) == 1:
        return np.array(columns).T
    return np.asarray(np.rec.fromarrays(columns)).view([("", x.dtype) for x in columns])


def typed(block: Block) -> Block:
    """A block of objects as numbers or rows, if its items all have the same types."""
    if (
        block.dtype != object
        or block.ndim != 1
        or len(kinds := set(map(type, values := block.tolist()))) != 1
    ):
        return block
    if kinds == {tuple} and values[0] and len(set(map(len, values))) == 1:
        return rows_of([typed(objects(column)) for column in zip(*values, strict=True)])
    with suppress(KeyError, OverflowError):
        return block.astype(_DTYPES[kinds.pop()])
    return block


def without_records(block: Block) -> Block:
    """Records as rows of floats, if they have a float and their ints fit; else as tuples."""
    if not (columns := [block[name] for name in block.dtype.names or ()]):
        return block
    wholes = [x for x in columns if x.dtype.kind != "f"]
    if len(wholes) < len(columns) and all(
        int(x.min(initial=0)) >= -(2**53) and int(x.max(initial=0)) <= 2**53 for x in wholes
    ):
        return np.stack(columns, axis=1, dtype=np.float64)
    return objects(items(block))


def are_alike(a: Block, b: Block) -> bool:
    return a.dtype == b.dtype and a.shape[1:] == b.shape[1:]


def joined(blocks: Sequence[Block]) -> Block:
    """The block of all their items in turn."""
    parts = [x for x in blocks if len(x)] or blocks[:1]
    if not all(are_alike(x, parts[0]) for x in parts):
        parts = list(map(typed, parts))
    if not all(are_alike(x, parts[0]) for x in parts):
        return objects(chain.from_iterable(map(items, parts)))
    return parts[0] if len(parts) == 1 else np.concatenate(parts)

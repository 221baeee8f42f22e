"""Streams whose values each take as many inputs as they turn out to need."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import count, islice, repeat
from typing import Any

import numpy as np

from prngfp._core.blocks import BLOCK, Bulk, Read, Unpacked, endless, with_blocks
from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Block, items
from prngfp.variates._numerics.arguments import as_block
from prngfp.variates._stage import RejectionLimit, whole_rows

# (inputs, out, how much of out is filled) -> (how much is filled now, inputs used)
Scan = Callable[[Block, Block, int], tuple[int, int]]

SECONDS_PER_DRAW = 1e-6
FEW = 256  # draws, below which a block costs more than it saves


def remove_in_turn(n: int, offsets: Iterable[int]) -> Iterator[int]:
    """Take the item at each offset, and move the last one left into its place."""
    moved: dict[int, int] = {}
    for last, offset in zip(count(n - 1, -1), offsets):
        yield moved.get(offset, offset)
        moved[offset] = moved.pop(last, last)


@dataclass(frozen=True)
class Method:
    """A way to choose the positions of a sample's items."""

    size: int
    one: Callable[[Iterator[Any], RejectionLimit], Iterable[int]]  # short if the input ends
    many: Callable[[Read, int, RejectionLimit], Block | None]  # rows, or None if it would not pay
    reads: bool = True
    cost: int = 1  # of each item in Python, counted in plain draws


def by_samples(pool: Sequence[Any], method: Method, source: Unpacked, label: str) -> Iterator[Any]:
    """Tuples of items of the pool. An unfinished sample gives nothing."""
    (inputs, bulk), limit, size = source, RejectionLimit(label), method.size
    draws = size * method.cost
    table = cache(lambda: as_block(tuple(pool)))

    def positions() -> list[int] | None:
        chosen = list(method.one(inputs, limit)) if size else []
        return chosen if len(chosen) == size else None

    def read(n: int) -> Block:
        rows = method.many(bulk.read, n, limit) if n * draws >= FEW else None
        if rows is None:
            plain = list(islice(iter(positions, None), n))
            rows = np.array(plain, np.int64).reshape(len(plain), size)
        if not isinstance(pool, range):
            return table().take(rows)
        fits = max(abs(pool.start), abs(pool.stop), abs(pool.step)) < 2**62
        return pool.start + pool.step * (rows if fits else rows.astype(object))

    def sample() -> tuple[Any, ...] | None:
        if draws >= FEW:
            return next(iter(items(read(1))), None)
        chosen = positions()
        return None if chosen is None else tuple([pool[at] for at in chosen])

    extent = endless if bulk.endless or not (size and method.reads) else lambda: None
    return with_blocks(iter(sample, None), Bulk(f"{bulk.label} | {label}", read, extent))


def by_constant(value: float, source: Unpacked, label: str) -> Iterator[float]:
    """One value for ever, for which nothing is read."""
    bulk = Bulk(f"{source[1].label} | {label}", partial(np.full, fill_value=value), endless)
    return with_blocks(repeat(value), bulk)


def fill(scan: Scan, read: Read, out: Block, limit: RejectionLimit) -> Block:
    """`out`, filled by `scan` as far as the input lasts."""
    filled, held = 0, read(0)
    # Each value that is still wanted needs at least one more input, so this never reads too far.
    while filled < len(out) and len(block := read(min(len(out) - filled, BLOCK))):
        held, before = np.concatenate([held, block]), filled
        filled, used = scan(held, out, filled)
        held = held[used:]
        limit.count_block(np.full(len(block), filled > before))
    return out[:filled]


def fill_rows(scan: Scan, size: int, read: Read, n: int, limit: RejectionLimit) -> Block:
    return whole_rows(fill(scan, read, np.empty(n * size, np.int64), limit), size)


@kernel
def remove_in_rows(n: int, offsets: Block) -> Block:
    """`remove_in_turn` for each row."""
    order, chosen = np.arange(n), np.empty_like(offsets)
    for row in range(len(offsets)):
        for i, offset in enumerate(offsets[row]):
            chosen[row, i], order[offset] = order[offset], order[n - 1 - i]
        for offset in offsets[row]:
            order[offset] = offset
    return chosen

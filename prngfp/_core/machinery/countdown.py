"""The count that `take` shares between reading by item and by block."""

from collections.abc import Iterator
from itertools import chain, repeat
from operator import length_hint
from typing import Any

from prngfp._core.blocks import Bulk
from prngfp._core.machinery.turns import NOTHING, Refilled
from prngfp._support.arrays import Block

_FIRST_BATCH, _LARGEST_BATCH = 256, 2**14


class Countdown:
    """Counts down the values that `take` may still pass on, by item or by block."""

    def __init__(self, iterator: Iterator[Any], bulk: Bulk, n: int) -> None:
        self._iterator, self._bulk = iterator, bulk
        self._after_batch, self._batch_size = n, _FIRST_BATCH
        self._batches = Refilled(self._refill, self._in_batch)

    def values(self) -> Iterator[Any]:
        # `map(next, repeat(iterator, k))` reads k values, and keeps the count in C. Batches start
        # short, because the only way to cancel one is to run through it.
        return map(next, chain.from_iterable(self._batches))

    def _in_batch(self) -> int:
        return length_hint(self._batches.items or NOTHING)

    def _refill(self) -> None:
        size = min(self._after_batch, self._batch_size)
        self._batch_size = min(2 * self._batch_size, _LARGEST_BATCH)
        self._batches.items = repeat(self._iterator, size) if size else None
        self._after_batch -= size

    def size(self) -> float | None:
        size = self._bulk.size()
        with self._batches.lock:
            return None if size is None else min(size, self._after_batch + self._in_batch())

    def read(self, n: int) -> Block:
        with self._batches.lock:
            self._after_batch += len(list(self._batches.items or NOTHING))
            self._batch_size = _FIRST_BATCH
            block = self._bulk.read(min(n, self._after_batch))
            self._after_batch -= len(block)
        return block

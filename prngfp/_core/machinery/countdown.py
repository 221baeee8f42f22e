"""The count that `take` shares between reading by item and by block."""

from collections.abc import Iterator
from itertools import repeat
from operator import length_hint
from typing import Any

from more_itertools import consume

from prngfp._core.blocks import Bulk
from prngfp._support.arrays import Block


class Countdown:
    """Counts down the values that `take` may still pass on, by item or by block."""

    def __init__(self, iterator: Iterator[Any], bulk: Bulk, n: int) -> None:
        self._iterator, self._bulk = iterator, bulk
        self._after_batch = n
        # `map(next, repeat(iterator, k))` reads k values, and keeps the count in C.
        self._batch = repeat(iterator, 0)

    def _left(self) -> int:
        return self._after_batch + length_hint(self._batch)

    def size(self) -> float | None:
        size = self._bulk.size()
        return None if size is None else min(size, self._left())

    def pieces(self) -> Iterator[Iterator[Any]]:
        while self._after_batch:
            batch = min(self._after_batch, 512)
            self._after_batch -= batch
            self._batch = repeat(self._iterator, batch)
            yield map(next, self._batch)
            if length_hint(self._batch):  # the input ended before the batch did
                return

    def read(self, n: int) -> Block:
        left = self._left()
        block = self._bulk.read(min(n, left))
        consume(self._batch)
        self._after_batch = left - len(block)
        return block

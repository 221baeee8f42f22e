"""A buffer that serves `next` at the speed of C from blocks that it reads ahead."""

import sys
from array import array
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from operator import call
from typing import Any, NamedTuple, TypeVar

import numpy as np

from prngfp._core.machinery.turns import NOTHING, Refilled
from prngfp._support.arrays import Block, items
from prngfp._support.rows import joined

T = TypeVar("T")
Read = Callable[[int], Block]

_FIRST_REFILL, _LARGEST_REFILL = 16, 2**14  # values; it doubles, so that a few draws stay cheap


class Loan(NamedTuple):
    """Another owner of a stream's position, and the ways by which the stream then reads from it."""

    owner: Any
    values: Iterator[Any]
    read: Read
    position: Callable[[], Any]


class Buffer:
    """Serves `next` from blocks that it reads ahead, and gives bulk readers the rest first.

    `behind(k)` is the position of `fill` as it stood before its last k values. A `fill` that has
    one must consume nothing when it fails.

    Ctrl-C can come after any call of C, so what such a call takes is stored before the next one.
    """

    def __init__(self, fill: Read, behind: Callable[[int], Any] | None = None) -> None:
        self._fill, self._behind = fill, behind
        self._loan: Loan | None = None
        self._ahead = _FIRST_REFILL
        self._block: Block = np.empty(0)
        self._values: Iterable[Any] | None = None  # the block, ready to be iterated
        self._kept_from = 0  # the index from which the block is neither read nor with `next`
        self._serving: Any = NOTHING
        self._pieces = Refilled(self._refill, lambda: self._loan or self._with_next())

    def pieces(self) -> Iterable[Iterable[Any]]:
        return self._pieces

    def _refill(self) -> None:
        if self._kept_from == len(self._block):
            self._read_ahead()
        if self._values is None:
            self._values = _quick_items(self._block)
        serving: Any = iter(self._values)
        serving.__setstate__(self._kept_from)
        size = len(self._block)
        self._serving, self._kept_from = serving, size
        self._pieces.items = serving if size else None

    def _read_ahead(self) -> None:
        load = partial(before_error, self._load) if self._behind else self._load
        load(self._ahead)
        self._ahead = min(2 * self._ahead, _LARGEST_REFILL)

    def _load(self, n: int) -> None:
        self._block = self._fill(n)
        self._values, self._kept_from, self._serving = None, 0, NOTHING

    def _with_next(self) -> int:
        # A counter in Python would slow every `next`. So we ask the C iterator for its index, and
        # move it, through the pickle protocol. One that has run out gives no index.
        _, (values,), *index = self._serving.__reduce__()
        return len(values) - index[0] if index else 0

    def _withdraw(self) -> None:
        """Take back what `next` has not read. Until the next refill, it finds nothing."""
        if (serving := self._serving) is not NOTHING:
            # After a plain call of `__reduce__`, another thread could read on. Unpacking a `map`
            # makes the same calls, but gives Python no occasion to switch.
            ask, skip = map(call, [serving.__reduce__]), map(serving.__setstate__, [sys.maxsize])
            ((_, _, *index),) = ask
            if index:  # on an array's iterator that has run out, `__setstate__` crashes CPython
                (_,) = skip
                self._kept_from = index[0]
            self._serving = NOTHING

    def unread(self) -> int:
        with self._pieces.lock:
            return self._with_next() + len(self._block) - self._kept_from

    def read(self, n: int) -> Block:
        with self._pieces.lock:
            self._withdraw()
            if self._kept_from == len(self._block):
                # A run of small reads is served from a larger block, as a run of `next` is.
                if self._loan or not self._behind or not 0 < 8 * n <= self._ahead:
                    self._ahead = min(self._ahead + n, _LARGEST_REFILL)
                    return self._fill(n)
                self._read_ahead()
            held = self._block[self._kept_from : self._kept_from + n]
            count = len(held)
            rest = None if count == n else self._fill(n - count)
            self._kept_from += count
        return joined([held, rest]) if rest is not None and len(rest) else held.copy()

    def mark(self, source: object) -> Callable[[], None]:
        """A way back to this position. `source` holds the position of `fill`, in its attributes."""
        with self._pieces.lock:
            self._withdraw()
            saved = [(each, vars(each).copy()) for each in (self, source)]

        def rewind() -> None:
            with self._pieces.lock:
                self._withdraw()
                for each, attributes in saved:
                    vars(each).update(attributes)

        return rewind

    def position(self) -> Any:
        with self._pieces.lock:
            if self._loan:
                return self._loan.position()
            return self._behind and self._behind(self.unread())

    def lend(self, borrow: Callable[[Any], Loan]) -> Loan:
        """Hand the position to `borrow`, for good. Later calls get the same loan."""
        with self._pieces.lock:
            if self._loan is None:
                self._withdraw()
                loan = borrow(self.position())
                self._block, self._kept_from = self._block[:0], 0
                self._pieces.items = loan.values
                self._loan, self._fill = loan, loan.read
            return self._loan


def before_error(read: Callable[[int], T], n: int) -> T:
    """`read(n)`, or a shorter read if a step raises on the way: the values before it are due."""
    try:
        return read(n)
    except Exception:
        if not _raises(read, n):
            raise  # it came from a signal's handler, and not from the step
    while (n := n // 2) > 1:
        with suppress(Exception):
            return read(n)
    return read(1)


def _raises(read: Callable[[int], object], n: int) -> bool:
    with suppress(Exception):
        read(n)
        return False
    return True


def _quick_items(block: Block) -> Iterable[Any]:
    """A block's items. An `array` makes each as it is read, which beats making a list of them."""
    if block.ndim != 1 or block.dtype.char not in "dlLqQ" or not block.dtype.isnative:
        return items(block)
    packed = array(block.dtype.char)
    packed.frombytes(np.ascontiguousarray(block).view(np.uint8).data)
    return packed

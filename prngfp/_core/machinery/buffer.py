"""A buffer that serves `next` at the speed of C from blocks that it reads ahead."""

from array import array
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from prngfp._support.arrays import Block, items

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

    `behind(k)` is the position of `fill` as it stood before its last k values.
    """

    def __init__(self, fill: Read, behind: Callable[[int], Any] = lambda _: None) -> None:
        self._fill, self._behind = fill, behind
        self._loan: Loan | None = None
        self._ahead = _FIRST_REFILL
        self._block: Block = np.empty(0)
        self._items: Any = iter([])
        self._stack: list[Any] = [iter(self._refill, None)]

    def pieces(self) -> Iterator[Iterable[Any]]:
        """Iterables for `chain`: a refill, the block that it read, a refill, and so on.

        The obvious `while True: yield fill(n)` is wrong, because `chain` ends for good once the
        source of its pieces raises, as on Ctrl-C. It does survive a piece that raises. So the
        refill is itself a piece: `iter(self._refill, None)` runs it once and yields nothing, as
        it returns None. It leaves the next two pieces on a stack, or None to end the stream.
        """
        return iter(self._stack.pop, None)

    def _refill(self) -> Any:
        block = self._fill(self._ahead)
        self._ahead = min(2 * self._ahead, _LARGEST_REFILL)
        self._block, self._items = block, iter(_quick_items(block))
        self._stack[:] = [iter(self._refill, None), self._items] if len(block) else [None]

    def unread(self) -> int:
        # A counter in Python would slow every `next`. So we ask the C iterator for its index, and
        # move it, through the pickle protocol. One that has run out gives no index.
        _, _, *index = self._items.__reduce__()
        return len(self._block) - index[0] if index else 0

    def read(self, n: int) -> Block:
        unread = self.unread()
        if not unread:
            return self._fill(n)
        start = len(self._block) - unread
        held = self._block[start : start + n]
        block = held.copy() if n <= unread else np.concatenate([held, self._fill(n - unread)])
        self._items.__setstate__(start + len(held))
        return block

    def position(self) -> Any:
        return self._loan.position() if self._loan else self._behind(self.unread())

    def lend(self, borrow: Callable[[Any], Loan]) -> Loan:
        """Hand the position to `borrow`, for good. Later calls get the same loan."""
        if self._loan is None:
            loan = borrow(self.position())
            self._items.__setstate__(len(self._block))
            self._stack[:] = [loan.values]
            self._loan, self._fill = loan, loan.read
        return self._loan


def _quick_items(block: Block) -> Iterable[Any]:
    """A block's items. An `array` makes each as it is read, which beats making a list of them."""
    if block.ndim != 1 or block.dtype.char not in "dlLqQ" or not block.dtype.isnative:
        return items(block)
    packed = array(block.dtype.char)
    packed.frombytes(np.ascontiguousarray(block).view(np.uint8).data)
    return packed

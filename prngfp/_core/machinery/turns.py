"""How a `chain`, whose `next` runs in C, survives threads and Ctrl-C.

`chain` has three traps. It ends for good if the source of its pieces raises, so that source must
run no Python. When a piece ends it drops the current one, which another thread may have moved on.
And it frees the piece that it drops, even while a thread is inside it.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import cycle, repeat, starmap
from threading import RLock
from typing import Any, NoReturn, TypeVar

T = TypeVar("T")
R = TypeVar("R")

NOTHING: Iterator[Any] = iter(())
_BUSY = "stage already executing: give each thread its own stream, with pf.split or pf.substreams"


class Refilled:
    """Pieces for `chain`: the `items`, then a call of `refill` that replaces them, and so on.

    The obvious `while True: yield fill(n)` falls into all three traps. Here the same two pieces
    come round for ever, so one that is dropped too soon loses nothing. `refill` runs under the
    `lock`, and only if no items are `left`. It sets `items` to None to end the chain.
    """

    def __init__(self, refill: Callable[[], None], left: Callable[[], object]) -> None:
        self.lock = RLock()
        self.items: Any = NOTHING
        self._refill, self._left = refill, left
        self._refilling: Iterator[Any] = starmap(self._run, repeat(()))  # which can end many times

    def __iter__(self) -> Iterator[Iterator[Any]]:
        return iter(map(vars(self).get, cycle(("_refilling", "items"))).__next__, None)

    def _run(self) -> NoReturn:
        if not self._left():  # asked first without the lock, so that a queue for it dissolves
            with self.lock:
                try:
                    if not self._left():
                        self._refill()
                except StopIteration:  # from a user's function, which ends a `map` too
                    self.items = None
        raise StopIteration


def one_at_a_time(
    plain: Iterator[T], read: Callable[[int], R]
) -> tuple[Iterator[Iterable[T]], Callable[[int], R]]:
    """Pieces that give `plain`, and `read`. While either is in use, both refuse other threads.

    A lock would cost ten times as much for each item. No thread switch can come between testing
    `busy` and setting it, as Python switches only at a call or at the end of a loop's turn.
    """
    busy, unfinished = False, [True]

    def items(_: object) -> Iterator[T]:
        nonlocal busy
        if busy:
            raise ValueError(_BUSY)
        busy = True
        try:
            for value in plain:
                busy = False
                yield value
                if busy:
                    break
                busy = True
            else:
                unfinished.clear()
                busy = False
                return
        except BaseException:
            busy = False
            raise
        raise ValueError(_BUSY)

    def read_alone(n: int) -> R:
        nonlocal busy
        if busy:
            raise ValueError(_BUSY)
        busy = True
        try:
            return read(n)
        finally:
            busy = False

    # A generator ends at its first error, so a new one follows.
    return map(items, iter(unfinished.__len__, 0)), read_alone

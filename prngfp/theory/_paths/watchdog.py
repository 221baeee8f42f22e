"""Ends a run that neither draws nor returns."""

import ctypes
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

MAX_SECONDS = 10
_TICK = 0.25  # ticks are counted, where a clock would also count a computer's sleep


class Stuck(BaseException):
    """Raised in the watched thread."""


@contextmanager
def watchdog(position: Callable[[], object]) -> Iterator[None]:
    """Raise `Stuck` in this thread if `position()` is true and stays the same for too long."""
    finished, thread = threading.Event(), ctypes.c_ulong(threading.get_ident())

    def watch() -> None:
        last, ticks = None, 0
        while not finished.wait(_TICK):
            now = position()
            last, ticks = now, ticks + 1 if now and now == last else 0
            if ticks * _TICK >= MAX_SECONDS:
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(Stuck))
                ticks = 0

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()

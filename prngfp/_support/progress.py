"""One line that says what a long run is doing, on a terminal or in a notebook and nowhere else."""

import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

_QUIET_SECONDS = 0.5
_NOTICE_SECONDS = 0.2  # shorter, since a long compile is often a series of brief ones
_WIDTH = 72
_BAR = "{desc} |{bar:20}| {n}/{total} {unit}"

# They share one row, since a notebook cannot move its cursor up. The newest is the one on show.
_lines: list[Any] = []


@contextmanager
def progress(title: str, total: int) -> Iterator[Callable[[int, str], None]]:
    """Yield `report(done, doing)`. Short runs draw nothing, and the line is wiped at the end."""
    visible, due, bar = _has_screen(), time.monotonic() + _QUIET_SECONDS, None

    def report(done: int, doing: str) -> None:
        nonlocal bar
        if bar is None and visible and time.monotonic() >= due:
            bar = shown.enter_context(_line(title, _BAR, total=total, initial=done, unit=doing))
        elif bar is not None and _lines[-1:] and _lines[-1] is bar:
            bar.unit = doing
            bar.update(done - bar.n)

    with ExitStack() as shown:
        yield report


@contextmanager
def notice(text: str) -> Iterator[None]:
    """Show `text` while a step that cannot report, such as compiling, takes long. Then wipe it."""
    if not _has_screen():
        yield
        return
    finished = threading.Event()

    def show() -> None:
        if not finished.wait(_NOTICE_SECONDS):
            with _line(text, "{desc}"):
                finished.wait()

    _bar_type()  # imported here: the step may hold an import lock that the thread would wait for
    thread = threading.Thread(target=show, daemon=True)
    try:
        thread.start()
        yield
    finally:
        finished.set()
        if thread.is_alive():
            thread.join()


def _has_screen() -> bool:
    stream = sys.stderr
    if not hasattr(stream, "isatty") or getattr(stream, "closed", False):
        return False
    return type(stream).__module__.startswith("ipykernel") or stream.isatty()


@cache
def _bar_type() -> Any:
    from tqdm import tqdm

    # tqdm's own monitor would leave a thread behind, and its lock would fix how processes start.
    bar: Any = type("Bar", (tqdm,), {"monitor_interval": 0})
    bar.set_lock(threading.RLock())
    return bar


@contextmanager
def _line(title: str, layout: str, **counts: Any) -> Iterator[Any]:
    """A line that takes the place of the one on show, and gives it back afterwards."""
    tqdm, width = _bar_type(), min(_WIDTH, shutil.get_terminal_size().columns - 1)
    style = {"bar_format": layout, "position": 0, "leave": False, "miniters": 0}
    style |= {"ncols": width, "nrows": 2}  # else tqdm hides on a terminal that reports no size
    with tqdm.get_lock():
        for hidden in _lines[-1:]:
            hidden.clear()
        _lines.append(line := tqdm(desc=title, file=sys.stderr, **style, **counts))
    try:
        yield line
    finally:
        with tqdm.get_lock():
            _lines[:] = [each for each in _lines if each is not line]  # bars compare by position
            line.close()
            for uncovered in _lines[-1:]:
                uncovered.refresh()

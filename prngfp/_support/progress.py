"""A progress line for long runs, shown on a terminal or in a notebook and nowhere else."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_QUIET_SECONDS = 0.5
_REDRAW_SECONDS = 0.1
_WIDTH = 72


def _watched() -> bool:
    stream = sys.stderr
    if stream is None or getattr(stream, "closed", False):
        return False
    return type(stream).__module__.startswith("ipykernel") or stream.isatty()


@contextmanager
def progress(title: str, total: int) -> Iterator[Callable[[int, str], None]]:
    """Yield `report(done, doing)`. Short runs draw nothing, and the line is wiped at the end."""
    watched = _watched()
    due = time.monotonic() + _QUIET_SECONDS
    drawn = False

    def draw(line: str, end: str = "") -> None:
        print(f"\r{line[:_WIDTH]:<{_WIDTH}}", end=end, file=sys.stderr, flush=True)

    def report(done: int, doing: str) -> None:
        nonlocal due, drawn
        if watched and time.monotonic() >= due:
            bar = "#" * (20 * done // max(total, 1))
            draw(f"{title} [{bar:<20}] {done}/{total} {doing}")
            due, drawn = time.monotonic() + _REDRAW_SECONDS, True

    try:
        yield report
    finally:
        if drawn:
            draw("", end="\r")

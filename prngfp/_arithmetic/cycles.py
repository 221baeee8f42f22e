"""Cycle detection in constant memory (Brent 1980)."""

from collections.abc import Callable
from typing import Any


def find_cycle(step: Callable[[Any], Any], start: Any, limit: int) -> tuple[int, int] | None:
    """The tail and the cycle length from `start`, or None if there are over `limit` states.

    It takes at most about five times `limit` steps.
    """
    anchor, runner, length, stride = start, step(start), 1, 1
    while runner != anchor:
        if length == stride:
            if stride >= limit + 1:
                return None
            anchor, length, stride = runner, 0, 2 * stride
        runner = step(runner)
        length += 1
    behind = ahead = start
    for _ in range(length):
        ahead = step(ahead)
    tail = 0
    while behind != ahead:
        behind, ahead, tail = step(behind), step(ahead), tail + 1
    return (tail, length) if tail + length <= limit else None

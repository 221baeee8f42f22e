"""Summaries of stretches of words, which merge into the summary of all of them.

A test on words finishes in two steps: its state becomes a summary, and the summary is judged. A
summary is plain data whose form says how it merges, so it can also be sent and stored.

Law: `merge(merge(a, b), c)` equals `merge(a, merge(b, c))`, to the last bit.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from toolz import identity

from prngfp._core.fold import Fold, block_fold
from prngfp._support.arrays import Block

R = TypeVar("R")


class Least(tuple[Any, ...]):
    """A tuple of numbers and text, such as a miss and where it was. Merging keeps the smaller."""


class Joined(tuple[Block, ...]):
    """Blocks of words. Merging lays them end to end."""


def merge(a: Any, b: Any) -> Any:
    """Counts add, tuples merge by position and dicts by key.

    >>> merge((1, {"a": 2}, Least((5, "here"))), (10, {"a": 1, "b": 1}, Least((3, "there"))))
    (11, {'a': 3, 'b': 1}, (3, 'there'))
    """
    if isinstance(a, Least):
        return min(a, b)
    if isinstance(a, Joined):
        return Joined(a + b)
    if isinstance(a, tuple):
        return tuple(merge(x, y) for x, y in zip(a, b, strict=True))
    if isinstance(a, dict):
        return a | {key: merge(a[key], x) if key in a else x for key, x in b.items()}
    if not isinstance(a, np.ndarray):
        return a.__index__() + b.__index__()  # Python's integers, which cannot overflow
    if a.dtype.kind in "fc":
        # Sums of eighths are exact below 2**50, so the order of adding cannot show.
        return (np.rint(8 * a) + np.rint(8 * b)) / 8
    return np.add(a, b, dtype=np.int64, casting="unsafe")


def compact(summary: Any) -> Any:
    """The same summary with its counts in the narrowest type, to be sent or stored."""

    def narrow(counts: Block) -> Block:
        fits = counts.min(initial=0) >= 0 and (most := counts.max(initial=0)) < 2**32
        return counts.astype(np.min_scalar_type(most), copy=False) if fits else counts

    return _map_counts(narrow, summary)


def widened(summary: Any) -> Any:
    """The same summary with its counts as `int64`, as a judge needs them."""
    return _map_counts(lambda counts: counts.astype(np.int64, copy=False), summary)


def _map_counts(change: Callable[[Block], Block], summary: Any) -> Any:
    if isinstance(summary, Least | Joined):
        return summary
    if isinstance(summary, tuple):
        return tuple(_map_counts(change, each) for each in summary)
    if isinstance(summary, dict):
        return {key: _map_counts(change, each) for key, each in summary.items()}
    is_counts = isinstance(summary, np.ndarray) and summary.dtype.kind in "iu"
    return change(summary) if is_counts else summary


@dataclass(frozen=True)
class Finish(Generic[R]):
    """The `finish` of a fold whose states merge, in its two steps."""

    summary: Callable[[Any], Any]
    judge: Callable[[Any], R]

    def __call__(self, state: Any) -> R:
        return self.judge(self.summary(state))


def summing(
    steps: Callable[[Any, Block], Any],
    start: Callable[[], Any],
    judge: Callable[[Any], R],
    summary: Callable[[Any], Any] = identity,
) -> Fold[Any, R]:
    """The `block_fold` that finishes with `judge(summary(state))`."""
    return block_fold(steps, start, Finish(summary, judge))


def finish_of(fold: Fold[Any, R]) -> Finish[R]:
    if not isinstance(fold.finish, Finish):
        raise TypeError("a test on words must merge: build it with summing, not block_fold")
    return fold.finish

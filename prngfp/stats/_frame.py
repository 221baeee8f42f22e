"""The frame that every test shares: it checks the input, cuts it into groups and gives a verdict.

A test is a `Collector`, which reduces blocks to a state, and a `Question` put to that state.
"""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

import numpy as np

from prngfp._core.fold import Fold, block_fold
from prngfp._support.arrays import Block, Floats, floats, items, units
from prngfp._support.display import brief
from prngfp.stats._outcome import Finding, Outcome, SmallSampleWarning

S = TypeVar("S")

MAX_KEPT = 2**28

# Until it has freed one large allocation, glibc hands each block's temporaries back to the system,
# and the page faults make a fold several times slower. This one is never touched, so costs nothing.
np.empty(2**21)


class Inconclusive(Exception):
    """Raised by a judge that cannot reach a p-value. Its text is one sentence on why."""


@dataclass(frozen=True)
class Collector(Generic[S]):
    start: Callable[[], S]
    feed: Callable[[S, Block], S]
    read: Callable[[Block, str, int], Block] = units  # (block, label, position) -> checked values
    group: int | None = None  # `feed` then gets rows of this many values; a last part is unused
    needs: Callable[[S], int] | None = None
    impossible: Callable[[Block], Block] | None = None  # marks values that refute the hypothesis
    discrete: bool = False  # a sample too small to judge may then well be constant


@dataclass(frozen=True)
class Question(Generic[S]):
    name: str
    meaning: str
    judge: Callable[[S], Finding]


@dataclass
class _Progress:
    state: Any
    n: int = 0
    first: Any = None
    varied: bool = False
    refuted: str = ""
    spare: Block | None = None  # the start of a group that the next block completes


def finite(block: Block, name: str, start: int) -> Floats:
    """`floats`, each checked to be neither NaN nor infinite."""
    values = floats(block, name, start)
    good = np.isfinite(values)
    if not good.all():
        at = int(good.argmin())
        got = f"{float(values[at])!r} at position {start + at}"
        raise ValueError(f"{name} needs finite numbers, got {got}")
    return values


def empty_input(label: str) -> ValueError:
    return ValueError(f"{label} needs at least one value, got an empty input")


class Kept:
    """The blocks of a test that must keep its sample."""

    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self._size = 0

    def __len__(self) -> int:
        return sum(map(len, self.blocks))

    def add(self, block: Block) -> "Kept":
        self._size += block.size
        if self._size > MAX_KEPT:
            raise ValueError(
                f"this test keeps its sample, so it takes at most {MAX_KEPT:,} values, and the "
                "input has more: pass it through take(n) first"
            )
        if self.blocks and self.blocks[-1].size < 1024:  # a scan can feed one value at a time
            block = np.concatenate([self.blocks.pop(), block])
        self.blocks.append(block)
        return self

    def joined(self) -> Block:
        """The sample as a new array."""
        return np.concatenate(self.blocks)


def _feed(label: str, collector: Collector[Any], run: _Progress, block: Block) -> _Progress:
    values = collector.read(block, label, run.n)
    if not run.varied:
        run.first = run.first if run.n else values[0]
        run.varied = bool((values != run.first).any())
    if collector.impossible and not run.refuted and (marks := collector.impossible(values)).any():
        at = int(marks.argmax())
        culprit = f"{brief(items(block[at : at + 1])[0])} at position {run.n + at}"
        run.refuted = f"The value {culprit} cannot come from this distribution."
    run.n += len(values)
    if collector.group is not None:
        if run.spare is not None and len(run.spare):
            values = np.concatenate([run.spare, values])
        whole = len(values) - len(values) % collector.group
        values, run.spare = values[:whole].reshape(-1, collector.group), values[whole:]
    if len(values):
        run.state = collector.feed(run.state, values)
    return run


def _outcome(
    label: str, collector: Collector[Any], run: _Progress, question: Question[Any]
) -> Outcome:
    if not run.n:
        raise empty_input(label)
    try:
        if run.n < (group := collector.group or 1):
            raise Inconclusive(f"It needs groups of {group} values, and has not one.")
        finding, conclusive = question.judge(run.state), True
    except Inconclusive as reason:
        finding, conclusive = Finding(0.0, 1.0, 1.0, caution=str(reason)), False
    collapsed = run.n > 1 and not run.varied and (conclusive or not collector.discrete)
    constant = "Every value is the same." if collapsed else ""
    if veto := run.refuted or constant or finding.veto:
        finding, conclusive = replace(finding, p_value=0.0, lower_tail=1.0, veto=veto), True
    elif run.n == 1:
        finding = replace(finding, p_value=1.0, caution="One value is too few to judge.")
        conclusive = False
    if finding.caution and not veto:
        warnings.warn(f"{label}: {finding.caution}", SmallSampleWarning, stacklevel=4)
    return Outcome(
        question.name,
        float(finding.statistic),
        float(finding.p_value),
        run.n,
        finding.details,
        question.meaning,
        veto or finding.caution,
        conclusive,
        finding,
    )


def _fold(label: str, collector: Collector[S], finish: Callable[[Any], Any]) -> Fold[Any, Any]:
    needs = collector.needs
    made: Any = _Label(label)
    return block_fold(
        made,
        lambda run, block: _feed(label, collector, run, block),
        lambda: _Progress(collector.start()),
        finish,
        None if needs is None else lambda run: needs(run.state),
    )


class _Label(str):
    __repr__ = str.__str__


def asking(label: str, collector: Collector[S], question: Question[S]) -> Fold[Any, Outcome]:
    """The fold of one test. `label` is the call that builds it."""
    return _fold(label, collector, lambda run: _outcome(label, collector, run, question))


def asking_each(
    label: str, collector: Collector[S], questions: Sequence[Question[S]]
) -> Fold[Any, list[Outcome]]:
    """Several tests that share the work of one collector."""
    return _fold(
        label, collector, lambda run: [_outcome(label, collector, run, q) for q in questions]
    )

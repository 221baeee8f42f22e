"""What the tests have found in some rounds of a source.

A round is a GiB. Every test starts afresh in each, and their summaries merge exactly, so no result
depends on who read which rounds, or on where a run was stopped and resumed.
"""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from prngfp._core.fold import feed
from prngfp._support.arrays import Block
from prngfp.stats._batteries.long_runs.threads import Spread
from prngfp.stats._batteries.plan import Entry, plan
from prngfp.stats._batteries.supply import Shape
from prngfp.stats._outcome import Outcome
from prngfp.stats._toolkit.merging import Joined, finish_of, merge

ROUND = 2**30  # bytes


@dataclass(frozen=True)
class Rounds:
    """How a source is cut into rounds."""

    shape: Shape
    size: int = ROUND  # of each, in bytes
    checksum: bool = False  # whether to add up the words, which only a saved run needs

    @property
    def words(self) -> int:
        """Those in each round. They pack into whole 64-bit words."""
        return -(-self.size // (8 * self.shape.bits)) * 64

    @property
    def integers(self) -> int:
        """The distance between the starts of two rounds in the source.

        Where integers are rejected, it allows for 12 deviations more of that than is expected.
        A round skips what it leaves over, so the next can be found without reading this one.
        """
        shape = self.shape
        if shape.is_binary:
            return self.words
        accepted = shape.span >> shape.bits << shape.bits
        expected = self.words * shape.span // accepted
        return expected + 12 * math.isqrt(2 * expected) + 64

    def entries(self, words: int) -> dict[str, Entry]:
        """The tests of a run of so many words, by name."""
        count = -(-words // self.words)
        return {f"{e.name} ({e.view.label})": e for e in plan(self.shape) if e.rounds.start < count}

    def settings(self) -> dict[str, str]:
        """What each test of the longest run reads and does, by name."""
        return {
            name: f"{e.test!r} {e.start} {e.stop} {e.unit} {e.rounds} {e.sample}"
            for name, e in self.entries(2**60).items()
        }


class Totals(NamedTuple):
    words: int
    checksum: int  # their sum. Only its lowest 64 bits count
    summaries: dict[str, Any]  # by the name of the test
    kept: dict[str, Joined]  # words that wait for a whole sample, which takes several rounds


NOTHING = Totals(0, 0, {}, {})


def add(earlier: Totals, later: Totals) -> Totals:
    return Totals(*merge(earlier, later))


def settle(totals: Totals, entries: dict[str, Entry]) -> Totals:
    """The totals, with each whole sample of the kept words tested."""
    summaries, kept = totals.summaries, dict(totals.kept)
    for name in kept.keys() & entries.keys():
        entry = entries[name]
        if whole := sum(map(len, kept[name])) // entry.sample * entry.sample:
            samples, rest = np.split(np.concatenate(kept[name]), [whole])
            kept[name] = Joined([rest.copy()])
            for sample in samples.reshape(-1, entry.sample):
                summaries = merge(summaries, {name: _summary(entry, sample)})
    return totals._replace(summaries=summaries, kept=kept)


def _summary(entry: Entry, words: Block) -> Any:
    return finish_of(entry.test).summary(feed(entry.test, entry.test.initial, words))


def judge(
    totals: Totals, entries: dict[str, Entry], before: dict[str, Outcome], spread: Spread
) -> dict[str, Outcome]:
    """The outcome of each test that has read anything. Those `before` stand if it read no more."""

    def outcome(name: str) -> Outcome:
        entry, summary = entries[name], totals.summaries.get(name)
        n = summary[1] if summary else sum(map(len, totals.kept[name]))
        if name in before and before[name].n == n:
            return before[name]
        summary = summary or _summary(entry, np.concatenate(totals.kept[name]))
        found = finish_of(entry.test).judge(summary)
        kind, _, variant = entry.name.partition(", ")
        details = {"test": kind, "variant": variant, "bits": entry.view.label, **found.details}
        return replace(found, name=name, details=details)

    names = [x for x in entries if x in totals.summaries or any(map(len, totals.kept.get(x, ())))]
    return dict(zip(names, spread([partial(outcome, name) for name in names])(), strict=True))

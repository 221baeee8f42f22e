"""Reading a source in order, and offering each batch of its words to the tests."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from threading import Lock
from typing import Any, NamedTuple

import numpy as np

from prngfp._core.fold import feed
from prngfp._support.arrays import Block, retain_freed_memory
from prngfp.stats._batteries.long_runs.threads import InOrder, Spread
from prngfp.stats._batteries.long_runs.totals import Rounds, Totals
from prngfp.stats._batteries.plan import Entry, View
from prngfp.stats._batteries.stress_report import ENOUGH
from prngfp.stats._batteries.supply import Supply, draw_words
from prngfp.stats._toolkit.merging import Joined, finish_of
from prngfp.stats._toolkit.words import word_type

INPUT_ENDED, TIME_RAN_OUT = "The input ended", "Time ran out"

_VIEW_CYCLE = 2**30  # bytes of a view, after which each test reads its part of it again
_PIECE = 2**19  # words that a test takes at a time
_BATCH = 2**24  # bytes that are read at a time. With fewer, tables keep leaving the cache
_AHEAD = 20  # batches by which the other tests may pass one that is busy with a large sample


class Part(NamedTuple):
    """The totals since the start of a round, and what cut the run short there, if anything."""

    totals: Totals
    ending: str


@dataclass
class Watch:
    """The time that a run may take, and who is told of the words that it has read."""

    seconds: float = math.inf
    show: Callable[[int], None] = lambda _: None
    _began: float = field(default_factory=time.monotonic)

    def left(self) -> float:
        return self._began + self.seconds - time.monotonic()

    def has_time(self) -> bool:
        return self.left() > 0

    @contextmanager
    def testing(self, size: int) -> Iterator[None]:
        """Tests on the first few bytes are not timed: their time goes on compiling."""
        began = time.monotonic()
        yield
        if size <= ENOUGH:
            self.seconds += time.monotonic() - began


def read_rounds(
    supply: Supply,
    rounds: Rounds,
    entries: dict[str, Entry],
    start: int,
    stops: Sequence[int],
    watch: Watch,
    spread: Spread,
) -> Iterator[Part]:
    """A part at the end of each round, and at each of the `stops`, which count words of the run.

    The `supply` stands at the round that begins with word `start`.
    """
    for first in range(start, stops[-1], rounds.words):
        end = min(first + rounds.words, stops[-1])
        current = _Round(supply, rounds, entries, first // rounds.words)
        for stop in [*(stop for stop in stops if first < stop < end), end]:
            current.read_to(stop, watch, spread)
            short = current.reached < stop
            if current.reached == first + rounds.words:
                current.skip_the_rest()
            late = current.reached < stops[-1] and not watch.has_time()
            with watch.testing(current.size):
                totals = current.totals(spread)
            yield Part(totals, TIME_RAN_OUT if late else INPUT_ENDED if short else "")
            if short or late:
                return


@dataclass
class _Track:
    """One test in one round."""

    entry: Entry
    state: Any = None  # made when it first reads
    summary: Any = None  # None if it has read more since
    kept: list[Block] = field(default_factory=list)
    batches: InOrder = field(default_factory=InOrder)
    seconds: float = 0  # that its last batch took

    def pieces(self, position: int, count: int) -> list[tuple[int, int]]:
        """Which it reads of the `count` words of its view that start at `position`."""
        entry = self.entry
        cycle = 8 * _VIEW_CYCLE // entry.view.bits
        windows = (
            (max(start + entry.start, 0), min(start + min(entry.stop, cycle), count))
            for start in range(-(position % cycle), count, cycle)
        )
        return [(at, min(at + _PIECE, end)) for at, end in windows for at in range(at, end, _PIECE)]

    def read(self, view: Callable[[], Block], position: int, pieces: list[tuple[int, int]]) -> None:
        entry, words, began = self.entry, view(), time.monotonic()
        for start, end in pieces:
            piece = words[start:end].view(word_type(entry.unit)) if entry.unit else words[start:end]
            if entry.keep:
                # A source that is stuck could have all its words kept.
                room = max(2 * entry.sample, 2**20) - sum(map(len, self.kept))
                self.kept.append(entry.keep(piece, position + start)[:room].copy())
            elif len(piece):
                state = entry.test.initial if self.state is None else self.state
                self.state, self.summary = feed(entry.test, state, piece), None
        self.seconds = time.monotonic() - began

    def summarize(self) -> None:
        self.summary = finish_of(self.entry.test).summary(self.state)


class _Round:
    """The tests of one round, as far as it has been read."""

    def __init__(self, supply: Supply, rounds: Rounds, entries: dict[str, Entry], index: int):
        self._supply, self._rounds, self._index = supply, rounds, index
        self._tracks = {name: _Track(e) for name, e in entries.items() if index in e.rounds}
        sixty_four = np.zeros(64, word_type(rounds.shape.bits))
        views = {track.entry.view for track in self._tracks.values()}
        self._words_from_64 = {view: len(view.of(sixty_four)) for view in views}
        self._first = self.reached = index * rounds.words  # in words of the whole run
        self._drawn = self._checksum = 0

    @property
    def size(self) -> int:
        return self.reached * self._rounds.shape.bits // 8

    def read_to(self, stop: int, watch: Watch, spread: Spread) -> None:
        """Each batch is read while the one before it is tested."""
        batch = _BATCH // max(self._rounds.shape.bits, 8) // 8 * 64
        supply = self._supply._replace(read=self._draw)
        has_time = watch.has_time if watch.seconds < math.inf else None
        unfinished: deque[Callable[[], Any]] = deque()
        all_started: Callable[[], Any] = list
        while self.reached < stop:
            watch.show(self.reached)
            position, wanted = self.reached, min(stop - self.reached, batch)
            if wanted == batch:
                retain_freed_memory(2**22 - 2**12)  # just under 32 MiB, the most that glibc heeds
            drawn, words = draw_words(supply, wanted, has_time)
            self.reached += len(words)
            if self._rounds.checksum:
                self._checksum += int(words.sum(dtype=object if words.dtype == object else "u8"))
            all_started()
            if len(unfinished) == _AHEAD:
                unfinished.popleft()()
            with watch.testing(self.size):
                unfinished.append(spread(self._jobs(drawn, words, position)))
            all_started = spread([list])  # threads take jobs in order, and this one comes last
            if len(words) < wanted or not watch.has_time():
                break
        with watch.testing(self.size):
            for wait in unfinished:
                wait()

    def _draw(self, n: int) -> Block:
        drawn = self._supply.read(min(n, self._rounds.integers - self._drawn))
        self._drawn += len(drawn)
        return drawn

    def skip_the_rest(self) -> None:
        if self._drawn < self._rounds.integers:
            self._draw(self._rounds.integers)

    def _jobs(self, drawn: Block, words: Block, position: int) -> list[Callable[[], None]]:
        """One for each test that reads some of this batch, the longest first."""
        places, views = {}, {}
        for view, from_64 in self._words_from_64.items():
            if view.raw:
                at = self._index * self._rounds.integers + self._drawn - len(drawn)
                places[view] = at, len(drawn)
            else:
                places[view] = position * from_64 // 64, -(-len(words) * from_64 // 64)
            views[view] = _once(view, drawn if view.raw else words)
        jobs: list[Callable[[], None]] = []
        for track in sorted(self._tracks.values(), key=lambda track: -track.seconds):
            at, count = places[track.entry.view]
            if pieces := track.pieces(at, count):
                jobs += track.batches.add(partial(track.read, views[track.entry.view], at, pieces))
        return jobs

    def totals(self, spread: Spread) -> Totals:
        """They share memory with the tests, so they hold only until more is read."""
        begun = {name: track for name, track in self._tracks.items() if track.state is not None}
        spread([track.summarize for track in begun.values() if track.summary is None])()
        kept = {name: track.kept for name, track in self._tracks.items() if track.kept}
        return Totals(
            self.reached - self._first,
            self._checksum,
            {name: track.summary for name, track in begun.items()},
            {name: Joined([np.concatenate(blocks)]) for name, blocks in kept.items()},
        )


def _once(view: View, words: Block) -> Callable[[], Block]:
    """The view of the words, made by the first thread that needs it."""
    made: list[Block] = []
    making = Lock()

    def get() -> Block:
        with making:
            if not made:
                made.append(view.of(words))
        return made[0]

    return get

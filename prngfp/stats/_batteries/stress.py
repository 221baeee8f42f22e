"""The strong battery: tests on words, judged each time that the amount read has doubled."""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from toolz import groupby, merge

from prngfp._core.fold import feed
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.parallel import check_executor, results
from prngfp._support.progress import progress
from prngfp.stats._batteries.plan import Entry, plan
from prngfp.stats._batteries.stress_report import ENOUGH, StressReport, cut_short, with_proofs
from prngfp.stats._batteries.supply import Shape, Supply, Words, draw_words, open_supply
from prngfp.stats._outcome import Outcome
from prngfp.stats._toolkit.words import word_type

_FIRST = 2**10  # bytes at the first judgement
_ROUND = 2**30  # bytes of a view, after which each test reads its stretch of it again
_PIECE = 2**19  # words that a test takes at a time
_MOST = 2**40
_BATCH = 2**24  # bytes that are read at a time. With fewer, tables keep leaving the cache


class _Track(NamedTuple):
    """How far one test has come."""

    state: Any
    offered: int = 0  # words of its view, whether it read them or not
    outcome: Outcome | None = None  # None if it has read more since it was judged


_Tracks = dict[int, _Track]  # by place in the plan


def stress(
    source: Words,
    size: int = 2**30,
    *,
    seconds: float | None = None,
    bits: int | None = None,
    alpha: float = 0.001,
    executor: Executor | None = None,
) -> StressReport:
    """The strong battery, on up to `size` bytes of output. It stops at the first failure.

    `source` is a generator, or an iterable of words with `bits` bits each, or a list of either,
    which are then interleaved. The tests are judged at 1 KiB, 2 KiB, 4 KiB and so on, and `alpha`
    bounds the chance that a sound generator fails at any of them. With `seconds`, it stops reading
    after about that long. An `executor` shares out the tests, and does not change the result.

    >>> import prngfp as pf
    >>> stress(pf.mt19937(1)).summary
    'fails at 256 KiB: linear complexity'
    >>> stress(pf.pcg64(1), size=2**18).passed
    True

    See also: `quick`, `Report`, `prngfp.read_words`.
    """
    size, alpha = checks.integer("size", size, _FIRST, _MOST), checks.level("alpha", alpha)
    seconds = math.inf if seconds is None else checks.positive("seconds", seconds)
    check_executor(executor)
    deadline = time.monotonic() + seconds
    supply = open_supply(source, bits)
    shape = supply.shape
    goals = _goals(size, shape.bits)
    chances = len(goals) * len(plan(shape))
    with progress("stress", -(-size // 2**20)) as show:
        for n, outcomes, ending in _judgements(supply, goals, deadline, executor, show):
            report = StressReport("stress", outcomes, n, alpha, bits=shape.bits, _chances=chances)
            if report.failures:
                break
            if ending:
                report = cut_short(report, ending, size)
    return with_proofs(replace(report, notes=(*report.notes, *supply.notes)), supply, goals[-1])


def _goals(size: int, bits: int) -> list[int]:
    """The numbers of words at which to judge. All but the last pack into whole 64-bit words."""
    last = max(8 * size // bits, 1)
    doublings = range(math.ceil(math.log2(size / _FIRST)))
    early = {-(-(_FIRST << k) // (8 * bits)) * 64 for k in doublings}
    return [*sorted(goal for goal in early if goal < last), last]


def _judgements(
    supply: Supply,
    goals: list[int],
    deadline: float,
    executor: Executor | None,
    show: Callable[[int, str], None],
) -> Iterator[tuple[int, tuple[Outcome, ...], str]]:
    """At each goal: the words read, the outcomes, and what cut the run short, if anything."""
    shape = supply.shape
    tracks = {i: _Track(entry.test.initial) for i, entry in enumerate(plan(shape))}
    batch = _BATCH // max(shape.bits, 8) // 8 * 64
    n, ending = 0, ""

    def has_time() -> bool:
        return time.monotonic() < deadline

    for goal in goals:
        while n < goal and not ending:
            show(n * shape.bits // 2**23, "MiB")
            drawn, words = draw_words(supply, wanted := min(goal - n, batch), has_time)
            n, read_at = n + len(words), time.monotonic()
            if n < goals[-1] and not has_time():
                ending = "Time ran out"
            elif len(words) < wanted:
                ending = "The input ended"
            jobs = _jobs(shape, tracks, drawn, words, judge=bool(ending) or n == goal)
            tracks = merge(tracks, *results(jobs, executor))
            if n * shape.bits <= 8 * ENOUGH:  # so far the time goes on compiling, not on testing
                deadline += time.monotonic() - read_at
        outcomes = (track.outcome for track in tracks.values())
        yield n, tuple(x for x in outcomes if x is not None and x.conclusive), ending
        if ending:
            return


def _jobs(
    shape: Shape, tracks: _Tracks, drawn: Block, words: Block, *, judge: bool
) -> list[Callable[[], _Tracks]]:
    """A job for each way of reading each view."""
    entries = plan(shape)
    views = {view: view.of(drawn if view.raw else words) for view in {e.view for e in entries}}
    shares = groupby(lambda i: (entries[i].view, entries[i].unit), tracks)
    return [
        partial(_advance, shape, {i: tracks[i] for i in share}, views[view], judge)
        for (view, _), share in shares.items()
    ]


def _advance(shape: Shape, tracks: _Tracks, words: Block, judge: bool) -> _Tracks:
    """Some tests of one view, after more of its words. It runs wherever the executor puts it."""
    entries = plan(shape)
    tracks = {i: _offer(entries[i], track, words) for i, track in tracks.items()}
    return {i: _judge(entries[i], track) for i, track in tracks.items()} if judge else tracks


def _offer(entry: Entry, track: _Track, words: Block) -> _Track:
    state, outcome, cycle = track.state, track.outcome, 8 * _ROUND // entry.view.bits
    for start in range(
        -(track.offered % cycle), len(words), cycle
    ):  # of each round that the words reach into
        first, last = max(start + entry.start, 0), min(start + min(entry.stop, cycle), len(words))
        for at in range(first, last, _PIECE):
            piece = words[at : min(at + _PIECE, last)]
            piece = piece.view(word_type(entry.unit)) if entry.unit else piece
            state, outcome = feed(entry.test, state, piece), None
    return _Track(state, track.offered + len(words), outcome)


def _judge(entry: Entry, track: _Track) -> _Track:
    if track.outcome is not None or track.offered <= entry.start:
        return track
    found = entry.test.finish(track.state)
    kind, _, variant = entry.name.partition(", ")
    details = {"test": kind, "variant": variant, "bits": entry.view.label, **found.details}
    name = f"{entry.name} ({entry.view.label})"
    return track._replace(outcome=replace(found, name=name, details=details))

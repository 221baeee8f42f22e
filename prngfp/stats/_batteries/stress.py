"""The strong battery: tests on words, judged each time that the amount read has doubled."""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from toolz import groupby

from prngfp._core.fold import feed
from prngfp._core.generator import Generator, family_of
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.display import readable
from prngfp._support.parallel import check_executor, results
from prngfp._support.progress import progress
from prngfp.stats._batteries.plan import ROUND, Entry, plan
from prngfp.stats._batteries.stress_report import StressReport, amount
from prngfp.stats._batteries.supply import Shape, Supply, Words, draw_words, open_supply
from prngfp.stats._outcome import Outcome
from prngfp.stats._toolkit.words import word_type

_FIRST = 2**10  # bytes at the first judgement
_ENOUGH = 2**16  # bytes, below which an input that ends early does not pass
_MOST = 2**40
_BATCH = 2**22  # bytes that are read at a time
_SHARED_BATCH = 2**25  # the same with an executor, whose jobs should be few


class _Track(NamedTuple):
    """How far one test has come."""

    state: Any
    offered: int = 0  # words of its view, whether it read them or not
    outcome: Outcome | None = None  # None if it has read more since it was judged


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
        for n, outcomes in _judgements(supply, goals, deadline, executor, show):
            tested = n * shape.bits // 8
            enough = n == goals[-1] or tested >= _ENOUGH
            report = StressReport(
                "stress", outcomes, n, alpha, {}, (), tested, shape.bits, chances, enough
            )
            if report.failures:
                break
    cause = "Time ran out" if time.monotonic() >= deadline else "The input ended"
    cut_short = n < goals[-1] and not report.failures
    notes = [f"{cause} after {amount(tested)} of the {amount(size)} asked for."] * cut_short
    notes += [] if enough or report.failures else [f"A pass needs {amount(min(size, _ENOUGH))}."]
    proofs = dict.fromkeys(
        note for g in supply.generators[:8] for note in _proofs(g, goals[-1] // shape.streams)
    )
    return replace(report, notes=(*notes, *supply.notes, *proofs))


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
) -> Iterator[tuple[int, tuple[Outcome, ...]]]:
    """The words read and the outcomes so far, at each goal, and where input or time ends."""
    shape, entries = supply.shape, plan(supply.shape)
    tracks = [_Track(entry.test.initial) for entry in entries]
    jobs = list(groupby(lambda i: (entries[i].view, entries[i].unit), range(len(entries))).values())
    batch = (_BATCH if executor is None else _SHARED_BATCH) // max(shape.bits, 8) // 8 * 64
    n, ended = 0, False

    def has_time() -> bool:
        return time.monotonic() < deadline

    for goal in goals:
        while n < goal and not ended:
            show(n * shape.bits // 2**23, "MiB")
            wanted = min(goal - n, batch)
            drawn, words = draw_words(supply, wanted, has_time)
            n, ended, read_at = n + len(words), len(words) < wanted, time.monotonic()
            views = {
                view: view.of(drawn if view.raw else words) for view in {e.view for e in entries}
            }
            work = [
                partial(
                    _advance,
                    shape,
                    {i: tracks[i] for i in job},
                    views[entries[job[0]].view],
                    ended or n == goal,
                )
                for job in jobs
            ]
            for moved in results(work, executor):
                for i, track in moved.items():
                    tracks[i] = track
            if n * shape.bits <= 8 * _ENOUGH:  # the first steps go on compiling, not on testing
                deadline += time.monotonic() - read_at
        yield n, tuple(t.outcome for t in tracks if t.outcome is not None and t.outcome.conclusive)
        if ended:
            return


def _advance(
    shape: Shape, tracks: dict[int, _Track], words: Block, judge: bool
) -> dict[int, _Track]:
    """Some tests of one view, after more of its words. It runs wherever the executor puts it."""
    entries = plan(shape)
    piece = _BATCH // 8
    for start in range(0, len(words), piece):
        tracks = {
            i: _offer(entries[i], track, words[start : start + piece])
            for i, track in tracks.items()
        }
    return {i: _judge(entries[i], track) for i, track in tracks.items()} if judge else tracks


def _offer(entry: Entry, track: _Track, words: Block) -> _Track:
    at = track.offered % (ROUND * 8 // entry.view.bits // 64 * 64)
    share = words[max(entry.start - at, 0) : int(min(max(entry.stop - at, 0), len(words)))]
    if not len(share):
        return track._replace(offered=track.offered + len(words))
    share = share.view(word_type(entry.unit)) if entry.unit else share
    return _Track(feed(entry.test, track.state, share), track.offered + len(words))


def _judge(entry: Entry, track: _Track) -> _Track:
    if track.outcome is not None or track.offered <= entry.start:
        return track
    found = entry.test.finish(track.state)
    details = {"test": found.name, "bits": entry.view.label, **found.details}
    name = f"{entry.name} ({entry.view.label})"
    return track._replace(outcome=replace(found, name=name, details=details))


def _proofs(g: Generator, needed: int) -> Iterator[str]:
    """What is known of a generator without any sample."""
    if period := family_of(g).period:
        with suppress(ValueError):  # a modulus too hard to factor
            length = period(g.state)[1]
            verdict = f", less than the {needed:,} words asked for" if length < needed else ""
            yield f"Proved: the period is {readable(length, 20)}{verdict}."

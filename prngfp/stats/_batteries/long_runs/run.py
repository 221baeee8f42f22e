"""One run of the strong battery: it merges the parts of a source in order, and judges them."""

import math
from collections.abc import Callable, Generator
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from prngfp._support.progress import progress
from prngfp.stats._batteries.long_runs.reading import INPUT_ENDED, Part, Watch, read_rounds
from prngfp.stats._batteries.long_runs.resuming import late_tests, resume
from prngfp.stats._batteries.long_runs.saved import save
from prngfp.stats._batteries.long_runs.stretches import (
    Workers,
    identity,
    source_for_workers,
    stretch_length,
    stretches,
)
from prngfp.stats._batteries.long_runs.threads import Spread, threads_for
from prngfp.stats._batteries.long_runs.totals import NOTHING, ROUND, Rounds, add, judge, settle
from prngfp.stats._batteries.stress_report import StressReport, cut_short
from prngfp.stats._batteries.supply import Supply
from prngfp.stats._outcome import Outcome
from prngfp.stats._toolkit.findings import Finding

MIN_SIZE, MAX_SIZE = 2**10, 2**50  # bytes


@dataclass(frozen=True)
class Run:
    size: int
    alpha: float = 0.001
    seconds: float = math.inf
    executor: Executor | None = None
    threads: int | None = None  # for what is read in this process
    file: Path | None = None  # in which it is saved after each round, and from which it goes on
    round_size: int = ROUND


def goals_of(size: int, rounds: Rounds) -> list[int]:
    """The numbers of words at which to judge. All but the last pack into whole 64-bit words."""
    bits = rounds.shape.bits
    last = max(8 * size // bits, 1)
    sizes = (MIN_SIZE << k for k in range(((size - 1) // MIN_SIZE).bit_length()))
    early = {n // rounds.size * rounds.words or -(-n // (8 * bits)) * 64 for n in sizes}
    return [*sorted(goal for goal in early if goal < last), last]


def tested(supply: Supply, run: Run) -> Generator[StressReport, None, None]:
    """What the tests find at each goal, or where the input or the time ends."""
    rounds = Rounds(supply.shape, run.round_size, checksum=run.file is not None)
    bits, goals = rounds.shape.bits, goals_of(run.size, rounds)
    entries = rounds.entries(goals[-1])
    blank = StressReport("stress", (), 0, run.alpha, bits=bits, _chances=len(goals) * len(entries))
    saved, rest = None, supply
    if run.file:
        saved, rest = resume(run.file, supply, rounds, run.size, blank.threshold)
    totals = whole_rounds = saved.totals if saved else NOTHING
    notes = late_tests(saved, goals[-1]) if saved else ()
    watch, ending = Watch(run.seconds), ""
    outcomes: dict[str, Outcome] = {}
    with (
        threads_for(run.executor, run.threads) as spread,
        closing(_parts(supply, rest, totals.words, goals, rounds, run, watch, spread)) as parts,
    ):
        for goal in [goal for goal in goals if goal >= totals.words]:
            with progress("stress", -(-run.size // 2**20)) as show:
                watch.show = partial(_show_mebibytes, show, bits)
                while totals.words < goal and not ending:
                    part, ending = next(parts)
                    totals = settle(add(whole_rounds, part), entries)
                    watch.show(totals.words)
                    if part.words and totals.words % rounds.words == 0:
                        whole_rounds = totals
                        if run.file and saved:
                            save(run.file, saved._replace(totals=totals))
            with watch.testing(totals.words * bits // 8):
                outcomes = judge(totals, entries, outcomes, spread)
            conclusive = tuple(x for x in outcomes.values() if x.conclusive)
            report = replace(blank, outcomes=conclusive, n=totals.words)
            if ending and not report.failures:
                starved = ending == INPUT_ENDED and not rounds.shape.is_binary and supply.generators
                report = _starved(report) if starved else cut_short(report, ending, run.size)
            yield replace(report, notes=(*report.notes, *notes))
            if ending:
                return
            if saved:
                least_p = min([saved.least_p, *(x.p_value for x in conclusive)])
                saved = saved._replace(least_p=least_p)


def _parts(
    supply: Supply,
    rest: Supply,
    start: int,
    goals: list[int],
    rounds: Rounds,
    run: Run,
    watch: Watch,
    spread: Spread,
) -> Generator[Part, None, None]:
    """From word `start`, where the `rest` of the supply stands. The first round is read here."""
    entries, each = rounds.entries(goals[-1]), rounds.words
    source = source_for_workers(supply, run.executor) if goals[-1] > each else None
    if source and run.executor and supply.reopen:
        # A long stretch would be lost whole when the run is killed, or its time ends.
        brief = run.file or run.seconds < math.inf
        length = each if brief else each * stretch_length(goals[-1] // each)
        spans = stretches(max(start, each), goals, length)
        head = identity(supply.reopen(0), rounds)
        with closing(Workers(run.executor, source, head, rounds, spans)) as workers:
            early = [goal for goal in goals if goal <= each]
            for part in read_rounds(rest, rounds, entries, start, early, watch, spread):
                yield part
                if part.totals.words >= each // 16:  # most flawed sources have failed by now
                    workers.start()
            start = max(start, each)
            for part in workers.parts(watch):
                yield part
                start += part.totals.words
        rest = supply.reopen(start // each * rounds.integers)  # in case the workers have failed
    yield from read_rounds(rest, rounds, entries, start, goals, watch, spread)


def _show_mebibytes(show: Callable[[int, str], None], bits: int, words: int) -> None:
    show(words * bits // 2**23, "MiB")


def _starved(report: StressReport) -> StressReport:
    """A generator never ends, so it ran short of words because its integers were rejected."""
    meaning = "Far too many integers lie at the top of their range, so the values are not uniform."
    details = {"test": "rejections", "variant": "", "bits": "the integers", "where": "too many"}
    found = Finding(0.0, 0.0, 1.0)
    failure = Outcome("rejections", 0.0, 0.0, report.n, details, meaning, "", True, found)
    return replace(report, outcomes=(*report.outcomes, failure))

"""Whether an early failure is the fault of the seeding, and not of the generator."""

from contextlib import closing, suppress

from prngfp.stats._batteries.long_runs.reading import Watch
from prngfp.stats._batteries.long_runs.run import Run, tested
from prngfp.stats._batteries.stress_report import ENOUGH, StressReport, blame_seeding
from prngfp.stats._batteries.supply import Supply, draw_words, open_supply

_EARLY = 2**20  # bytes. A failure within so many is retested, after as many more are skipped
_SECONDS = 10  # that a slow source may keep its verdict waiting


def with_diagnosis(report: StressReport, supply: Supply, run: Run) -> StressReport:
    """A failed report, which blames the seeding if the failure came early and later words pass."""
    left = run.size - report.size
    skip = min(_EARLY, left // 2)
    size = min(max(8 * report.size, ENOUGH), left - skip)
    proved = any(outcome.details.get("proved") for outcome in report.failures)
    if proved or report.size > _EARLY or size < max(4 * report.size, 2**12):
        return report
    dropped = report.n + 8 * skip // report.bits
    # Copies of known generators are read, so that a stream stays where it failed.
    known = len(supply.generators) == supply.shape.streams
    watch = Watch(min(run.seconds, _SECONDS))
    with suppress(Exception):  # whatever is wrong with later input, the failure stands
        rest = open_supply(supply.generators, None) if known else supply
        draw_words(rest, dropped if known else dropped - report.n, watch.has_time)
        if watch.has_time() and _passes(rest, Run(size, run.alpha, watch.left())):
            return blame_seeding(report, size, dropped)
    return report


def _passes(supply: Supply, run: Run) -> bool:
    """Whether all of the run is read, with no failure."""
    with closing(tested(supply, run)) as reports:
        for report in reports:
            if report.failures:
                return False
    return report.n >= 8 * run.size // report.bits

"""Going on from a saved run, once its source is known to be the same."""

from pathlib import Path

from toolz import dissoc

from prngfp._support.progress import progress
from prngfp.stats._batteries.long_runs.fingerprint import fingerprint, looked_into
from prngfp.stats._batteries.long_runs.reading import Watch, read_rounds
from prngfp.stats._batteries.long_runs.saved import SavedRun, load, refusal, save
from prngfp.stats._batteries.long_runs.threads import threads_for
from prngfp.stats._batteries.long_runs.totals import NOTHING, Rounds, Totals
from prngfp.stats._batteries.stress_report import amount
from prngfp.stats._batteries.supply import Supply, can_skip

_FAR = 2**50  # integers


def resume(
    path: Path, supply: Supply, rounds: Rounds, size: int, threshold: float
) -> tuple[SavedRun, Supply]:
    """The run in the file, or a new one, and the supply at the place that the run has reached."""
    jumps = len(supply.generators) == supply.shape.streams and can_skip(supply)
    far = fingerprint(supply.reopen(_FAR)) if jumps and supply.reopen else None
    head, supply = looked_into(supply)
    run = load(path) or SavedRun(rounds, size, head, far, NOTHING, {}, {}, 1.0)
    words, bits = run.totals.words, rounds.shape.bits
    if (run.rounds, run.head) != (rounds, head) or (far and run.far and far != run.far):
        raise refusal(path, "is the run of another source, or of this one read in another way")
    if words > 8 * size // bits:
        raise refusal(path, f"has already tested {amount(words * bits // 8)}, more than is asked")
    if run.least_p < threshold:
        raise refusal(path, "went past a doubling that would fail with this size and alpha")
    if words and far and run.far and supply.reopen:
        supply = supply.reopen(words // rounds.words * rounds.integers)
    elif words:
        _read_again(path, supply, rounds, run.totals)
    save(path, run := _with_todays_tests(run)._replace(size=size))
    return run, supply


def _with_todays_tests(run: SavedRun) -> SavedRun:
    """A test that is new, or whose settings are, joins where the run stands."""
    settings, totals = run.rounds.settings(), run.totals
    new = [name for name in settings if settings[name] != run.settings.get(name)]
    summaries, kept = dissoc(totals.summaries, *new), dissoc(totals.kept, *new)
    return run._replace(
        totals=totals._replace(summaries=summaries, kept=kept),
        since=run.since | dict.fromkeys(new, totals.words),
        settings=run.settings | settings,
    )


def _read_again(path: Path, supply: Supply, rounds: Rounds, saved: Totals) -> None:
    """Read what the run has tested, to check that it is unchanged."""
    words = checksum = 0
    with progress("resuming", saved.words // rounds.words) as show, threads_for(None) as spread:
        for part in read_rounds(supply, rounds, {}, 0, [saved.words], Watch(), spread):
            words += part.totals.words
            checksum += part.totals.checksum
            show(words // rounds.words, "GiB")
    if words < saved.words:
        sizes = (amount(n * rounds.shape.bits // 8) for n in (saved.words, words))
        raise refusal(path, "has tested {}, and the source gave only {}".format(*sizes))
    if (checksum - saved.checksum) % 2**64:
        raise refusal(path, "is the run of another source: the words that it tested have changed")


def late_tests(run: SavedRun, words: int) -> tuple[str, ...]:
    """A note on the tests that a later release has added to a run of so many words."""
    rounds = run.rounds
    due = {name: entry.rounds.start * rounds.words for name, entry in rounds.entries(words).items()}
    if not (late := [run.since[name] for name in due if run.since[name] > due[name]]):
        return ()
    missed = amount(max(late) * rounds.shape.bits // 8)
    return (f"{len(late)} tests are newer than the saved run, and missed up to {missed} of it.",)

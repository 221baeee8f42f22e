"""What theory adds to the verdict of `stress`."""

from dataclasses import replace
from typing import NamedTuple

from toolz import concat, unique

from prngfp._core.generator import Generator
from prngfp.stats._batteries.stress_report import StressReport
from prngfp.stats._outcome import Outcome
from prngfp.stats._toolkit.findings import Finding
from prngfp.theory._repeats import Repeat, proved_repeats
from prngfp.theory._structure import find_structure

_MARGIN = 1024  # a run so many times as long as the one tested must not repeat
_PROVED = 4  # of interleaved generators, only the first few get proofs, which take time


class Proofs(NamedTuple):
    repeats: list[Repeat]
    notes: list[str]


def proofs_of(generators: list[Generator]) -> Proofs:
    generators = generators[:_PROVED]
    repeats = list(concat(map(proved_repeats, generators)))
    consequences = concat(find_structure(g, patient=False).consequences for g in generators)
    # A line that only advises running this battery is of no use here.
    useful = (line for line in consequences if "stats.stress" not in line)
    return Proofs(repeats, list(unique([*(repeat.why for repeat in repeats), *useful])))


def with_proofs(report: StressReport, proofs: Proofs, streams: int) -> StressReport:
    """The report, which fails if a run 1,024 times as long is proved to repeat."""
    soon = [repeat for repeat in proofs.repeats if streams * repeat.within < _MARGIN * report.n]
    outcomes = (*report.outcomes, *(_failure(repeat, report.n) for repeat in soon[:1]))
    notes = (*report.notes, *(f"Theory: {note}" for note in proofs.notes))
    return replace(report, outcomes=outcomes, notes=notes)


def _failure(repeat: Repeat, n: int) -> Outcome:
    whole = repeat.bit is None
    meaning = (
        f"{'The output' if whole else 'One bit of the output'} is proved to repeat in a run "
        f"{_MARGIN:,} times as long as this one, so a longer simulation would reuse it."
    )
    details = {
        "test": "period",
        "variant": "",
        "bits": "all bits" if whole else f"bit {repeat.bit}",
        "where": repeat.why.lower().rstrip("."),
        "proved": True,
    }
    return Outcome("period", 0.0, 0.0, n, details, meaning, "", True, Finding(0.0, 0.0, 1.0))

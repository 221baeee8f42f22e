"""The verdict of `stress`."""

import math
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any

from toolz import groupby, unique

from prngfp._support.display import Alert, Table
from prngfp.stats._batteries.report import Report
from prngfp.stats._outcome import Outcome

ENOUGH = 2**16  # bytes, below which an input that ends early does not pass
_MANY_SEEDS = 256  # streams, whose first words are enough to judge a seeding
# What escapes a run of under so many bytes, among published generators.
_ESCAPES = {
    2**19: "the Mersenne Twister's XOR rule",
    2**25: "lagged Fibonacci generators with long lags",
    2**30: "some counters behind weak mixers",
    math.inf: "faint biases that take terabytes to show",
}
_UNITS = ("bytes", "KiB", "MiB", "GiB", "TiB", "PiB")


def amount(size: int) -> str:
    """A number of bytes as people write it.

    >>> amount(1000), amount(2**20 - 3), amount(3 * 2**29)
    ('1000 bytes', '1 MiB', '1.5 GiB')
    """
    power = max((size + size // 1024).bit_length() - 1, 0) // 10  # 1023.9 KiB is 1 MiB
    return f"{size / 1024**power:.{3 if size < 999 * 1024**power else 4}g} {_UNITS[power]}"


@dataclass(frozen=True, repr=False)
class StressReport(Report):
    """What `stress` returns: the outcomes after `n` words of `bits` bits, which make `size` bytes.

    Its threshold shares `alpha` among every test at every size. Each p-value already allows for a
    fit that is too good, so only small ones fail.
    """

    bits: int = 0
    _chances: int = 1  # the number of tests times the number of sizes
    _enough: bool = True  # whether enough was read for a pass
    _seeding: bool = False  # whether the first words failed and later ones passed

    @property
    def size(self) -> int:
        return self.n * self.bits // 8

    @property
    def threshold(self) -> float:
        return self.alpha / self._chances

    def _fault(self, outcome: Outcome) -> str:
        return outcome.meaning if outcome.p_value < self.threshold else ""

    @property
    def passed(self) -> bool:
        """Whether enough was tested and no test failed."""
        return self._enough and super().passed

    @property
    def summary(self) -> str:
        """The verdict in a few words, such as "fails at 256 KiB: linear complexity"."""
        if self.passed:
            return f"passes {len(self.outcomes)} tests on {amount(self.size)}"
        if not self.failures:
            return "too few values to judge"
        worst, *others = map(_kind, self._worst_of_each_kind())
        more = f" and {len(others)} more" * bool(others)
        return f"fails at {amount(self.size)}: {worst}{more}" + ", from its seeding" * self._seeding

    def _worst_of_each_kind(self) -> list[Outcome]:
        """The least p-value of each kind of test: of the failures if any, or else of all."""
        ranked = sorted(self.failures or self.outcomes, key=attrgetter("p_value"))
        return list(unique(ranked, key=lambda outcome: outcome.details["test"]))

    @property
    def rows(self) -> list[dict[str, Any]]:
        """A flat dict for each test, with its kind, bits and extreme, and whether it is a proof."""
        return [
            row
            | {key: outcome.details.get(key, "") for key in ("test", "bits", "where")}
            | {"proved": "proved" in outcome.details}
            for row, outcome in zip(super().rows, self.outcomes, strict=True)
        ]

    def to_dict(self) -> dict[str, Any]:
        """The whole verdict as plain data."""
        return super().to_dict() | {"size": self.size, "bits": self.bits}

    def _table(self) -> Table:
        title = f"stress on {self.n:,} words of {self.bits} bits: {self.summary}"
        worst = self._worst_of_each_kind()
        rule = [f"A test fails when its p-value is below {self.threshold:.2g}."] * bool(worst)
        if not self.failures:
            kinds = groupby(lambda outcome: outcome.details["test"], self.outcomes)
            rows = [(k, len(of), min(x.p_value for x in of)) for k, of in sorted(kinds.items())]
            return Table(("test", "variants", "least p-value"), rows, title, [*rule, *self.notes])
        cells = [(Alert(_kind(x)), x.details["bits"], x.p_value, _evidence(x)) for x in worst]
        meanings = [f"{x.name[0].upper()}{x.details['test'][1:]}: {x.meaning}" for x in worst]
        columns = ("failed", "on", "p-value", "evidence")
        return Table(columns, cells, title, [*meanings, *rule, *self.notes])


def _kind(outcome: Outcome) -> str:
    return f"{outcome.details['test']}{' (proved)' * ('proved' in outcome.details)}"


def _evidence(outcome: Outcome) -> str:
    details = outcome.details
    variant = details["variant"]
    if "expected" in details:
        found = f"{details['count']:,} repeats where {details['expected']:,.4g} are expected"
    else:
        found = details["where"] + ", too even" * details.get("too_even", False)
    return f"{variant}: {found}" if variant and "complexity" not in details else found


def cut_short(report: StressReport, ending: str, size: int) -> StressReport:
    """The report, with no failure, of a run that ended before the `size` asked for."""
    note = f"{ending} after {amount(report.size)} of the {amount(size)} asked for."
    if report.size >= (needed := min(size, ENOUGH)):
        return replace(report, notes=(note,))
    return replace(report, notes=(f"{note} A pass needs {amount(needed)}.",), _enough=False)


def blame_seeding(report: StressReport, passed: int, dropped: int) -> StressReport:
    """The failed report of a source that `passed` so many bytes, after `dropped` words."""
    note = (
        f"The first {amount(report.size)} failed, but {amount(passed)} that came later passed. So "
        "the seeding is at fault, unless this was a false alarm. Seed it better, or discard the "
        f"first {dropped:,} words, and test again."
    )
    return replace(report, notes=(note, *report.notes), _seeding=True)


def with_limits(report: StressReport, streams: int) -> StressReport:
    """The report, and if it is a pass, what that leaves open."""
    if not report.passed:
        return report
    lattices = [x for x in report.outcomes if x.note and "log2_points" in x.details]
    lattices.sort(key=lambda outcome: outcome.details["log2_points"])
    few_seeds = (
        f"{streams} streams can show a lasting relation between seeds. One in only their first "
        f"words needs {_MANY_SEEDS} seeds or more."
    )
    escapes = (
        f"Known to escape {amount(report.size)}: an unproved period of over {report.n:,} words, "
        f"and {next(what for size, what in _ESCAPES.items() if report.size * 1.01 < size)}."
    )
    notes = [*(x.note for x in lattices[:1]), *[few_seeds] * (1 < streams < _MANY_SEEDS), escapes]
    return replace(report, notes=(*report.notes, *notes))

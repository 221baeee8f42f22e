"""The result of a study, as figures, as a table and in words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any

from toolz import dissoc, groupby, valmap

from prngfp._core.generator import Generator, family_of
from prngfp._support.display import Figure, Table, Tabular, readable
from prngfp.stats import Report
from prngfp.study._p_values import smallest_p_value
from prngfp.study._student import FEW_CARRY, mean_of, spread_doubt
from prngfp.study._usage import Usage, usage_notes
from prngfp.study._wording import (
    DREW_ONE,
    could_be_missed,
    drew_nothing,
    fixed,
    in_doubt,
    may_miss,
    names_and_verb,
)
from prngfp.theory import Period


@dataclass(frozen=True, repr=False)
class Row(Tabular):
    """What a study found about one generator.

    Unless the exact answer was given, the first is the baseline, and has p-values of 1.
    """

    name: str
    generator: Generator
    period: Period | None  # None if it is too far to walk or too hard to factor
    merit: float | None  # the worst in dimensions 2 to 8; None if the spectral test does not apply
    battery: Report
    values: tuple[float, ...]  # one for each replication
    mean: float
    interval: tuple[float, float]  # for the mean
    gap: float | None  # mean / optimum - 1
    p_value: float  # against the baseline, corrected for the number of comparisons
    raw_p_value: float
    differs: bool
    spacing: int  # integers between the starts of replications
    reads: int  # the most integers that one replication drew
    overlaps: bool
    detectable: float | None = None  # the shift of the mean that is found four times in five
    doubt: str = ""  # why `differs` cannot be trusted, if it cannot

    @property
    def lengths(self) -> tuple[float, ...]:
        """`values`, which for a colony are the lengths of the best tours."""
        return self.values

    @property
    def best(self) -> float:
        """The smallest value."""
        return min(self.values)

    def to_dict(self) -> dict[str, Any]:
        """Plain data. The period is text, because 2**19937 - 1 suits neither JSON nor pandas."""
        plain = ("best", "gap", "p_value", "raw_p_value", "differs", "doubt", "overlaps", "reads")
        return {
            "name": self.name,
            "generator": repr(self.generator),
            "period": self.period and readable(self.period.length),
            "merit": self.merit,
            "battery": self.battery.summary,
            "battery_passed": self.battery.passed,
            "mean": self.mean,
            "low": self.interval[0],
            "high": self.interval[1],
            **{name: getattr(self, name) for name in plain},
            "detectable": None if self.detectable == inf else self.detectable,
            "values": list(self.values),
        }

    def _table(self) -> Table:
        figures = dissoc(self.to_dict(), "values")
        texts = valmap(lambda x: f"{x:.6g}" if type(x) in (int, float) else x, figures)
        return Table(("field", "value"), list(texts.items()))


@dataclass(frozen=True, repr=False)
class Study(Tabular):
    """A comparison of generators: `rows` maps each name to its `Row`, in the order given."""

    subject: str
    quantity: str  # what each replication gave
    rows: dict[str, Row] = field(hash=False)
    replications: int
    confidence: float
    significance: float
    optimum: float | None
    _unrounded: bool = False  # the values are sums of distances that were not rounded
    exact: float | None = None  # the known answer that every row was judged against
    _usages: dict[str, Usage] = field(default_factory=dict, hash=False)

    @property
    def conclusion(self) -> str:
        """What the figures show, in plain words, one finding to a line."""
        return "\n".join(self._findings())

    @property
    def notes(self) -> tuple[str, ...]:
        """Reasons for caution, such as a period too short for disjoint replications."""
        return (*usage_notes(self._usages), *self._cautions())

    def to_dict(self) -> dict[str, Any]:
        """Plain data, whose `"rows"` suit `pandas.DataFrame`."""
        names = ("subject", "replications", "confidence", "significance", "optimum", "exact")
        rows = [row.to_dict() for row in self.rows.values()]
        words = {"conclusion": self.conclusion, "notes": list(self.notes)}
        return {**{name: getattr(self, name) for name in names}, **words, "rows": rows}

    def _findings(self) -> Iterator[str]:
        baseline, *others = rows = list(self.rows.values())
        if unused := [row.name for row in rows if not row.reads]:
            yield drew_nothing(unused)
        elif all(row.reads <= family_of(row.generator).width for row in rows):
            yield DREW_ONE
        if self.exact is None and not baseline.battery.passed:
            yield f"The baseline, {baseline.name}, itself fails the battery."
        if self.exact is None and not others:
            yield f"There is no other generator to compare with {baseline.name}."
        yield from (self._difference(row) for row in rows if row.differs)
        if all(row.differs for row in rows):
            yield "No generator gets it right, so the model or the exact answer may be at fault."
        alike = [row for row in (others if self.exact is None else rows) if not row.differs]
        groups = groupby(lambda row: row.battery.passed, alike)
        yield from (self._agreement(groups[passed], passed) for passed in sorted(groups))
        if alike:
            size = max(row.detectable or inf for row in alike)
            if self.exact is None:
                yield could_be_missed("A change", size, baseline.mean)
            else:
                yield could_be_missed("An error", size, self.exact)

    def _difference(self, row: Row) -> str:
        if self.exact is None:
            claim = "may change the result" if row.doubt else "changes the result"
            evidence = self._change(row, next(iter(self.rows.values())))
        else:
            claim = "may get the wrong answer" if row.doubt else "gets the wrong answer"
            evidence = _miss(row, self.exact)
        if row.overlaps and not row.doubt:
            evidence += ", more than the overlap of its replications can explain"
        return f"{row.name} {claim}{in_doubt(row.doubt)}: {evidence}."

    def _agreement(self, rows: Sequence[Row], passed: bool) -> str:
        if self.exact is None:
            shown = f"show no change from {next(iter(self.rows))}"
        else:
            shown = f"agree with the exact answer, {self.exact:.10g}"
        doubts = groupby(lambda row: row.doubt, rows)
        caveats = (
            in_doubt(doubt, [row.name for row in some] if len(doubts) > 1 else [])
            for doubt, some in doubts.items()
        )
        verbs, joint = (("passes", "pass"), "and") if passed else (("fails", "fail"), "yet")
        battery = "the battery of quick tests" if passed else "the battery"  # a pass says little
        return (
            f"{names_and_verb([row.name for row in rows], *verbs)} {battery}, {joint} "
            f"{self.replications:,} replications {shown}{''.join(caveats)}."
        )

    def _change(self, row: Row, baseline: Row) -> str:
        shift = row.mean - baseline.mean
        relative = baseline.interval[0] > 0 and abs(shift) >= 0.001 * baseline.mean
        size = f"{abs(shift) / baseline.mean:.1%}" if relative else f"{abs(shift):.3g}"
        side = "above" if shift > 0 else "below"
        return f"its mean {self.quantity} is {size} {side} that of {baseline.name}"

    def _cautions(self) -> Iterator[str]:
        n, comparisons = self.replications, len(self.rows) - 1
        if self.exact is None and smallest_p_value(n, comparisons) >= self.significance:
            yield f"{n} replications are too few: even a large change can go unshown."
        skewed = [row.name for row in self.rows.values() if spread_doubt(row.values) == FEW_CARRY]
        if skewed and self.quantity != "length":  # for tours, only the ranks are judged
            yield may_miss("mean", skewed, FEW_CARRY)
        optimum, best = self.optimum, min(row.best for row in self.rows.values())
        if optimum and best < optimum * (1 - 1e-9):
            yield f"A tour of {best:.10g} was found, so {optimum:.10g} is not the optimum."
        elif optimum and optimum.is_integer() and self._unrounded and best > optimum:
            yield (
                f"These distances are not rounded. If the optimum {optimum:.10g} is for rounded "
                "ones, as TSPLIB's are, the gaps are slightly off."
            )

    def _cells(self, row: Row, error: float) -> dict[str, object]:
        battery, is_baseline = row.battery, self.exact is None and row.name == next(iter(self.rows))
        failed = f"fails {len(battery.failures)}/{len(battery.outcomes)}"
        cells = {
            "generator": row.name,
            "period": row.period and Figure(readable(row.period.length, digits=20)),
            "merit": None if row.merit is None else Figure(f"{row.merit:.3f}"),
            "battery": "passes" if battery.passed else failed,
            "mean": fixed(row.mean, error),
            f"{100 * self.confidence:g}% +/-": fixed(row.interval[1] - row.mean, error),
            "best" if self.quantity == "length" else "least": fixed(row.best, error),
        }
        gap = {} if row.gap is None else {"gap": Figure(f"{row.gap:.1%}")}
        p_value = None if is_baseline else Figure(f"{row.p_value:.2g}")
        differs = "in doubt" if row.differs and row.doubt else row.differs
        return cells | gap | {"p-value": p_value, "differs": None if is_baseline else differs}

    def _table(self) -> Table:
        rows = self.rows.values()
        error = min(filter(None, (row.interval[1] - row.mean for row in rows)), default=0.0)
        cells = [self._cells(row, error) for row in rows]
        title = f"{self.subject}: {self.replications:,} replications of each generator"
        notes = ["", *self._findings(), *self.notes]
        return Table(list(cells[0]), [list(line.values()) for line in cells], title, notes)


def _miss(row: Row, exact: float) -> str:
    error, side = mean_of(row.values).error, "above" if row.mean > exact else "below"
    errors = abs(row.mean - exact) / error if error else inf
    distance = f"{errors:.1f} standard errors " if errors < 1000 else ""
    return f"its mean, {fixed(row.mean, error)}, is {distance}{side} the exact {exact:.10g}"


def with_optimum(study: Study, optimum: float, metric: str | None) -> Study:
    rows = valmap(lambda row: replace(row, gap=row.mean / optimum - 1), study.rows)
    return replace(study, rows=rows, optimum=optimum, _unrounded=metric == "euclidean")

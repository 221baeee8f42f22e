"""The result of a study, as figures, as a table and in words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import floor, inf, log10
from typing import Any

from more_itertools import partition
from toolz import dissoc, valmap

from prngfp._core.generator import Generator
from prngfp._support.display import Figure, Table, Tabular, readable
from prngfp.stats import Report
from prngfp.study._p_values import smallest_p_value
from prngfp.theory import Period


@dataclass(frozen=True, repr=False)
class Row(Tabular):
    """What a study found about one generator. The first one is the baseline, with p-values of 1."""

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
        plain = ("best", "gap", "p_value", "raw_p_value", "differs", "overlaps", "reads")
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
            "values": list(self.values),
        }

    def _table(self) -> Table:
        figures = dissoc(self.to_dict(), "values")
        texts = valmap(lambda x: f"{x:.6g}" if type(x) in (int, float) else x, figures)
        return Table(("field", "value"), list(texts.items()))


def _subject(rows: Sequence[Row], singular: str, plural: str) -> str:
    *others, last = (row.name for row in rows)
    return f"{', '.join(others)} and {last} {plural}" if others else f"{last} {singular}"


def _fixed(value: float, error: float) -> Figure:
    """`value` to the decimal place at which `error` has two digits."""
    places = 1 - floor(log10(error)) if 0 < error < inf else 99
    return Figure(f"{value:.{max(places, 0)}f}" if -9 <= places <= 9 else f"{value:.6g}")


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

    @property
    def conclusion(self) -> str:
        """What the figures show, in plain words, one finding to a line."""
        return "\n".join(self._findings())

    @property
    def notes(self) -> tuple[str, ...]:
        """Reasons for caution, such as a period too short for disjoint replications."""
        return (*self._overlaps(), *self._cautions())

    def to_dict(self) -> dict[str, Any]:
        """Plain data, whose `"rows"` suit `pandas.DataFrame`."""
        names = ("subject", "replications", "confidence", "significance", "optimum", "conclusion")
        rows = [row.to_dict() for row in self.rows.values()]
        return {**{n: getattr(self, n) for n in names}, "notes": list(self.notes), "rows": rows}

    def _findings(self) -> Iterator[str]:
        baseline, *others = self.rows.values()
        if not baseline.battery.passed:
            yield f"The baseline, {baseline.name}, itself fails the battery."
        if not others:
            yield f"There is no other generator to compare with {baseline.name}."
        for row in (row for row in others if row.differs):
            yield f"{row.name} changes the result: {self._change(row, baseline)}."
        for passed, verbs, joint in [
            (False, ("fails", "fail"), "yet"),
            (True, ("passes", "pass"), "and"),
        ]:
            if alike := [r for r in others if not r.differs and r.battery.passed == passed]:
                yield (
                    f"{_subject(alike, *verbs)} the battery, {joint} {self.replications:,} "
                    f"replications show no change from {baseline.name}."
                )

    def _change(self, row: Row, baseline: Row) -> str:
        shift = row.mean - baseline.mean
        relative = baseline.interval[0] > 0 and abs(shift) >= 0.001 * baseline.mean
        size = f"{abs(shift) / baseline.mean:.1%}" if relative else f"{abs(shift):.3g}"
        side = "above" if shift > 0 else "below"
        return f"its mean {self.quantity} is {size} {side} that of {baseline.name}"

    def _overlaps(self) -> Iterator[str]:
        def is_cramped(row: Row) -> bool:
            period, needed = row.period, row.reads * (self.replications + 1)
            return period is not None and needed > period.tail + period.length

        roomy, cramped = partition(is_cramped, (row for row in self.rows.values() if row.overlaps))
        if short := list(cramped):
            yield (
                f"{_subject(short, 'has', 'have')} too short a period for disjoint replications: "
                "they overlap, so are not independent."
            )
        for row in roomy:
            yield (
                f"The replications of {row.name} overlap: they start {row.spacing:,} integers "
                f"apart and draw up to {row.reads:,}. Pass spacing={row.reads} to part them."
            )

    def _cautions(self) -> Iterator[str]:
        if smallest_p_value(n := self.replications, len(self.rows) - 1) >= self.significance:
            yield f"{n} replications are too few: even a large change can go unshown."
        optimum, best = self.optimum, min(row.best for row in self.rows.values())
        if optimum and best < optimum * (1 - 1e-9):
            yield f"A tour of {best:.10g} was found, so {optimum:.10g} is not the optimum."
        elif optimum and optimum.is_integer() and self._unrounded and best > optimum:
            yield (
                f"These distances are not rounded. If the optimum {optimum:.10g} is for rounded "
                "ones, as TSPLIB's are, the gaps are slightly off."
            )

    def _cells(self, row: Row, error: float) -> dict[str, object]:
        battery, is_baseline = row.battery, row.name == next(iter(self.rows))
        failed = f"fails {len(battery.failures)}/{len(battery.outcomes)}"
        cells = {
            "generator": row.name,
            "period": row.period and Figure(readable(row.period.length, digits=20)),
            "merit": None if row.merit is None else Figure(f"{row.merit:.3f}"),
            "battery": "passes" if battery.passed else failed,
            "mean": _fixed(row.mean, error),
            f"{100 * self.confidence:g}% +/-": _fixed(row.interval[1] - row.mean, error),
            "best" if self.quantity == "length" else "least": _fixed(row.best, error),
        }
        gap = {} if row.gap is None else {"gap": Figure(f"{row.gap:.1%}")}
        p_value = None if is_baseline else Figure(f"{row.p_value:.2g}")
        return cells | gap | {"p-value": p_value, "differs": None if is_baseline else row.differs}

    def _table(self) -> Table:
        rows = self.rows.values()
        error = min(filter(None, (row.interval[1] - row.mean for row in rows)), default=0.0)
        cells = [self._cells(row, error) for row in rows]
        title = f"{self.subject}: {self.replications:,} replications of each generator"
        notes = ["", *self._findings(), *self.notes]
        return Table(list(cells[0]), [list(line.values()) for line in cells], title, notes)


def with_optimum(study: Study, optimum: float, metric: str | None) -> Study:
    rows = valmap(lambda row: replace(row, gap=row.mean / optimum - 1), study.rows)
    return replace(study, rows=rows, optimum=optimum, _unrounded=metric == "euclidean")

"""Comparing designs of one system on common random numbers."""

import math
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from operator import sub
from typing import Any

from toolz import dissoc

from prngfp._core.generator import Generator, family_of
from prngfp._support import checks
from prngfp._support.display import Figure, Table, Tabular
from prngfp._support.parallel import check_executor
from prngfp.study._replications import MAX_REPLICATIONS, Model, check_names, run_all
from prngfp.study._starts import find_starts
from prngfp.study._student import detectable, interval, mean_of, p_value
from prngfp.study._usage import Usage, doubt_of, joint_draws, usage_notes, usage_of
from prngfp.study._wording import could_be_missed, drew_nothing, fixed, in_doubt, percentage

_FEW_REPLICATIONS = 10
_LITTLE_SAVED = 0.25


def compare_designs(
    designs: Mapping[str, Model],
    g: Generator,
    replications: int = 30,
    executor: Executor | None = None,
    *,
    confidence: float = 0.95,
    spacing: int | None = None,
) -> "DesignStudy":
    """Run each `design(generator) -> float`, and compare each with the first.

    Replication k gives every design the same substream of `g`, so luck cancels in their
    differences. A design `differs` when the interval for its difference leaves out zero. Those
    intervals are widened, by Bonferroni's correction, so that all hold together at `confidence`.

    >>> import prngfp as pf
    >>> def best_of(n):
    ...     return lambda g: max(pf.take(n)(pf.uniforms(g)))
    >>> study = compare_designs({"two": best_of(2), "five": best_of(5)}, pf.pcg64(1))
    >>> study.rows["five"].differs, study.rows["five"].difference > 0
    (True, True)

    See also: `prngfp.split`, which keeps designs in step, and `prngfp.plot.designs`.
    """
    check_names("designs", designs, "functions of a generator", '{"now": f, "new": h}')
    for name, design in designs.items():
        checks.function(f"designs[{name!r}]", design)
    family_of(g)
    replications = checks.integer("replications", replications, 2, MAX_REPLICATIONS)
    check_executor(executor)
    confidence = checks.level("confidence", confidence)

    plan = find_starts(g, replications, spacing)
    runs, _ = run_all(
        {name: (f, plan.generators) for name, f in designs.items()},
        {},
        executor,
        "A design receives a generator of prngfp, g. Draw from pf.uniforms(g), pf.as_numpy(g) or "
        "pf.as_random(g).",
    )
    baseline, comparisons = next(iter(runs.values())).values, max(len(runs) - 1, 1)
    rows = {
        name: _row(name, run.values, baseline, confidence, comparisons)
        for name, run in runs.items()
    }
    draws = [joint_draws(each) for each in zip(*(run.draws for run in runs.values()), strict=True)]
    return DesignStudy(g, rows, replications, confidence, usage_of(plan, draws))


def _row(
    name: str,
    values: tuple[float, ...],
    baseline: Sequence[float],
    confidence: float,
    comparisons: int,
) -> "DesignRow":
    mean, difference = mean_of(values), mean_of(list(map(sub, values, baseline)))
    significance = (1 - confidence) / comparisons
    low, high = interval(difference, 1 - significance)
    unpaired = math.hypot(mean.error, mean_of(baseline).error)
    is_baseline = values is baseline
    return DesignRow(
        name=name,
        values=values,
        mean=mean.value,
        interval=interval(mean, confidence),
        difference=difference.value,
        difference_interval=(low, high),
        p_value=min(comparisons * p_value(difference, 0), 1.0),
        differs=not low <= 0 <= high,
        detectable=None if is_baseline else detectable(difference, significance),
        variance_saved=(
            None if is_baseline or not unpaired else 1 - (difference.error / unpaired) ** 2
        ),
    )


@dataclass(frozen=True, repr=False)
class DesignRow(Tabular):
    """What a study found about one design. The first is the baseline, whose difference is 0."""

    name: str
    values: tuple[float, ...]  # one for each replication
    mean: float
    interval: tuple[float, float]  # for the mean
    difference: float  # its mean less the baseline's
    difference_interval: tuple[float, float]  # corrected for the number of comparisons
    p_value: float  # likewise
    differs: bool
    detectable: float | None  # the difference that this study finds four times in five
    variance_saved: float | None  # the share, against giving each design numbers of its own

    def to_dict(self) -> dict[str, Any]:
        """Plain data. `detectable` is None where it is unknown."""
        ends = ("low", "high", "difference_low", "difference_high")
        return {
            **dissoc(vars(self), "values", "interval", "difference_interval"),
            **dict(zip(ends, self.interval + self.difference_interval, strict=True)),
            "detectable": None if self.detectable == math.inf else self.detectable,
            "values": list(self.values),
        }

    def _table(self) -> Table:
        return Table(("field", "value"), list(dissoc(self.to_dict(), "values").items()))


@dataclass(frozen=True, repr=False)
class DesignStudy(Tabular):
    """A comparison of designs: `rows` maps each name to its `DesignRow`, in the order given."""

    generator: Generator
    rows: dict[str, DesignRow] = field(hash=False)
    replications: int
    confidence: float
    _usage: Usage

    @property
    def doubt(self) -> str:
        """Why the intervals cannot be trusted, such as "replications overlap", or else nothing."""
        return doubt_of([self._usage])

    @property
    def conclusion(self) -> str:
        """What the figures show, in plain words, one finding to a line."""
        return "\n".join(self._findings())

    @property
    def notes(self) -> tuple[str, ...]:
        """What pairing saved, and any reasons for caution."""
        return (*self._remarks(), *usage_notes({repr(self.generator): self._usage}))

    def to_dict(self) -> dict[str, Any]:
        """Plain data, whose `"rows"` suit `pandas.DataFrame`."""
        names = ("replications", "confidence", "doubt", "conclusion")
        return {
            "generator": repr(self.generator),
            **{name: getattr(self, name) for name in names},
            "notes": list(self.notes),
            "rows": [row.to_dict() for row in self.rows.values()],
        }

    def _findings(self) -> Iterator[str]:
        baseline, *others = self.rows.values()
        if not self._usage.reads:
            yield drew_nothing([repr(self.generator)])
        if not others:
            yield f"There is no other design to compare with {baseline.name}."
        yield from (self._finding(row, baseline) for row in others)

    def _finding(self, row: DesignRow, baseline: DesignRow) -> str:
        (low, high), doubt = row.difference_interval, self.doubt
        if row.values == baseline.values:
            return f"{row.name} gave the same result as {baseline.name} in every replication."
        if not row.differs:
            missed = could_be_missed("A difference", row.detectable or 0, baseline.mean)
            return f"{row.name} shows no difference from {baseline.name}{in_doubt(doubt)}. {missed}"
        size = fixed(abs(row.difference), high - row.difference)
        return (
            f"{row.name} {'may differ' if doubt else 'differs'} from {baseline.name}"
            f"{in_doubt(doubt)}: its mean is {'higher' if low > 0 else 'lower'} by "
            f"{size}{percentage(row.difference, baseline.mean)}."
        )

    def _remarks(self) -> Iterator[str]:
        savings = [r.variance_saved for r in self.rows.values() if r.variance_saved is not None]
        if self.replications < _FEW_REPLICATIONS:
            yield f"{self.replications} replications are few, so the intervals are rough."
        elif savings and min(savings) < _LITTLE_SAVED:
            yield (
                "Where sharing numbers saved little variance, check that each source of "
                "randomness has its own stream, from pf.split."
            )
        elif savings and min(savings) < 1:
            times = 1 / (1 - min(savings))
            yield (
                f"Without shared numbers, this precision would take about {fixed(times, times)} "
                f"times as many replications{' or more' * (len(savings) > 1)}."
            )

    def _table(self) -> Table:
        def cells(row: DesignRow) -> list[object]:
            error = row.interval[1] - row.mean
            own = [row.name, fixed(row.mean, scale), fixed(error, scale)]
            if row.detectable is None:
                return [*own, *[None] * 5]
            margin, saved = row.difference_interval[1] - row.difference, row.variance_saved
            return [
                *own,
                fixed(row.difference, margin),
                fixed(margin, margin),
                None if saved is None else Figure(f"{saved:.1%}"),
                Figure(f"{row.p_value:.2g}"),
                "in doubt" if row.differs and self.doubt else row.differs,
            ]

        rows, level = self.rows.values(), f"{100 * self.confidence:g}% +/-"
        scale = min(filter(None, (row.interval[1] - row.mean for row in rows)), default=0.0)
        return Table(
            ("design", "mean", level, "difference", level, "variance saved", "p-value", "differs"),
            list(map(cells, rows)),
            f"{self.replications:,} replications, with the same random numbers for every design",
            ["", *self._findings(), *self.notes],
        )

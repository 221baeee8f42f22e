"""Comparing designs of one system on common random numbers."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from operator import sub
from typing import Any, overload

import numpy as np
from toolz import dissoc, groupby

from prngfp._core.generator import Generator, family_of
from prngfp._support import checks
from prngfp._support.display import Figure, Table, Tabular
from prngfp._support.parallel import check_executor
from prngfp._support.warn import warn
from prngfp.study._replications import (
    MAX_REPLICATIONS,
    Model,
    Studies,
    check_names,
    per_output,
    run_all,
)
from prngfp.study._starts import find_starts
from prngfp.study._student import (
    FEW_CARRY,
    detectable,
    has_sure_sign,
    interval,
    mean_of,
    p_value,
    spread_doubt,
    upper_point,
)
from prngfp.study._usage import Usage, doubt_of, joint_draws, usage_notes, usage_of
from prngfp.study._wording import (
    could_be_missed,
    drew_nothing,
    fixed,
    in_doubt,
    listing,
    may_miss,
    percentage,
)

_FEW_REPLICATIONS = 10
_LITTLE_SAVED = 0.25
_IN_STEP = 0.4  # a correlation


@overload
def compare_designs(
    designs: Mapping[Any, Callable[[Generator], float]],
    g: Generator,
    replications: int = ...,
    executor: Executor | None = ...,
    *,
    confidence: float = ...,
    spacing: int | None = ...,
) -> "DesignStudy": ...
@overload
def compare_designs(
    designs: Mapping[Any, Callable[[Generator], Mapping[Any, float]]],
    g: Generator,
    replications: int = ...,
    executor: Executor | None = ...,
    *,
    confidence: float = ...,
    spacing: int | None = ...,
) -> Studies: ...
def compare_designs(
    designs: Mapping[Any, Model],
    g: Generator,
    replications: int = 30,
    executor: Executor | None = None,
    *,
    confidence: float = 0.95,
    spacing: int | None = None,
) -> Any:
    """Run each `design(generator) -> float`, and compare each with the first.

    Replication k gives every design the same substream of `g`, so luck cancels in their
    differences. A design `differs` when the interval for its difference leaves out zero. Those
    intervals are widened, by Bonferroni's correction, so that all hold together at `confidence`.
    The result is a `DesignStudy`, or if the designs return dicts, a dict with one for each key.

    >>> import prngfp as pf
    >>> def best_of(n):
    ...     return lambda g: max(pf.take(n)(pf.uniforms(g)))
    >>> study = compare_designs({"two": best_of(2), "five": best_of(5)}, pf.pcg64(1))
    >>> study.rows["five"].differs, study.best(lowest=False)
    (True, ('five',))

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
    draws = [joint_draws(each) for each in zip(*(run.draws for run in runs.values()), strict=True)]
    usage, comparisons = usage_of(plan, draws), max(len(runs) - 1, 1)

    def study(values: dict[Any, tuple[float, ...]], _: Any) -> DesignStudy:
        baseline = next(iter(values.values()))
        rows = {
            name: _row(name, xs, baseline, confidence, comparisons) for name, xs in values.items()
        }
        return DesignStudy(g, rows, replications, confidence, usage)

    return per_output(study, runs)


def _row(
    name: Any,
    values: tuple[float, ...],
    baseline: Sequence[float],
    confidence: float,
    comparisons: int,
) -> "DesignRow":
    differences = list(map(sub, values, baseline))
    mean, difference = mean_of(values), mean_of(differences)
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
        doubt="" if is_baseline else spread_doubt(differences, _scale(values, baseline)),
    )


def _scale(*samples: Sequence[float]) -> float:
    return float(np.abs(samples).max())


def _is_surely_above(xs: Sequence[float], ys: Sequence[float], errors: float) -> bool:
    """Whether the paired differences have a mean of over so many standard `errors`."""
    scale = _scale(xs, ys) or 1.0
    differences = np.divide(xs, scale) - np.divide(ys, scale)
    margin = errors * differences.std(ddof=1) / math.sqrt(len(xs))
    return differences.mean() > margin and has_sure_sign(differences.tolist(), margin, 1.0)


@dataclass(frozen=True, repr=False)
class DesignRow(Tabular):
    """What a study found about one design. The first is the baseline, whose difference is 0."""

    name: Any
    values: tuple[float, ...]  # one for each replication
    mean: float
    interval: tuple[float, float]  # for the mean
    difference: float  # its mean less the baseline's
    difference_interval: tuple[float, float]  # corrected for the number of comparisons
    p_value: float  # likewise
    differs: bool
    detectable: float | None  # the difference that this study finds four times in five
    variance_saved: float | None  # the share, against giving each design numbers of its own
    doubt: str = ""  # why `difference_interval` may miss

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
    rows: dict[Any, DesignRow] = field(hash=False)
    replications: int
    confidence: float
    _usage: Usage

    @property
    def doubt(self) -> str:
        """Why the intervals cannot be trusted, such as "replications overlap", or else nothing."""
        doubts = [doubt_of([self._usage]), *(row.doubt for row in self.rows.values())]
        return next(filter(None, doubts), "")

    def best(self, *, lowest: bool = True, confidence: float | None = None) -> tuple[Any, ...]:
        """The names of the designs that cannot be ruled out as the best, the likeliest first.

        The best has the `lowest` mean, or else the highest. It is among these with at least the
        chance `confidence`, by default the study's. Differences that are in doubt rule out nothing.
        """
        if overlap := doubt_of([self._usage]):
            warn(f"best: the answer is in doubt, because {overlap}")
        level = self.confidence if confidence is None else checks.level("confidence", confidence)
        return self._contenders(checks.flag("lowest", lowest), level)

    def _contenders(self, lowest: bool, confidence: float) -> tuple[Any, ...]:
        """The screening of Nelson, Swann, Goldsman and Song (2001), on paired differences."""
        rows = sorted(self.rows.values(), key=lambda row: row.mean, reverse=not lowest)
        errors = self._errors(confidence)

        def beats(a: DesignRow, b: DesignRow) -> bool:
            lower, higher = (a, b) if lowest else (b, a)
            return _is_surely_above(higher.values, lower.values, errors)

        return tuple(b.name for at, b in enumerate(rows) if not any(beats(a, b) for a in rows[:at]))

    def _errors(self, confidence: float) -> float:
        """The margin of each comparison. Half the risk is for the lowest, and half the highest."""
        return upper_point(self.replications - 1, (1 - confidence) / 2 / max(len(self.rows) - 1, 1))

    def _verdict_doubt(self, row: DesignRow) -> str:
        """Why `row.differs` is in doubt. A long tail on the side of the difference is no cause."""
        pair = row.values, next(iter(self.rows.values())).values
        errors = self._errors(self.confidence)
        is_sure = (
            not row.doubt
            or _is_surely_above(*pair, errors)
            or _is_surely_above(*pair[::-1], errors)
        )
        return doubt_of([self._usage]) or ("" if is_sure else row.doubt)

    @property
    def conclusion(self) -> str:
        """Which designs may be the best, in plain words, one finding to a line."""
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
            return
        lowest, highest = (self._contenders(side, self.confidence) for side in (True, False))
        level, doubt = f"At {100 * self.confidence:g}% confidence", doubt_of([self._usage])
        if len(lowest) == len(highest) == len(self.rows):
            yield f"{level}, no design can be ruled out as the best{in_doubt(doubt)}."
        else:
            yield (
                f"{level}, the lowest mean is that of {listing(lowest, 'or')}, and the highest "
                f"that of {listing(highest, 'or')}{in_doubt(doubt)}."
            )
        if len(others) == 1:
            yield self._finding(others[0], baseline)
            return
        yield from (self._finding(row, baseline) for row in others if row.values == baseline.values)
        if sizes := [row.detectable or 0 for row in others if not row.differs and not row.doubt]:
            yield could_be_missed(f"A difference from {baseline.name}", max(sizes), baseline.mean)

    def _finding(self, row: DesignRow, baseline: DesignRow) -> str:
        (low, high), doubt = row.difference_interval, self._verdict_doubt(row)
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
        for doubt, rows in groupby(lambda row: row.doubt, self.rows.values()).items():
            if doubt:
                yield may_miss("difference", [row.name for row in rows], doubt)
        if skewed := [r.name for r in self.rows.values() if spread_doubt(r.values) == FEW_CARRY]:
            yield may_miss("mean", skewed, FEW_CARRY)
        savings = [r.variance_saved for r in self.rows.values() if r.variance_saved is not None]
        if self.replications < _FEW_REPLICATIONS:
            yield f"{self.replications} replications are few, so the intervals are rough."
        elif savings and min(savings) < _LITTLE_SAVED and not self._move_together():
            yield (
                "Where sharing numbers saved little variance, check that each source of "
                "randomness has its own stream, from pf.split."
            )
        elif savings and _LITTLE_SAVED <= min(savings) < 1 - 1e-12:
            times = 1 / (1 - min(savings))
            yield (
                f"Without shared numbers, this precision would take about {fixed(times, times)} "
                f"times as many replications{' or more' * (len(savings) > 1)}."
            )

    def _move_together(self) -> bool:
        """A design that varies far less than the first saves little, however well it is paired."""
        values = np.array([row.values for row in self.rows.values()])
        with np.errstate(all="ignore"):  # one that never varies has no correlation to lack
            correlations = np.corrcoef(values / (_scale(*values) or 1))[0]
        return not (correlations < _IN_STEP).any()

    def _table(self) -> Table:
        def cells(row: DesignRow) -> list[object]:
            error = row.interval[1] - row.mean
            own = [str(row.name), fixed(row.mean, scale), fixed(error, scale)]
            if row.detectable is None:
                return [*own, *[None] * 5]
            margin, saved = row.difference_interval[1] - row.difference, row.variance_saved
            return [
                *own,
                fixed(row.difference, margin),
                fixed(margin, margin),
                None if saved is None else Figure(f"{saved:.1%}"),
                Figure(f"{row.p_value:.2g}"),
                "in doubt" if row.differs and self._verdict_doubt(row) else row.differs,
            ]

        rows, level = self.rows.values(), f"{100 * self.confidence:g}% +/-"
        scale = min(filter(None, (row.interval[1] - row.mean for row in rows)), default=0.0)
        return Table(
            ("design", "mean", level, "difference", level, "variance saved", "p-value", "differs"),
            list(map(cells, rows)),
            f"{self.replications:,} replications, with the same random numbers for every design",
            ["", *self._findings(), *self.notes],
        )


def verdict_doubt(study: DesignStudy, row: DesignRow) -> str:
    return study._verdict_doubt(row)

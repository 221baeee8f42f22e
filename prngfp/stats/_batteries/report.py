"""The verdict of a battery."""

import math
from collections.abc import Iterable, Sized
from dataclasses import dataclass, field, replace
from inspect import isfunction
from os import PathLike
from typing import Any

import numpy as np
from toolz import groupby

from prngfp._adopt.sources import open_source
from prngfp._core.blocks import Bulk, unpack
from prngfp._core.generator import Generator, family_of
from prngfp._core.stream import uniforms
from prngfp._support.arrays import Block
from prngfp._support.data import check_sample
from prngfp._support.display import Alert, Table, Tabular, brief
from prngfp.stats._outcome import Outcome, tails

Source = Generator | Iterable[float]

_TOO_GOOD = (
    "The fit is too good to be chance. Values this regular come from a generator that runs "
    "through much of its period, or that avoids repeats."
)


def check_source(source: Any, name: str) -> None:
    if isfunction(source):  # a bare step, or a constructor with no seed
        family_of(source, "source")
    check_sample(source, name)


def unpack_source(source: Source, name: str) -> tuple[Bulk, float | None]:
    """The block path of a battery's source, and its length if that is known."""
    if isinstance(source, str | PathLike | np.random.Generator):
        adapter = "from_numpy" if isinstance(source, np.random.Generator) else "read_numbers"
        raise TypeError(
            "source must be a generator of prngfp or an iterable of uniforms, "
            f"got {brief(source)}: pass it through pf.{adapter}"
        )
    source = open_source(source, reads=lambda first: isinstance(first, float)).values
    check_source(source, name)
    _, bulk = unpack(uniforms(source) if isinstance(source, Generator) else source, name)
    size = len(source) if isinstance(source, Sized) else bulk.size()
    return bulk if bulk.unit else read_singly_first(bulk, name), size


def read_singly_first(bulk: Bulk, name: str) -> Bulk:
    """`bulk`, which refuses a first item that is itself a collection, before reading many more."""
    started = False

    def read(n: int) -> Block:
        nonlocal started
        if started or not n:
            return bulk.read(n)
        started, first = True, bulk.read(1)
        if len(first) and isinstance(first[0], Iterable) and not isinstance(first[0], str):
            raise TypeError(
                f"{name} needs single values, got {brief(first[0])} as the first: "
                "flatten the input with itertools.chain.from_iterable, or an array with ravel()"
            )
        return np.concatenate([first, bulk.read(n - 1)]) if len(first) and n > 1 else first

    return replace(bulk, read=read)


def bits_seen(bits: float) -> str:
    """What a battery on uniforms leaves untested."""
    return (
        f"These tests rest on the first {math.ceil(bits)} bits of each uniform. "
        "For a far stronger test of every bit, use stats.stress."
    )


def about_low_bits(skip: int, outcome: Outcome) -> Outcome:
    """The outcome of a test behind `low_bits(skip)`, with explanations that say so."""

    def qualify(text: str) -> str:
        return text and f"With the first {skip} bits dropped, {text[0].lower()}{text[1:]}"

    return replace(outcome, meaning=qualify(outcome.meaning), note=qualify(outcome.note))


@dataclass(frozen=True, repr=False)
class Report(Tabular):
    """The outcomes of a battery that read `n` values. It is truthy when it has `passed`.

    A test fails when its p-value is within `threshold` of 0 or 1. The threshold shares `alpha`
    among all tests and both ends, so about that share of good generators, at most, fail by chance.
    `left_out` maps the name of each test that could not run to the reason.
    """

    name: str
    outcomes: tuple[Outcome, ...]
    n: int
    alpha: float
    left_out: dict[str, str] = field(default_factory=dict, hash=False)
    notes: tuple[str, ...] = ()

    @property
    def threshold(self) -> float:
        return self.alpha / (2 * max(len(self.outcomes), 1))

    def _fault(self, outcome: Outcome) -> str:
        as_bad, as_good = tails(outcome)
        if as_bad < self.threshold:
            return outcome.note or outcome.meaning
        return _TOO_GOOD if as_good < self.threshold else ""

    @property
    def failures(self) -> tuple[Outcome, ...]:
        return tuple(filter(self._fault, self.outcomes))

    @property
    def passed(self) -> bool:
        """Whether some test ran and none failed."""
        return bool(self.outcomes) and not self.failures

    def __bool__(self) -> bool:
        return self.passed

    @property
    def summary(self) -> str:
        """The verdict in a few words, such as "fails 3 of 15, worst: birthday spacings"."""
        failures, count = self.failures, len(self.outcomes)
        if not failures:
            return f"passes all {count}" if count else "too few values to judge"
        if len(failures) == count > 1:
            return f"fails all {count}"
        worst = min(failures, key=lambda outcome: min(tails(outcome)))
        return f"fails {len(failures)} of {count}{', worst' * (len(failures) > 1)}: {worst.name}"

    @property
    def rows(self) -> list[dict[str, Any]]:
        """A flat dict for each test, as `pandas.DataFrame` accepts. "fault" is empty for a pass."""
        return [
            {
                "name": outcome.name,
                "n": outcome.n,
                "statistic": outcome.statistic,
                "p_value": outcome.p_value,
                "passed": not self._fault(outcome),
                "fault": self._fault(outcome),
            }
            for outcome in self.outcomes
        ]

    def to_dict(self) -> dict[str, Any]:
        """The whole verdict as plain data."""
        names = ("name", "n", "alpha", "threshold", "passed", "summary", "rows")
        fields = {name: getattr(self, name) for name in names}
        return fields | {"left_out": dict(self.left_out), "notes": list(self.notes)}

    def _table(self) -> Table:
        rows = self.rows
        faults = groupby("fault", (row for row in rows if row["fault"]))
        reasons = groupby(self.left_out.get, self.left_out)
        rule = f"A test fails when its p-value is within {self.threshold:.2g} of 0 or 1."
        notes = [
            *([rule] if rows else []),
            *(
                f"Failed {'; '.join(row['name'] for row in of)}. {why}"
                for why, of in faults.items()
            ),
            *(f"Left out {'; '.join(names)}: {why}" for why, names in reasons.items()),
            *self.notes,
        ]
        cells = [
            (
                row["name"],
                row["statistic"],
                row["p_value"],
                "ok" if row["passed"] else Alert("FAILED"),
            )
            for row in rows
        ]
        title = f"{self.name} on {self.n:,} values: {self.summary}"
        return Table(("test", "statistic", "p-value", "verdict"), cells, title, notes)

"""What a statistical test gives back."""

import operator
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, overload

from prngfp._support import checks
from prngfp._support.display import Table, Tabular
from prngfp._workings.text import Text, name_text
from prngfp._workings.working import Language, Working
from prngfp.stats._toolkit.findings import Finding, against_critical, quantities


class SmallSampleWarning(UserWarning):
    """A test's p-value is rough, or missing, because its law does not suit the sample."""


class Passed(int):
    """A truth value that can also be called with a level. Python allows no subclass of `bool`."""

    _outcome: "Outcome"

    def __call__(self, alpha: float = 0.01) -> bool:
        return Outcome.passed(self._outcome, alpha)

    def __repr__(self) -> str:
        return repr(bool(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (self._outcome, "passed")


class _MethodOrValue:
    """Makes `if outcome.passed:` right. As a plain method it would be true of a failed test."""

    def __init__(self, method: Callable[..., bool]) -> None:
        self._method = method

    @overload
    def __get__(self, outcome: None, kind: type) -> Callable[..., bool]: ...
    @overload
    def __get__(self, outcome: "Outcome", kind: type) -> Passed: ...
    def __get__(self, outcome: "Outcome | None", kind: type) -> Callable[..., bool]:
        if outcome is None:
            return self._method
        passed = Passed(self._method(outcome))
        passed._outcome = outcome
        return passed


@dataclass(frozen=True, repr=False)
class Outcome(Tabular):
    """The result of one test on `n` values. It is truthy when it has `passed`.

    `details` holds the test's counts and intermediate figures, and `meaning` says in plain words
    what a failure shows. `note` is empty unless the sample was unusual. An outcome that is not
    `conclusive` had too little data to judge: its p-value is 1, and it does not pass.

    >>> import prngfp as pf
    >>> outcome = pf.stats.runs()([0, 0, 0, 0, 1, 1, 1, 1])
    >>> outcome
    test  n  statistic    p-value  passed at 0.01
    runs  8   -2.29129  0.0219468  yes
    >>> outcome.passed, outcome.passed(0.05), outcome.details["runs"]
    (True, False, 2)
    """

    name: str
    statistic: float
    p_value: float
    n: int
    details: dict[str, Any] = field(hash=False)
    meaning: str
    note: str
    conclusive: bool
    _finding: Finding = field(compare=False)

    @_MethodOrValue
    def passed(self, alpha: float = 0.01) -> bool:
        """Whether `p_value >= alpha`. Without the brackets, it is the answer at 0.01."""
        return self.p_value >= checks.level("alpha", alpha) and self.conclusive

    def __bool__(self) -> bool:
        return self.passed()

    def critical_value(self, alpha: float = 0.01) -> float:
        """The statistic above which the test rejects at level `alpha`. For a z test, |z|.

        A test that has `limits` also rejects a figure that is too low.
        """
        alpha = checks.level("alpha", alpha)
        if self._finding.critical_value is None:
            raise ValueError(f"this {self.name} test has no critical value. {self.note}")
        return float(self._finding.critical_value(alpha))

    def limits(self, alpha: float = 0.01) -> tuple[float, float]:
        """The lowest and the highest mean or variance that a test of either accepts at `alpha`."""
        alpha = checks.level("alpha", alpha)
        if self._finding.limits is None:
            raise ValueError(
                f"this {self.name} test has no limits: only mean_test and variance_test have "
                f"them, and others have a critical_value. {self.note}".rstrip()
            )
        return self._finding.limits(alpha)

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain data. A list of these is a table that pandas accepts."""
        return {key: deepcopy(value) for key, value in vars(self).items() if key != "_finding"}

    def working(self, alpha: float = 0.01, *, language: Language = "en") -> Working:
        """The counts, the formula and the decision at level `alpha`, ready to hand in.

        The `language` is "en" or "es". The result also gives Markdown, LaTeX and CSV.
        """
        alpha, finding = checks.level("alpha", alpha), self._finding
        table = finding.steps() if finding.steps else quantities(self._figures())
        remarks = filter(None, [finding.veto or finding.caution])
        table = replace(table, notes=[*table.notes, *remarks, *self._decision(alpha)])
        first, *rest = [finding.listing(), table] if finding.listing else [table]
        name = name_text(self.name[:1].upper() + self.name[1:])
        title = Text("{name} test, $n = {n}$", name=name, n=self.n)
        return Working((replace(first, title=title), *rest), language)

    def _figures(self) -> list[tuple[str, object]]:
        figures = {**self.details, "statistic": self.statistic}.items()
        return [(Text(k.replace("_", " ")), v) for k, v in figures if isinstance(v, int | float)]

    def _decision(self, alpha: float) -> list[Text]:
        finding = self._finding
        if not self.conclusive:
            return [Text("Decision: none can be made.")]
        verdict = Text("do not reject") if self.passed(alpha) else Text("reject")
        decision = Text("Decision: {verdict} $H0$ at $alpha = {a:g}$.", verdict=verdict, a=alpha)
        if finding.veto:
            return [decision]
        if finding.comparison:
            return [*finding.comparison(alpha), decision]
        size, critical = abs(self.statistic), self.critical_value(alpha)
        comparison = against_critical(finding.symbol, size, critical, self.p_value)
        return [comparison, *(finding.aside(alpha) if finding.aside else ()), decision]

    def _table(self) -> Table:
        row = (self.name, self.n, self.statistic, self.p_value, self.passed())
        notes = [self.note or ("" if self.passed() else self.meaning)]
        columns = ("test", "n", "statistic", "p-value", "passed at 0.01")
        return Table(columns, [row], notes=list(filter(None, notes)))


def tails(outcome: Outcome) -> tuple[float, float]:
    """The chances that a random sample fits at least as badly, and at least as well."""
    both = outcome.p_value, outcome._finding.lower_tail
    return both[::-1] if outcome._finding.mirrored else both


def mirror(outcome: Outcome) -> Outcome:
    """An outcome whose statistic is the p-value of `outcome`, tested in turn as a uniform."""
    if outcome._finding.veto:
        return outcome
    p = outcome.p_value
    details = {"inner_statistic": outcome.statistic}
    finding = Finding(p, 1 - p, p, partial(operator.sub, 1.0), details, mirrored=True)
    return replace(outcome, statistic=p, p_value=1 - p, details=details, _finding=finding)

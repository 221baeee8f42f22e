"""Monte Carlo estimates: a mean with its error, from all the values or from just enough."""

import math
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from toolz import dissoc

from prngfp._core.fold import Fold, block_fold
from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.call import call
from prngfp._support.display import Table, Tabular
from prngfp._support.warn import warn
from prngfp._workings.text import Text, name_text
from prngfp._workings.working import Language, Working
from prngfp.stats._estimates.moments import Sums, summary
from prngfp.stats._outcome import SmallSampleWarning
from prngfp.stats._toolkit.batches import (
    Run,
    add_to_run,
    cell_deviations,
    empty_run,
    plain_understatement,
)
from prngfp.stats._toolkit.folds import finite, with_checks
from prngfp.stats._toolkit.skew import FOR_STOPPING, long_tail

_GROWTH = 20  # the precision is looked at each time the sample has grown by 1/20


def student_estimate(
    n: int, mean: float, variance: float, freedom: int, confidence: float
) -> "Estimate":
    """For a mean whose variance is `variance / n`, known with `freedom` degrees of freedom."""
    from scipy.special import stdtrit

    if not freedom:  # one value says nothing of the error
        return Estimate(n, mean, math.inf, math.inf, confidence)
    error = math.sqrt(variance / n)
    half_width = -float(stdtrit(freedom, (1 - confidence) / 2)) * error
    return Estimate(n, mean, error, half_width, confidence)


def independent_estimate(confidence: float, sums: Sums) -> "Estimate":
    found = summary(sums)
    return student_estimate(found.n, found.mean, found.variance, found.n - 1, confidence)


def correlation_caution(run: Run, remedy: str) -> str:
    if (times := plain_understatement(run)) is None:
        return ""
    return Text(
        "Successive values are correlated (or were sorted), so the interval should be about "
        "{times:,} times as wide, or more. For the values of one run, use {remedy}.",
        times=round(times, 1 if times < 3 else None),
        remedy=remedy,
    )


def spread_caution(sums: Sums, is_skewed: bool) -> str:
    """Why the sample's variance may say little of the true one, or else nothing."""
    if sums.n > 1 and math.isclose(sums.minimum, sums.maximum, rel_tol=2**-50):
        return Text(
            "Every value is the same, so the error is unknown: a rare event may be yet to come. "
            "For the chance of an event, use {call}.",
            call="stats.proportion()",
        )
    if is_skewed:
        return Text(
            "A few values carry most of the variance, so the true mean may lie beyond the "
            "interval. Use more values. For independent events, {call} is exact.",
            call="stats.proportion()",
        )
    return ""


def cautioned(name: str, found: "Estimate", caution: str) -> "Estimate":
    if caution:
        warn(f"{name}: {caution}", SmallSampleWarning)
    return replace(found, caution=caution)


def _finish(confidence: float, run: Run) -> "Estimate":
    caution = correlation_caution(run, "stats.batch_means()")
    caution = caution or spread_caution(run.sums, bool(long_tail(cell_deviations(run))))
    return cautioned("estimate", independent_estimate(confidence, run.sums), caution)


@dataclass(frozen=True, repr=False)
class Estimate(Tabular):
    """A figure estimated from `n` values, and an interval for it at the level `confidence`.

    `mean` is that figure, and `measure` says what it is if it is no mean. An interval that is not
    symmetric has `bounds`, and its `half_width` is that of the wider side.
    `converged` tells whether `estimate_until` reached its precision. From other folds it is None.
    `caution` gives any reason to doubt the interval.
    """

    n: int
    mean: float
    standard_error: float
    half_width: float
    confidence: float
    converged: bool | None = None
    caution: str = field(default="", compare=False)
    bounds: tuple[float, float] | None = None
    measure: str = field(default="mean", compare=False)

    @property
    def interval(self) -> tuple[float, float]:
        return self.bounds or (self.mean - self.half_width, self.mean + self.half_width)

    def to_dict(self) -> dict[str, Any]:
        """The figures as plain data. A list of these is a table that pandas accepts."""
        low, high = self.interval
        return {**dissoc(vars(self), "caution", "bounds", "measure"), "low": low, "high": high}

    def working(self, *, language: Language = "en") -> Working:
        """The figures and any caution, ready to hand in, in English or Spanish ("es")."""
        return Working((replace(self._table(), title=Text("Estimate")),), language)

    def _table(self) -> Table:
        level = f"{100 * self.confidence:.10g}%"
        ends = Text("{level} low", level=level), Text("{level} high", level=level)
        unreached = Text("The wanted precision was not reached.") if self.converged is False else ""
        return Table(
            ("n", name_text(self.measure), Text("standard error"), *ends),
            [(self.n, self.mean, self.standard_error, *self.interval)],
            notes=list(filter(None, [unreached, self.caution])),
        )


def bounded_estimate(
    n: int, value: float, error: float, bounds: tuple[float, float], confidence: float, measure: str
) -> Estimate:
    half_width = max(value - bounds[0], bounds[1] - value)
    return Estimate(n, value, error, half_width, confidence, bounds=bounds, measure=measure)


@settings_first("sample")
def estimate(confidence: float = 0.95) -> Fold[float, Estimate]:
    """The mean of independent values, with its standard error and confidence interval.

    It warns when successive values are plainly correlated, as those of one run of a queue are, and
    when the values never vary, or a few of them carry the variance.

    >>> estimate()([9, 11, 10, 14])
    n  mean  standard error  95% low  95% high
    4    11         1.08012  7.56257   14.4374

    See also: `batch_means`, `estimate_until`, `moments`.
    """
    confidence = checks.level("confidence", confidence)
    fold = block_fold(add_to_run, empty_run, partial(_finish, confidence))
    return with_checks(call(estimate, confidence=confidence), fold, finite)


class _Progress(NamedTuple):
    run: Run
    look_at: int  # the sample size at the next look; it equals their number once the run is over


@settings_first("sample")
def estimate_until(
    half_width: float | None = None,
    *,
    relative: float | None = None,
    confidence: float = 0.95,
    minimum: int = 100,
    limit: int = 10**8,
) -> Fold[float, Estimate]:
    """An `estimate` that stops reading once it is precise enough, so its input may be endless.

    It stops when the interval's half-width is at most `half_width`, or at most `relative` times
    the size of the mean. It looks after `minimum` values, then each time it has 5% more, and
    never while all the values are equal, or a few carry the variance. At `limit` values it warns,
    and `.converged` is False.

    >>> import prngfp as pf
    >>> found = estimate_until(0.01)(pf.uniforms(pf.pcg64(1)))
    >>> found.converged, found.half_width <= 0.01, 3000 < found.n < 3500
    (True, True, True)
    """
    if half_width is None and relative is None:
        raise TypeError("estimate_until needs a precision: give half_width, relative, or both")
    given = {"half_width": half_width, "relative": relative}
    wanted = {name: checks.positive(name, x) for name, x in given.items() if x is not None}
    confidence = checks.level("confidence", confidence)
    limit = checks.integer("limit", limit, 2)
    minimum = min(checks.integer("minimum", minimum, 2), limit)
    origin = call(estimate_until, **wanted, confidence=confidence, minimum=minimum, limit=limit)

    def step(progress: _Progress, values: Floats) -> _Progress:
        run = add_to_run(progress.run, values)
        sums = run.sums
        if (
            sums.n < progress.look_at
            or (found := judge(independent_estimate(confidence, sums), run)).converged
        ):
            return _Progress(run, progress.look_at)
        if sums.n == limit:
            reached = f"{found.half_width:.3g}" if found.half_width else "unknown: all are equal"
            message = (
                f"{origin!r} stopped at its limit of values, where the half-width is {reached}"
            )
            warn(message, RuntimeWarning)
        return _Progress(run, min(sums.n + max(sums.n // _GROWTH, 1), limit))

    def judge(found: Estimate, run: Run) -> Estimate:
        enough = max(wanted.get("half_width", 0), wanted.get("relative", 0) * abs(found.mean))
        # No spread so far more likely means that a rare event is yet to come.
        is_precise = found.n >= minimum and 0 < found.half_width <= enough
        converged = is_precise and not long_tail(cell_deviations(run), FOR_STOPPING)
        return replace(found, converged=converged)

    fold = block_fold(
        step,
        lambda: _Progress(empty_run(), minimum),
        lambda progress: judge(_finish(confidence, progress.run), progress.run),
        lambda progress: progress.look_at - progress.run.sums.n,
    )
    return with_checks(origin, fold, finite)

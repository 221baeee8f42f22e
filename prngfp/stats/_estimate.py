"""Monte Carlo estimates: a mean with its error, from all the values or from just enough."""

import math
import warnings
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple

from prngfp._core.fold import Fold, block_fold, feed
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.call import Call, call
from prngfp._support.display import Table, Tabular
from prngfp.stats._frame import empty_input, finite
from prngfp.stats._moments import Moments, moments

_GROWTH = 20  # the precision is looked at each time the sample has grown by 1/20


@dataclass(frozen=True, repr=False)
class Estimate(Tabular):
    """A mean of `n` values, and Student's interval for it at the level `confidence`.

    `converged` tells whether `estimate_until` reached its precision. From `estimate` it is None.
    """

    n: int
    mean: float
    standard_error: float
    half_width: float
    confidence: float
    converged: bool | None = None

    @property
    def interval(self) -> tuple[float, float]:
        return self.mean - self.half_width, self.mean + self.half_width

    def to_dict(self) -> dict[str, Any]:
        """The figures as plain data. A list of these is a table that pandas accepts."""
        low, high = self.interval
        return asdict(self) | {"low": low, "high": high}

    def _table(self) -> Table:
        level = f"{100 * self.confidence:.10g}%"
        return Table(
            ("n", "mean", "standard error", f"{level} low", f"{level} high"),
            [(self.n, self.mean, self.standard_error, *self.interval)],
            notes=["The wanted precision was not reached."] if self.converged is False else [],
        )


def _estimate(summary: Moments, confidence: float) -> Estimate:
    from scipy.special import stdtrit

    if summary.n == 1:  # one value says nothing of the error
        return Estimate(1, summary.mean, math.inf, math.inf, confidence)
    error = math.sqrt(summary.variance / summary.n)
    half_width = -float(stdtrit(summary.n - 1, (1 - confidence) / 2)) * error
    return Estimate(summary.n, summary.mean, error, half_width, confidence)


class _Run(NamedTuple):
    sums: Any
    n: int = 0


def _estimator(made: Call, confidence: float) -> Fold[float, Estimate]:
    label, summing = repr(made), moments()

    def steps(run: _Run, block: Block) -> _Run:
        return _Run(feed(summing, run.sums, finite(block, label, run.n)), run.n + len(block))

    def finish(run: _Run) -> Estimate:
        if not run.n:
            raise empty_input(label)
        return _estimate(summing.finish(run.sums), confidence)

    return block_fold(made, steps, lambda: _Run(summing.initial), finish)


def estimate(confidence: float = 0.95) -> Fold[float, Estimate]:
    """The mean of independent values, with its standard error and confidence interval.

    >>> estimate()([9, 11, 10, 14])
    n  mean  standard error  95% low  95% high
    4    11         1.08012  7.56257   14.4374

    See also: `estimate_until`, `moments`.
    """
    confidence = checks.level("confidence", confidence)
    return _estimator(call(estimate, confidence=confidence), confidence)


class _Watch(NamedTuple):
    run: _Run
    look_at: int  # the sample size at the next look; it equals `run.n` once the run is over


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
    never while all the values are equal. At `limit` values it warns, and `.converged` is False.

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
    made = call(estimate_until, **wanted, confidence=confidence, minimum=minimum, limit=limit)
    label, plain = repr(made), _estimator(made, confidence)

    def finish(run: _Run) -> Estimate:
        found: Estimate = plain.finish(run)
        enough = max(wanted.get("half_width", 0), wanted.get("relative", 0) * abs(found.mean))
        # No spread so far more likely means that a rare event is yet to come.
        return replace(found, converged=found.n >= minimum and 0 < found.half_width <= enough)

    def steps(watch: _Watch, block: Block) -> _Watch:
        run = feed(plain, watch.run, block)
        if run.n < watch.look_at or (found := finish(run)).converged:
            return _Watch(run, watch.look_at)
        if run.n == limit:
            reached = f"{found.half_width:.3g}" if found.half_width else "unknown: all are equal"
            message = f"{label} stopped at its limit of values, where the half-width is {reached}"
            warnings.warn(message, RuntimeWarning, stacklevel=5)
        return _Watch(run, min(run.n + max(run.n // _GROWTH, 1), limit))

    return block_fold(
        made,
        steps,
        lambda: _Watch(plain.initial, minimum),
        lambda watch: finish(watch.run),
        lambda watch: watch.look_at - watch.run.n,
    )

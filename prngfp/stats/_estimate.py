"""Monte Carlo estimates: a mean with its error, from all the values or from just enough."""

import math
import warnings
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from prngfp._core.fold import Fold
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.call import call
from prngfp._support.display import Table, Tabular
from prngfp.stats._moments import Sums, add_values, summary
from prngfp.stats._toolkit.folds import finite, part, with_checks

_GROWTH = 20  # the precision is looked at each time the sample has grown by 1/20


def _finish(confidence: float, sums: Sums) -> "Estimate":
    from scipy.special import stdtrit

    found = summary(sums)
    if found.n == 1:  # one value says nothing of the error
        return Estimate(1, found.mean, math.inf, math.inf, confidence)
    error = math.sqrt(found.variance / found.n)
    half_width = -float(stdtrit(found.n - 1, (1 - confidence) / 2)) * error
    return Estimate(found.n, found.mean, error, half_width, confidence)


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


def estimate(confidence: float = 0.95) -> Fold[float, Estimate]:
    """The mean of independent values, with its standard error and confidence interval.

    >>> estimate()([9, 11, 10, 14])
    n  mean  standard error  95% low  95% high
    4    11         1.08012  7.56257   14.4374

    See also: `estimate_until`, `moments`.
    """
    confidence = checks.level("confidence", confidence)
    fold = part(add_values, Sums, partial(_finish, confidence))
    return with_checks(call(estimate, confidence=confidence), fold, finite)


class _Watch(NamedTuple):
    sums: Sums
    look_at: int  # the sample size at the next look; it equals `sums.n` once the run is over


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

    def step(watch: _Watch, values: Floats) -> _Watch:
        watch = _Watch(sums := add_values(watch.sums, values), watch.look_at)
        if sums.n < watch.look_at or (found := finish(watch)).converged:
            return watch
        if sums.n == limit:
            reached = f"{found.half_width:.3g}" if found.half_width else "unknown: all are equal"
            message = f"{made!r} stopped at its limit of values, where the half-width is {reached}"
            warnings.warn(message, RuntimeWarning, stacklevel=8)
        return _Watch(sums, min(sums.n + max(sums.n // _GROWTH, 1), limit))

    def finish(watch: _Watch) -> Estimate:
        found = _finish(confidence, watch.sums)
        enough = max(wanted.get("half_width", 0), wanted.get("relative", 0) * abs(found.mean))
        # No spread so far more likely means that a rare event is yet to come.
        return replace(found, converged=found.n >= minimum and 0 < found.half_width <= enough)

    fold = part(step, lambda: _Watch(Sums(), minimum), finish, lambda w: w.look_at - w.sums.n)
    return with_checks(made, fold, finite)

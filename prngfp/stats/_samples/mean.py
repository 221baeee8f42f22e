"""Whether the mean is what it should be."""

import math
from dataclasses import replace
from functools import partial
from typing import Any, Literal

from prngfp._core.fold import block_fold
from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.call import call
from prngfp._support.display import Table
from prngfp._workings.text import Text
from prngfp.stats._estimates.moments import Sums, add_values, summary
from prngfp.stats._toolkit.against import Against, describe, distribution_of, input_checks, keyword
from prngfp.stats._toolkit.findings import (
    ENOUGH_FOR_NORMAL,
    Finding,
    against_limits,
    normal_critical,
    quantities,
    z_finding,
    z_limits,
)
from prngfp.stats._toolkit.folds import Test, verdict
from prngfp.variates import Distribution


def _by_z(dist: Distribution[Any], sums: Sums) -> Finding:
    found, step = summary(sums).mean, 1 / sums.n if dist.is_discrete else 0.0
    error = math.sqrt(dist.variance / sums.n)
    finding = z_finding(found, dist.mean, error, {"mean": found, "expected": dist.mean}, step)
    steps = partial(_working, sums.n, found, dist.mean, dist.std, finding.statistic)
    return replace(finding, steps=steps, limits=partial(z_limits, dist.mean, error))


def _by_limits(dist: Distribution[Any], sums: Sums) -> Finding:
    finding, error = _by_z(dist, sums), math.sqrt(dist.variance / sums.n)
    found = finding.details["mean"]
    rough = Text(
        "With fewer than {n} values, the normal law's limits are rough.", n=ENOUGH_FOR_NORMAL
    )
    return replace(
        finding,
        comparison=partial(_comparison, found, dist.mean, error, finding.p_value),
        caution=rough if sums.n < ENOUGH_FOR_NORMAL else "",
    )


@settings_first("sample")
def mean_test(against: Against | None = None, *, method: Literal["z", "limits"] = "z") -> Test:
    """A two-sided z test that the mean is that of `against`, by default 1/2.

    `method="limits"` is the same test as courses set it out: its working places the mean between
    two acceptance limits. It warns below 30 values.

    >>> outcome = mean_test()([0.1, 0.2, 0.3])
    >>> round(outcome.statistic, 6), [round(limit, 4) for limit in outcome.limits(0.05)]
    (-1.8, [0.1733, 0.8267])

    See also: `variance_test`, `moments`.
    """
    dist = distribution_of(against)
    if not (math.isfinite(dist.mean) and 0 < dist.variance < math.inf):
        raise ValueError(
            f"against must have a finite mean and a finite variance above 0, got {describe(dist)}"
        )
    by_z = checks.one_of("method", method, ("z", "limits")) == "z"
    fold = block_fold(add_values, Sums, partial(_by_z if by_z else _by_limits, dist))
    meaning = "The values are too high or too low on average."
    origin = call(mean_test, **keyword(dist), **({} if by_z else {"method": method}))
    return verdict(origin, "mean", meaning, fold, *input_checks(dist))


def _working(n: int, found: float, mean: float, std: float, z: float) -> Table:
    rows = [
        (Text("sum of the values"), found * n),
        (Text("$mu$, expected mean"), mean),
        (Text("$sigma$, standard deviation of one value"), std),
    ]
    notes = [
        Text("$H0$: the mean is ${mean}$", mean=mean),
        Text("$mean = {total} / {n} = {mean}$", total=found * n, n=n, mean=found),
        Text("$z = (mean - mu) / (sigma / sqrt(n)) = {z}$", z=z),
    ]
    return quantities(rows, notes)


def _comparison(found: float, mean: float, error: float, p: float, alpha: float) -> list[Text]:
    z, (low, high) = normal_critical(alpha), z_limits(mean, error, alpha)
    return [
        Text("$z_(alpha/2) = {z}$, and $sigma / sqrt(n) = {error}$", z=z, error=error),
        Text("lower limit $= {mean} - {z} * {error} = {x}$", mean=mean, z=z, error=error, x=low),
        Text("upper limit $= {mean} + {z} * {error} = {x}$", mean=mean, z=z, error=error, x=high),
        against_limits(Text("mean"), found, low, high, p),
    ]

"""A statistic set against its law, which gives its p-value and critical values."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from statistics import NormalDist
from typing import Any

from prngfp._support.display import Table
from prngfp._workings.text import Text, join

ENOUGH_FOR_NORMAL = 30  # the textbooks' rule for the number of terms in a mean


@dataclass(frozen=True)
class Finding:
    """What a test's own `finish` gives, before the verdict. Its functions must pickle."""

    statistic: float
    p_value: float
    # The chance of a fit at least this good. For a discrete statistic it exceeds 1 - p_value.
    lower_tail: float
    critical_value: Callable[[float], float] | None = None  # None if nothing could be computed
    details: dict[str, Any] = field(default_factory=dict)
    symbol: str = "statistic"
    steps: Callable[[], Table] | None = None  # the counts and formulas of the working
    caution: str = ""  # why the p-value is rough
    veto: str = ""  # why the sample fails whatever the statistic
    mirrored: bool = False  # the p-value is reported from the other end, so a poor fit is near 1
    conclusive: bool = True
    limits: Callable[[float], tuple[float, float]] | None = None  # of the figure tested, by alpha
    # More of the working: the data as the test read them; and, given alpha, the lines that replace
    # the comparison with the critical value, and those that follow it.
    listing: Callable[[], Table] | None = None
    comparison: Callable[[float], Sequence[Text]] | None = None
    aside: Callable[[float], Sequence[Text]] | None = None


class Inconclusive(Exception):
    """Raised by a `finish` that cannot reach a p-value. Its `Text` is one sentence on why."""


def with_caution(finding: Finding, caution: Text) -> Finding:
    return replace(finding, caution=join(" ", filter(None, [caution, finding.caution])))


def solve_critical(tail: Callable[[float], float], highest: float, alpha: float) -> float:
    from scipy.optimize import brentq

    return float(brentq(lambda x: tail(x) - alpha, 0, highest, xtol=1e-14))


def normal_critical(alpha: float) -> float:
    return -NormalDist().inv_cdf(alpha / 2)


def z_finding(
    observed: float, mean: float, std: float, details: dict[str, Any], step: float = 0.0
) -> Finding:
    """A two-sided z test. `step` is the distance between the values that `observed` can take."""
    z = (observed - mean) / std
    p_value = math.erfc(abs(z) / math.sqrt(2))
    lower_tail = math.erf((abs(z) + step / std / 2) / math.sqrt(2))
    return Finding(z, p_value, lower_tail, normal_critical, details, "|z|")


def z_limits(mean: float, std: float, alpha: float) -> tuple[float, float]:
    reach = normal_critical(alpha) * std
    return mean - reach, mean + reach


def _poisson_critical(mean: float, alpha: float) -> float:
    from scipy.stats import poisson

    return float(poisson.isf(alpha, mean))


def poisson_finding(count: int, mean: float, details: dict[str, Any]) -> Finding:
    """The p-value is TestU01's: P(Y >= count) for a high count, P(Y > count) for a low one."""
    from scipy.special import pdtr, pdtrc

    at_least, at_most = pdtrc(count - 1, mean) if count else 1.0, float(pdtr(count, mean))
    p_value = at_least if at_least < at_most else max(1 - at_most, 0.5)
    critical = partial(_poisson_critical, mean)
    return Finding(count, p_value, at_most, critical, {**details, "expected": mean}, "count")


# The parts that workings share.


def quantities(rows: Sequence[tuple[str, object]], notes: Sequence[str] = ()) -> Table:
    return Table((Text("quantity"), Text("value")), rows, notes=notes)


def against_critical(symbol: str, size: float, critical: float, p_value: float) -> Text:
    return Text(
        "${symbol} = {size} {sign} {critical}$, the critical value; p-value $= {p:.4g}$",
        symbol=Text(symbol),
        size=size,
        sign=Text(">" if size > critical else "<="),
        critical=critical,
        p=p_value,
    )


def against_limits(name: Text, found: float, low: float, high: float, p_value: float) -> Text:
    return Text(
        "{name} $= {x}$ lies {place} the limits $[{low}, {high}]$; p-value $= {p:.4g}$",
        name=name,
        x=found,
        place=Text("within") if low <= found <= high else Text("outside"),
        low=low,
        high=high,
        p=p_value,
    )

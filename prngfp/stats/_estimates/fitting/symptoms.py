"""What makes data a poor subject for a fit: correlation, rounding, or a shift from zero."""

import math
from typing import Any

import numpy as np

from prngfp._support.arrays import Floats
from prngfp._workings.text import Text
from prngfp.stats._estimates.fitting.families import FAMILIES

_PLAIN_SCORE = 3.0  # which independent values pass 997 times in 1,000
_TIES = 0.02  # the share of repeated values from which rounding is allowed for
_PLAIN_GAIN = 5.0  # in log-likelihood, for the one parameter that a shift adds
_SHIFTABLE = "exponential", "gamma", "weibull", "lognormal"


def correlation(values: Floats) -> str:
    """By ranks, so that one far value neither hides it nor feigns it."""
    from scipy.stats import rankdata

    n = len(values)
    ranks = rankdata(values) - (n + 1) / 2
    r = float(ranks[1:] @ ranks[:-1] / (ranks @ ranks))
    if abs(r + 1 / n) * math.sqrt(n) < _PLAIN_SCORE:
        return ""
    return Text(
        "Successive values are correlated (${r:.2f}$), or were sorted. If they are correlated, the "
        "p-values are too low, and independent draws from any family will not behave like them.",
        r=r,
    )


def rounding_unit(xs: Floats) -> float:
    """The step to which the sorted values were rounded, or 0 if they seldom repeat."""
    distinct = np.unique(xs)
    if len(distinct) > (1 - _TIES) * len(xs):
        return 0.0
    gaps = np.diff(distinct)
    least = float(gaps.min())
    for unit in least, *(10.0 ** (math.floor(math.log10(least)) - k) for k in range(2)):
        if np.abs(gaps / unit - np.rint(gaps / unit)).max() < 0.01:
            return unit
    return 0.0


def rounding(xs: Floats, unit: float) -> str:
    if unit <= xs.std() / 100:
        return ""
    return Text(
        "The values are rounded to steps of {unit:.4g}. The p-values allow for that, but the "
        "parameters are those of the rounded values.",
        unit=unit,
    )


def shift(xs: Floats, unit: float, best_aic: float) -> str:
    """Whether a family that starts at 0 would beat the best fit, if it started near the least."""
    n = len(xs)
    spacing = max((xs[min(5, n - 1)] - xs[0]) / 5, unit / 2, (xs[-1] - xs[0]) * 1e-9)
    starts = xs[0] - spacing * np.array([[1.0], [3.0], [10.0]])
    aic, name, start = min(
        (aic, name, start)
        for name in _SHIFTABLE
        for aic, start in zip(_aics(name, xs - starts), starts.flat, strict=True)
    )
    if aic > best_aic - 2 * _PLAIN_GAIN or abs(start) <= 10 * spacing:
        return ""
    return _shifted(start, name)


def shift_of_counts(xs: Floats, best_of_counts: float, best_aic: float) -> str:
    """Likewise for whole numbers, where it need only match a continuous family, not beat it."""
    starts = {"poisson": xs[0], "geometric": xs[0] - 1}
    aic, name = min((_aics(name, xs[None] - start).item(), name) for name, start in starts.items())
    is_better = aic < min(best_of_counts - 2 * _PLAIN_GAIN, best_aic + _PLAIN_GAIN)
    return _shifted(starts[name], name) if is_better else ""


def _aics(name: str, samples: Floats) -> Any:
    family = FAMILIES[name]
    parameters = family.estimate(samples)
    logs = family.scipy("logpmf" if family.is_discrete else "logpdf", samples, parameters)
    return np.nan_to_num(2 * len(parameters) - 2 * logs.sum(axis=1), nan=math.inf)


def _shifted(start: float, name: str) -> Text:
    return Text(
        "The values seem shifted: less {start}, they suit {family} much better. Fit them with that "
        "subtracted, and add it back to each draw.",
        start=float(start),
        family=Text(name),
    )

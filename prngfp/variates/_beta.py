"""The beta distribution, by rejection."""

import math
from functools import partial
from math import exp, expm1, log, log1p
from typing import Any

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp._workings.text import Text
from prngfp.variates._distribution import Distribution
from prngfp.variates._numerics.arguments import check_shape
from prngfp.variates._numerics.curves import HIGHEST, LOWEST, Curve, bisect, inside, special
from prngfp.variates._numerics.elementary import (
    LOG_LARGEST,
    RUN,
    exp_parts,
    formula,
    log_of_sum,
    parts,
)
from prngfp.variates._stage import REJECTED, by_rejection, worked_trials
from prngfp.variates._worked import Method

_CLOSE = 1e-6  # a margin beyond any rounding of the test, for shapes up to `MAX_SHAPE`
_UNDERFLOW = 750.0  # exp(-t) is 0 from here on
_LEAST_ODDS = exp(-LOG_LARGEST)


def _trial(a: float, b: float, u1: float, u2: float) -> Any:
    """Cheng's algorithm BA (Communications of the ACM 21, 1978).

    It proposes log-logistic odds. The test is in logarithms, and about the smaller parameter,
    so that no term overflows or cancels.
    """
    small, total = min(a, b), a + b
    u1 = inside(u1)
    v = _spread(a, b) * log(u1 / (1 - u1))
    w = v if a <= b else -v
    growth = log1p(small / total * expm1(w)) if w < LOG_LARGEST else w + log(small / total)
    threshold = 4 * u1 * (1 - u1) * u2
    if threshold > 0 and log(threshold) > small * w - total * growth:
        return REJECTED
    odds = exp(-abs(v))
    return a / (a + b * odds) if v > 0 else a * odds / (b + a * odds)


@settings_first("uniforms")
def beta(a: float, b: float) -> Distribution[float]:
    """The beta distribution on [0, 1], whose mean is `a / (a + b)`, by rejection.

    A trial reads two uniforms. At least a quarter are accepted, and two thirds if a, b >= 1.

    >>> beta(2, 6).mean
    0.25

    See also: `inverse(beta(...).quantile)`, which reads one uniform per value.
    """
    a, b = check_shape("a", a), check_shape("b", b)
    total = a + b

    def pdf(x: Floats) -> Any:
        logs = special().xlogy(a - 1, x) + special().xlog1py(b - 1, -x)
        return np.exp(logs - special().betaln(a, b))

    def cdf(x: Floats) -> Any:
        return special().betainc(a, b, x)

    def survival(x: Floats) -> Any:
        return special().betaincc(a, b, x)

    def quantiles(u: Floats) -> Floats:
        return _mend(special().betaincinv(a, b, u), cdf, u)

    sampler = partial(by_rejection, 2, partial(_trial, a, b), partial(_trials, a, b))
    return Distribution(
        call(beta, a=a, b=b),
        sampler,
        method=partial(_worked, a, b),
        support=(0.0, 1.0),
        moments=lambda: (a / total, a / total * (b / total) / (total + 1)),
        quantiles=quantiles,
        cdf=cdf,
        density=pdf,
        survival=survival,
        upper_quantiles=lambda s: _mend(special().betainccinv(a, b, s), lambda x: -survival(x), -s),
    )


def _spread(a: float, b: float) -> float:
    return 1 / min(a, b) if min(a, b) <= 1 else math.sqrt((a + b - 2) / (2 * a * b - (a + b)))


def _mend(x: Floats, rising: Curve, levels: Floats) -> Floats:
    """SciPy's solutions `x`, found again where they miss: far out, or a hair from the median."""
    missed = ~(np.abs(rising(x) - levels) <= 1e-10 * np.abs(levels))
    x[missed] = bisect(rising, levels[missed], 0.0)
    return x


def _worked(a: float, b: float) -> Method:
    proposal = Text(
        "Cheng's method: $v = {k} * ln(u1 / (1 - u1))$, $w = a * exp(v)$, $x = w / (b + w)$.",
        k=_spread(a, b),
    )
    rule = Text(
        "A trial is accepted when $ln(4 u1 (1 - u1) u2) <= a v + (a + b) ln((a + b) / (b + w))$."
    )
    return worked_trials(2, partial(_trial, a, b), proposal, rule)


def _trials(a: float, b: float, rows: Floats) -> tuple[Floats, Block]:
    """`_trial` on arrays, by logarithms that vectorise. `_trial` itself judges the close calls."""
    if not len(rows):
        return np.empty(0), np.empty(0, bool)
    if _weigh_all.repays(1e-4 + len(rows) * 6e-8):
        x, margins = _weigh_all(rows.ravel(), a, b, _spread(a, b))
    else:
        x, margins = np.hstack([_weigh(part, a, b, _spread(a, b)) for part in parts(rows)])
    kept = margins > _CLOSE
    for i in np.flatnonzero(kept != (margins > -_CLOSE)):
        kept[i] = _trial(a, b, *rows[i].tolist()) is not REJECTED
    return x, kept


def _weigh(rows: Floats, a: float, b: float, spread: float) -> tuple[Floats, Floats]:
    """Each trial's value, and the margin by which it passes the test."""
    v, level = _logarithms.plain(rows[:, 0].clip(LOWEST, HIGHEST), rows[:, 1], spread)
    odds, drop = _odds.plain(v)
    x, rise = _proposal.plain(v, odds, drop, a, b)
    return x, _margin.plain(v, rise, level, a, b)


@kernel
def _weigh_all(pairs: Floats, a: float, b: float, spread: float) -> tuple[Floats, Floats]:
    """`_weigh`, with a loop for each line."""
    values, margins = np.empty(len(pairs) // 2), np.empty(len(pairs) // 2)
    v, level, odds, drop = np.empty(RUN), np.empty(RUN), np.empty(RUN), np.empty(RUN)
    for start in range(0, len(values), RUN):
        u, x, rise = pairs[2 * start :], values[start : start + RUN], margins[start:]
        for i in range(len(x)):
            v[i], level[i] = _logarithms(min(max(u[2 * i], LOWEST), HIGHEST), u[2 * i + 1], spread)
        for i in range(len(x)):
            odds[i], drop[i] = _odds(v[i])
        for i in range(len(x)):
            x[i], rise[i] = _proposal(v[i], odds[i], drop[i], a, b)
        for i in range(len(x)):
            rise[i] = _margin(v[i], rise[i], level[i], a, b)
    return values, margins


# These run on numbers and on arrays alike, so they choose by multiplying by a truth value.


@formula
def _logarithms(u1: Any, u2: Any, spread: float) -> tuple[Any, Any]:
    return spread * log_of_sum(u1 / (1 - u1), 0.0), log_of_sum(4 * u1 * (1 - u1) * u2, 0.0)


@formula
def _odds(v: Any) -> tuple[Any, Any]:
    """exp(-|v|), and that less 1."""
    factor, m = exp_parts(-np.minimum(np.abs(v), _UNDERFLOW), 64)
    return factor * (1.0 + m) * 2.0**-64, factor * m * 2.0**-64 + (factor * 2.0**-64 - 1.0)


@formula
def _proposal(v: Any, odds: Any, drop: Any, a: float, b: float) -> tuple[Any, Any]:
    """The value, and expm1(w) for w up to `LOG_LARGEST`."""
    w = v if a <= b else -v
    top, rest = a * np.maximum(odds, 1.0 * (v > 0)), b * np.maximum(odds, 1.0 * (v <= 0))
    return top / (top + rest), drop / (1.0 * (w <= 0) - np.maximum(odds, _LEAST_ODDS) * (w > 0))


@formula
def _margin(v: Any, rise: Any, level: Any, a: float, b: float) -> Any:
    """It is 0, a close call, where the threshold is too small to have a logarithm here."""
    small, total, w = min(a, b), a + b, v if a <= b else -v
    growth = log_of_sum(1.0, small / total * rise) + np.maximum(w - LOG_LARGEST, 0.0)
    return (small * w - total * growth - level) * (level > -LOG_LARGEST)

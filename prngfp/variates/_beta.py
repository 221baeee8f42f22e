"""The beta distribution, by rejection."""

import math
from functools import lru_cache, partial
from math import exp, expm1, log, log1p
from typing import Any

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp._workings.text import Text
from prngfp.variates._distribution import Distribution, Probabilities, Quantiles
from prngfp.variates._numerics.arguments import check_shape
from prngfp.variates._numerics.curves import (
    HIGHEST,
    LOWEST,
    Curve,
    all_inside,
    bisect,
    inside,
    special,
)
from prngfp.variates._numerics.elementary import (
    LOG_LARGEST,
    exp_of,
    formula,
    log_of_sum,
    parts,
)
from prngfp.variates._stage import REJECTED, Trial, by_rejection, worked_trials
from prngfp.variates._worked import Method

_CELLS = 1024
_ROUNDING = 1e-5  # more than that of the test, for shapes up to `MAX_SHAPE`
_TINY = 1e-290  # below this, a product of uniforms may underflow


@kernel
def _accepts(a: float, b: float, spread: float, u1: float, u2: float) -> bool:
    """The test of Cheng's algorithm BA (Communications of the ACM 21, 1978).

    It proposes log-logistic odds. The test is in logarithms, and about the smaller parameter,
    so that no term overflows or cancels.
    """
    small, total = min(a, b), a + b
    w = (spread if a <= b else -spread) * log(u1 / (1 - u1))
    growth = log1p(small / total * expm1(w)) if w < LOG_LARGEST else w + log(small / total)
    threshold = 4 * u1 * (1 - u1) * u2
    return threshold <= 0 or log(threshold) <= small * w - total * growth


def _value(a: float, b: float, spread: float, u1: float) -> float:
    v = spread * log(u1 / (1 - u1))
    odds = exp(-abs(v))
    return a / (a + b * odds) if v > 0 else a * odds / (b + a * odds)


def _trial(a: float, b: float, spread: float, u1: float, u2: float) -> Any:
    u1 = inside(u1)
    return _value(a, b, spread, u1) if _accepts.function(a, b, spread, u1, u2) else REJECTED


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

    spread = _spread(a, b)
    trial, trials = partial(_trial, a, b, spread), partial(_trials, a, b, spread)
    return Distribution(
        call(beta, a=a, b=b),
        Quantiles(
            many=quantiles,
            upper=lambda s: _mend(special().betainccinv(a, b, s), lambda x: -survival(x), -s),
        ),
        Probabilities(cdf, pdf, survival),
        support=(0.0, 1.0),
        moments=lambda: (a / total, a / total * (b / total) / (total + 1)),
        sampler=partial(by_rejection, 2, trial, trials, finish=partial(_values, a, b, spread)),
        method=partial(_worked, a, b, trial),
    )


def _spread(a: float, b: float) -> float:
    return 1 / min(a, b) if min(a, b) <= 1 else math.sqrt((a + b - 2) / (2 * a * b - (a + b)))


def _mend(x: Floats, rising: Curve, levels: Floats) -> Floats:
    """SciPy's solutions `x`, found again where they miss: far out, or a hair from the median."""
    missed = ~(np.abs(rising(x) - levels) <= 1e-10 * np.abs(levels))
    x[missed] = bisect(rising, levels[missed], 0.0)
    return x


def _worked(a: float, b: float, trial: Trial) -> Method:
    proposal = Text(
        "Cheng's method: $v = {k} * ln(u1 / (1 - u1))$, $w = a * exp(v)$, $x = w / (b + w)$.",
        k=_spread(a, b),
    )
    rule = Text(
        "A trial is accepted when $ln(4 u1 (1 - u1) u2) <= a v + (a + b) ln((a + b) / (b + w))$."
    )
    return worked_trials(2, trial, proposal, rule)


@lru_cache(maxsize=64)
def _bounds(a: float, b: float, spread: float) -> tuple[Floats, Floats]:
    """For each cell of u1, a u2 below which every trial passes, and one above which none does.

    Both sides of the test fall as u1 leaves 1/2, so they are extreme at the edges of a cell.
    """
    small, total = min(a, b), a + b
    u1 = all_inside(np.arange(_CELLS + 1) / _CELLS)
    w = (spread if a <= b else -spread) * np.log(u1 / (1 - u1))
    growth = np.log1p(small / total * np.expm1(w.clip(None, LOG_LARGEST)))
    growth += np.maximum(w - LOG_LARGEST, 0.0)
    with np.errstate(under="ignore"):
        height, width = np.exp(small * w - total * growth), 4 * u1 * (1 - u1)
        ratios = height[:-1] / width[1:], height[1:] / width[:-1]
        least, most = np.minimum(*ratios), np.maximum(*ratios)
        return least * (1 - _ROUNDING) - _TINY, most * (1 + _ROUNDING) + _TINY


def _trials(a: float, b: float, spread: float, rows: Floats) -> tuple[Floats, Block]:
    """Each u1, and `_accepts` of its trial, which the bounds nearly always settle."""
    if not len(rows):
        return np.empty(0), np.empty(0, bool)
    least, most = _bounds(a, b, spread)
    if _judge.repays(len(rows) * 2e-8):
        return _judge(a, b, spread, rows.ravel(), least, most)
    u1, u2 = all_inside(rows[:, 0]), rows[:, 1]
    cells = (u1 * _CELLS).astype(int)
    kept = u2 < least[cells]
    for i in np.flatnonzero(~kept & (u2 <= most[cells])):
        kept[i] = _accepts.function(a, b, spread, float(u1[i]), float(u2[i]))
    return u1, kept


@kernel
def _judge(
    a: float, b: float, spread: float, pairs: Floats, least: Floats, most: Floats
) -> tuple[Floats, Block]:
    u1, kept = np.empty(len(pairs) // 2), np.empty(len(pairs) // 2, np.bool_)
    for i in range(len(u1)):
        u1[i] = min(max(pairs[2 * i], LOWEST), HIGHEST)
    for i in range(len(u1)):
        cell, u2 = np.uint64(np.int64(u1[i] * _CELLS)), pairs[2 * i + 1]
        kept[i] = passes = u2 < least[cell]
        if passes != (u2 <= most[cell]):
            kept[i] = _accepts(a, b, spread, u1[i], u2)
    return u1, kept


def _values(a: float, b: float, spread: float, u1: Floats) -> Floats:
    """`_value` on an array, by a logarithm and an exponential that vectorise."""
    if _all_values.repays(5e-5 + len(u1) * 3e-8):
        return _all_values(a, b, spread, u1)
    steps = (spread * log_of_sum.plain(part / (1 - part), 0.0) for part in parts(u1))
    return np.concatenate([_share.plain(a, b, v, _odds.plain(v)) for v in steps])


@formula
def _odds(v: Any) -> Any:
    """exp(-|v|), as a square so that it can underflow."""
    root = exp_of(-0.5 * np.minimum(np.abs(v), 2 * LOG_LARGEST))
    return root * root


@formula
def _share(a: float, b: float, v: Any, odds: Any) -> Any:
    top, rest = a * np.maximum(odds, 1.0 * (v > 0)), b * np.maximum(odds, 1.0 * (v <= 0))
    return top / (top + rest)


@kernel
def _all_values(a: float, b: float, spread: float, u1: Floats) -> Floats:
    v, x = np.empty(len(u1)), np.empty(len(u1))
    for i in range(len(x)):
        v[i] = u1[i] / (1 - u1[i])
    for i in range(len(x)):
        v[i] = spread * log_of_sum(v[i], 0.0)
    for i in range(len(x)):
        x[i] = _odds(v[i])
    for i in range(len(x)):
        x[i] = _share(a, b, v[i], x[i])
    return x

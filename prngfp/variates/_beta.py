"""The beta distribution, by rejection."""

import math
from functools import partial
from math import exp, expm1, log, log1p
from typing import Any

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp._workings.text import Text
from prngfp.variates._distribution import Distribution
from prngfp.variates._numerics.arguments import check_shape
from prngfp.variates._numerics.curves import Curve, all_inside, bisect, inside, special
from prngfp.variates._stage import REJECTED, by_rejection, worked_trials
from prngfp.variates._worked import Method

_LOG_LARGEST = 700.0


def _trial(a: float, b: float, u1: float, u2: float) -> Any:
    """Cheng's algorithm BA (Communications of the ACM 21, 1978).

    It proposes log-logistic odds. The test is in logarithms, and about the smaller parameter,
    so that no term overflows or cancels.
    """
    small, total = min(a, b), a + b
    u1 = inside(u1)
    v = _spread(a, b) * log(u1 / (1 - u1))
    w = v if a <= b else -v
    growth = log1p(small / total * expm1(w)) if w < _LOG_LARGEST else w + log(small / total)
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


def _trials(a: float, b: float, rows: Floats) -> tuple[Floats, Block]:
    """`_trial` on arrays. NumPy's logarithms vectorise, where those of a kernel would not."""
    small, total = min(a, b), a + b
    u1 = all_inside(rows[:, 0])
    v = _spread(a, b) * np.log(u1 / (1 - u1))
    w = v if a <= b else -v
    with np.errstate(over="ignore", divide="ignore"):
        growth = np.log1p(small / total * np.expm1(w))
        if (far := w >= _LOG_LARGEST).any():
            growth[far] = w[far] + log(small / total)
        kept = np.log(4 * u1 * (1 - u1) * rows[:, 1]) <= small * w - total * growth
    top, rest = a * np.exp(np.minimum(v, 0)), b * np.exp(-np.maximum(v, 0))
    return top / (top + rest), kept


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

"""The gamma distribution by rejection, and the Erlang by inversion."""

import math
from collections.abc import Callable
from functools import partial
from itertools import starmap
from math import log
from typing import Any

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import Call, call
from prngfp._workings.text import Text
from prngfp.variates._distribution import Distribution
from prngfp.variates._numerics.arguments import MAX_SHAPE, check_shape
from prngfp.variates._numerics.curves import LARGEST, all_inside, inside, special
from prngfp.variates._numerics.normal_scores import normals, standard_normal, tabulate
from prngfp.variates._stage import REJECTED, Sampler, Trial, by_rejection, worked_trials
from prngfp.variates._worked import Method


@kernel
def _trial(z: float, u: float, last: float, shape: float, scale: float) -> float:
    """Marsaglia and Tsang (ACM TOMS 26, 2000), from a normal z. A rejection gives -1.

    A shape below 1 is drawn as shape + 1, then shrunk by one more uniform, `last`.
    """
    d = (shape + 1.0 if shape < 1.0 else shape) - 1 / 3
    root = 1.0 + z * (1.0 / math.sqrt(9.0 * d))
    if root <= 0.0:
        return -1.0
    v, square = root * root * root, z * z
    if u > 1.0 - 0.0331 * square * square and u > 0 and log(u) > square / 2 + d * (1 - v + log(v)):
        return -1.0
    return min(d * v * (last ** (1.0 / shape) if shape < 1.0 else 1.0) * scale, LARGEST)


@settings_first("uniforms")
def gamma(shape: float, scale: float = 1.0) -> Distribution[float]:
    """The gamma distribution, whose mean is `shape * scale`, by rejection.

    A trial reads two uniforms, or three when `shape` is below 1. At least 95% are accepted.

    >>> gamma(shape=3, scale=2).mean
    6.0

    See also: `erlang`, and `inverse(gamma(...).quantile)`, which read one uniform per value.
    """
    shape, scale = check_shape("shape", shape), checks.positive("scale", scale)

    def outcome(*u: float) -> float:
        return _trial.function(standard_normal(inside(u[0])), u[1], u[-1], shape, scale)

    def trial(*u: float) -> Any:
        x = outcome(*u)
        return x if x >= 0.0 else REJECTED

    def trials(rows: Floats) -> tuple[Floats, Block]:
        if _trials.repays(len(rows) * 1e-6):
            x = _trials(normals(all_inside(rows[:, 0])), rows, shape, scale)
        else:
            x = np.fromiter(starmap(outcome, rows.tolist()), np.float64, len(rows))
        return x, x >= 0.0

    width = 3 if shape < 1 else 2
    sampler = partial(by_rejection, width, trial, trials)
    method = partial(_worked, width, trial, shape, scale)
    return _gamma(call(gamma, shape=shape, scale=scale), shape, scale, sampler, method)


def _worked(width: int, trial: Trial, shape: float, scale: float) -> Method:
    d = shape + (shape < 1) - 1 / 3
    proposal = Text(
        "Marsaglia and Tsang's method: $z = Phi^(-1)(u1)$, $v = (1 + z / sqrt(9 d))^3$, $d = {d}$.",
        d=d,
    )
    rule = Text("A trial is accepted when $v > 0$ and $ln(u2) <= z^2 / 2 + d (1 - v + ln(v))$.")
    shrunk = Text("$ * u3^(1/{shape})$", shape=shape) if shape < 1 else ""
    value = Text("$x = {scale} * d * v${shrunk}", scale=scale, shrunk=shrunk)
    return worked_trials(width, trial, proposal, rule, value)


@settings_first("uniforms")
def erlang(k: int, rate: float = 1.0) -> Distribution[float]:
    """The total of `k` exponential phases, each of the given `rate`, by inversion.

    >>> erlang(k=3, rate=2).mean
    1.5

    See also: `gamma`, which is faster but not monotone.
    """
    k, rate = checks.integer("k", k, 1, int(MAX_SHAPE)), checks.positive("rate", rate)
    return _gamma(call(erlang, k=k, rate=rate), k, checks.real("1 / rate", 1 / rate), None)


def _gamma(
    made: Call,
    shape: float,
    scale: float,
    sampler: Sampler | None,
    method: Callable[[], Method] | None = None,
) -> Distribution[float]:
    def upper_quantiles(s: Floats) -> Any:
        return special().gammainccinv(shape, s)

    quantiles = tabulate(lambda u: special().gammaincinv(shape, u), upper_quantiles)

    def pdf(x: Floats) -> Any:
        z = x / scale
        return np.exp(special().xlogy(shape - 1, z) - z - math.lgamma(shape)) / scale

    return Distribution(
        made,
        sampler,
        method=method,
        support=(0.0, math.inf),
        moments=lambda: (shape * scale, shape * scale * scale),
        quantile=lambda u: scale * float(special().gammaincinv(shape, u)),
        quantiles=lambda u: scale * quantiles(u),
        cdf=lambda x: special().gammainc(shape, x / scale),
        density=pdf,
        survival=lambda x: special().gammaincc(shape, x / scale),
        upper_quantiles=lambda s: scale * upper_quantiles(s),
        overflows=(2 * shape + 80) * scale == math.inf,
    )


@kernel
def _trials(z: Floats, rows: Floats, shape: float, scale: float) -> Floats:
    x = np.empty(len(z))
    for i in range(len(z)):
        x[i] = _trial(z[i], rows[i, 1], rows[i, -1], shape, scale)
    return x

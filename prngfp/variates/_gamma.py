"""The gamma distribution by rejection, and the Erlang by inversion."""

import math
from collections.abc import Callable
from functools import partial
from itertools import repeat
from math import log
from typing import Any

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import Call, call
from prngfp._workings.text import Text
from prngfp.variates._distribution import Distribution, Probabilities, Quantiles
from prngfp.variates._numerics.arguments import MAX_SHAPE, NEEDED, ONE, check_moments, check_shape
from prngfp.variates._numerics.curves import LARGEST, LOWEST, inside, special
from prngfp.variates._numerics.elementary import LOG_LARGEST, powers
from prngfp.variates._numerics.normal_scores import normals, standard_normal, tabulate
from prngfp.variates._stage import REJECTED, Sampler, Trial, by_rejection, worked_trials
from prngfp.variates._worked import Method

_SAFE_SCALE = LARGEST / (2 * MAX_SHAPE)  # up to here, no value overflows


@kernel
def _cube(z: float, u: float, d: float) -> float:
    """A trial of Marsaglia and Tsang (ACM TOMS 26, 2000) for the shape d + 1/3, from a normal z.

    A rejection gives -1.
    """
    root = 1.0 + z * (1.0 / math.sqrt(9.0 * d))
    if root <= 0.0:
        return -1.0
    v, square = root * root * root, z * z
    if u > 1.0 - 0.0331 * square * square and u > 0 and log(u) > square / 2 + d * (1 - v + log(v)):
        return -1.0
    return d * v


def _trial(d: float, shape: float, scale: float, *u: float) -> Any:
    """A shape below 1 is drawn as shape + 1, then shrunk by a third uniform."""
    x = _cube.function(standard_normal(inside(u[0])), u[1], d)
    if x < 0.0:
        return REJECTED
    return min(x * (u[2] ** (1.0 / shape) if shape < 1.0 else 1.0) * scale, LARGEST)


@settings_first("uniforms")
def gamma(
    shape: float = NEEDED,
    scale: float = ONE,
    *,
    mean: float | None = None,
    std: float | None = None,
) -> Distribution[float]:
    """The gamma distribution, whose mean is `shape * scale`, by rejection.

    A trial reads two uniforms, or three when `shape` is below 1. At least 95% are accepted.

    >>> gamma(shape=3, scale=2).mean, gamma(mean=6, std=3)
    (6.0, gamma(shape=4.0, scale=1.5))

    See also: `erlang`, and `inverse(gamma(...).quantile)`, which read one uniform per value.
    """
    if shape is NEEDED or mean is not None or std is not None:
        mean, std = check_moments({"shape": shape, "scale": scale}, mean=mean, std=std)
        shape = check_shape("(mean / std)**2", (mean / std) * (mean / std))
        return gamma(shape, mean / shape)
    shape, scale = check_shape("shape", shape), checks.positive("scale", scale)
    width, d = (3, shape + 1 - 1 / 3) if shape < 1 else (2, shape - 1 / 3)
    trial = partial(_trial, d, shape, scale)
    sampler = partial(by_rejection, width, trial, partial(_trials, d, shape, scale))
    method = partial(_worked, width, trial, d, shape, scale)
    return _gamma(call(gamma, shape=shape, scale=scale), shape, scale, sampler, method)


def _worked(width: int, trial: Trial, d: float, shape: float, scale: float) -> Method:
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
    origin: Call,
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
        origin,
        Quantiles(
            many=lambda u: scale * quantiles(u),
            one=lambda u: scale * float(special().gammaincinv(shape, u)),
            upper=lambda s: scale * upper_quantiles(s),
            overflows=(2 * shape + 80) * scale == math.inf,
        ),
        Probabilities(
            cdf=lambda x: special().gammainc(shape, x / scale),
            density=pdf,
            survival=lambda x: special().gammaincc(shape, x / scale),
        ),
        support=(0.0, math.inf),
        moments=lambda: (shape * scale, shape * scale * scale),
        sampler=sampler,
        method=method,
    )


def _trials(d: float, shape: float, scale: float, rows: Floats) -> tuple[Floats, Block]:
    """`_trial` on arrays."""
    z = normals(rows[:, 0].copy(), least=LOWEST)
    if _cubes.repays(len(z) * 7e-7):
        x = _cubes(z, np.ascontiguousarray(rows), d)
    else:
        x = np.fromiter(map(_cube.function, z.tolist(), rows[:, 1].tolist(), repeat(d)), float)
    kept = x >= 0.0
    if shape < 1.0:
        x *= powers(rows[:, 2].copy(), 1.0 / shape, 1.0, LOG_LARGEST)
    if scale != 1.0:
        with np.errstate(over="ignore"):
            x *= scale
    return x.clip(None, LARGEST) if scale > _SAFE_SCALE else x, kept


@kernel
def _cubes(z: Floats, rows: Floats, d: float) -> Floats:
    # A trial's chance is at least 1 - z**4 / (108 * d * min(root, 1)), by the series of log(root).
    # That accepts nearly all that `_cube` would, with no logarithm and far from any rounding.
    x = np.empty(len(z))
    for i in range(len(z)):
        x[i] = rows[i, 1]
    for i in range(len(z)):
        root, square = 1.0 + z[i] * (1.0 / math.sqrt(9.0 * d)), z[i] * z[i]
        room = max(0.999999 - x[i], 0.0) * min(root, 1.0) * (108.0 * d)
        x[i] = d * (root * root * root) if square * square < room else -1.0
    for i in range(len(z)):
        if x[i] < 0.0:
            x[i] = _cube(z[i], rows[i, 1], d)
    return x

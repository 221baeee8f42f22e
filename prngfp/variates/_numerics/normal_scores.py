"""The standard normal quantile, for u in (0, 1), by item and by block.

It is Wichura's algorithm AS 241 (Applied Statistics 37, 1988), good to 16 digits. Both paths do the
same arithmetic, so that they agree even where `mean + std * z` cancels.
"""

import math
from collections.abc import Callable
from functools import cache, reduce
from math import log, sqrt
from statistics import NormalDist
from typing import Any

import numpy as np

from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Floats
from prngfp.variates._numerics.curves import Curve, blockwise, special

_CENTRE = 0.425  # how far from u = 1/2 the central approximation holds
_NEAR = 5.0  # the depth, sqrt(-log(u)), at which the near tail gives way to the far one
_REACH = 6  # scores beyond it, 2 values in 10**9, are left to the function itself
_PIECES_PER_UNIT = 32
_TERMS = 8
_TOLERANCE = 5e-14
_WORTH_FITTING = 2**13  # values, which cost about as much as the table


def normals(u: Floats, mean: float = 0.0, std: float = 1.0) -> Floats:
    """`mean + std * standard_normal(u)` for a contiguous block, to the bit."""
    if _normals.repays(len(u) * 3e-7):
        return _normals(u, mean, std)
    return mean + std * blockwise(standard_normal)(u)


def _wichura(u: float) -> float:
    q = u - 0.5
    if -_CENTRE <= q <= _CENTRE:
        return _central.function(q)
    depth = sqrt(-log(u if q < 0 else 1.0 - u))
    z = _near_tail.function(depth) if depth <= _NEAR else _far_tail.function(depth)
    return -z if q < 0 else z


# fmt: off
@kernel
def _central(q: float) -> float:
    r = 0.180625 - q * q
    return q * (((((((
        2.5090809287301226727e3 * r + 3.3430575583588128105e4) * r + 6.7265770927008700853e4) * r
        + 4.5921953931549871457e4) * r + 1.3731693765509461125e4) * r + 1.9715909503065514427e3) * r
        + 1.3314166789178437745e2) * r + 3.3871328727963666080) / (((((((
        5.2264952788528545610e3 * r + 2.8729085735721942674e4) * r + 3.9307895800092710610e4) * r
        + 2.1213794301586595867e4) * r + 5.3941960214247511077e3) * r + 6.8718700749205790830e2) * r
        + 4.2313330701600911252e1) * r + 1.0)


@kernel
def _near_tail(depth: float) -> float:
    r = depth - 1.6
    return (((((((
        7.7454501427834140764e-4 * r + 2.2723844989269184583e-2) * r + 2.4178072517745061177e-1) * r
        + 1.2704582524523683826) * r + 3.6478483247632046050) * r + 5.7694972214606914055) * r
        + 4.6303378461565452959) * r + 1.4234371107496835773) / (((((((
        1.0507500716444168432e-9 * r + 5.4759380849953449460e-4) * r + 1.5198666563616457197e-2) * r
        + 1.4810397642748007459e-1) * r + 6.8976733498510000455e-1) * r + 1.6763848301838038494) * r
        + 2.0531916266377588219) * r + 1.0)


@kernel
def _far_tail(depth: float) -> float:
    r = depth - 5.0
    return (((((((
        2.0103343992922881327e-7 * r + 2.7115555687434875782e-5) * r + 1.2426609473880784386e-3) * r
        + 2.6532189526576123093e-2) * r + 2.9656057182850489123e-1) * r + 1.7848265399172913358) * r
        + 5.4637849111641143699) * r + 6.6579046435011037772) / (((((((
        2.044263103389939786e-15 * r + 1.4215117583164458887e-7) * r + 1.8463183175100546818e-5) * r
        + 7.868691311456132591e-4) * r + 1.4875361290850614853e-2) * r + 0.1369298809227358053) * r
        + 5.9983220655588793769e-1) * r + 1.0)
# fmt: on


@kernel
def _normals(u: Floats, mean: float, std: float) -> Floats:
    # Each step is a loop of its own, without branches, so that most of them vectorise.
    x = np.empty(len(u))
    for i in range(len(u)):
        x[i] = mean + std * _central(u[i] - 0.5)
    tails = np.empty(len(u) + 1, np.uint64)
    count = np.uint64(0)
    for i in range(len(u)):
        tails[count] = i
        count += np.uint64(abs(u[i] - 0.5) > _CENTRE)
    logs = np.empty(count)
    for j in range(count):
        logs[j] = log(min(u[tails[j]], 1.0 - u[tails[j]]))
    z = np.empty(count)
    for j in range(count):
        z[j] = _near_tail(sqrt(-logs[j]))
    for j in range(count):
        if logs[j] < -24.0 and sqrt(-logs[j]) > _NEAR:
            z[j] = _far_tail(sqrt(-logs[j]))
        x[tails[j]] = mean + std * math.copysign(z[j], u[tails[j]] - 0.5)
    return x


# Python has the same algorithm in C. It serves unless its compiler fused the arithmetic, as on ARM.
standard_normal: Callable[[float], float] = NormalDist().inv_cdf
if any(standard_normal(0.8**k) != _wichura(0.8**k) for k in range(1, 40)):
    standard_normal = _wichura


def tabulate(quantiles: Curve, upper_quantiles: Curve) -> Curve:
    """The block path of a positive variate's slow `quantiles`, as a table by normal score.

    It is smooth in that score. `upper_quantiles(s)` is the quantile at 1 - s.
    """
    table = cache(lambda: _fit(quantiles, upper_quantiles))

    def many(u: Floats) -> Any:
        # The table's last bits are not the function's, so the size of the block alone chooses.
        if len(u) < _WORTH_FITTING or (coefficients := table()) is None:
            return quantiles(u)
        far = np.abs(u - 0.5) >= 0.5 - special().ndtr(0.001 - _REACH)
        x = _evaluate(normals(np.where(far, 0.5, u)), coefficients)
        x[far] = quantiles(u[far])
        return x

    return many


def _fit(lower: Curve, upper: Curve) -> Floats | None:
    """A polynomial for each piece, through Chebyshev's points. None if it errs between them."""
    starts = np.arange(2 * _REACH * _PIECES_PER_UNIT + 1)[:, None]
    offsets = (1 - np.cos(np.linspace(0, np.pi, 2 * _TERMS - 1))) / 2
    z = (starts + offsets) / _PIECES_PER_UNIT - _REACH
    tail = special().ndtr(-np.abs(z))
    x = np.asarray(np.where(z < 0, lower(tail), upper(tail)))
    coefficients = np.polyfit(offsets[::2], (x[:, ::2] - x[:, :1]).T, _TERMS - 1).T.copy()
    coefficients[:, -1] += x[:, 0]
    error = np.abs(coefficients @ np.vander(offsets, _TERMS).T - x)
    return coefficients if (error <= _TOLERANCE * x).all() else None


def _evaluate(z: Floats, coefficients: Floats) -> Any:
    if _horner.repays(len(z) * 5e-8):
        return _horner(z, coefficients)
    offsets, pieces = np.modf((z + _REACH) * _PIECES_PER_UNIT)
    return reduce(lambda total, term: total * offsets + term, coefficients[pieces.astype(int)].T)


@kernel
def _horner(z: Floats, coefficients: Floats) -> Floats:
    x = np.empty(len(z))
    for i in range(len(z)):
        place = (z[i] + _REACH) * _PIECES_PER_UNIT
        piece = np.uint32(place)
        offset, total = place - piece, 0.0
        for term in range(_TERMS):
            total = total * offset + coefficients[piece, term]
        x[i] = total
    return x

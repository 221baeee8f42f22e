"""Logarithms and powers in plain arithmetic, which vectorises where a call to C cannot."""

import math

import numpy as np

from prngfp._jit.intrinsics import bits_to_float, float_to_bits
from prngfp._jit.kernels import kernel_with
from prngfp._support.arrays import Floats

_LN2 = math.log(2)
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD
_ATANH_SERIES = tuple(2 / n for n in range(21, 1, -2))
_EXP_SERIES = tuple(1 / math.factorial(n) for n in range(13, -1, -1))
_ACCURATE = 40.0  # exp(t) has |t| times the error of t, so beyond this C's `pow` takes over

_fused = kernel_with(fastmath={"contract"})


@_fused
def _halvings(x: float) -> tuple[int, float]:
    """The k for which x * 2**-k is nearest 1, and 2**-k."""
    k = (float_to_bits(x) - _ROOT_HALF_BITS) >> 52
    return np.int32(k), bits_to_float((1023 - k) << 52)  # type: ignore[return-value]


@_fused
def _log1p(f: float) -> float:
    """2 * atanh(f / (2 + f)), for 1 + f within a factor of sqrt(2) of 1."""
    s = f / (2.0 + f)
    series = 0.0
    for coefficient in _ATANH_SERIES:
        series = (series + coefficient) * (s * s)
    return f - s * (f - series)


@_fused
def _exponentials(u: Floats, scale: float) -> Floats:
    x = np.empty(len(u))
    for i in range(len(u)):
        k, factor = _halvings(1.0 - u[i])
        f = (factor - 1.0) - factor * u[i]  # from u itself, since 1 - u has lost its last bits
        x[i] = (-k * _LN2 - _log1p(f)) * scale
    return x


def exponentials(u: Floats, scale: float = 1.0) -> Floats:
    """`-log(1 - u) * scale` for u in [0, 1), as a new array."""
    if _exponentials.repays(len(u) * 5e-9):
        return _exponentials(u, scale)
    return np.log1p(-u) * -scale


@_fused
def _powers(x: Floats, power: float, scale: float) -> Floats:
    y = np.empty(len(x))
    for i in range(len(x)):
        k, factor = _halvings(x[i])
        y[i] = power * (k * _LN2 + _log1p(x[i] * factor - 1.0))
    least, most = math.exp(-min(_ACCURATE / power, 700)), math.exp(min(_ACCURATE / power, 700))
    strays = 0
    for i in range(len(x)):
        doublings = np.rint(min(max(y[i], -_ACCURATE), _ACCURATE) * (1 / _LN2))
        rest, series = y[i] - doublings * _LN2, 0.0
        for coefficient in _EXP_SERIES:
            series = series * rest + coefficient
        y[i] = scale * (series * bits_to_float((1023 + np.int32(doublings)) << 52))
        strays += (x[i] < least) | (x[i] > most)
    for i in range(len(x) if strays else 0):
        if not least <= x[i] <= most:
            y[i] = scale * x[i] ** power
    return y


def powers(x: Floats, power: float, scale: float) -> Floats:
    """`scale * x**power` for x of at least 0 and a power above 0."""
    if _powers.repays(len(x) * 5e-9):
        return _powers(x, power, scale)
    return scale * x**power

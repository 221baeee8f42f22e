"""Logarithms and powers in plain arithmetic, which vectorises where a call to C cannot.

`_log` and `_exp` run on a number in a kernel and on an array in NumPy, and no multiplication is
fused with an addition. So the bits are the same whether or not the kernels have been loaded.
"""

import math
from typing import Any

import numpy as np

from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Floats

_LN2 = math.log(2)
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD
_ACCURATE = 40.0  # exp(t) has |t| times the error of t, so beyond this C's `pow` takes over


def exponentials(u: Floats, scale: float = 1.0) -> Floats:
    """`-log(1 - u) * scale` for u in [0, 1), as a new array."""
    if _exponentials.repays(len(u) * 1e-8):
        return _exponentials(u, scale)
    return np.concatenate([(0.0 - _log.function(1.0, -part)) * scale for part in _parts(u)])


def powers(x: Floats, power: float, scale: float) -> Floats:
    """`scale * x**power` for x of at least 0 and a power above 0."""
    reach = math.exp(min(_ACCURATE / power, 700))
    if x.min(initial=1.0) < 1 / reach or x.max(initial=1.0) > reach:
        strays = (x < 1 / reach) | (x > reach)
        y = powers(np.where(strays, 1.0, x), power, scale)
        y[strays] = scale * x[strays] ** power
        return y
    if _powers.repays(len(x) * 2e-8):
        return _powers(x, power, scale)
    logs = (_log.function(part, 0.0) for part in _parts(x))
    return np.concatenate([scale * _exp.function(power * log) for log in logs])


def _parts(x: Floats) -> list[Floats]:
    """Pieces so small that the many arrays which NumPy makes on the way stay in the cache."""
    return np.array_split(x, len(x) // 4096 + 1)


@kernel
def _log(a: Any, b: Any) -> Any:
    """log(a + b). The terms come apart, since a sum such as 1 - u has lost its last bits."""
    k = (np.float64(a + b).view(np.int64) - _ROOT_HALF_BITS) >> 52  # (a + b) / 2**k is nearest 1
    factor = np.int64((1023 - k) << 52).view(np.float64)
    f = (a * factor - 1.0) + b * factor
    s = f / (2.0 + f)  # log(1 + f) is 2 * atanh(s), whose series is that of Sun's fdlibm
    z, w = s * s, s * s * (s * s)
    odd = ((0.14798198605116586 * w + 0.1818357216161805) * w + 0.2857142874366239) * w
    even = ((0.15313837699209373 * w + 0.22222198432149784) * w + 0.3999999999940942) * w
    return (np.int32(k) * _LN2 + f) - s * ((f - even) - (odd + 0.6666666666666735) * z)


@kernel
def _exp(t: Any) -> Any:
    """exp(t) for |t| up to `_ACCURATE`: a power of 2 times Padé's approximant of degree 6."""
    doublings = np.rint(t * (1 / _LN2))
    factor = np.int64((np.int64(np.int32(doublings)) + 1023) << 52).view(np.float64)
    r = t - doublings * _LN2
    z = r * r
    even, odd = ((z + 840) * z + 75600) * z + 665280, ((42 * z + 10080) * z + 332640) * r
    return (even + odd) / (even - odd) * factor


@kernel
def _exponentials(u: Floats, scale: float) -> Floats:
    x = np.empty(len(u))
    for i in range(len(u)):
        x[i] = (0.0 - _log(1.0, -u[i])) * scale
    return x


@kernel
def _powers(x: Floats, power: float, scale: float) -> Floats:
    y = np.empty(len(x))
    for i in range(len(x)):
        y[i] = power * _log(x[i], 0.0)
    for i in range(len(x)):
        y[i] = scale * _exp(y[i])
    return y

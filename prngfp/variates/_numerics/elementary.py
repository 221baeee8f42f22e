"""Logarithms and powers in plain arithmetic, which vectorises where a call to C cannot.

`log_of_sum` and `exp_of` run on a number in a kernel and on an array in NumPy, and no
multiplication is fused with an addition. So the bits are the same whether or not the kernels have
been loaded. A long formula is cut into several loops, since a processor overlaps only short ones.
"""

import math
from typing import Any

import numpy as np

from prngfp._jit.kernels import kernel, kernel_with
from prngfp._jit.numba.intrinsics import bits_of
from prngfp._support.arrays import Floats
from prngfp.variates._numerics.curves import HIGHEST

RUN = 512  # values that pass from one loop to the next while they are in the fastest cache
LOG_LARGEST = 700.0  # exp(t) and exp(-t) are ordinary floats up to here

_LN2 = math.log(2)
_LN2_HEAD, _LN2_REST = 0.6931471803691238, 1.9082149292705877e-10  # the head has 32 bits
_ROOT_HALF_TO_ONE = 0x3FF0000000000000 - 0x3FE6A09E667F3BCD  # as the bits of doubles
# Added to this, a small integer becomes the last bits of a double. AVX2 has no other conversion.
_SHIFTER, _SHIFTER_BITS = 1.5 * 2**52, 0x4338 << 48

formula = kernel_with(forceinline=True)  # a call would keep its loop from vectorising


def exponentials(u: Floats, scale: float = 1.0) -> Floats:
    """`-log(1 - u) * scale` as a new array. It reads 1 as `HIGHEST`."""
    if _exponentials.repays(len(u) * 1e-8):
        return _exponentials(u, scale)
    logs = (log_of_sum.plain(1.0, -np.minimum(part, HIGHEST)) for part in parts(u))
    return np.concatenate([(0.0 - log) * scale for log in logs])


def exps(t: Floats, scale: float = 1.0) -> Floats:
    """`scale * exp(t)` as a new array."""
    if t.min(initial=0.0) < -LOG_LARGEST or t.max(initial=0.0) > LOG_LARGEST:
        return scale * np.exp(t)
    if _exps.repays(len(t) * 1e-8):
        return _exps(t, scale)
    return np.concatenate([scale * exp_of.plain(part) for part in parts(t)])


def powers(x: Floats, power: float, scale: float, largest_log: float = 40.0) -> Floats:
    """`scale * x**power` for x of at least 0 and a power above 0.

    It is exp(t), which has |t| times the error of t. Beyond `largest_log`, C's `pow` takes over.
    """
    reach = math.exp(min(largest_log / power, LOG_LARGEST))
    if x.min(initial=1.0) < 1 / reach or x.max(initial=1.0) > reach:
        strays = np.flatnonzero((x < 1 / reach) | (x > reach))
        tame = x.copy()
        tame[strays] = 1.0
        y = powers(tame, power, scale, largest_log)
        y[strays] = scale * x[strays] ** power
        return y
    if _powers.repays(len(x) * 2e-8):
        return _powers(x, power, scale)
    logs = (log_of_sum.plain(part, 0.0) for part in parts(x))
    return np.concatenate([scale * exp_of.plain(power * log) for log in logs])


def parts(x: Floats) -> list[Floats]:
    """Pieces so small that the many arrays which NumPy makes on the way stay in the cache."""
    return np.array_split(x, len(x) // 4096 + 1)


@formula
def log_of_sum(a: Any, b: Any) -> Any:
    """log(a + b). The terms come apart, since a sum such as 1 - u has lost its last bits."""
    head, f, s = _start_log(a, b)
    return _finish_log(head, f, s)


@formula
def _start_log(a: Any, b: Any) -> tuple[Any, Any, Any]:
    """k * log(2) + f, f and f / (2 + f), where a + b is 2**k * (1 + f) and f is nearest 0."""
    biased = np.uint64(bits_of(a + b) + _ROOT_HALF_TO_ONE) >> np.uint64(52)
    factor = np.int64((2046 - np.int64(biased)) << 52).view(np.float64)
    k = np.int64(np.int64(biased) | _SHIFTER_BITS).view(np.float64) - (_SHIFTER + 1023)
    f = (a * factor - 1.0) + b * factor
    return k * _LN2 + f, f, f / (2.0 + f)


@formula
def _finish_log(head: Any, f: Any, s: Any) -> Any:
    """log(1 + f) is 2 * atanh(s), whose series is that of Sun's fdlibm."""
    z, w = s * s, s * s * (s * s)
    odd = ((0.14798198605116586 * w + 0.1818357216161805) * w + 0.2857142874366239) * w
    even = ((0.15313837699209373 * w + 0.22222198432149784) * w + 0.3999999999940942) * w
    return head - s * ((f - even) - (odd + 0.6666666666666735) * z)


@formula
def exp_of(t: Any) -> Any:
    """exp(t) for |t| up to `LOG_LARGEST`: a power of 2 times Padé's approximant of degree 6."""
    shifted = t * (1 / _LN2) + _SHIFTER
    doublings = shifted - _SHIFTER
    factor = np.int64((bits_of(shifted) + 1023) << 52).view(np.float64)
    r = (t - doublings * _LN2_HEAD) - doublings * _LN2_REST
    z = r * r
    even, odd = ((z + 840) * z + 75600) * z + 665280, ((42 * z + 10080) * z + 332640) * r
    return (even + odd) / (even - odd) * factor


@kernel
def _exps(t: Floats, scale: float) -> Floats:
    y = np.empty(len(t))
    for i in range(len(t)):
        y[i] = scale * exp_of(t[i])
    return y


@kernel
def _exponentials(u: Floats, scale: float) -> Floats:
    x, f, s = np.empty(len(u)), np.empty(RUN), np.empty(RUN)
    for start in range(0, len(u), RUN):
        given, run = u[start : start + RUN], x[start : start + RUN]
        for i in range(len(run)):
            run[i], f[i], s[i] = _start_log(1.0, -(given[i] if given[i] < HIGHEST else HIGHEST))
        for i in range(len(run)):
            run[i] = (0.0 - _finish_log(run[i], f[i], s[i])) * scale
    return x


@kernel
def _powers(x: Floats, power: float, scale: float) -> Floats:
    y, f, s = np.empty(len(x)), np.empty(RUN), np.empty(RUN)
    for start in range(0, len(x), RUN):
        given, run = x[start : start + RUN], y[start : start + RUN]
        for i in range(len(run)):
            run[i], f[i], s[i] = _start_log(given[i], 0.0)
        for i in range(len(run)):
            run[i] = power * _finish_log(run[i], f[i], s[i])
        for i in range(len(run)):
            run[i] = scale * exp_of(run[i])
    return y

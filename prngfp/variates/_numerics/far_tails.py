"""Quantiles where a formula fails, as many of SciPy's do at 1e-16 from an end."""

import math
from functools import lru_cache

import numpy as np

from prngfp._support.arrays import Floats
from prngfp.variates._numerics.curves import LARGEST, Curve

_SOLVER_ERRORS = (ValueError, TypeError, RuntimeError, ArithmeticError)  # from SciPy's root finders


def first_finite(*curves: Curve) -> Curve:
    """At each point, the first finite value among `curves`. Only the last may raise."""
    first, *others = curves
    if not others:
        return np.errstate(all="ignore")(first)
    fallback = first_finite(*others)

    def values(u: Floats) -> Floats:
        x = _attempt(first, u)
        if (failed := ~np.isfinite(x)).any():
            x[failed] = fallback(u[failed])
        return x

    return values


def _attempt(curve: Curve, u: Floats) -> Floats:
    try:
        with np.errstate(all="ignore"):
            return np.array(curve(u), np.float64).reshape(u.shape)
    except _SOLVER_ERRORS:  # one bad point must not spoil the others
        if len(u) < 2:
            return np.full(len(u), math.nan)
        return np.concatenate([_attempt(curve, half) for half in np.array_split(u, 2)])


def tail_by_area(pdf: Curve, quantiles: Curve, end: float, side: int) -> Curve:
    """For each s, the point past which the area under `pdf` is s. `side` is -1 or 1, for `end`."""

    @lru_cache(maxsize=16)
    def point(s: float) -> float:
        if s == 0:
            return end
        median, quartile = np.asarray(quantiles(np.array([0.5, 0.5 + side / 4]))).tolist()
        return _solve(pdf, median, quartile - median, end, s)

    return lambda shares: np.array([point(s) for s in shares.tolist()])


def _solve(pdf: Curve, median: float, stride: float, end: float, s: float) -> float:
    from scipy.integrate import tanhsinh
    from scipy.optimize import brentq

    def excess(x: float) -> float:
        scale = x - median + stride  # so that a tail looks alike wherever it starts
        tail = tanhsinh(lambda t: np.nan_to_num(pdf(x + scale * t)), 0, (end - x) / scale, atol=0)
        return math.log(max(abs(scale * float(tail.integral)), s / 1e6) / s)

    near, far, growth = median, median + stride, 2.0
    while abs(far - median) < abs(end - median) and excess(far) > 0:
        if abs(far) == LARGEST:
            return far
        near, far = far, float(np.clip(median + (far - median) * growth, -LARGEST, LARGEST))
        growth *= 1.5
    far = min(far, end) if stride > 0 else max(far, end)
    return float(brentq(excess, near, far, xtol=abs(stride) * 1e-14, rtol=1e-12))

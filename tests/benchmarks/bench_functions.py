"""Users' own functions in pipelines, against the same job written by hand as one Numba loop.

Both sides read the same array of uniforms, so that no generator's time hides the difference.
"""

import math

import numpy as np
from numba import njit

import prngfp as pf
from prngfp import variates
from tests.benchmarks.harness import race

N, TARGET = 2_000_000, 1 / 1.5


def triangular(u):
    return math.sqrt(2 * u) if u < 0.5 else 2 - math.sqrt(2 * (1 - u))


def laplace(u):
    return math.log(2 * u) if u < 0.5 else -math.log(2 * (1 - u))


def weibull(u):
    return 2 * (-math.log(1 - u)) ** (1 / 1.5)


def bell(x):
    return math.exp(-x * x / 2)


def rush_hours(t):
    return 5 + 4 * math.sin(t / 24)


def lindley(state, x):
    wait, total = state
    wait = max(0, wait + x - 0.55)
    return wait, total + wait


def inventory(state, u):
    stock, orders, cost = state
    stock -= int(u * 10)
    if stock < 20:
        stock, orders, cost = 80, orders + 1, cost + 32 + 3 * (80 - stock)
    return stock, orders, cost + 0.1 * stock


def walk(state, u):
    place, hits = state
    place += 1 if u < 0.5 else -1
    return (0, hits + 1) if abs(place) >= 20 else (place, hits)


def welford(state, x):
    n, mean, squares = state
    delta = x - mean
    mean += delta / (n + 1)
    return n + 1, mean, squares + delta * (x - mean)


def spread(total, x):
    return total + (x - 0.5) ** 2


def smooth(level, x):
    return 0.9 * level + 0.1 * x


def payoff(u):
    return max(100 * math.exp(0.4 * (u - 0.5)) - 105, 0.0)


def numba_map(function):
    f = njit(function)

    @njit
    def loop(us):
        out = np.empty(len(us))
        for i in range(len(us)):
            out[i] = f(us[i])
        return out

    return loop


def numba_fold(step, initial):
    f = njit(step)

    @njit
    def loop(us):
        state = initial
        for u in us:
            state = f(state, u)
        return state

    return loop


@njit
def numba_smooth(us):
    out, level = np.empty(len(us)), 0.0
    for i in range(len(us)):
        out[i] = level = 0.9 * level + 0.1 * us[i]
    return out


@njit
def numba_option(us):
    total = 0.0
    for u in us:
        if u > 0.1:
            total += max(100 * math.exp(0.4 * (u - 0.5)) - 105, 0.0)
    return total


@njit
def numba_rejection(us, n):
    out, count, i = np.empty(n), 0, 0
    while count < n:
        x = -3 + 6 * us[i]
        if us[i + 1] <= math.exp(-x * x / 2):
            out[count] = x
            count += 1
        i += 2
    return out


@njit
def numba_thinning(us, n):
    out, count, i, t = np.empty(n), 0, 0, 0.0
    while count < n:
        t += -math.log1p(-us[i]) * (1 / 9)
        if us[i + 1] * 9 <= 5 + 4 * math.sin(t / 24):
            out[count] = t
            count += 1
        i += 2
    return out


def pipelines():
    """Each name, with our job and Numba's, as functions of the uniforms."""

    def values(stage, *n):
        return lambda us: pf.to_array(stage(us), *n)

    for quantile in triangular, laplace, weibull:
        yield (
            f"inverse, {quantile.__name__}",
            values(variates.inverse(quantile)),
            numba_map(quantile),
        )
    rejection = variates.accept_reject(bell, proposal=variates.uniform(-3, 3), bound=6)
    yield "accept_reject", values(rejection, N // 5), lambda us: numba_rejection(us, N // 5)
    thinning = variates.poisson_process(rush_hours, bound=9)
    yield "poisson_process", values(thinning, N // 5), lambda us: numba_thinning(us, N // 5)
    for step, ours, theirs in [
        (lindley, (0, 0), (0.0, 0.0)),
        (inventory, (80, 0, 0), (80, 0, 0.0)),
        (walk, (0, 0), (0, 0)),
        (welford, (0, 0, 0), (0, 0.0, 0.0)),
        (spread, 0, 0.0),
    ]:
        yield f"Fold, {step.__name__}", pf.Fold(step, ours), numba_fold(step, theirs)
    yield "scan, smooth", values(pf.Fold(smooth, 0).scan), numba_smooth
    total = pf.Fold(lambda total, x: total + x, 0)
    yield "prefilter and premap", total.premap(payoff).prefilter(lambda u: u > 0.1), numba_option


def run():
    us = pf.to_array(pf.uniforms(pf.pcg64(1)), N)
    for name, ours, theirs in pipelines():
        assert np.allclose(ours(us), theirs(us), rtol=1e-9), name
        yield race(name, lambda f=ours: f(us), "Numba", lambda f=theirs: f(us), TARGET)

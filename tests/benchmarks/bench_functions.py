"""Users' own functions in pipelines, against the same job written by hand as one Numba loop.

Both sides draw from PCG64. Then both read one array, so that no generator hides a difference.
"""

import math

import numpy as np
from numba import njit
from toolz import compose

import prngfp as pf
from prngfp import variates
from tests.benchmarks.harness import race

N, TARGET = 4_000_000, 1 / 1.5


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


def by_hand(draw):
    """Numba's loops, which read uniform i as `draw(source, i)`."""

    def mapping(function):
        f = njit(function)

        @njit
        def loop(source):
            out = np.empty(N)
            for i in range(N):
                out[i] = f(draw(source, i))
            return out

        return loop

    def folding(step, initial):
        f = njit(step)

        @njit
        def loop(source):
            state = initial
            for i in range(N):
                state = f(state, draw(source, i))
            return state

        return loop

    @njit
    def rejection(source):
        out, count, i = np.empty(N // 5), 0, 0
        while count < len(out):
            x = -3 + 6 * draw(source, i)
            if draw(source, i + 1) <= math.exp(-x * x / 2):
                out[count] = x
                count += 1
            i += 2
        return out

    @njit
    def thinning(source):
        out, count, i, t = np.empty(N // 5), 0, 0, 0.0
        while count < len(out):
            t += -math.log1p(-draw(source, i)) * (1 / 9)
            if draw(source, i + 1) * 9 <= 5 + 4 * math.sin(t / 24):
                out[count] = t
                count += 1
            i += 2
        return out

    @njit
    def smoothing(source):
        out, level = np.empty(N), 0.0
        for i in range(N):
            out[i] = level = 0.9 * level + 0.1 * draw(source, i)
        return out

    def option(total, u):
        return total + max(100 * math.exp(0.4 * (u - 0.5)) - 105, 0.0) if u > 0.1 else total

    return [
        *map(mapping, (triangular, laplace, weibull)),
        rejection,
        thinning,
        folding(lindley, (0.0, 0.0)),
        folding(inventory, (80, 0, 0.0)),
        folding(walk, (0, 0)),
        folding(welford, (0, 0.0, 0.0)),
        folding(spread, 0.0),
        smoothing,
        folding(option, 0.0),
    ]


def pipelines():
    def values(stage, n=N):
        return lambda us: pf.to_array(stage(us), n)

    def folding(fold):
        return lambda us: fold(pf.take(N)(us))

    rejection = variates.accept_reject(bell, proposal=variates.uniform(-3, 3), bound=6)
    total = pf.Fold(lambda total, x: total + x, 0)
    return {
        **{
            f"inverse, {f.__name__}": values(variates.inverse(f))
            for f in (triangular, laplace, weibull)
        },
        "accept_reject": values(rejection, N // 5),
        "poisson_process": values(variates.poisson_process(rush_hours, bound=9), N // 5),
        "Lindley's queue": folding(pf.Fold(lindley, (0, 0))),
        "(s, S) inventory": folding(pf.Fold(inventory, (80, 0, 0))),
        "walk with barriers": folding(pf.Fold(walk, (0, 0))),
        "Welford's moments": folding(pf.Fold(welford, (0, 0, 0))),
        "sum of ** 2": folding(pf.Fold(spread, 0)),
        "scan": values(pf.Fold(smooth, 0).scan),
        "prefilter and premap": folding(total.premap(payoff).prefilter(lambda u: u > 0.1)),
    }


def run():
    array = np.random.default_rng(1).random(N)
    sources = {
        "": (
            lambda: pf.uniforms(pf.pcg64(1)),
            lambda: np.random.default_rng(1),
            lambda rng, _: rng.random(),
        ),
        ", from an array": (lambda: array, lambda: array, lambda us, i: us[i]),
    }
    for suffix, (our_source, their_source, draw) in sources.items():
        for (name, ours), theirs in zip(pipelines().items(), by_hand(njit(draw)), strict=True):
            jobs = compose(ours, our_source), compose(theirs, their_source)
            assert np.allclose(jobs[0](), jobs[1](), rtol=1e-9), name
            yield race(name + suffix, jobs[0], "Numba", jobs[1], TARGET)

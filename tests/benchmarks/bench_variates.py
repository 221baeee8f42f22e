"""Variates from pcg64 against NumPy's PCG64 and MKL in bulk, and `random` item by item."""

import random
import tracemalloc
from functools import partial
from itertools import islice, repeat

import numpy as np

import prngfp as pf
from tests.benchmarks.harness import from_mkl, race

v = pf.variates
N = 10**7
ITEMS = 10**6
WEIGHTS = np.arange(1, 101) / 5050

LARGE = [  # each with NumPy's method, its arguments, and our target
    (v.normal(1, 2), "normal", (1, 2), 2.2),
    (v.exponential(2), "exponential", (0.5,), 1.4),
    (v.gamma(2.5), "gamma", (2.5, 1), 1.3),
    (v.beta(2, 5), "beta", (2, 5), 1.5),
]
SMALL = [
    *((v.gamma(shape), "gamma", (shape, 1), None) for shape in (0.05, 0.5, 1, 1.1, 100)),
    *((v.beta(*ab), "beta", ab, None) for ab in [(0.5, 0.5), (0.1, 4), (1, 1), (50, 80)]),
    (v.erlang(3), "gamma", (3, 1), None),
    (v.uniform(1, 3), "uniform", (1, 3), None),
    (v.lognormal(0, 0.5), "lognormal", (0, 0.5), None),
    (v.weibull(1.5), "weibull", (1.5,), 2),
    (v.pareto(3), "pareto", (3,), None),
    (v.triangular(0, 1, 3), "triangular", (0, 1, 3), 2),
    *((v.poisson(mean), "poisson", (mean,), 2) for mean in (4, 1000, 1e9)),
    (v.binomial(100, 0.3), "binomial", (100, 0.3), None),
    (v.geometric(0.1), "geometric", (0.1,), None),
    (v.discrete_uniform(1, 6), "integers", (1, 7), None),
]


def stream(dist):
    return dist(pf.uniforms(pf.pcg64(1)))


def in_bulk(n, dist, name, args, target):
    return race(
        f"{n:,} of `{dist!r}` from pcg64",
        lambda: pf.to_array(stream(dist), n),
        f"NumPy's PCG64, `{name}`",
        partial(getattr(np.random.default_rng(1), name), *args, size=n),
        target,
        repeats=5,
        mkl=from_mkl("randint" if name == "integers" else name, *args, size=n),
    )


def one_by_one(waits):
    for _ in repeat(None, ITEMS):
        next(waits)


def looped(waits):
    for _ in islice(waits, ITEMS):
        pass


def expovariate_one_by_one(expovariate):
    for _ in repeat(None, ITEMS):
        expovariate(2.0)


def peak_megabytes(n):
    tracemalloc.start()
    pf.stats.moments()(pf.take(n)(stream(v.exponential(2))))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def run():
    yield from (in_bulk(N, *case) for case in LARGE)
    yield from (in_bulk(ITEMS, *case) for case in SMALL)
    rng, choice = np.random.default_rng(1), v.discrete(range(100), WEIGHTS)
    yield race(
        f"{ITEMS:,} of `discrete`, 100 weights, from pcg64",
        lambda: pf.to_array(stream(choice), ITEMS),
        "NumPy's PCG64, `choice(p=)`",
        lambda: rng.choice(100, ITEMS, p=WEIGHTS),
        target=4,
        repeats=3,
    )
    wait, expovariate = v.exponential(2), random.Random(1).expovariate
    ready = pf.to_array(stream(wait), ITEMS).tolist()
    for case, ours, target in [
        ("`next` on `exponential`", lambda: one_by_one(stream(wait)), 1),
        ("`for` over `buffered`", lambda: looped(pf.buffered(stream(wait))), 8),
        ("`next` on `buffered`", lambda: one_by_one(pf.buffered(stream(wait))), 8),
        ("the limit of that: `next` on a ready list", lambda: one_by_one(iter(ready)), None),
    ]:
        theirs = partial(expovariate_one_by_one, expovariate)
        yield race(
            f"{case}, from pcg64", ours, "Python's MT19937, `expovariate`", theirs, target, 5
        )
    peak_megabytes(10**7)  # loads the kernels
    small, large = peak_megabytes(10**7), peak_megabytes(10**8)
    yield f"\nPeak memory: {small:.2f} MB for 10**7 exponentials, {large:.2f} MB for 10**8."

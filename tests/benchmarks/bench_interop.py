"""NumPy's methods on our generators, and R's and Java's samplers, against `default_rng`."""

from functools import partial

import numpy as np

import prngfp as pf
from prngfp.variates import java, r
from tests.benchmarks.harness import race

N = 4 * 10**6


def xorshift32(x):
    x ^= x << 13 & 0xFFFFFFFF
    x ^= x >> 17
    return x ^ x << 5 & 0xFFFFFFFF


def through_numpy(peer):
    for name, g in [
        ("xoshiro256", pf.xoshiro256(1)),
        ("pcg64", pf.pcg64(1)),
        ("mt19937", pf.mt19937(1)),
        ("a 32-bit step of one's own", pf.generator(xorshift32, 1, 2**32)),
        ("minstd", pf.presets.minstd(1)),
        ("mrg32k3a", pf.mrg32k3a(1)),
    ]:
        rng = pf.as_numpy(pf.uniforms(g))
        for method in "random", "normal":
            ours, theirs = (partial(getattr(each, method), size=N) for each in (rng, peer))
            yield race(f"{name}, {method}", ours, "default_rng", theirs, 0.5, repeats=5)


def ported(peer):
    us, xs = pf.uniforms(pf.presets.r(1)), pf.integers(pf.presets.java(1))
    for stage, source, n, method in [
        (r.rnorm(), us, N, "standard_normal"),
        (r.rexp(), us, N, "standard_exponential"),
        (r.sample(N), us, 1, "permutation"),
        (java.next_gaussian(), xs, N, "standard_normal"),
        (java.shuffle(range(N)), xs, 1, "permutation"),
    ]:
        ours, theirs = partial(pf.to_array, stage(source), n), partial(getattr(peer, method), N)
        yield race(repr(stage), ours, method, theirs, repeats=3)


def run():
    peer = np.random.default_rng(1)
    yield from through_numpy(peer)
    yield from ported(peer)

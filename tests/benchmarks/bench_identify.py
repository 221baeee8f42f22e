"""`theory.identify` on 10,000 values. It should answer, or give None, within two seconds."""

import numpy as np

import prngfp as pf
from tests.benchmarks.harness import seconds

N = 10_000
GENERATORS = [
    *(make(1) for make in [pf.presets.minstd, pf.presets.java, pf.presets.glibc, pf.mt19937]),
    pf.lagged_fibonacci(lags=(273, 607), seed=1),
    pf.xorshift(1, bits=128),
    *(make(1) for make in [pf.pcg32, pf.pcg64, pf.mrg32k3a]),
]


def cases():
    for g in GENERATORS:
        for view in pf.integers, pf.uniforms:
            yield f"{view.__name__}({g!r})", pf.to_array(view(g), N)
    yield "rare ones among zeros", 1 * (np.random.default_rng(1).random(N) < 0.002)
    yield "a count", np.arange(N)


def run():
    for name, values in cases():
        found = []
        taken = seconds(lambda xs=values, found=found: found.append(pf.theory.identify(xs)))
        yield f"| {name} | {'found' if found[0] else 'None'} | {taken:.2f} s |"

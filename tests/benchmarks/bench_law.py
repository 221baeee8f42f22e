"""`theory.law`, against running the same sampler once for each of its paths."""

import random
from functools import partial

import prngfp as pf
from tests.benchmarks.harness import race, seconds
from tests.theory.test_law import craps, fisher_yates, lemire


def run():
    rng, shuffle = random.Random(1), partial(fisher_yates, n=8)
    yield race(
        "Fisher-Yates on 8 items",
        lambda: pf.theory.law(shuffle),
        "40,320 plain runs",
        lambda: [shuffle(rng) for _ in range(40_320)],
        repeats=2,
    )
    for name, sampler in {
        "a die": lambda rng: rng.randint(1, 6),
        "craps": craps,
        "Lemire's method for 1,000 values from 64 bits": partial(lemire, n=1000, bits=64),
    }.items():
        yield f"{name}: {seconds(partial(pf.theory.law, sampler)):.3f} s"

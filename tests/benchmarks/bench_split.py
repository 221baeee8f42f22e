"""`split`: its cost against NumPy's `spawn`, and whether related streams pass `stress` together."""

import numpy as np

import prngfp as pf
from tests.benchmarks.harness import race
from tests.substreams.test_split import relatives

FAMILIES = [pf.pcg64, pf.philox, pf.splitmix64, pf.xoshiro256]
SIZE = 2**28


def speeds():
    for make, twin in [(pf.pcg64, np.random.PCG64), (pf.mt19937, np.random.MT19937)]:
        g, rng = make(1), np.random.Generator(twin(1))
        yield race(
            f"100 splits in two of {g!r}",
            lambda g=g: [pf.split(g, "arrivals", "service") for _ in range(100)],
            "NumPy's spawn(2)",
            lambda rng=rng: [rng.spawn(2) for _ in range(100)],
        )


def qualities():
    for g in (make(1) for make in FAMILIES):
        for kind, streams in [
            ("17 relatives", relatives(g)),
            ("256 siblings", pf.split(g, *range(256))),
        ]:
            yield f"{kind} of {g!r}, interleaved: {pf.stats.stress(streams, SIZE).summary}"


def run():
    yield from speeds()
    yield from qualities()

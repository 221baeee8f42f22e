"""Generators against NumPy, the standard library and the `mrg32k3a` package; theory; start-up."""

import random
import subprocess
import sys
from functools import partial
from itertools import islice, repeat, starmap

import numpy as np
from mrg32k3a.mrg32k3a import MRG32k3a

import prngfp as pf
from tests.benchmarks.harness import Ratio, from_mkl, race, seconds

N = 10**7
ITEMS = 10**6


def filled(g, n=N):
    return lambda: pf.to_array(pf.uniforms(g), n)


def xorshift64(x):
    x ^= x << 13 & 2**64 - 1
    x ^= x >> 7
    return x ^ x << 17 & 2**64 - 1


def in_bulk():
    twister = "NumPy's MT19937", np.random.RandomState(1).random_sample
    pcg, philox, sfc = (
        (f"NumPy's {bits.__name__}", np.random.Generator(bits(1)).random)
        for bits in (np.random.PCG64, np.random.Philox, np.random.SFC64)
    )
    knuth = pf.lcg(a=6364136223846793005, c=1442695040888963407, m=2**64, seed=1)
    wide = pf.lehmer(a=437799614237992725, m=2**61 - 1, seed=1)
    ones = min(seconds(partial(np.ones, N)) for _ in range(7))
    yield f"numpy.ones, which only fills the array: {ones * 1e3:.1f} ms\n"
    mkl = from_mkl("random_sample", N)
    yield race("pcg64", filled(pf.pcg64(1)), pcg[0], partial(pcg[1], N), 1, mkl=mkl)
    for case, g, (name, peer), target in [
        ("mt19937", pf.mt19937(1), twister, 2.5),
        ("presets.r", pf.presets.r(1), twister, None),
        ("philox", pf.philox(1), philox, 1),
        ("sfc64", pf.sfc64(1), sfc, None),
        ("xoshiro256", pf.xoshiro256(1), pcg, 1.5),
        ("splitmix64", pf.splitmix64(1), pcg, None),
        ("mt19937_64", pf.mt19937_64(1), pcg, 1),
        ("pcg32", pf.pcg32(1), pcg, None),
        ("mrg32k3a", pf.mrg32k3a(1), pcg, None),
        ("lecuyer88", pf.lecuyer88(1), pcg, None),
        ("lcg, m = 2**32", pf.presets.numerical_recipes(1), pcg, 1.5),
        ("lcg, m = 2**64", knuth, pcg, 1.5),
        ("lehmer, m = 2**31 - 1", pf.presets.minstd(1), pcg, None),
        ("lehmer, m = 2**61 - 1", wide, pcg, None),
        ("presets.java", pf.presets.java(1), pcg, None),
        ("a 64-bit xorshift of one's own", pf.generator(xorshift64, 1, 2**64), pcg, None),
    ]:
        yield race(case, filled(g), name, partial(peer, N), target)


def item_by_item():
    peer, few = MRG32k3a(), N // 100
    slow = race(
        "mrg32k3a",
        filled(pf.mrg32k3a(1)),
        "the mrg32k3a package, 10**5 values, times 100",
        lambda: np.fromiter(starmap(peer.random, repeat((), few)), float, few),
        repeats=3,
    )
    yield Ratio(slow.case, slow.peer, slow.ours_seconds, slow.peer_seconds * N / few, 100)
    for g in (pf.mt19937(1), pf.xoshiro256(1), pf.pcg64(1)):
        yield race(
            f"sum(islice(uniforms({g!r}), n))",
            lambda g=g: sum(islice(pf.uniforms(g), ITEMS)),
            "Python's MT19937, sum(starmap(random.random, ...))",
            lambda: sum(starmap(random.random, repeat((), ITEMS))),
            1.4,
            repeats=25,
        )


def theory():
    """First calls, since factors are cached."""
    a = 0x2360ED051FC65DA44385DF649FCCF645
    pf.theory.spectral(a=5, m=64)  # loads FLINT
    for name, m in [
        ("2**128", 2**128),
        ("the prime 2**128 - 159", 2**128 - 159),
        ("a product of two 64-bit primes", (2**64 - 59) * (2**64 - 83)),
    ]:
        period = seconds(partial(pf.theory.period, pf.lehmer(a=a, m=m, seed=1)))
        spectral = seconds(partial(pf.theory.spectral, a=a, m=m))
        yield f"m = {name}: period {period * 1e3:.3g} ms, spectral {spectral * 1e3:.3g} ms"


def start_up():
    def python(code):
        return lambda: subprocess.run([sys.executable, "-c", code], check=True)

    first_draw = python("import prngfp as pf; next(pf.uniforms(pf.pcg64(1)))")
    yield race("import and first draw", first_draw, "import numpy", python("import numpy"), 0.5)


def run():
    yield from in_bulk()
    yield from item_by_item()
    yield from start_up()
    yield from theory()

"""Writing bytes from generators of each word width."""

from functools import partial

import numpy as np

import prngfp as pf
from tests.benchmarks.harness import race

SIZE = 2**25
WIDTHS = {
    "15 bits, msvc": pf.presets.msvc(1),
    "24 bits, visual_basic": pf.presets.visual_basic(1),
    "27 of 31 bits, minstd": pf.presets.minstd(1),
    "31 bits, randu": pf.presets.randu(1),
    "32 bits, mt19937": pf.mt19937(1),
    "48 bits, drand48": pf.presets.drand48(1),
    "64 bits, pcg64": pf.pcg64(1),
}


class Discard:
    write = staticmethod(len)


def run():
    peer = partial(np.random.default_rng(1).bytes, SIZE)
    for name, g in WIDTHS.items():
        ours = partial(pf.write_bytes, g, Discard(), SIZE)
        yield race(f"write_bytes, {name}", ours, "Generator.bytes", peer, repeats=3)

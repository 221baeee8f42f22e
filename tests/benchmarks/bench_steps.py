"""Plain steps from the zoo, against Python and C; and the periods that are proved from them."""

import ctypes
import shutil
import subprocess
import tempfile
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median
from time import perf_counter

import numpy as np

import prngfp as pf
from tests import zoo
from tests.benchmarks.harness import Ratio, race

N, FEW = 10**7, 20_000
WELL_KNOWN = [
    *["xorshift32", "xorshift64*", "xorshift128", "xorshift128+", "xorshift1024*", "xorwow"],
    *["xoroshiro128+", "xoshiro256**", "lfsr113", "well512a", "r250", "mt19937", "tinymt32"],
    *["additive (24, 55)", "swb (10, 24)", "lcg48, top 32", "kiss99", "pcg32", "splitmix64"],
    "sfc64",
]

# Each is the body of a loop that moves the words s[] on and sets `value`.
IN_C = {
    "xorshift128": """
        word t = s[0] ^ s[0] << 11;
        s[0] = s[1]; s[1] = s[2]; s[2] = s[3];
        value = s[3] ^= s[3] >> 19 ^ t ^ t >> 8;""",
    "xoshiro256**": """
        word t = s[1] << 17;
        s[2] ^= s[0]; s[3] ^= s[1]; s[1] ^= s[2]; s[0] ^= s[3]; s[2] ^= t;
        s[3] = s[3] << 45 | s[3] >> 19;
        t = s[1] * 5;
        value = (t << 7 | t >> 57) * 9;""",
    "lfsr113": """
        s[0] = (s[0] & ~1u) << 18 ^ (s[0] << 6 ^ s[0]) >> 13;
        s[1] = (s[1] & ~7u) << 2 ^ (s[1] << 2 ^ s[1]) >> 27;
        s[2] = (s[2] & ~15u) << 7 ^ (s[2] << 13 ^ s[2]) >> 21;
        s[3] = (s[3] & ~127u) << 13 ^ (s[3] << 3 ^ s[3]) >> 12;
        value = s[0] ^ s[1] ^ s[2] ^ s[3];""",
    "kiss99": """
        s[0] = 36969 * (s[0] & 65535) + (s[0] >> 16);
        s[1] = 18000 * (s[1] & 65535) + (s[1] >> 16);
        s[2] ^= s[2] << 17; s[2] ^= s[2] >> 13; s[2] ^= s[2] << 5;
        s[3] = 69069 * s[3] + 1234567;
        value = (((s[0] << 16) + s[1]) ^ s[3]) + s[2];""",
    "pcg32": """
        s[0] = s[0] * 6364136223846793005u + 1442695040888963407u;
        uint32_t folded = (s[0] >> 18 ^ s[0]) >> 27, turn = s[0] >> 59;
        value = folded >> turn | folded << (-turn & 31);""",
}
C_FRAME = """
#include <stdint.h>
typedef uint{bits}_t word;
void fill(uint64_t *out, long n) {{
    word s[] = {{{seed}}}, value;
    for (long i = 0; i < n; i++) {{ {body} out[i] = value; }}
}}
"""


def filled(name, n=N):
    return pf.to_array(pf.integers(zoo.generator(name)), n)


def against_python():
    ratios = []
    for name in WELL_KNOWN:
        plain = partial(zoo.plain_integers, name, FEW)
        assert filled(name)[:FEW].tolist() == plain(), name
        few = race(name, partial(filled, name), "plain Python, scaled", plain, repeats=3)
        ratios.append(Ratio(name, few.peer, few.ours_seconds, few.peer_seconds * N / FEW, 20))
        yield ratios[-1]
    yield f"The median is {median(each.ratio for each in ratios):.0f}x; target 100x"


def compile_c(compiler, name, library):
    seed = (zoo.FLAWED | zoo.SOUND)[name].seed
    words = seed if isinstance(seed, tuple) else (seed,)
    bits = 64 if max(words) >= 2**32 else 32
    text = C_FRAME.format(bits=bits, seed=", ".join(f"{x}u" for x in words), body=IN_C[name])
    command = [compiler, "-O2", "-shared", "-fPIC", "-x", "c", "-", "-o", library]
    subprocess.run(command, input=text, text=True, check=True)
    fill = ctypes.CDLL(str(library)).fill

    def filled_by_c():
        out = np.empty(N, np.uint64)
        fill(ctypes.c_void_p(out.ctypes.data), ctypes.c_long(N))
        return out

    return filled_by_c


def against_c():
    if not (compiler := shutil.which("cc")):
        yield "The comparison with C is skipped: there is no cc."
        return
    with tempfile.TemporaryDirectory() as folder:
        for number, name in enumerate(IN_C):
            peer = compile_c(compiler, name, Path(folder, f"{number}.so"))
            assert np.array_equal(filled(name).view(np.uint64), peer()), name
            yield race(name, partial(filled, name), "C at -O2", peer, 0.5)


def timed(label, job):
    start = perf_counter()
    result = job()
    return f"{label}: {result}, in {perf_counter() - start:.2f} s"


def count_triples():
    def has_full_period(shifts):
        a, b, c = shifts

        def step(y):
            y ^= (y << a) & zoo.M32
            y ^= y >> b
            return y ^ (y << c) & zoo.M32

        return a < c and pf.theory.period(pf.generator(step, 1, 2**32)).length == zoo.M32

    return len(list(filter(has_full_period, product(range(1, 32), repeat=3))))


def periods():
    for name, length in zoo.PERIODS.items():
        g = zoo.generator(name)
        yield timed(f"{name} has its period", lambda g=g, n=length: pf.theory.period(g).length == n)
    yield timed("full-period xorshift triples", count_triples)


def long_walk():
    g = zoo.generator("quadratic32")  # of no form that theory covers, when given as a plain step
    yield timed("a walk of quadratic32", partial(pf.theory.period, g, limit=2**32))


def run():
    yield from periods()
    yield from against_python()
    yield from against_c()
    yield from long_walk()

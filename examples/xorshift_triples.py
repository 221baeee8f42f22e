"""Repeat Marsaglia's search for good xorshift generators, from nothing but their plain steps.

    python xorshift_triples.py [LARGEST_A]

He found 81 triples of shifts (a, b, c) with a < c. The whole search takes about 20 seconds.
"""

import sys
from itertools import product

import prngfp as pf

MASK = 2**32 - 1


def xorshift32(a, b, c):
    def step(y):
        y ^= (y << a) & MASK
        y ^= y >> b
        return y ^ (y << c) & MASK

    return pf.generator(step, seed=1, modulus=2**32)


def has_full_period(shifts):
    return pf.theory.period(xorshift32(*shifts)).length == 2**32 - 1


largest = int(sys.argv[1]) if sys.argv[1:] else 31
candidates = [(a, b, c) for a, b, c in product(range(1, 32), repeat=3) if a < c and a <= largest]
triples = list(filter(has_full_period, candidates))
print(f"{len(triples)} of {len(candidates):,} triples have the full period:", *triples)


def xor128(state):
    x, y, z, w = state
    t = x ^ (x << 11) & MASK
    return y, z, w, w ^ (w >> 19) ^ t ^ (t >> 8)


g = pf.generator(xor128, (123456789, 362436069, 521288629, 88675123), 2**32, lambda s: s[3])
print(pf.theory.structure(g))
print("mean of 10**7 uniforms:", round(pf.to_array(pf.uniforms(g), 10**7).mean(), 4))
print("10**30 steps later:", pf.jump(g, 10**30).state)
print("A long period is not enough. stress", pf.stats.stress(g).summary)

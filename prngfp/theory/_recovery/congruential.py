"""Congruential generators: any whose whole state is seen, and known ones whose top bits are."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice, pairwise
from math import gcd, log2

import numpy as np
from more_itertools import sliding_window

from prngfp import presets
from prngfp._arithmetic import affine
from prngfp._core.generator import Generator
from prngfp._generators.congruential import lcg
from prngfp._generators.java import RAND48
from prngfp.theory._recovery.guess import Guess

_FITTED = 200  # values
_MAX_COFACTOR = 10_000  # by which a multiple of the modulus, from few values, may be too large
_CHUNK = 2**18


def _java(state: int) -> Generator:
    return presets.java(state ^ RAND48)


# a, c, the bits of the state and of the output, and the preset that takes the state, if any.
_TRUNCATED: list[tuple[int, int, int, int, Callable[[int], Generator] | None]] = [
    (RAND48, 11, 48, 32, _java),
    (RAND48, 11, 48, 31, None),  # lrand48
    (RAND48, 11, 48, 24, None),  # Java's nextFloat
    (214013, 2531011, 31, 15, presets.msvc),
    (22695477, 1, 31, 15, presets.borland),
    (1103515245, 12345, 31, 15, None),  # the example in the C standard
]


def whole(xs: list[int], modulus: int | None) -> Iterator[Guess]:
    """Differences are multiplied by a, so m divides each d0 * d2 - d1**2 (Plumstead 1982)."""
    top, xs = max(xs), xs[:_FITTED]
    ds = [y - x for x, y in pairwise(xs)]
    common = gcd(*ds) or 1
    multiple = gcd(*(d0 * d2 - d1 * d1 for d0, d1, d2 in sliding_window(ds, 3))) // common
    cofactors = range(min(multiple // (top + 1), _MAX_COFACTOR), 0, -1)
    moduli = [modulus] if modulus else [multiple // k for k in cofactors if multiple % k == 0]
    fits = [(fit, m) for m in moduli if (fit := _fit(xs, ds, m))]
    if modulus and not fits:  # floats hide a factor that a, c and m share, which the seed may lack
        k = gcd(_multiplier(ds, modulus)[0], modulus)
        fit = _fit([k * x for x in xs], [k * d for d in ds], k * modulus)
        fits = [(fit, k * modulus)] if fit else []
    # Two moduli that fit would go on differently, unless the values have gone round their cycle.
    if len(fits) == 1 or (fits and len(set(xs)) < len(xs)):
        (a, c, seed), m = fits[0]
        yield Guess((4 if c else 3) * log2(m), partial(lcg, a=a, c=c, m=m, seed=seed))


def _fit(xs: list[int], ds: list[int], m: int) -> tuple[int, int, int] | None:
    """a, c and the seed. Of several that give the same values, it prefers c = 0."""
    first, spacing = _multiplier(ds, m)
    for a in (_multiplier(xs, m)[0], *islice(range(first, m, spacing), 64)):
        c, shared = (xs[1] - a * xs[0]) % m, gcd(a, m)
        if (xs[0] - c) % shared == 0 and all((a * x + c) % m == y for x, y in pairwise(xs)):
            return a, c, (xs[0] - c) // shared * pow(a // shared, -1, m // shared) % (m // shared)
    return None


def _multiplier(xs: list[int], m: int) -> tuple[int, int]:
    """The least a that makes each value a times the last, if any does; and the gap to the next."""
    x, y = m, 0
    for other, after in pairwise(xs):  # Euclid's algorithm keeps a * x == y modulo m
        other %= m
        while other:
            x, y, other, after = other, after, x % other, (y - x // other * after) % m
    return y // x % (m // x), m // x


def truncated(xs: list[int], modulus: int | None) -> Iterator[Guess]:
    for a, c, size, bits, preset in _TRUNCATED:
        if 2 ** (bits - 8) < max(xs) < 2**bits and modulus in (None, 2**bits):
            for seed in _seeds(a, c, size, bits, xs):
                plain = partial(lcg, a=a, c=c, m=2**size, seed=seed, bits=bits)
                yield Guess(size + 3, partial(preset, seed) if preset and not modulus else plain)


def java(doubles: list[int]) -> Iterator[Guess]:
    """Each of `doubles` is the top 26 bits of one state, and then 27 of the next."""
    tops = [bits % 2**26 for x in doubles[:3] for bits in (x >> 27, x >> 1)]
    return (Guess(48, partial(_java, seed)) for seed in _seeds(RAND48, 11, 48, 26, tops))


def _seeds(a: int, c: int, size: int, bits: int, xs: list[int]) -> Iterator[int]:
    """The seeds that give the first few `xs` as their top `bits`, by trying all the bits below."""
    hidden, xs = size - bits, xs[:8]
    for start in range(xs[0] << hidden, xs[0] + 1 << hidden, _CHUNK):
        states = np.arange(start, start + min(_CHUNK, 2**hidden), dtype=np.uint64)
        for x in xs[1:]:
            states = states * np.uint64(a) + np.uint64(c) & np.uint64(2**size - 1)
            states = states[states >> np.uint64(hidden) == x]
        yield from (affine.advance(a, c, 2**size, x, -len(xs)) for x in states.tolist())

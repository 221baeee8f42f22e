"""Generators whose next value is made of earlier ones: by sums, products or exclusive or."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial, reduce
from itertools import chain, combinations, islice
from math import gcd, log2
from operator import or_, xor
from typing import Any

import numpy as np

from prngfp import presets
from prngfp._core.generator import Generator, jump
from prngfp._generators.lagged import OPERATIONS, lagged_fibonacci
from prngfp._generators.xorshift import xorshift
from prngfp._proofs.binary_map import berlekamp_massey, places_in, times
from prngfp.theory._recovery.guess import REWOUND, Guess

MAX_ORDER = 4500  # of a recurrence over GF(2)
_MAX_FACTOR = 2**128
_SHORT_LAGS = 100  # up to which every pair is tried
_MAX_PAIRS, _CHECKED = 10_000, 24


def _before(family: Callable[..., Generator], state: Any, steps: int) -> Generator:
    """The generator that reaches `state` after `steps` integers."""
    return family(seed=jump(family(seed=state), -steps).state)


def two_lags(xs: list[int], modulus: int | None) -> Iterator[Guess]:
    top = max(xs)
    binary = modulus or 2 ** top.bit_length()
    # A run of equal values fits any lags, and would only delay each refusal.
    telling = [n for n in range(len(xs) - 1, 0, -1) if xs[n] != xs[n - 1]][:_CHECKED]
    for sign, combine in OPERATIONS.items():
        if sign == "*" and top > _MAX_FACTOR:
            continue
        short = combinations(range(1, min(len(xs) - 1, _SHORT_LAGS + 1)), 2)
        for j, k in chain(short, islice(_likely_lags(xs, sign, binary), _MAX_PAIRS)):
            excess = 0  # a multiple of m, since each remainder takes one away
            for n in (n for n in telling if n >= k):
                if 0 < (excess := gcd(excess, combine(xs[n - k], xs[n - j]) - xs[n])) <= top:
                    break
            else:
                m = binary if sign == "^" else excess
                if m and all(combine(xs[n - k], xs[n - j]) % m == xs[n] for n in range(k, len(xs))):
                    family = partial(lagged_fibonacci, lags=(j, k), m=m, operation=sign)
                    bits = (k + 1) * log2(m) + 2 * log2(k) + 2
                    yield Guess(bits, partial(_before, family, xs[:k], k))


def _likely_lags(xs: list[int], sign: str, binary: int) -> Iterator[tuple[int, int]]:
    """The lags that give one of the last values: one that is least likely to have wrapped round."""
    partner = {
        "+": lambda result, x: result - x,
        "-": lambda result, x: x - result,
        "*": lambda result, x: result * pow(x, -1, binary) % binary if gcd(x, binary) == 1 else -1,
        "^": xor,
    }[sign]
    last = sorted(range(len(xs))[-_CHECKED:], key=xs.__getitem__, reverse=sign == "+")
    for n in last[:6] if sign in "+-" else [len(xs) - 1]:
        seen = defaultdict[int, list[int]](list)
        for k in range(1, n + 1):
            if k > _SHORT_LAGS:
                yield from ((j, k) for j in seen.get(partner(xs[n], xs[n - k]), ()))
            seen[xs[n - k]].append(k)


def linear_words(xs: list[int], modulus: int | None) -> Iterator[Guess]:
    """Whatever a step does to its state over GF(2), every bit that it emits obeys one recurrence.

    Each pass finds that of one bit, and goes on with what that leaves unexplained.
    """
    bits, f = max(xs).bit_length(), 1
    rest = np.array(xs[: 2 * MAX_ORDER + 64], np.uint64 if bits <= 64 else object)
    while column := reduce(or_, words := rest.tolist(), 0):
        factor = berlekamp_massey([int(x & column & -column > 0) for x in words])
        f, left = times(f, factor), len(rest) + 1 - factor.bit_length()
        if f.bit_length() > MAX_ORDER + 1 or 2 * left < len(rest) or not factor & 1:
            return
        rest = reduce(xor, (rest[i : i + left] for i in places_in(factor)))
    order = f.bit_length() - 1
    lags = [order - i for i in places_in(f) if i < order]
    family = partial(lagged_fibonacci, lags=lags, m=modulus or 2**bits, operation="^")
    if len(lags) > 1 and len(xs) >= 2 * order + 8:  # with fewer, other recurrences fit as well
        yield Guess(order * (bits + 1), partial(_before, family, xs[:order], order))


def xorshifts(xs: list[int], modulus: int | None) -> Iterator[Guess]:
    """Marsaglia's, by trying every triple of shifts. They need few values, and get their names."""
    least = max(xs).bit_length()
    for bits in sorted({least, 32, 64, 128}):
        word, count = (32, 4) if bits == 128 else (bits, 1)
        if not max(least, 2) <= word <= 64 or len(xs) <= count:
            continue
        triples, mask = np.indices([word - 1] * 3, np.uint64).reshape(3, -1) + 1, 2**word - 1
        for n in range(count, min(len(xs), count + 4)):
            a, b, c = triples
            x, w = np.array([[xs[n - count]], [xs[n - 1]]], np.uint64)
            x = x ^ x << a & np.uint64(mask)
            x ^= x >> b
            x ^= w ^ w >> c if bits == 128 else x << c & np.uint64(mask)
            triples = triples[:, x == np.uint64(xs[n])]
        for shifts in triples.T[:2].tolist():
            family = partial(xorshift, bits=bits, shifts=shifts)
            state = xs[:4] if bits == 128 else xs[0]
            yield Guess(bits + 3 * log2(word), partial(_before, family, state, count))


def glibc(xs: list[int], modulus: int | None) -> Iterator[Guess]:
    """Each word's lowest bit is hidden, but a carry out of it shows that two of those are 1."""
    carries = [(xs[n] - xs[n - 31] - xs[n - 3]) % 2**31 for n in range(31, min(len(xs), 1000))]
    if not carries or max(carries) > 1 or max(xs) >= 2**31:
        return
    lows = [1 << i for i in range(31)]  # each hidden bit, as a sum of the first 31
    for _ in carries:
        lows.append(lows[-31] ^ lows[-3])
    pairs = list(zip(lows, lows[28:], carries, strict=False))
    fits = [
        first
        for first in _solutions([low for *both, carry in pairs if carry for low in both], 31)
        if all((first & a).bit_count() & (first & b).bit_count() & 1 == c for a, b, c in pairs)
    ]
    if len(fits) == 1:
        yield from _glibc_from([2 * xs[i] + (fits[0] >> i & 1) for i in range(31)])


def _solutions(sums: list[int], size: int) -> list[int]:
    """The vectors of bits in which each of `sums` is 1, unless there are thousands."""
    rows: dict[int, tuple[int, int]] = {}  # by its top bit: a sum, and its value
    for mask in sums:
        value = 1
        while row := rows.get(mask.bit_length()):
            mask, value = mask ^ row[0], value ^ row[1]
        rows |= {mask.bit_length(): (mask, value)} if mask else {}
    found = [0] if size - len(rows) <= 12 else []
    for i in range(size):
        mask, value = rows.get(i + 1, (0, 0))
        longer = (x | bit << i for x in found for bit in (0, 1))
        found = [x for x in longer if (x & mask).bit_count() & 1 == value]
    return found


def _glibc_from(words: list[int]) -> Iterator[Guess]:
    past = words[::-1]  # the newest first
    for _ in range(REWOUND + 400):
        past.append((past[-31] - past[-28]) % 2**32)
    # `srand` ends its table with the seed and two products by 16807, and then skips 310 values.
    for at in range(31 + 310, len(past) - 2):
        if past[at] == past[at + 1] * 16807 % (2**31 - 1):
            seeded = presets.glibc(past[at + 2])
            if seeded.state == tuple(past[at - 310 : at - 279][::-1]):
                yield Guess(31 * 32, partial(jump, seeded, at - 31 - 310))
    yield Guess(31 * 32, partial(presets.glibc, past[31:62][::-1]))

"""Steps in the many styles that people write: name -> (step, seed, modulus, output)."""

import ctypes
import math
import operator
from collections import namedtuple
from dataclasses import dataclass
from functools import cache, partial, reduce
from typing import NamedTuple

import toolz

M32, M64 = 2**32 - 1, 2**64 - 1
SBOX = [(i * 167 + 13) % 256 for i in range(256)]
CRC = [reduce(lambda c, _: c >> 1 ^ (0xEDB88320 if c & 1 else 0), range(8), i) for i in range(256)]
PARAMETERS = {"a": 48271, "m": 2**31 - 1}
Pair = namedtuple("Pair", "x y")
last = operator.itemgetter(-1)


def words(count, bits=32):
    return tuple((i * 0x9E3779B97F4A7C15 + 1) ** 3 >> 70 & 2**bits - 1 for i in range(1, count + 1))


def rotl(x, k, bits=64):
    return (x << k | x >> bits - k) & (1 << bits) - 1


def xorshift32(x):
    x ^= (x << 13) & M32
    x ^= x >> 17
    x ^= (x << 5) & M32
    return x


def matched(state):
    match state:
        case (0, *_):
            return 1, 2, 3
        case (a, b):
            return b, a
        case (a, b, c):
            return b, c, (a + 3 * c) % 101


def xoshiro(state):
    s = list(state)
    t = s[1] << 17 & M64
    s[2] ^= s[0]
    s[3] ^= s[1]
    s[1] ^= s[2]
    s[0] ^= s[3]
    s[2] ^= t
    s[3] = rotl(s[3], k=45)
    return tuple(s)


def pcg_output(x):
    shifted, turn = ((x >> 18 ^ x) >> 27) & M32, x >> 59
    return (shifted >> turn | shifted << (-turn & 31)) & M32


def schrage(x):
    high, low = divmod(x, 127773)
    x = 16807 * low - 2836 * high
    return x if x > 0 else x + 2147483647


def folded(x):
    x *= 48271
    x = (x & 0x7FFFFFFF) + (x >> 31)
    if x >= 0x7FFFFFFF:
        x -= 0x7FFFFFFF
    return x


def galois(x):
    for _ in range(32):
        low = x & 1
        x >>= 1
        if low:
            x ^= 0x80200003
    return x


def parity(x):
    bit = 0
    while x:
        bit ^= x & 1
        x >>= 1
    return bit


def signed(x):
    x = (x * 1103515245 + 12345) & M32
    return x - 2**32 if x >= 2**31 else x


def xorshift1024(state):
    s, p = list(state[0]), state[1]
    s0, p = s[p], (p + 1) & 15
    s1 = s[p]
    s1 ^= s1 << 31 & M64
    s[p] = s1 ^ s0 ^ s1 >> 11 ^ s0 >> 30
    return tuple(s), p


def pointers(state):
    s, i = state
    new = (s[i] + s[i - 5]) % 2**32
    s, i = s[:i] + (new,) + s[i + 1 :], i + 1  # noqa: RUF005
    return s, 0 if i == 17 else i


def refill(state):
    table, used = state
    if used >= 20:
        table = list(table)
        for k in range(20):
            y = table[k] & 0x80000000 | table[(k + 1) % 20] & 0x7FFFFFFF
            table[k] = table[(k + 7) % 20] ^ y >> 1 ^ (0, 0x9908B0DF)[y & 1]
        table, used = tuple(table), 0
    return table, used + 1


def swap_if_odd(state):
    *table, x = state
    x = (5 * x + 1) % 2**20
    if x & 16:
        table[x % 9], table[x // 9 % 9] = table[x // 9 % 9], table[x % 9]
    return (*table, x)


def borrow(state):
    *x, c = state
    t = x[-2] - x[-5] - c
    if t < 0:
        return (*x[1:], t + 2**16, 1)
    return (*x[1:], t, 0)


def mrg(s):
    x = (1403580 * s[1] - 810728 * s[0]) % 4294967087
    y = (527612 * s[5] - 1370589 * s[3]) % 4294944443
    return s[1], s[2], x, s[4], s[5], y


def guarded(x):
    assert type(x) is int and isinstance(x, int | float)  # noqa: PT018
    try:
        return (x * 75 + 1000 // (x % 50)) % 65537
    except ZeroDivisionError:
        return (x + 1) % 65537


def counted(state):
    total = 0

    def add(x):
        nonlocal total
        total += x

    for i, (a, b) in enumerate(zip(state, reversed(state), strict=True), 1):
        add(i * a ^ b)
    return (*state[1:], total % 1009)


class Weyl(NamedTuple):
    x: int
    w: int = 0

    def next(self):
        w = self.w + 0xB5AD4ECEDA1CE2A9 & M64
        return self._replace(x=rotl(self.x**2 + w & M64, 32), w=w)

    @property
    def low(self):
        return self.x & M32


@dataclass(frozen=True)
class Congruence:
    a: int
    m: int

    def __call__(self, x):
        return self.times(x, self.a) % self.m

    @staticmethod
    @cache
    def times(x, y):
        return x * y


def recipes(x):
    k = x // 53668
    x = 40014 * (x - k * 53668) - k * 12211
    return x + 2147483563 if x < 0 else x


def folded_twice(x):
    x *= 48271
    x = (x & 0x7FFFFFFF) + (x >> 31)
    return (x & 0x7FFFFFFF) + (x >> 31)


def subtractive(s):
    x = s[0] - s[31]
    return (*s[1:], x + 10**9 if x < 0 else x)


def compared_borrow(s):
    t = s[3] - s[0] - s[5]
    return (*s[1:5], t % 2**16, int(t < 0))


def folding_loop(x):
    x *= 16807
    while x >> 31:
        x = (x & 0x7FFFFFFF) + (x >> 31)
    return x


def float_quotient(x):
    x = 16807 * (x % 127773) - 2836 * int(x / 127773)
    return x if x > 0 else x + 2147483647


def leftward(x):
    x <<= 1
    if x & 0x10000:
        x ^= 0x1002D
    return x


def queue(state):
    table = list(state)
    table += ((table[0] + table[12]) & M32,)
    del table[0]
    return tuple(table)


def extended(state):
    table, i = list(state[0]), state[1]
    if i < 16:
        return state[0], i + 1
    table.extend((table[-17] - table[-5]) & M32 for _ in range(17))
    return tuple(table[17:]), 0


def rejection(x):
    while (x := (x * 1664525 + 1013904223) % 2**30) not in range(10**9):
        pass
    return x


def make_lcg(a, c, m):
    return lambda x: (a * x + c) % m


STYLES = {
    "folding loop": (folding_loop, 1, 2**31 - 1, None),
    "float quotient": (float_quotient, 1, 2**31 - 1, None),
    "typed twice": (lambda x: 75 * x - math.floor(75 * x / 65537) * 65537, 1, 65537, None),
    "ctypes": (lambda x: ctypes.c_int32(x * 69069 + 1).value, 1, 2**32, lambda x: x & M32),
    "leftward": (leftward, 1, 2**16, None),
    "doubling": (lambda x: x * 2 ^ 0x1000000AF if x >= 2**31 else x * 2, 1, 2**32, None),
    "unequal bits": (lambda x: x >> 1 | ((x & 1 != 0) != (x & 4 != 0)) << 10, 1, 2**11, None),
    "queue": (queue, words(17), 2**32, last),
    "extended": (extended, (words(17), 0), 2**32, lambda s: s[0][s[1]]),
    "rejection": (rejection, 1, 10**9, None),
    "middle bits": (make_lcg(1103515245, 12345, 2**32), 1, 2**15, lambda x: x // 65536 % 32768),
    "recipes": (recipes, 1, 2147483563, None),
    "folded twice": (folded_twice, 1, 2**31 - 1, None),
    "subtractive": (subtractive, tuple(x % 10**9 for x in words(55)), 10**9, last),
    "compared borrow": (compared_borrow, (*words(5, 16), 0), 2**16, lambda s: s[4]),
    "flag": (lambda s: ((s[0] * 5 + s[1]) % 2**32, not s[1]), (1, False), 2**32, toolz.first),
    "module": (lambda x: math.prod([x, 75], start=1) % 65537, 1, 65537, None),
    "composed": (toolz.compose(lambda x: x % 2**32, lambda x: x * 5 + 1), 1, 2**32, None),
    "keywords": (lambda x: make_lcg(c=1, **PARAMETERS)(x), 1, 2**31 - 1, None),
    "closure": (make_lcg(1664525, 1013904223, 2**32), 1, 2**32, None),
    "odd 61 bits": (make_lcg(3**35, 0, 2**61 - 1), 1, 2**61 - 1, None),
    "odd 127 bits": (make_lcg(3**70, 5, 2**127 - 1), 1, 2**127 - 1, None),
    "decimal": (make_lcg(21, 7, 10**30), 10**40, 10**30, None),
    "top bits": (make_lcg(3**81 - 2, 1, 2**128), 1, 2**64, lambda x: x >> 64),
    "xorshift": (xorshift32, 1, 2**32, None),
    "list": (xoshiro, (1, 2, 3, 4), 2**64, lambda s: rotl(s[1] * 5 & M64, 7) * 9 & M64),
    "shift by data": (make_lcg(6364136223846793005, 3, 2**64), 1, 2**32, pcg_output),
    "schrage": (schrage, 1, 2**31 - 1, None),
    "folding": (folded, 1, 2**31 - 1, None),
    "loop of branches": (galois, 1, 2**32, None),
    "while": (lambda x: x >> 1 | parity(x & 0x2D) << 15, 1, 2**16, None),
    "bin": (lambda x: x >> 1 | bin(x & 0x2D).count("1") % 2 << 15, 1, 2**16, None),
    "negative": (signed, -5, 2**31 + 1, abs),
    "pointer": (xorshift1024, (words(16, 64), 0), 2**64, lambda s: s[0][s[1]]),
    "spliced": (pointers, (words(17), 3), 2**32, lambda s: s[0][s[1] - 1]),
    "refill": (refill, (words(20), 20), 2**32, lambda s: s[0][s[1] - 1]),
    "shuffle": (swap_if_odd, (*range(9), 1), 9, lambda s: s[s[-1] % 7]),
    "lag": (lambda s: s[1:] + (s[0] ^ s[147],), words(250), 2**32, last),  # noqa: RUF005
    "lag, newest first": (lambda s: ((s[23] + s[54]) % 2**32, *s[:-1]), words(55), 2**32, max),
    "lag of zeros": (lambda s: (*s[1:], (s[0] - s[30]) % 10**9), (0,) * 99 + (1,), 10**9, last),
    "borrow": (borrow, (*words(5, 16), 0), 2**16, lambda s: s[-2]),
    "carry": (lambda s: divmod(4294957665 * s[1] + s[0], 2**32), (1, 2), 2**32, last),
    "packed carry": (lambda z: 36969 * (z & 65535) + (z >> 16), M32, 2**16, lambda z: z & 65535),
    "two parts": (mrg, (12345,) * 6, 4294967087, lambda s: (s[2] - s[5]) % 4294967087),
    "table": (lambda x: (x * 5 + SBOX[x >> 8 & 255]) & 0xFFFF, 1, 2**16, None),
    "linear table": (lambda x: x >> 8 ^ CRC[x & 255], 1, 2**32, None),
    "dict": (lambda x: x * PARAMETERS["a"] % PARAMETERS["m"], 1, 2**31 - 1, None),
    "square": (lambda x: pow(x, 2, 2**89 - 1), 3**40, 256, lambda x: x % 256),
    "inverse": (lambda x: (9102 * pow(x, -1, 65521) + 1) % 65521 if x else 1, 1, 65521, None),
    "exponent": (lambda x: pow(7, x, 1000003), 5, 1000003, None),
    "wide divisor": (
        lambda x: (x * 3**50 + 1) % 2**130,
        1,
        97,
        lambda x: x // (x % 2**70 + 1) % 97,
    ),
    "match": (matched, (1, 2, 3), 101, last),
    "try": (guarded, 1, 65537, None),
    "nonlocal": (counted, (1, 2, 3), 1009, lambda s: sum(x for x in s if x is not None) % 1009),
    "comprehension": (
        lambda s: tuple([(x * 3 + i) % 101 for i, x in enumerate(s)]),
        (1, 2),
        101,
        min,
    ),
    "generator": (
        lambda s: tuple(3 * x % 103 for x in s),
        (1, 2),
        2,
        lambda s: int(any(x < 9 for x in s)),
    ),
    "reduce": (
        lambda s: (*s[1:], reduce(operator.xor, map(xorshift32, s))),
        (1, 2, 3),
        2**32,
        last,
    ),
    "named": (lambda s: Pair(y=(s.x + s.y) % 1000, x=s.y), Pair(0, 1), 1000, lambda s: s.y),
    "methods": (Weyl.next, Weyl(1), 2**32, lambda s: s.low),
    "object": (Congruence(16807, 2**31 - 1), 1, 2**31 - 1, None),
    "partial": (partial(lambda a, x, *, m: a * x % m, 75, m=65537), 1, 65537, None),
    "bare counter": (lambda x: x + 3, 0, 2**32, lambda x: x * 2654435761 & M32),
    "logic": (lambda x: (x * 5 + (x in (1, 2, 3) or 9 < x <= 99 and 7)) % 997, 1, 997, None),  # noqa: RUF021
}

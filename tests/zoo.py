"""Generators as a user would type them from their papers: flawed ones, and sound ones.

None is bent to suit the tracer. `pf.generator` emits `output` of the state after each step, so a
generator that its paper gives with the output first starts here one value later. A source of
`MADE_HERE` marks a variant that shows a kind of flaw, and that nobody has proposed.
"""

# People write `s[1:] + (new,)`, so this file does.
# ruff: noqa: RUF005

from collections import namedtuple
from functools import partial, reduce
from hashlib import shake_128
from operator import add, itemgetter, mul, sub, xor

import prngfp as pf

M32, M64 = 2**32 - 1, 2**64 - 1
GOLDEN32, GOLDEN64 = 0x9E3779B9, 0x9E3779B97F4A7C15

Specimen = namedtuple("Specimen", "name kind source step seed bits output")
FLAWED, SOUND = {}, {}

MADE_HERE = "a variant made for these tests"
XORSHIFT = "Marsaglia 2003, Xorshift RNGs"
SCRAMBLED = "Blackman and Vigna 2021, Scrambled linear pseudorandom number generators"
POST_1999 = "Marsaglia 1999, Random numbers for C: The END?"
KNUTH = "Knuth, The Art of Computer Programming, volume 2"
PCG = "O'Neill 2014, PCG"

first, last = itemgetter(0), itemgetter(-1)


def generator(name):
    specimen = (FLAWED | SOUND)[name]
    return pf.generator(specimen.step, specimen.seed, 2**specimen.bits, specimen.output)


def plain_integers(name, n):
    """The first `n` integers, by nothing but Python."""
    specimen, found = (FLAWED | SOUND)[name], []
    step, state, output = specimen.step, specimen.seed, specimen.output
    for _ in range(n):
        state = step(state)
        found.append(output(state) if output else state)
    return found


def words(count, bits):
    """Arbitrary words for a seed. The first is odd."""
    size = -(-bits // 8)
    data = shake_128(b"zoo").digest(count * size)
    found = [int.from_bytes(data[i : i + size]) % 2**bits for i in range(0, len(data), size)]
    return (found[0] | 1, *found[1:])


def word(bits):
    return words(1, bits)[0]


def flawed(name, source, step, seed, bits, output=None, *, kind):
    FLAWED[name] = Specimen(name, kind, source, step, seed, bits, output)


def sound(name, source, step, seed, bits, output=None):
    SOUND[name] = Specimen(name, "sound", source, step, seed, bits, output)


def rotl32(x, k):
    return ((x << k) | (x >> (32 - k))) & M32


def rotl64(x, k):
    return ((x << k) | (x >> (64 - k))) & M64


# The xorshift family.


def xorshift32(y):
    y ^= (y << 13) & M32
    y ^= y >> 17
    y ^= (y << 5) & M32
    return y


def xorshift64(x):
    x ^= (x << 13) & M64
    x ^= x >> 7
    x ^= (x << 17) & M64
    return x


def xorshift128(state):
    x, y, z, w = state
    t = x ^ ((x << 11) & M32)
    return y, z, w, (w ^ (w >> 19)) ^ (t ^ (t >> 8))


def xorwow(state):
    x, y, z, w, v, d = state
    t = x ^ (x >> 2)
    return y, z, w, v, ((v ^ (v << 4)) ^ (t ^ (t << 1))) & M32, (d + 362437) & M32


def xorshift64_star(x):
    x ^= x >> 12
    x ^= (x << 25) & M64
    x ^= x >> 27
    return x


def xorshift1024(state):
    s, p = list(state[0]), state[1]
    s0 = s[p]
    p = (p + 1) & 15
    s1 = s[p]
    s1 ^= (s1 << 31) & M64
    s[p] = s1 ^ s0 ^ (s1 >> 11) ^ (s0 >> 30)
    return tuple(s), p


def xorshift128_plus(state):
    s1, s0 = state
    s1 ^= (s1 << 23) & M64
    return s0, s1 ^ s0 ^ (s1 >> 18) ^ (s0 >> 5)


def xsadd(s):
    t = s[0]
    t ^= (t << 15) & M32
    t ^= t >> 18
    t ^= (s[3] << 11) & M32
    return s[1], s[2], s[3], t


def xoroshiro(rotl, mask, a, b, c):
    def step(state):
        s0, s1 = state
        s1 ^= s0
        return rotl(s0, a) ^ s1 ^ ((s1 << b) & mask), rotl(s1, c)

    return step


def xoshiro(rotl, mask, a, b):
    def step(state):
        s = list(state)
        t = (s[1] << a) & mask
        s[2] ^= s[0]
        s[3] ^= s[1]
        s[1] ^= s[2]
        s[0] ^= s[3]
        s[2] ^= t
        s[3] = rotl(s[3], b)
        return tuple(s)

    return step


xoshiro128, xoshiro256 = xoshiro(rotl32, M32, 9, 11), xoshiro(rotl64, M64, 17, 45)
XOR128_SEED = (123456789, 362436069, 521288629, 88675123)

plain = partial(flawed, kind="xorshift")
plain("xorshift32", XORSHIFT, xorshift32, 2463534242, 32)
plain("xorshift64", XORSHIFT, xorshift64, 88172645463325252, 64)
plain("xorshift128", XORSHIFT, xorshift128, XOR128_SEED, 32, last)

scrambled = partial(flawed, kind="xorshift, weakly scrambled")
scrambled(
    "xorwow", XORSHIFT, xorwow, (*XOR128_SEED, 5783321, 6615241), 32, lambda s: (s[4] + s[5]) & M32
)
STAR = "Vigna 2016, An experimental exploration of Marsaglia's xorshift generators, scrambled"
scrambled(
    "xorshift64*", STAR, xorshift64_star, word(64), 64, lambda x: x * 2685821657736338717 & M64
)
scrambled(
    "xorshift1024*",
    STAR,
    xorshift1024,
    (words(16, 64), 0),
    64,
    lambda s: s[0][s[1]] * 1181783497276652981 & M64,
)
scrambled(
    "xorshift128+",
    "Vigna 2017, Further scramblings of Marsaglia's xorshift generators",
    xorshift128_plus,
    words(2, 64),
    64,
    lambda s: (s[0] + s[1]) & M64,
)
scrambled(
    "xsadd",
    "Saito and Matsumoto 2014, XSadd",
    xsadd,
    words(4, 32),
    32,
    lambda s: (s[3] + s[2]) & M32,
)
scrambled(
    "xoroshiro64*",
    SCRAMBLED,
    xoroshiro(rotl32, M32, 26, 9, 13),
    words(2, 32),
    32,
    lambda s: s[0] * 0x9E3779BB & M32,
)
scrambled(
    "xoroshiro128+",
    SCRAMBLED,
    xoroshiro(rotl64, M64, 24, 16, 37),
    words(2, 64),
    64,
    lambda s: (s[0] + s[1]) & M64,
)
scrambled("xoshiro128+", SCRAMBLED, xoshiro128, words(4, 32), 32, lambda s: (s[0] + s[3]) & M32)
scrambled("xoshiro256+", SCRAMBLED, xoshiro256, words(4, 64), 64, lambda s: (s[0] + s[3]) & M64)
scrambled(
    "xorshift128+, rotated",  # so that its linear bit is neither the lowest nor the highest
    MADE_HERE,
    xorshift128_plus,
    words(2, 64),
    64,
    lambda s: rotl64((s[0] + s[1]) & M64, 21),
)


# Tausworthe generators and shift registers.


def taus88(state):
    s1, s2, s3 = state
    b = (((s1 << 13) & M32) ^ s1) >> 19
    s1 = (((s1 & 4294967294) << 12) & M32) ^ b
    b = (((s2 << 2) & M32) ^ s2) >> 25
    s2 = (((s2 & 4294967288) << 4) & M32) ^ b
    b = (((s3 << 3) & M32) ^ s3) >> 11
    s3 = (((s3 & 4294967280) << 17) & M32) ^ b
    return s1, s2, s3


def lfsr113(state):
    z1, z2, z3, z4 = state
    b = (((z1 << 6) & M32) ^ z1) >> 13
    z1 = (((z1 & 4294967294) << 18) & M32) ^ b
    b = (((z2 << 2) & M32) ^ z2) >> 27
    z2 = (((z2 & 4294967288) << 2) & M32) ^ b
    b = (((z3 << 13) & M32) ^ z3) >> 21
    z3 = (((z3 & 4294967280) << 7) & M32) ^ b
    b = (((z4 << 3) & M32) ^ z4) >> 12
    z4 = (((z4 & 4294967168) << 13) & M32) ^ b
    return z1, z2, z3, z4


LFSR258 = [(63, 1, 10), (55, 24, 5), (52, 3, 29), (47, 5, 23), (41, 3, 8)]  # k, q and s


def lfsr258(state):
    def component(z, k, q, s):
        b = (((z << q) & M64) ^ z) >> (k - s)
        return (((z & (M64 << (64 - k))) << s) & M64) ^ b

    return tuple(component(z, *row) for z, row in zip(state, LFSR258, strict=True))


def xor_all(state):
    return reduce(xor, state)


def well512a(state):
    s, i = list(state[0]), state[1]
    z0 = s[(i + 15) & 15]
    v0, v1, v2 = s[i], s[(i + 13) & 15], s[(i + 9) & 15]
    z1 = (v0 ^ (v0 << 16) ^ v1 ^ (v1 << 15)) & M32
    z2 = v2 ^ (v2 >> 11)
    s[i] = v = z1 ^ z2
    i = (i + 15) & 15
    s[i] = (z0 ^ (z0 << 2) ^ z1 ^ (z1 << 18) ^ (z2 << 28) ^ v ^ ((v << 5) & 0xDA442D24)) & M32
    return tuple(s), i


def r250(s):
    return s[1:] + (s[-250] ^ s[-147],)


def gfsr4(s):
    return s[1:] + (s[-471] ^ s[-1586] ^ s[-6988] ^ s[-9689],)


register = partial(flawed, kind="Tausworthe or shift register")
TABLES = "L'Ecuyer 1999, Tables of maximally equidistributed combined LFSR generators"
register(
    "taus88",
    "L'Ecuyer 1996, Maximally equidistributed combined Tausworthe generators",
    taus88,
    words(3, 32),
    32,
    xor_all,
)
register("lfsr113", TABLES, lfsr113, (987654321,) * 4, 32, xor_all)
register("lfsr258", TABLES, lfsr258, words(5, 64), 64, xor_all)
register(
    "well512a",
    "Panneton, L'Ecuyer and Matsumoto 2006, Improved long-period generators",
    well512a,
    (words(16, 32), 0),
    32,
    lambda s: s[0][s[1]],
)
register("r250", "Kirkpatrick and Stoll 1981, with GSL's lags", r250, words(250, 32), 32, last)
register("gfsr4", "Ziff 1998, Four-tap shift-register-sequence", gfsr4, words(9689, 32), 32, last)


# Twisters.


def tt800(x):
    return x[1:] + (x[7] ^ (x[0] >> 1) ^ (0, 0x8EBFD028)[x[0] % 2],)


def temper_tt800(x):
    y = x[-1]
    y ^= (y << 7) & 0x2B5B2500
    y ^= (y << 15) & 0xDB8B0000
    return y ^ (y >> 16)


def mt19937(state):
    """As the authors' program has it: all 624 words are renewed once they are used up."""
    mt, i = state
    if i + 1 < 624:
        return mt, i + 1
    mt = list(mt)
    for k in range(624):
        y = (mt[k] & 0x80000000) | (mt[(k + 1) % 624] & 0x7FFFFFFF)
        mt[k] = mt[(k + 397) % 624] ^ (y >> 1) ^ (0x9908B0DF if y & 1 else 0)
    return tuple(mt), 0


def mt19937_by_word(x):
    """As the authors' paper has it: a recurrence."""
    y = (x[0] & 0x80000000) | (x[1] & 0x7FFFFFFF)
    return x[1:] + (x[397] ^ (y >> 1) ^ (0x9908B0DF if y & 1 else 0),)


def temper(y):
    y ^= y >> 11
    y ^= (y << 7) & 0x9D2C5680
    y ^= (y << 15) & 0xEFC60000
    return y ^ (y >> 18)


def mt19937_64(x):
    y = (x[0] & 0xFFFFFFFF80000000) | (x[1] & 0x7FFFFFFF)
    return x[1:] + (x[156] ^ (y >> 1) ^ (y & 1) * 0xB5026F5AA96619E9,)


def temper_64(x):
    y = x[-1]
    y ^= (y >> 29) & 0x5555555555555555
    y ^= (y << 17) & 0x71D67FFFEDA60000
    y ^= (y << 37) & 0xFFF7EEE000000000
    return y ^ (y >> 43)


def tinymt32(s):
    x = (s[0] & 0x7FFFFFFF) ^ s[1] ^ s[2]
    x ^= (x << 1) & M32
    y = s[3] ^ (s[3] >> 1) ^ x
    s0, s1, s2, s3 = s[1], s[2], x ^ ((y << 10) & M32), y
    if y & 1:
        s1 ^= 0x8F7011EE
        s2 ^= 0xFC78FF1F
    return s0, s1, s2, s3


def temper_tiny(s):
    t1 = (s[0] + (s[2] >> 8)) & M32
    return s[3] ^ t1 ^ (0x3793FDFF if t1 & 1 else 0)


twister = partial(flawed, kind="Twister")
MT = "Matsumoto and Nishimura 1998, Mersenne Twister"
twister(
    "tt800",
    "Matsumoto and Kurita 1994, Twisted GFSR generators II",
    tt800,
    words(25, 32),
    32,
    temper_tt800,
)
twister("mt19937", MT, mt19937_by_word, words(624, 32), 32, lambda x: temper(x[-1]))
twister("mt19937, in batches", MT, mt19937, (words(624, 32), 623), 32, lambda s: temper(s[0][s[1]]))
twister(
    "mt19937-64",
    "Nishimura 2000, Tables of 64-bit Mersenne Twisters",
    mt19937_64,
    words(312, 64),
    64,
    temper_64,
)
twister("tinymt32", "Saito and Matsumoto, in RFC 8682", tinymt32, words(4, 32), 32, temper_tiny)


# Lagged Fibonacci and subtract-with-borrow.


def fibonacci(short, long, bits, operation=add):
    return lambda s: s[1:] + (operation(s[-long], s[-short]) % 2**bits,)


def lfib4(state):
    t, c = list(state[0]), (state[1] + 1) & 255
    t[c] = (t[c] + t[(c + 58) & 255] + t[(c + 119) & 255] + t[(c + 178) & 255]) & M32
    return tuple(t), c


def subtract_with_borrow(short, long, bits):
    def step(state):
        x, borrow = state
        difference = x[-short] - x[-long] - borrow
        if difference < 0:
            return x[1:] + (difference + 2**bits,), 1
        return x[1:] + (difference,), 0

    return step


lagged = partial(flawed, kind="lagged Fibonacci")
VIEW = "Marsaglia 1985, A current view of random number generators"
BRENT = "Brent 1992, Uniform random number generators for supercomputers"
for source, short, long, bits in [
    (VIEW, 5, 17, 32),
    (KNUTH, 24, 55, 32),
    ("Mitchell and Reeds, in Go's math/rand", 273, 607, 64),
    (BRENT, 418, 1279, 32),
    (KNUTH, 4187, 9689, 32),
    (KNUTH, 9739, 23209, 64),
]:
    lagged(
        f"additive ({short}, {long})",
        source,
        fibonacci(short, long, bits),
        words(long, bits),
        bits,
        last,
    )
lagged("subtractive (37, 100)", KNUTH, fibonacci(37, 100, 32, sub), words(100, 32), 32, last)
lagged(
    "additive (273, 607), top 32",
    MADE_HERE,
    fibonacci(273, 607, 64),
    words(607, 64),
    32,
    lambda s: s[-1] >> 32,
)
lagged(
    "multiplicative (5, 17)",
    VIEW,
    fibonacci(5, 17, 33, mul),
    tuple(x | 1 for x in words(17, 33)),
    32,
    lambda s: s[-1] >> 1,
)
lagged("lfib4", POST_1999, lfib4, (words(256, 32), 0), 32, lambda s: s[0][s[1]])

for source, short, long, bits in [
    ("the C++ standard's ranlux24_base", 10, 24, 24),
    ("the C++ standard's ranlux48_base", 5, 12, 48),
    ("Marsaglia and Zaman 1991, A new class of random number generators", 24, 37, 32),
    (POST_1999, 222, 237, 32),
    (MADE_HERE, 418, 1279, 64),
]:
    flawed(
        f"swb ({short}, {long})",
        source,
        subtract_with_borrow(short, long, bits),
        (words(long, bits), 0),
        bits,
        lambda s: s[0][-1],
        kind="subtract-with-borrow",
    )


# Congruential generators.

MMIX_A, MMIX_C = 6364136223846793005, 1442695040888963407
PCG_A = 0x2360ED051FC65DA44385DF649FCCF645


def lcg(a, c, m):
    return lambda x: (a * x + c) % m


def top(bits, of):
    return lambda x: x >> (of - bits)


linear = partial(flawed, kind="congruential")
linear(
    "lcg32",
    "Marsaglia 1972, The structure of linear congruential sequences",
    lcg(69069, 1, 2**32),
    1,
    32,
)
linear("lcg48, top 32", "POSIX's mrand48", lcg(0x5DEECE66D, 11, 2**48), word(48), 32, top(32, 48))
linear(
    "lcg59, top 32", "the NAG library's G05CAF", lcg(13**13, 0, 2**59), word(59), 32, top(32, 59)
)
linear("lcg64", "Knuth's MMIX", lcg(MMIX_A, MMIX_C, 2**64), word(64), 64)
linear("lcg64, top 32", "Knuth's MMIX", lcg(MMIX_A, MMIX_C, 2**64), word(64), 32, top(32, 64))
for size, bits in [(72, 32), (80, 32), (96, 32), (96, 64)]:
    step = lcg(PCG_A % 2**size, 1, 2**size)
    linear(f"lcg{size}, top {bits}", MADE_HERE, step, word(size), bits, top(bits, size))
linear(
    "lehmer61, top 32",
    MADE_HERE,
    lcg(437799614237992725, 0, 2**61 - 1),
    word(60),
    32,
    top(32, 61),
)


def quadratic64(x):
    return (2 * 0x9E3779B97F4A7C15 * x * x + (MMIX_A + 2) * x + MMIX_C) % 2**64


quadratic = partial(flawed, kind="quadratic")
quadratic(
    "coveyou64, top 32", KNUTH, lambda x: x * (x + 1) % 2**64, 4 * word(62) + 2, 32, top(32, 64)
)
quadratic("quadratic32", MADE_HERE, lambda x: (26 * x * x + 27 * x + 27) % 2**32, 13, 32)
quadratic("quadratic64, top 32", MADE_HERE, quadratic64, word(64), 32, top(32, 64))


# Multiply-with-carry, and KISS.


def mwc1616(state):
    z, w = state
    return 36969 * (z & 65535) + (z >> 16), 18000 * (w & 65535) + (w >> 16)


def multiply_with_carry(a, base):
    def step(state):
        x, carry = state
        carry, x = divmod(a * x + carry, base)
        return x, carry

    return step


def kiss93(state):
    x, y, z = state
    y ^= y >> 15
    y ^= (y << 17) & M32
    z ^= (z << 18) & 0x7FFFFFFF
    z ^= z >> 13
    return (69069 * x + 23606797) & M32, y, z


def kiss99(state):
    z, w, jsr, jcong = state
    jsr ^= (jsr << 17) & M32
    jsr ^= jsr >> 13
    jsr ^= (jsr << 5) & M32
    return *mwc1616((z, w)), jsr, (69069 * jcong + 1234567) & M32


carried = partial(flawed, kind="multiply-with-carry")
carried(
    "mwc1616", POST_1999, mwc1616, (362436069, 521288629), 32, lambda s: ((s[0] << 16) + s[1]) & M32
)
carried(
    "mwc32",
    "Marsaglia 2003, Random number generators",
    multiply_with_carry(698769069, 2**32),
    (521288629, 7654321),
    32,
    first,
)
carried(
    "mwc32, large multiplier",
    "Press and others, Numerical Recipes, third edition",
    multiply_with_carry(4294957665, 2**32),
    words(2, 31),
    32,
    first,
)
carried(
    "mwc64, small multiplier",
    MADE_HERE,
    multiply_with_carry(698769069, 2**64),
    (word(64), 1),
    64,
    first,
)

combined = partial(flawed, kind="early combination")
combined(
    "kiss93",
    "Marsaglia and Zaman 1993, The KISS generator",
    kiss93,
    words(3, 31),
    32,
    lambda s: sum(s) & M32,
)
combined(
    "super-duper",
    "Marsaglia and others 1973, the McGill package",
    lambda s: (69069 * s[0] & M32, kiss93((0, s[1], 0))[1]),
    words(2, 32),
    32,
    xor_all,
)


# Counters behind mixers.


def counter(increment, bits):
    return lambda x: (x + increment) % 2**bits


def fmix32(h):
    h = (h ^ (h >> 16)) * 0x85EBCA6B & M32
    h = (h ^ (h >> 13)) * 0xC2B2AE35 & M32
    return h ^ (h >> 16)


def fmix64(k):
    k = (k ^ (k >> 33)) * 0xFF51AFD7ED558CCD & M64
    k = (k ^ (k >> 33)) * 0xC4CEB9FE1A85EC53 & M64
    return k ^ (k >> 33)


def mix13(z):
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9 & M64
    z = (z ^ (z >> 27)) * 0x94D049BB133111EB & M64
    return z ^ (z >> 31)


def one_round(z):
    z = (z ^ (z >> 32)) * 0xBF58476D1CE4E5B9 & M64
    return z ^ (z >> 32)


def mulberry32(z):
    z = (z ^ (z >> 15)) * (z | 1) & M32
    z ^= (z + (z ^ (z >> 7)) * (z | 61)) & M32
    return z ^ (z >> 14)


def wang_hash(key):
    key = (key ^ 61) ^ (key >> 16)
    key = (key + (key << 3)) & M32
    key ^= key >> 4
    key = key * 0x27D4EB2D & M32
    return key ^ (key >> 15)


def rxs_m_xs(state):
    word = ((state >> ((state >> 28) + 4)) ^ state) * 277803737 & M32
    return (word >> 22) ^ word


def philox2x32(rounds):
    def output(count):
        left, right, key = count & M32, count >> 32, 12345
        for _ in range(rounds):
            high, low = divmod(left * 0xD256D193, 2**32)
            left, right, key = high ^ key ^ right, low, (key + GOLDEN32) & M32
        return right << 32 | left

    return output


mixed = partial(flawed, kind="counter behind a mixer")
MURMUR = "a counter behind the mixer of Appleby's MurmurHash3"
PHILOX = "Salmon and others 2011, Parallel random numbers: as easy as 1, 2, 3"
mixed("splitmix32", MURMUR, counter(GOLDEN32, 32), word(32), 32, fmix32)
mixed("fmix32 of a count", MURMUR, counter(1, 32), 0, 32, fmix32)
mixed("fmix64 of a count", MURMUR, counter(1, 64), 0, 64, fmix64)
mixed("splitmix64, increment 1", MADE_HERE, counter(1, 64), 0, 64, mix13)
mixed("splitmix64, one round", MADE_HERE, counter(GOLDEN64, 64), word(64), 64, one_round)
mixed(
    "splitmix64, low half zero",
    MADE_HERE,
    counter(GOLDEN64, 64),
    0,
    64,
    lambda z: mix13(z) >> 32 << 32,
)
mixed("mulberry32", "Ettinger 2017, Mulberry32", counter(0x6D2B79F5, 32), word(32), 32, mulberry32)
mixed("wang hash of a count", "Wang's integer hash", counter(1, 32), 0, 32, wang_hash)
mixed("pcg, 32-bit state", PCG, lcg(747796405, 2891336453, 2**32), word(32), 32, rxs_m_xs)
mixed("philox2x32, 4 rounds", PHILOX, counter(1, 64), 0, 64, philox2x32(4))


# Sound generators.


def xsh_rr(state):
    shifted = (((state >> 18) ^ state) >> 27) & M32
    rot = state >> 59
    return (shifted >> rot) | ((shifted << (-rot & 31)) & M32)


def dxsm(state):
    high, low = state >> 64, (state & M64) | 1
    high = (high ^ (high >> 32)) * 0xDA942042E4DD58B5 & M64
    return (high ^ (high >> 48)) * low & M64


Chaos = namedtuple("Chaos", "a b c counter")


def sfc64(s):
    tmp = (s.a + s.b + s.counter) & M64
    return Chaos(
        s.b ^ (s.b >> 11),
        (s.c + (s.c << 3)) & M64,
        (rotl64(s.c, 24) + tmp) & M64,
        (s.counter + 1) & M64,
    )


def jsf64(state):
    a, b, c, d = state
    e = (a - rotl64(b, 7)) & M64
    a = b ^ rotl64(c, 13)
    return a, (c + rotl64(d, 37)) & M64, (d + e) & M64, (e + a) & M64


def romu_trio(state):
    x, y, z = state
    return 15241094284759029579 * z & M64, rotl64((y - x) & M64, 12), rotl64((z - y) & M64, 44)


def wyrand(seed):
    product = seed * (seed ^ 0xE7037ED1A0B428DB)
    return (product >> 64) ^ (product & M64)


def middle_square_weyl(state):
    x, w = state
    w = (w + 0xB5AD4ECEDA1CE2A9) & M64
    x = (x * x + w) & M64
    return rotl64(x, 32), w


sound(
    "splitmix64",
    "Steele, Lea and Flood 2014, Fast splittable pseudorandom number generators",
    counter(GOLDEN64, 64),
    word(64),
    64,
    mix13,
)
sound(
    "xoshiro256**",
    SCRAMBLED,
    xoshiro256,
    words(4, 64),
    64,
    lambda s: rotl64(s[1] * 5 & M64, 7) * 9 & M64,
)
sound(
    "xoshiro128++",
    SCRAMBLED,
    xoshiro128,
    words(4, 32),
    32,
    lambda s: (rotl32((s[0] + s[3]) & M32, 7) + s[0]) & M32,
)
sound(
    "xoroshiro128++",
    SCRAMBLED,
    xoroshiro(rotl64, M64, 49, 21, 28),
    words(2, 64),
    64,
    lambda s: (rotl64((s[0] + s[1]) & M64, 17) + s[0]) & M64,
)
sound("pcg32", PCG, lcg(MMIX_A, MMIX_C, 2**64), word(64), 32, xsh_rr)
sound(
    "pcg64 dxsm",
    "O'Neill, in NumPy's PCG64DXSM",
    lcg(0xDA942042E4DD58B5, MMIX_C, 2**128),
    word(128),
    64,
    dxsm,
)
sound(
    "sfc64",
    "Doty-Humphrey, in PractRand",
    sfc64,
    Chaos(*words(3, 64), 1),
    64,
    lambda s: (s.a + s.b + s.counter) & M64,
)
sound("jsf64", "Jenkins 2007, A small noncryptographic PRNG", jsf64, words(4, 64), 64, last)
sound("romu trio", "Overton 2020, Romu", romu_trio, words(3, 64), 64, first)
sound("wyrand", "Wang Yi, in wyhash", counter(0xA0761D6478BD642F, 64), word(64), 64, wyrand)
sound(
    "middle-square weyl",
    "Widynski 2017, Middle-square Weyl sequence RNG",
    middle_square_weyl,
    words(2, 64),
    32,
    lambda s: s[0] & M32,
)
sound("philox2x32, 10 rounds", PHILOX, counter(1, 64), 0, 64, philox2x32(10))
sound(
    "kiss99",
    POST_1999,
    kiss99,
    (362436069, 521288629, 123456789, 380116160),
    32,
    lambda s: ((((s[0] << 16) + s[1]) ^ s[3]) + s[2]) & M32,
)

# The periods that the sources give.
PERIODS = {
    "xorshift128": 2**128 - 1,
    "xoshiro256**": 2**256 - 1,
    "xorwow": 2**192 - 2**32,
    "lfsr113": (2**31 - 1) * (2**29 - 1) * (2**28 - 1) * (2**25 - 1),
    "r250": 2**250 - 1,
    "additive (24, 55)": 2**31 * (2**55 - 1),
    "taus88": (2**31 - 1) * (2**29 - 1) * (2**28 - 1),
    "tt800": 2**800 - 1,
    "tinymt32": 2**127 - 1,
    "mwc32": 698769069 * 2**31 - 1,
}

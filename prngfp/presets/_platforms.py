"""Each platform's generator and seeding. Where C or Java would wrap a seed, so do we."""

from collections.abc import Callable
from itertools import islice

from prngfp._core.family import Formula, with_uniform
from prngfp._core.generator import Generator, new_generator
from prngfp._generators import additive, mersenne
from prngfp._generators.congruential import congruential, lcg, lehmer
from prngfp._generators.java import JAVA, RAND48
from prngfp._generators.seeding import Seed, check_nonzero, components, is_state, r_words
from prngfp._generators.words import split
from prngfp._support import checks
from prngfp._support.call import call

_R_UNIFORM = Formula(lambda x: x * 2.0**-32 + (x == 0) * (0.5 * 2.328306437080797e-10))
_R = with_uniform(mersenne.TWISTER, "r", _R_UNIFORM)


def _low_bits(seed: int, bits: int) -> int:
    return checks.integer("seed", seed) & ((1 << bits) - 1)


def python(seed: int) -> Generator:
    """CPython's `random.seed(seed)`, then `random.random()`. The sign of `seed` is ignored.

    >>> import prngfp as pf
    >>> next(pf.uniforms(python(42)))
    0.6394267984578837
    """
    size = abs(checks.integer("seed", seed))
    words = mersenne.words_from_key(split(size, max(1, -(-size.bit_length() // 32)), bits=32))
    return new_generator(mersenne.TWISTER, (words, mersenne.N), call(python, int(seed)))


def r(seed: Seed) -> Generator:
    """R's `set.seed(seed)`, then `runif`, with the default Mersenne Twister.

    `seed` may also be the state, as `mt19937` takes it.

    >>> import prngfp as pf
    >>> next(pf.uniforms(r(42)))
    0.9148060434963554
    """
    if is_state(seed):
        state = mersenne.mt19937(seed).state
        return new_generator(_R, state, call(r, (*state[0], state[1])))
    words = tuple(islice(r_words(seed), 1, mersenne.N + 1))  # R keeps its index in the first slot
    return new_generator(_R, (words, mersenne.N), call(r, checks.integer("seed", seed)))


def java(seed: int) -> Generator:
    """`java.util.Random(seed)`: integers are `nextInt()`, unsigned, and uniforms `nextDouble()`.

    >>> import prngfp as pf
    >>> next(pf.uniforms(java(42)))
    0.7275636800328681
    """
    return new_generator(JAVA, _low_bits(seed, 48) ^ RAND48, call(java, int(seed)))


def glibc(seed: Seed) -> Generator:
    """The GNU C library's `srand(seed)`, then `rand()`. `seed` may also be the last 31 words.

    >>> import prngfp as pf
    >>> pf.draw(glibc(42))[0]
    71876166
    """
    if is_state(seed):
        check_nonzero(state := components(seed, [2**32] * 31), seed)
        return new_generator(additive.ADDITIVE, state, call(glibc, state))
    seed = checks.integer("seed", seed)
    return new_generator(additive.ADDITIVE, additive.srand(seed % 2**32), call(glibc, seed))


def drand48(seed: int) -> Generator:
    """POSIX's `srand48(seed)`, then `drand48()`. An integer `>> 17` is `lrand48()`.

    >>> drand48(0)
    lcg(a=25214903917, c=11, m=281474976710656, seed=13070)
    """
    return lcg(a=RAND48, c=11, m=2**48, seed=_low_bits(seed, 32) << 16 | 0x330E)


def minstd(seed: int) -> Generator:
    """Park and Miller's minimal standard, as C++'s `std::minstd_rand0(seed)` on 64-bit Linux.

    >>> minstd(0)
    lehmer(a=16807, m=2147483647, seed=1)
    """
    return lehmer(a=16807, m=2**31 - 1, seed=_low_bits(seed, 64) % (2**31 - 1) or 1)


def randu(seed: int) -> Generator:
    """IBM's RANDU, as in GSL. Its triples lie on 15 planes. An odd seed has the longest period.

    >>> randu(1)
    lehmer(a=65539, m=2147483648, seed=1)
    """
    return lehmer(a=65539, m=2**31, seed=_low_bits(seed, 64) or 1)


def unix_rand(seed: int) -> Generator:
    """The old BSD `rand()`, as GSL's `gsl_rng_rand`.

    >>> unix_rand(1)
    lcg(a=1103515245, c=12345, m=2147483648, seed=1)
    """
    return lcg(a=1103515245, c=12345, m=2**31, seed=_low_bits(seed, 31))


def numerical_recipes(seed: int) -> Generator:
    """The quick generator `ranqd1` of Numerical Recipes.

    >>> numerical_recipes(0)
    lcg(a=1664525, c=1013904223, m=4294967296, seed=0)
    """
    return lcg(a=1664525, c=1013904223, m=2**32, seed=_low_bits(seed, 32))


def visual_basic(seed: int) -> Generator:
    """Visual Basic's `Rnd` from the 24-bit state `seed`. A new program starts at 327680.

    >>> import prngfp as pf
    >>> next(pf.uniforms(visual_basic(327680)))
    0.7055475115776062
    """
    return lcg(a=1140671485, c=12820163, m=2**24, seed=_low_bits(seed, 24))


def _fifteen_bit_rand(preset: Callable[[int], Generator], a: int, c: int, seed: int) -> Generator:
    # The platforms keep 32 bits, but the top one never reaches the output: the period is 2**31.
    family = congruential(a, c, 2**31, dropped_bits=16)
    return new_generator(family, _low_bits(seed, 31), call(preset, int(seed)))


def borland(seed: int) -> Generator:
    """Borland C's `srand(seed)`, then `rand()`, which gives 15 bits.

    >>> import prngfp as pf
    >>> list(pf.take(3)(pf.integers(borland(1))))
    [346, 130, 10982]
    """
    return _fifteen_bit_rand(borland, 22695477, 1, seed)


def msvc(seed: int) -> Generator:
    """Microsoft Visual C's `srand(seed)`, then `rand()`, which gives 15 bits.

    >>> import prngfp as pf
    >>> list(pf.take(3)(pf.integers(msvc(1))))
    [41, 18467, 6334]
    """
    return _fifteen_bit_rand(msvc, 214013, 2531011, seed)

"""SplitMix64 (Steele, Lea and Flood 2014): a counter behind a mixing function."""

from prngfp._core.family import Cycle, Family, TopBits
from prngfp._core.generator import Generator, new_generator
from prngfp._generators.words import MASK64
from prngfp._support import checks
from prngfp._support.call import call

_GAMMA, _MIX1, _MIX2 = 0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB


def _draw(state: int) -> tuple[int, int]:
    z = state = (state + _GAMMA) & MASK64
    z = (z ^ (z >> 30)) * _MIX1 & MASK64
    z = (z ^ (z >> 27)) * _MIX2 & MASK64
    return z ^ (z >> 31), state


_FAMILY = Family(
    "splitmix64",
    _draw,
    2**64,
    uniform=TopBits(53),
    cycle=Cycle(
        jump=lambda state, n: (state + n * _GAMMA) & MASK64,
        period=lambda _: (0, 2**64),
        longest_tail=0,
    ),
    call=lambda state: call(splitmix64, state),
)


def splitmix64(seed: int) -> Generator:
    """SplitMix64, as Java's `SplittableRandom(seed)`. Any `seed` is reduced modulo 2**64.

    >>> import prngfp as pf
    >>> pf.draw(splitmix64(42))[0]
    13679457532755275413
    """
    state = checks.integer("seed", seed) & MASK64
    return new_generator(_FAMILY, state, call(splitmix64, state))


def expand_seed(seed: int, count: int, m: int) -> tuple[int, ...]:
    """`count` values below `m`, each from as many integers of `splitmix64(seed)` as it needs."""
    width = -(-(m - 1).bit_length() // 64)

    def value(i: int) -> int:
        return sum(_draw(seed + (i * width + k) * _GAMMA)[0] << 64 * k for k in range(width)) % m

    return tuple(map(value, range(count)))

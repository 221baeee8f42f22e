"""PCG32 (O'Neill 2014): a 64-bit congruential state behind the XSH RR permutation."""

from functools import partial

from prngfp._arithmetic import affine
from prngfp._core.family import Cycle, Family
from prngfp._core.generator import Generator, new_generator
from prngfp._generators.words import MASK32, MASK64
from prngfp._support import checks
from prngfp._support.call import call

_MULTIPLIER, _DEFAULT_INCREMENT = 6364136223846793005, 1442695040888963407


def _draw(increment: int, x: int) -> tuple[int, int]:
    folded, turn = (x ^ x >> 18) >> 27 & MASK32, x >> 59
    turned = (folded >> turn | folded << (-turn & 31)) & MASK32
    return turned, (_MULTIPLIER * x + increment) & MASK64


def pcg32(seed: int, stream: int | None = None) -> Generator:
    """PCG32, as O'Neill's `pcg32(seed, stream)` in C++ and `pcg32_srandom(seed, stream)` in C.

    Both are from 0 to 2**64 - 1. `stream` chooses the increment; its top bit is ignored.
    Neighbouring seeds or streams are related, and fail `stats.stress` together: use `split`.

    >>> import prngfp as pf
    >>> [hex(x) for x in pf.take(3)(pf.integers(pcg32(42, stream=54)))]
    ['0xa15c02b7', '0x7b47f409', '0xba1d3330']

    See also: `pcg64`.
    """
    seed, increment = checks.integer("seed", seed, 0, MASK64), _DEFAULT_INCREMENT
    if stream is not None:
        stream = checks.integer("stream", stream, 0, MASK64)
        increment = (2 * stream + 1) & MASK64
    family = Family(
        ("pcg32", increment),
        partial(_draw, increment),
        2**32,
        cycle=Cycle(
            jump=partial(affine.advance, _MULTIPLIER, increment, 2**64),
            period=lambda _: (0, 2**64),
            longest_tail=0,
        ),
    )
    _, state = _draw(increment, (seed + increment) & MASK64)
    return new_generator(family, state, call(pcg32, seed, stream=stream))

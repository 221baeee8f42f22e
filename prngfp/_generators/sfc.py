"""SFC64, Doty-Humphrey's "small fast chaotic" generator, from PractRand."""

from typing import Any

import numpy as np

from prngfp._core.family import Cycle, Family, NumpyTwin, TopBits
from prngfp._core.generator import Generator, new_generator
from prngfp._generators.words import MASK64, pack_words, unpack_words
from prngfp._support import checks
from prngfp._support.call import call

State = tuple[int, ...]  # three chaotic words, and a counter that rules out short cycles


def _draw(state: State) -> tuple[int, State]:
    a, b, c, counter = state
    x = (a + b + counter) & MASK64
    turned = (c << 24 | c >> 40) & MASK64
    return x, (b ^ b >> 11, 9 * c & MASK64, (turned + x) & MASK64, (counter + 1) & MASK64)


def _seeded(seed: int) -> State:
    return unpack_words(np.random.SFC64(seed).state["state"]["state"])


def _numpy(state: State, seed: Any) -> Any:
    twin = np.random.SFC64(seed)
    twin.state = {**twin.state, "state": {"state": pack_words(state)}}
    return twin


_FAMILY = Family(
    "sfc64",
    _draw,
    2**64,
    uniform=TopBits(53),
    cycle=Cycle(
        # The step is one to one, so states with equal counters cannot meet in 2**64 steps.
        scatter=_seeded,
        longest_tail=0,
    ),
    numpy=NumpyTwin(_numpy),
)


def sfc64(seed: int) -> Generator:
    """SFC64, giving the numbers of NumPy's `SFC64(seed)`. `seed` is 0 or more.

    Its period is a multiple of 2**64 that nobody can compute, and it jumps only by stepping.

    >>> import prngfp as pf
    >>> next(pf.uniforms(sfc64(42))) == np.random.Generator(np.random.SFC64(42)).random()
    True

    See also: `split`, which gives it streams without jumping.
    """
    seed = checks.integer("seed", seed, 0)
    return new_generator(_FAMILY, _seeded(seed), call(sfc64, seed))

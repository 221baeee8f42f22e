"""PCG64 (O'Neill 2014): a 128-bit congruential state behind the XSL RR permutation."""

from typing import Any

import numpy as np

from prngfp._arithmetic import affine
from prngfp._core.generator import Compiled, Family, Generator
from prngfp._generators.congruential_kernels import LANES, leaps
from prngfp._generators.seeding import NumpySeed, numpy_seed
from prngfp._generators.words import (
    MASK64,
    join_words,
    pack_words,
    put,
    top_53_bits,
    u64,
    wide_product,
)
from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Block
from prngfp._support.call import call

State = tuple[int, int]  # x, and the odd increment

_MULTIPLIER = 0x2360ED051FC65DA44385DF649FCCF645


def _draw(state: State) -> tuple[int, State]:
    x, increment = state
    x = (_MULTIPLIER * x + increment) % 2**128
    folded, turn = (x ^ (x >> 64)) & MASK64, x >> 122
    return (folded >> turn | folded << (64 - turn)) & MASK64, (x, increment)


def _pack(state: State) -> Block:
    """Rows of low and high words: of the state, then each lane's multiplier, then its increment."""
    multiples = leaps(_MULTIPLIER, state[1], 2**128)
    return np.array(
        [pack_words(n >> shift & MASK64 for n in (*state, *multiples)) for shift in (0, 64)]
    )


@kernel
def _fill(words: Block, out: Block) -> None:
    lows, highs = words[0, 2:], words[1, 2:]
    added_lows, added_highs = lows[LANES:], highs[LANES:]
    x_low, x_high = words[0, 0], words[1, 0]

    def lane(j: int, x_low: Any, x_high: Any) -> tuple[Any, Any]:
        high, low = wide_product(lows[j], x_low)
        low += added_lows[j]
        high += lows[j] * x_high + highs[j] * x_low + added_highs[j] + u64(low < added_lows[j])
        return low, high

    for start in range(0, len(out), LANES):
        run = out[start : start + LANES]
        for j in range(len(run)):
            low, high = lane(j, x_low, x_high)
            folded, turn = high ^ low, high >> u64(58)
            put(run, j, folded >> turn | folded << ((u64(64) - turn) & u64(63)))
        x_low, x_high = lane(len(run) - 1, x_low, x_high)
    words[0, 0], words[1, 0] = x_low, x_high


def _numpy(state: State, seed: Any) -> Any:
    twin = np.random.PCG64(seed)
    twin.state = {**twin.state, "state": {"state": state[0], "inc": state[1]}}
    return twin


_FAMILY = Family(
    "pcg64",
    _draw,
    2**64,
    uniform=top_53_bits,
    compiled=Compiled(
        _pack, lambda words: (join_words(words[:, 0]), join_words(words[:, 1])), _fill
    ),
    jump=lambda state, n: (affine.advance(_MULTIPLIER, state[1], 2**128, state[0], n), state[1]),
    period=lambda _: (0, 2**128),
    longest_tail=0,
    numpy=_numpy,
    seeded_as_numpy=True,
)


def pcg64(seed: NumpySeed) -> Generator:
    """PCG64, giving the numbers of `numpy.random.default_rng(seed)`.

    `seed` is an int of 0 or more, a list of them, or a `SeedSequence`.

    >>> import prngfp as pf
    >>> next(pf.uniforms(pcg64(42)))
    0.7739560485559633
    """
    seed, sequence = numpy_seed(seed)
    seeded = np.random.PCG64(sequence).state["state"]
    return Generator(_FAMILY, (seeded["state"], seeded["inc"]), call(pcg64, seed))

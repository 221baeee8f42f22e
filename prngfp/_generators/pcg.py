"""PCG64 (O'Neill 2014): a 128-bit congruential state behind the XSL RR permutation."""

from collections.abc import Sequence
from functools import cache
from itertools import islice
from typing import Any

import numpy as np
from more_itertools import iterate

from prngfp._arithmetic import affine
from prngfp._core.family import Compiled, Cycle, Family, NumpyTwin, TopBits
from prngfp._core.generator import Generator, new_generator
from prngfp._generators.seeding import NumpySeed, numpy_seed
from prngfp._generators.words import MASK64, join_words, pack_words, put, u64, wide_product
from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Block
from prngfp._support.call import call

State = tuple[int, int]  # x, and the odd increment
Wide = tuple[Any, Any]  # the low and high words of 128 bits

_LANES = 512
_MULTIPLIER = 0x2360ED051FC65DA44385DF649FCCF645


def _draw(state: State) -> tuple[int, State]:
    x, increment = state
    x = (_MULTIPLIER * x + increment) % 2**128
    folded, turn = (x ^ (x >> 64)) & MASK64, x >> 122
    return (folded >> turn | folded << (64 - turn)) & MASK64, (x, increment)


@cache
def _lanes() -> Block:
    """a - 1, then 1 + a + ... + a**j for each lane j."""
    sums = iterate(lambda total: (_MULTIPLIER * total + 1) % 2**128, 1)
    return _rows([_MULTIPLIER - 1, *islice(sums, _LANES)])


def _rows(numbers: Sequence[int]) -> Block:
    """A row of their low words, and a row of their high words."""
    return np.array([pack_words(n >> shift & MASK64 for n in numbers) for shift in (0, 64)])


@kernel
def _multiply_add(a: Wide, b: Wide, c: Wide) -> Wide:
    high, low = wide_product(a[0], b[0], c[0])
    return low, high + c[1] + a[0] * b[1] + a[1] * b[0]


@kernel
def _fill(words: Block, out: Block) -> None:
    # If the next step adds d to x, then j + 1 steps add (1 + a + ... + a**j) * d. So no lane
    # waits for another, and they vectorise.
    lows, highs = words[0, 3:], words[1, 3:]
    x, increment = (words[0, 0], words[1, 0]), (words[0, 1], words[1, 1])
    for start in range(0, len(out), _LANES):
        run = out[start : start + _LANES]
        d = _multiply_add((words[0, 2], words[1, 2]), x, increment)
        for j in range(len(run)):
            low, high = _multiply_add((lows[j], highs[j]), d, x)
            folded, turn = high ^ low, high >> u64(58)
            put(run, j, folded >> turn | folded << ((u64(64) - turn) & u64(63)))
        x = _multiply_add((lows[len(run) - 1], highs[len(run) - 1]), d, x)
    words[0, 0], words[1, 0] = x


def _numpy(state: State, seed: Any) -> Any:
    twin = np.random.PCG64(seed)
    twin.state = {**twin.state, "state": {"state": state[0], "inc": state[1]}}
    return twin


_FAMILY = Family(
    "pcg64",
    _draw,
    2**64,
    uniform=TopBits(53),
    compiled=Compiled(
        lambda state: np.hstack([_rows(state), _lanes()]),
        lambda words: (join_words(words[:, 0]), join_words(words[:, 1])),
        _fill,
    ),
    cycle=Cycle(
        jump=lambda s, n: (affine.advance(_MULTIPLIER, s[1], 2**128, s[0], n), s[1]),
        period=lambda _: (0, 2**128),
        longest_tail=0,
    ),
    numpy=NumpyTwin(_numpy),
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
    return new_generator(_FAMILY, (seeded["state"], seeded["inc"]), call(pcg64, seed))

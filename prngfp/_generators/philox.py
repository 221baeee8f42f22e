"""Philox4x64-10 (Salmon, Moraes, Dror and Shaw 2011): each counter is enciphered to four words."""

from functools import lru_cache
from typing import Any

import numpy as np

from prngfp._core.family import Compiled, Cycle, Family, NumpyTwin, TopBits
from prngfp._core.generator import Generator, new_generator
from prngfp._generators.seeding import NumpySeed, numpy_seed
from prngfp._generators.words import MASK64, join_words, pack_words, put, split, u64, wide_product
from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Block
from prngfp._support.call import call

State = tuple[int, int]  # the key, and 4 * counter + the index of the next word

_PERIOD = 2**258
_COUNTERS = 256  # enciphered together
_M0, _M1 = 0xD2E7470EE14C6C93, 0xCA5A826395121157
_W0, _W1 = 0x9E3779B97F4A7C15, 0xBB67AE8584CAA73B


@lru_cache(maxsize=16)
def _cipher(key: int, counter: int) -> tuple[int, int, int, int]:
    (k0, k1), (x0, x1, x2, x3) = split(key, 2), split(counter, 4)
    for _ in range(10):
        (high0, low0), (high1, low1) = divmod(_M0 * x0, 2**64), divmod(_M1 * x2, 2**64)
        x0, x1, x2, x3 = high1 ^ x1 ^ k0, low1, high0 ^ x3 ^ k1, low0
        k0, k1 = (k0 + _W0) & MASK64, (k1 + _W1) & MASK64
    return x0, x1, x2, x3


def _jump(state: State, n: int) -> State:
    return state[0], (state[1] + n) % _PERIOD


def _draw(state: State) -> tuple[int, State]:
    key, position = state
    return _cipher(key, position // 4)[position % 4], _jump(state, 1)


@kernel
def _fill(words: Block, out: Block) -> None:
    lanes, flat, done = np.empty((4, _COUNTERS), np.uint64), np.empty(4 * _COUNTERS, np.uint64), 0
    y0, y1, y2, y3 = lanes[0], lanes[1], lanes[2], lanes[3]
    while done < len(out):
        key0, key1, c0, c1, c2, c3, index = words
        room = min(~c0, u64(_COUNTERS - 1)) + u64(1)  # a batch ends where the low word would carry
        run = out[done : done + np.int64(u64(4) * room - index)]
        end = index + u64(len(run))
        count = np.int64(end + u64(3)) // 4
        for j in range(count):
            y0[j], y1[j], y2[j], y3[j] = c0 + u64(j), c1, c2, c3
        for _ in range(10):  # round by round across the counters, which vectorises
            for j in range(count):
                high0, low0 = wide_product(u64(_M0), y0[j], u64(0))
                high1, low1 = wide_product(u64(_M1), y2[j], u64(0))
                y0[j], y1[j], y2[j], y3[j] = high1 ^ y1[j] ^ key0, low1, high0 ^ y3[j] ^ key1, low0
            key0, key1 = key0 + u64(_W0), key1 + u64(_W1)
        for j in range(count):
            flat[4 * j], flat[4 * j + 1], flat[4 * j + 2], flat[4 * j + 3] = (
                y0[j],
                y1[j],
                y2[j],
                y3[j],
            )
        wanted = flat[np.int64(index) :]
        for j in range(len(run)):
            put(run, j, wanted[j])
        carry, words[6], done = end >> u64(2), end & u64(3), done + len(run)
        for k in range(2, 6):
            words[k] += carry
            carry = u64(words[k] < carry)


def _numpy(state: State, seed: Any) -> Any:
    key, position = state
    twin = np.random.Philox(seed)
    words = {"key": pack_words(split(key, 2)), "counter": pack_words(split(position // 4 - 1, 4))}
    twin.state = {**twin.state, "state": words}  # type: ignore[typeddict-item]
    twin.random_raw(position % 4)
    return twin


_FAMILY = Family(
    "philox",
    _draw,
    2**64,
    uniform=TopBits(53),
    compiled=Compiled(
        lambda state: pack_words([*split(state[0], 2), *split(state[1] // 4, 4), state[1] % 4]),
        lambda words: (join_words(words[:2]), 4 * join_words(words[2:6]) + int(words[6])),
        _fill,
    ),
    cycle=Cycle(
        jump=_jump,
        period=lambda _: (0, _PERIOD),
        longest_tail=0,
        spacing=2**130,  # 2**128 counters, as NumPy's `jumped`
    ),
    numpy=NumpyTwin(_numpy),
)


def philox(seed: NumpySeed) -> Generator:
    """The counter-based Philox, as `numpy.random.Philox(seed)`. It is seeded as `pcg64` is.

    >>> import prngfp as pf
    >>> next(pf.uniforms(philox(42)))
    0.08607763073528474
    """
    seed, sequence = numpy_seed(seed)
    key = join_words(sequence.generate_state(2, np.uint64))
    return new_generator(_FAMILY, (key, 4), call(philox, seed))  # NumPy's first counter is 1

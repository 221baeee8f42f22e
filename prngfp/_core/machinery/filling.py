"""Plain, kernel and traced filling: each is `fill(state, n) -> (n values, the next state)`."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from prngfp._core.blocks import gather
from prngfp._core.family import Compiled, Family, TopBits, definition_for, uniform_of
from prngfp._core.generator import Generator, at_state, jump
from prngfp._jit.definition import SECONDS_PER_STEP, Packed, Runner, unpack_state
from prngfp._support.arrays import Block

Fill = Callable[[Any, int], tuple[Block, Any]]  # a state may be `Packed` by the fill that gave it


def fastest_fill(family: Family, uniform: bool, plain: Fill) -> Fill:
    """A fill that gives what `plain` gives, and leaves to it the jobs too small to compile for."""
    if family.compiled:
        return _by_kernel(family, family.compiled, uniform, plain)
    if uniform and family.floats:
        return _of_floats(family.floats)
    if not uniform or family.uniform is None or isinstance(family.uniform, TopBits):
        return _by_trace(family, uniform, plain)
    return plain


def dtype_of(family: Family, uniform: bool) -> np.dtype[Any]:
    whole = (
        np.int64 if family.modulus <= 2**63 else np.uint64 if family.modulus <= 2**64 else object
    )
    return np.dtype(np.float64 if uniform else whole)


def _by_kernel(family: Family, kernel: Compiled, uniform: bool, plain: Fill) -> Fill:
    width, dtype = family.width if uniform else 1, dtype_of(family, uniform)

    def through_integers(words: Block, n: int) -> Block:
        kernel.fill(words, xs := np.empty(n * width, np.uint64))
        return np.asarray(uniform_of(family)(*xs.reshape(n, width).T))

    def fill(state: Any, n: int) -> tuple[Block, Any]:
        if type(state) is not Packed and not kernel.fill.repays(n * width * SECONDS_PER_STEP):
            return plain(state, n)
        words = state.words.copy() if type(state) is Packed else kernel.pack(state)
        if uniform and not kernel.makes_uniforms:
            out = gather(partial(through_integers, words), n, certain=True)
        else:
            out = np.empty(n, dtype)
            kernel.fill(words, out if uniform else out.view(np.uint64))
        return out, Packed(words, kernel.unpack)

    return fill


def _by_trace(family: Family, uniform: bool, plain: Fill) -> Fill:
    def draw_uniform(state: Any) -> tuple[float, Any]:
        x, state = family.draw(state)
        return uniform_of(family)(x), state

    dropped = family.uniform.dropped if isinstance(family.uniform, TopBits) else 0
    view = ("uniforms", family.modulus, dropped) if uniform else ("integers", family.modulus)
    runner = Runner(definition_for(family), view, draw_uniform if uniform else family.draw)
    return partial(runner.fill, dtype_of(family, uniform), plain)


def _of_floats(family: Family) -> Fill:
    def plain(state: Any, n: int) -> tuple[Block, Any]:
        out = np.empty(n)
        for at in range(n):
            out[at], state = family.draw(state)
        return out, state

    runner = Runner(definition_for(family), ("floats", 0), family.draw)
    return partial(runner.fill, np.dtype(np.float64), plain)


class Cursor:
    """Reads a generator's values by `fill`, and can tell the generator within the last read."""

    def __init__(self, g: Generator, fill: Fill, steps_per_value: int) -> None:
        self._g, self._fill, self._steps_per_value = g, fill, steps_per_value
        self._before = self._now = 0, g.state  # the steps taken, and the state that they reach

    def read(self, n: int) -> Block:
        steps, state = self._now
        block, state = self._fill(state, n)
        self._before, self._now = self._now, (steps + n * self._steps_per_value, state)
        return block

    def generator(self, unread: int) -> Generator:
        """The generator as it stood before the last `unread` values."""
        steps, state = self._before if unread else self._now
        ahead = self._now[0] - unread * self._steps_per_value - steps
        return jump(at_state(self._g, unpack_state(state), steps), ahead)

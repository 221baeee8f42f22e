"""One position in a generator's integers, from which both machine code and Python draw.

A draw is a uniform or some bits. Each kind is read from a `Lane`, which is a block of the
generator's own stream of that kind. A draw that lies beyond its lane's end loads the next block.
"""

from collections.abc import Iterator
from functools import partial
from itertools import repeat, starmap
from typing import Any, NamedTuple

import numpy as np

from prngfp._core.blocks import gather
from prngfp._core.family import Family, Scaled
from prngfp._core.generator import Generator, at_state, family_of, offset_of, with_observer
from prngfp._core.machinery.buffer import before_error
from prngfp._core.stages import to_array
from prngfp._core.stream import checkpoint, integers, uniforms
from prngfp._interop.bits import cut_of
from prngfp._interop.callbacks.native import WORDS, Shared
from prngfp._support.arrays import Block

_FIRST, _LARGEST = 16, 2**17  # values in a block, which grows with the job


class Lane(NamedTuple):
    start: int
    end: int
    rest: Iterator[Any]  # the stream, which stands at `end`
    values: Block
    words: Block | None = None  # if the values are integers
    usable: Block | None = None  # whether each word is accepted, then eight times False


def _as_ratio(family: Family) -> tuple[int, float]:
    """d and f such that a uniform is exactly `float(x) / d * f`. If there are none, d is 0."""
    modulus, uniform = family.modulus, family.uniform
    if modulus > 2**64 or (modulus > 2**53 and modulus.bit_count() > 1):
        return 0, 1.0
    if isinstance(uniform, Scaled):
        return 1, uniform.factor
    return 0 if uniform else modulus, 1.0


class SharedPosition:
    """Ctrl-C can come between any two calls here, so each step leaves a true state behind."""

    def __init__(self, g: Generator) -> None:
        self.shared = Shared()
        self._ends, self._bases = self.shared.ends, self.shared.bases
        self.restart(g)

    def restart(self, g: Generator) -> None:
        family, cut, shared = family_of(g), cut_of(g), self.shared
        width, (divisor, factor) = family.width, _as_ratio(family)
        odd, bits = {1: 0, 2: 1}[width], min(cut.bits, 64)
        unobserved = with_observer(g, None)  # lanes read ahead, which is not a use of g
        self._ends[:] = 0, 0, 0
        self._lanes: dict[int, Lane] = {}
        self._g, self._width, self._cut, self._mark = g, width, cut, (0, unobserved)
        shared.at, shared.odd, shared.bits = 0, odd, bits
        shared.divisor, shared.factor = divisor, factor
        shared.has_half = shared.last_uniform = 0

    def generator(self) -> Generator:
        now = self.unobserved()
        return at_state(self._g, now.state, offset_of(now) - offset_of(self._g))

    def unobserved(self) -> Generator:
        """The generator at this position. Reading it does not count as a use of the original."""
        (place, g), at = self._mark, self.shared.at
        if place < at:
            to_array(stream := integers(g), at - place)
            self._mark = at, checkpoint(stream)
        return self._mark[1]

    def load(self, index: int) -> Lane:
        """Make a lane reach past the position."""
        at, width = self.shared.at, 1 if index == WORDS else self._width
        count = min(at // width + _FIRST, _LARGEST)
        self._ends[index] = 0
        old = self._lanes.pop(index, None)
        if old and 0 <= at - old.end < count * width:
            start, stream = old.end, old.rest
            if start - self._mark[0] > 4 * _LARGEST:  # which bounds the walk in `unobserved`
                self._mark = start, checkpoint(stream)
        else:
            start, stream = at, (integers if index == WORDS else uniforms)(self.unobserved())
        del old  # so that its memory, which is still in the cache, can serve again
        values = np.ascontiguousarray(before_error(partial(to_array, stream), count))
        lane, served = Lane(start, start + len(values) * width, stream, values), values
        if index == WORDS:
            served, usable = self._words(values)
            lane = lane._replace(words=served, usable=usable)
            self.shared.usable = usable.ctypes.data - start
            self.shared.integers = values.ctypes.data - 8 * start
        self._lanes[index] = lane
        self._bases[index] = served.ctypes.data - 8 * (start // width)
        self._ends[index] = lane.end
        return lane

    def _words(self, xs: Block) -> tuple[Block, Block]:
        """The words that `as_random` would cut, and which of them it would accept."""
        cut, modulus, usable = self._cut, self._g.modulus, np.zeros(len(xs) + 8, bool)
        if modulus == 2**cut.bits <= 2**64:
            usable[:-8] = True
            return xs.view(np.uint64), usable
        words = cut.word(xs.astype(object) if modulus > 2**64 else xs.view(np.uint64))
        usable[:-8] = cut.accepts(words)
        if words.dtype == object:
            words = (np.where(usable[:-8], words, 0) >> max(cut.bits - 64, 0)).astype(np.uint64)
        return words, usable

    def _uniforms(self, at: int) -> tuple[Block, int]:
        """A block of uniforms, and the index in it of the one that starts at the position."""
        index = at % self._width
        while (lane := self._lanes.get(index)) is None or at >= lane.end:
            self.load(index)
        return lane.values, (at - lane.start) // self._width

    def uniforms(self, lock: Any) -> Iterator[float]:
        """The uniforms one by one, each drawn under `lock`."""
        place = memoryview(self.shared).cast("B").cast("Q")  # item 0 is `at`, and is quicker

        def draw() -> float:
            with lock:
                at, width = place[0], self._width
                while (lane := self._lanes.get(at % width)) is None or at >= lane.end:
                    self.load(at % width)
                u: float = lane.values.item((at - lane.start) // width)
                place[0] = at + width
            return u

        return starmap(draw, repeat(()))

    def read(self, n: int) -> Block:
        def read_part(wanted: int) -> Block:
            parts = [np.empty(0)]
            while wanted:
                values, i = self._uniforms(self.shared.at)
                parts.append(part := values[i : i + wanted])
                self.shared.at += len(part) * self._width
                wanted -= len(part)
            return np.concatenate(parts)

        return gather(read_part, n, certain=True)

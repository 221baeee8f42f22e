"""Ends the loops in which NumPy would reject a bad generator's values for ever.

A bit generator cannot see whether its values are accepted. So one call is stopped only when it has
drawn more than any likely job, and the values also show a defect that can hold such a loop.
"""

from time import thread_time

import numpy as np

from prngfp._core.generator import Generator
from prngfp._core.stages import to_array
from prngfp._core.stream import uniforms
from prngfp._interop.bits import MAX_WASTED, collapse_error
from prngfp._interop.callbacks.position import Lane, SharedPosition
from prngfp._support.arrays import Block

MAX_DRAWN = 2**28  # integers in one call
SLOW_DRAWN, SLOW_SECONDS = 2**22, 10  # or this many, for a generator that has taken this long
_CELLS = 16


def _has_stuck_bit(words: Block, bits: int) -> bool:
    """Whether some bit would be the same in every 32-bit draw, or in every 64-bit one."""
    steps = {-(-32 // bits), -(-64 // bits)}
    columns = (words[start::step] for step in steps for start in range(step))
    return any(np.bitwise_or.reduce(column ^ column[:1]) != 2**bits - 1 for column in columns)


def _leaves_gaps(g: Generator) -> bool:
    """Whether pairs of uniforms miss a part of the square, as those of a short cycle do."""
    cells = np.minimum(to_array(uniforms(g), 2**15) * _CELLS, _CELLS - 1).astype(int)
    return len(np.unique(cells[::2] * _CELLS + cells[1::2])) < _CELLS**2


def _gives_nothing_new(lane: Lane) -> bool:
    values, usable = lane.values, lane.usable
    constant = values[0] == values[-1] and (values == values[0]).all()
    return bool(constant or not (usable is None or usable[0] or usable.any()))


class StuckLoopGuard:
    def __init__(self, position: SharedPosition) -> None:
        self._position = position
        self._wasted = [0, 0, 0]  # for each lane
        self._call, self._since, self._began = -1, 0, 0.0

    def check(self, index: int, lane: Lane, call: int) -> None:
        """Look at a lane that was just loaded for NumPy. `call` changes from call to call."""
        wasted = self._wasted[index]
        self._wasted[index] = wasted + len(lane.values) if _gives_nothing_new(lane) else 0
        if min(wasted, self._wasted[index]) >= MAX_WASTED:
            self._wasted[index] = 0
            raise collapse_error(self._position.generator())
        if call != self._call:
            self._call, self._since, self._began = call, lane.start, thread_time()
        drawn = lane.start - self._since
        if drawn >= SLOW_DRAWN and (
            drawn >= MAX_DRAWN or thread_time() - self._began > SLOW_SECONDS
        ):
            self._call = -1
            if defect := self._defect(lane):
                raise ValueError(
                    f"one call of NumPy's drew {drawn:,} integers without finishing, and seems to "
                    f"reject them all: {defect} in {self._position.generator()!r}. Use another "
                    "generator or prngfp.variates; if the job is truly this large, split it"
                )

    def _defect(self, lane: Lane) -> str | None:
        shared, words = self._position.shared, lane.words
        if words is not None and lane.usable is not None:
            words = words[lane.usable[: len(words)]]
        only_bits = lane.start - shared.last_uniform > SLOW_DRAWN // 2
        if only_bits and words is not None and _has_stuck_bit(words, shared.bits):
            return "some bits never change"
        return "the values leave gaps" if _leaves_gaps(self._position.unobserved()) else None

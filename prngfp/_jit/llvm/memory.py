"""Where each word of a state lies in the array that compiled code works on.

Slot 0 counts the steps. A long lag table is a ring buffer indexed by it, so no step copies it.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from prngfp._support.arrays import Block
from prngfp._trace import graph
from prngfp._trace.program import Program, chains, state_of, words_of

_SHORTEST_RING = 12  # a shorter table is better off in registers


@dataclass(frozen=True)
class Layout:
    """Word i lies in slot `bases[i] + ((offsets[i] + steps) & masks[i])`."""

    shape: Any
    bases: Block
    offsets: Block
    masks: Block
    limbs: int  # 64-bit words in a slot
    signed: bool
    unwritten: frozenset[int]  # the words of ring buffers that a step need not store

    def pack(self, state: Any) -> Block:
        slots = np.zeros((int((self.bases + self.masks).max()) + 1, self.limbs), np.uint64)
        slots[self.bases + self.offsets] = to_limbs(words_of(state), self.limbs)
        return slots

    def unpack(self, slots: Block) -> Any:
        places = self.bases + ((self.offsets + int(slots[0, 0])) & self.masks)
        return state_of(self.shape, from_limbs(slots[places], self.signed))


def layout_of(program: Program) -> Layout:
    count = len(program.ranges)
    bases, (offsets, masks) = np.arange(1, count + 1), np.zeros((2, count), np.int64)
    rings, free = [x for x in chains(program.updates) if len(x) >= _SHORTEST_RING], count + 1
    for ring in rings:
        size = 1 << len(ring).bit_length()
        bases[ring], offsets[ring], masks[ring] = free, range(len(ring)), size - 1
        free += size
    low, high = graph.hull(program.ranges)
    limbs = max(-(-graph.width(low, high) // 64), 1)
    unwritten = frozenset(word for ring in rings for word in ring[:-1])
    return Layout(program.shape, bases, offsets, masks, limbs, low < 0, unwritten)


def to_limbs(values: list[int], limbs: int) -> Block:
    """A row for each integer, in two's complement, the lowest 64 bits first."""
    wide = np.array(values, object)
    return np.column_stack([(wide >> 64 * k & 2**64 - 1).astype(np.uint64) for k in range(limbs)])


def from_limbs(rows: Block, signed: bool = False) -> list[int]:
    top = rows[:, -1].view(np.int64) if signed else rows[:, -1]
    if rows.shape[1] > 1:
        top = top.astype(object)
        for column in rows.T[-2::-1]:
            top = top << 64 | column.astype(object)
    values: list[int] = top.tolist()
    return values

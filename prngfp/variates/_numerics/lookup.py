"""Inversion of a table of cumulative probabilities."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Block, Floats


@dataclass(frozen=True, eq=False)
class Lookup:
    """Finds the first of `values` whose cumulative probability is at least u. The last is 1."""

    values: Block
    cumulative: Floats

    @cached_property
    def _lists(self) -> tuple[list[Any], list[float]]:
        return self.values.tolist(), self.cumulative.tolist()

    @cached_property
    def _guide(self) -> Block:
        # A power of two, so that u * cells is exact. Spare cells make the search's branch rare.
        size = len(self.cumulative)
        cells = 1 << max(size, min(64 * size, 2**15)).bit_length()
        return np.searchsorted(self.cumulative, np.arange(cells + 1) / cells).astype(np.uint32)

    def one(self, u: float) -> Any:
        values, cumulative = self._lists
        return values[bisect_left(cumulative, u)]

    def many(self, u: Floats) -> Block:
        if len(u) >= 256 and _search_by_guide.repays(len(u) * 3e-8):
            return self.values.take(_search_by_guide(u, self.cumulative, self._guide))
        return self.values.take(np.searchsorted(self.cumulative, u))


@kernel
def _search_by_guide(u: Floats, cumulative: Floats, guide: Block) -> Block:
    """Chen and Asau's guide table (1974): `guide[j]` is the answer for u = j / cells."""
    cells = float(len(guide) - 1)
    found = np.empty(len(u), np.int64)
    for i in range(len(u)):
        at = np.uint64(guide[np.uint32(u[i] * cells)])
        while cumulative[at] < u[i]:
            at += np.uint64(1)
        found[i] = at
    return found

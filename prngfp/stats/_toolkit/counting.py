"""Sorting values into cells, and the fold that counts them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from prngfp._core.fold import Fold, block_fold
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp.stats._toolkit.findings import Finding

MAX_CELLS = 2**22
MAX_GROUP = 2**14


def count_cells(
    size: int, cells: Callable[[Block], Block], finish: Callable[[Block], Finding]
) -> Fold[Any, Finding]:
    """Counts how often each of `size` cells comes up. `cells` numbers a block's values or rows."""
    return block_fold(lambda counts, block: tally(counts, cells(block)), zeros(size), finish)


def tally(counts: Block, cells: Block) -> Block:
    np.add.at(counts, cells, 1)
    return counts


def zeros(*shape: int) -> Callable[[], Block]:
    return lambda: np.zeros(shape, np.int64)


def bin_numbers(values: Floats, bins: int) -> Block:
    """The i for which i/bins <= u < (i+1)/bins. 1.0 goes in the last bin."""
    if bins & (bins - 1):
        # Rounding could carry the product across an edge. Err upwards, then check those near one.
        scaled = values * (bins * (1 + 2.0**-50))
        whole = np.floor(scaled)
        if np.subtract(scaled, whole, out=scaled).min() < bins * 2.0**-48:
            whole -= values < whole / bins
    else:
        whole = values * bins
    index = whole.astype(np.int64)
    return index if index.max() < bins else np.minimum(index, bins - 1)


def cell_numbers(points: Floats, bins: int) -> Block:
    """The cell of each row, in a grid of `bins` per axis. The first axis counts most."""
    digits = bin_numbers(points, bins)
    numbers: Block = digits[:, 0].copy()
    for column in digits.T[1:]:
        numbers *= bins
        numbers += column
    return numbers


def whole_words(name: str, length: int, most: int, bits: int) -> tuple[int, int]:
    """A checked `length` of a bit string that is made of the leading `bits` of some uniforms."""
    length, bits = checks.integer(name, length, 2, most), checks.integer("bits", bits, 1, 32)
    if length % bits:
        raise ValueError(f"{name} must be a multiple of bits, which is {bits}, got {length}")
    return length, bits


@dataclass(frozen=True)
class Window:
    """The uniforms in [low, high). As in the last bin, 1.0 is inside when `high` is 1."""

    low: float
    high: float

    @property
    def chance(self) -> float:
        return self.high - self.low

    def holds(self, values: Floats) -> Block:
        if self.high == 1:
            return values >= self.low
        return values < self.high if self.low == 0 else (values >= self.low) & (values < self.high)

    def __str__(self) -> str:
        return f"[{self.low:g}, {self.high:g})"


def window(low: float, high: float) -> Window:
    target = Window(checks.real("low", low, 0, 1), checks.real("high", high, 0, 1))
    if not 0 < target.chance < 1:
        raise ValueError(f"low and high must mark out part of [0, 1], but not all, got {target}")
    return target

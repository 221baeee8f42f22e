"""The fold of a test that must keep its sample."""

from collections.abc import Callable
from typing import Any

import numpy as np

from prngfp._core.fold import Fold, block_fold
from prngfp._support.arrays import Block
from prngfp.stats._toolkit.findings import Finding

MAX_KEPT = 2**28


def keep_sample(
    finish: Callable[["Sample"], Finding], feature: Callable[[Block], Block] = np.asarray
) -> Fold[Any, Finding]:
    """Keeps the `feature` of each block, by default its values."""
    return block_fold(lambda sample, block: sample.add(feature(block)), Sample, finish)


class Sample:
    """The blocks kept so far."""

    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self._size = 0

    def __len__(self) -> int:
        return sum(map(len, self.blocks))

    def add(self, block: Block) -> "Sample":
        self._size += block.size
        if self._size > MAX_KEPT:
            raise ValueError(
                f"this test keeps its sample, so it takes at most {MAX_KEPT:,} values, and the "
                "input has more: pass it through take(n) first"
            )
        if self.blocks and self.blocks[-1].size < 1024:  # a scan can feed one value at a time
            block = np.concatenate([self.blocks.pop(), block])
        self.blocks.append(block)
        return self

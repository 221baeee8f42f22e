"""The block forms of a `map` and of a `filter` of trials, and the limit on rejections."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from prngfp._core.blocks import BLOCK, Bulk, gather, unpack, with_blocks
from prngfp._core.stages import map_stream
from prngfp._support.arrays import Block, Floats, objects
from prngfp.variates._numerics.curves import Curve

REJECTED: Any = object()
MAX_REJECTIONS = 10**6  # in a row
SLACK = 1 + 1e-9  # a bound that is exact on paper may be passed by rounding
NOT_RANDOM = "the uniforms are not random enough"

Trial = Callable[..., Any]  # uniforms -> a value, or REJECTED
Trials = Callable[[Floats], tuple[Block, NDArray[np.bool_]]]  # rows of uniforms -> values, kept

_FEW = 32  # values, below which a block costs more than it saves


class Patience:
    """Counts rejections in a row, so that a stream on which nothing is accepted cannot hang."""

    def __init__(self, label: str, advice: str) -> None:
        self._label, self._advice = label, advice
        self._run = 0

    def _add(self, rejections: int) -> None:
        self._run += rejections
        if self._run >= MAX_REJECTIONS:
            self._run = 0
            raise ValueError(
                f"{self._label} rejected {MAX_REJECTIONS:,} trials in a row, which is the limit: "
                f"{self._advice}"
            )

    def keeps(self, outcome: object) -> bool:
        if outcome is REJECTED:
            self._add(1)
            return False
        self._run = 0
        return True

    def watch(self, kept: NDArray[np.bool_]) -> None:
        if kept.any():
            self._add(int(kept.argmax()))
            self._run = int(kept[::-1].argmax())
        else:
            self._add(len(kept))


def map_blocks(bulk: Bulk, label: str, on_block: Curve) -> Bulk:
    return unpack(map_stream((iter(()), bulk), label, float, on_block), label)[1]


def _rows(bulk: Bulk, count: int, width: int) -> Floats:
    block = bulk.read(count * width)
    return block[: len(block) - len(block) % width].reshape(-1, width)


def row_blocks(bulk: Bulk, label: str, width: int, on_rows: Curve) -> Bulk:
    at_once = max(BLOCK // width, 1)

    def size() -> float | None:
        left = bulk.size()
        return left if left is None or bulk.endless else left // width

    def read(n: int) -> Block:
        parts = [on_rows(_rows(bulk, min(n, at_once), width))]
        while (n := n - at_once) > 0 and len(parts[-1]) == at_once:
            parts.append(on_rows(_rows(bulk, min(n, at_once), width)))
        return np.concatenate(parts)

    return Bulk(f"{bulk.label} | {label}", read, size)


def trial_blocks(
    bulk: Bulk, label: str, width: int, trials: Trials, patience: Patience, values: Iterator[Any]
) -> Bulk:
    """`values` is the plain `filter`, which finishes each read."""

    def fill(n: int) -> Block:
        # Each value that is still wanted needs at least one trial, so this never reads too far.
        parts = []
        while True:
            rows = _rows(bulk, wanted := n if n >= _FEW else 0, width)
            outcomes, kept = trials(rows)
            patience.watch(kept)
            parts.append(outcomes.compress(kept))
            n -= len(parts[-1])
            if n < _FEW or len(rows) < wanted:
                return np.concatenate([*parts, objects(islice(values, n)).astype(outcomes.dtype)])

    read = partial(gather, fill, certain=bulk.endless)
    return Bulk(f"{bulk.label} | {label}", read, lambda: bulk.size() if bulk.endless else None)


def with_item_blocks(
    values: Iterator[Any], label: str, dtype: type, endless: bool
) -> Iterator[Any]:
    """For a stream whose consumption is known only one value at a time."""
    size = math.inf if endless else None
    bulk = Bulk(label, lambda n: np.fromiter(islice(values, n), dtype), lambda: size)
    return with_blocks(values, bulk)

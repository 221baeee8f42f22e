"""Streams that read several uniforms at a time: a `map` over groups, or a `filter` of trials."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from prngfp._core.blocks import BLOCK, Bulk, gather, with_blocks
from prngfp._support.arrays import Block, Floats, objects
from prngfp.variates._inputs import checked
from prngfp.variates._stage import Source

REJECTED: Any = object()
MAX_REJECTIONS = 10**6  # in a row
SLACK = 1 + 1e-9  # a bound that is exact on paper may be passed by rounding

Trials = Callable[[Floats], tuple[Block, NDArray[np.bool_]]]  # rows of uniforms -> values, kept

_FEW = 32  # values, below which a block costs more than it saves


def _rows(bulk: Bulk, count: int, width: int) -> Floats:
    block = bulk.read(count * width)
    return block[: len(block) - len(block) % width].reshape(-1, width)


def grouped(
    width: int,
    on_group: Callable[[tuple[float, ...]], Any],
    on_rows: Callable[[Floats], Block],
    source: Source,
    label: str,
) -> Iterator[Any]:
    """One value from every `width` uniforms. An unfinished group gives nothing."""
    uniforms, bulk = checked(source, label)
    at_once = max(BLOCK // width, 1)

    def size() -> float | None:
        left = bulk.size()
        return left if left is None or bulk.endless else left // width

    def read(n: int) -> Block:
        parts = [on_rows(_rows(bulk, min(n, at_once), width))]
        while (n := n - at_once) > 0 and len(parts[-1]) == at_once:
            parts.append(on_rows(_rows(bulk, min(n, at_once), width)))
        return np.concatenate(parts)

    values = map(on_group, zip(*[uniforms] * width, strict=False))
    return with_blocks(values, Bulk(f"{bulk.label} | {label}", read, size))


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


def accepted(
    width: int,
    trial: Callable[..., Any],
    trials: Trials,
    source: Source,
    label: str,
    *,
    advice: str = "the uniforms are not random enough",
) -> Iterator[Any]:
    """The outcomes of `trial(u1, u2, ...)` that are not `REJECTED`. `trials` is its block path."""
    uniforms, bulk = checked(source, label)
    patience = Patience(label, advice)
    values = filter(patience.keeps, map(trial, *[uniforms] * width))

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

    def read(n: int) -> Block:
        return gather(fill, n, certain=bulk.endless)

    def size() -> float | None:
        return bulk.size() if bulk.endless else None

    return with_blocks(values, Bulk(f"{bulk.label} | {label}", read, size))

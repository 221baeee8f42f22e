"""Adapters, which show a test another side of a stream."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, repeat
from typing import Any, TypeVar

import numpy as np

from prngfp._core.blocks import BLOCK, Bulk, unpack, with_blocks
from prngfp._core.fold import Fold, block_fold, check_fold, feed, needs, result, stops
from prngfp._core.stages import map_stream
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats, objects, units
from prngfp._support.call import call

T = TypeVar("T")
R = TypeVar("R")


def _adapted(
    adapter: Any,
    fold: Fold[Any, R],
    adapt: Callable[[Block, int], Block],  # (block, its position) -> what the fold sees
    to_read: Callable[[int, int], int],  # (values the fold needs, position) -> values to read
) -> Fold[Any, R]:
    check_fold("fold", fold)

    def steps(state: tuple[int, Any], block: Block) -> tuple[int, Any]:
        position, held = state
        return position + len(block), feed(fold, held, adapt(block, position))

    return block_fold(
        call(type(adapter).then, adapter, fold),
        steps,
        lambda: (0, fold.initial),
        lambda state: result(fold, state[1]),
        (lambda state: to_read(int(needs(fold, state[1])), state[0])) if stops(fold) else None,
    )


@dataclass(frozen=True, repr=False)
class _LowBits:
    skip: int

    def _shifted(self, values: Floats) -> Floats:
        scaled: Floats = values * 2.0**self.skip
        scaled -= np.floor(scaled)
        return scaled

    def __call__(self, xs: Iterable[float]) -> Iterator[float]:
        label, scale = repr(self), 2.0**self.skip
        iterator, bulk = unpack(xs, label)

        def on_item(u: float) -> float:
            if type(u) is not float or not 0.0 <= u <= 1.0:
                u = float(units(objects([u]), label, None)[0])
            return u * scale % 1.0

        def on_block(block: Block) -> Floats:
            return self._shifted(block if bulk.unit else units(block, label, None))

        return map_stream((iterator, bulk), label, on_item, on_block, unit=True)

    def then(self, fold: Fold[float, R]) -> Fold[float, R]:
        """`fold` behind this adapter. Law: `a.then(fold)(xs) == fold(a(xs))`."""
        label = repr(self)
        return _adapted(
            self, fold, lambda block, at: self._shifted(units(block, label, at)), lambda n, _: n
        )

    def __repr__(self) -> str:
        return f"low_bits(skip={self.skip})"


def low_bits(skip: int) -> _LowBits:
    """A stage that drops the leading `skip` bits of each uniform: u -> u * 2**skip mod 1.

    `.then(fold)` puts it in front of one fold, for use in `combine`.

    >>> list(low_bits(skip=1)([0.25, 0.625]))
    [0.5, 0.25]

    See also: `every`.
    """
    return _LowBits(checks.integer("skip", skip, 0, 52))


@dataclass(frozen=True, repr=False)
class _Every:
    k: int

    def __call__(self, xs: Iterable[T]) -> Iterator[T]:
        iterator, bulk = unpack(xs, repr(self))
        k, skip = self.k, 0

        def step(_: None) -> T:
            nonlocal skip
            value = next(islice(iterator, skip, None))
            skip = k - 1
            return value

        def read(n: int) -> Block:
            nonlocal skip
            parts = [bulk.read(0)]
            while wanted := min(n, max(BLOCK // k, 1)):
                parts.append(bulk.read(skip + (wanted - 1) * k + 1)[skip::k].copy())
                skip, n = k - 1, n - wanted if len(parts[-1]) == wanted else 0
            return np.concatenate(parts[1:] or parts)

        def size() -> float | None:
            left = bulk.size()
            return left if left is None or bulk.endless else -(min(skip - left, 0) // k)

        selected = Bulk(f"{bulk.label} | {self!r}", read, size, bulk.unit)
        return with_blocks(map(step, repeat(None)), selected)

    def then(self, fold: Fold[T, R]) -> Fold[T, R]:
        """`fold` behind this adapter. Law: `a.then(fold)(xs) == fold(a(xs))`."""
        k = self.k
        return _adapted(
            self,
            fold,
            lambda block, at: block[-at % k :: k].copy(),
            lambda n, at: n and -at % k + (n - 1) * k + 1,
        )

    def __repr__(self) -> str:
        return f"every({self.k})"


def every(k: int) -> _Every:
    """A stage that keeps the first value and every `k`-th after it, as `xs[::k]` does.

    `.then(fold)` puts it in front of one fold, for use in `combine`.

    >>> list(every(3)(range(10)))
    [0, 3, 6, 9]

    See also: `low_bits`.
    """
    return _Every(checks.integer("k", k, 1, 2**24))

"""A user's fold, map or filter on an input that is read in blocks once the function has compiled.

Until then it is read an item at a time, since the function may have side effects.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from itertools import chain, islice
from operator import length_hint
from typing import Any

import numpy as np

from prngfp._core.blocks import BLOCK, Bulk, Unpacked, gather, with_blocks
from prngfp._jit.loops.loop import FEW, Loop, keep_state
from prngfp._support.arrays import Block, items, objects
from prngfp._support.rows import joined, typed

Plain = Callable[[Any, Iterable[Any]], tuple[Any, Any]]  # -> the last state, and the outputs

_LONG_BLOCK = 8 * BLOCK
_END: Any = object()
_LISTS = {type(iter([])), type(iter(())), type(iter(range(0)))}


def mapping(function: Callable[[Any], Any]) -> Callable[[Block], Block]:
    """The block form of `map(function, xs)`."""
    loop = Loop(keep_state, lambda _, x: function(x), (function,))
    return lambda block: loop.run((), block, lambda _, xs: ((), objects(map(function, items(xs)))))[
        1
    ]


def filtering(function: Callable[[Any], Any]) -> Callable[[Block], Block]:
    """The block form of `filter(function, xs)`."""
    loop = Loop(keep_state, lambda _, x: bool(function(x)), (function,))

    def plain(_: Any, xs: Block) -> tuple[Any, Block]:
        return (), np.fromiter(map(bool, map(function, items(xs))), bool)

    return lambda block: block.compress(loop.run((), block, plain)[1], axis=0)


def reduce_block(loop: Loop, state: Any, block: Block, ahead: float = 0) -> Any:
    """`reduce(loop.step, block, state)`."""
    return loop.run(state, block, lambda s, xs: (reduce(loop.step, items(xs), s), None), ahead)[0]


def block_size(loop: Loop) -> int:
    """Machine code can take a block sooner than it is entered, so it gets longer ones."""
    return _LONG_BLOCK if loop.has_code else BLOCK


def can_read_ahead(source: Unpacked) -> bool:
    """Whether it is ours or a long list. A user's iterator might change what a step reads."""
    iterator, bulk = source
    return bool(bulk.heads) or (type(iterator) in _LISTS and length_hint(iterator) >= FEW)


def reduce_some(loop: Loop, state: Any, source: Unpacked, most: float) -> tuple[Any, bool]:
    """`reduce` over up to `most` items of a source that `can_read_ahead`; and if it had any."""
    had_any = False
    while most and (
        turn := _turn(loop, state, source, most, lambda s, xs: (reduce(loop.step, xs, s), None))
    ):
        state, most, had_any = turn[0], most - turn[2], True
    return state, had_any


def scanning(
    loop: Loop, result: Callable[[Any], Any], state: Any, source: Unpacked, label: str
) -> Iterator[Any]:
    """The `result` after each item of a source that `can_read_ahead`, as a stream with blocks."""
    step = loop.step

    def results(xs: Iterable[Any]) -> Any:
        nonlocal state
        for x in xs:
            state = step(state, x)
            yield result(state)

    def plain(start: Any, xs: Iterable[Any]) -> tuple[Any, Block]:
        nonlocal state
        state = start
        outputs = typed(objects(results(xs)))
        return state, outputs

    def read(n: int) -> Block:
        nonlocal state
        parts = [objects(())]
        try:
            while n and by_item.gi_frame and (turn := _turn(loop, state, source, n, plain)):
                state, n = turn[0], n - turn[2]
                parts.append(turn[1])
        except BaseException:
            by_item.close()  # as an error ends a generator
            raise
        return joined(parts)

    def read_all(n: int) -> Block:
        left = size()
        return gather(read, int(min(n, left or n)), certain=left is not None, size=_LONG_BLOCK)

    by_item, size = results(source[0]), source[1].size
    return with_blocks(by_item, Bulk(label, read_all, size))


def _turn(
    loop: Loop, state: Any, source: Unpacked, most: float, plain: Plain
) -> tuple[Any, Any, int] | None:
    """The state and the outputs after up to a block of items, and how many it asked for."""
    iterator, bulk = source
    left = length_hint(iterator, 0) if type(iterator) in _LISTS else bulk.size()
    n = int(min(most, block_size(loop) if bulk.heads else BLOCK, left or math.inf))
    ahead = 0 if left is None or left == math.inf else left - n
    if loop.is_compiled(n):
        if not len(block := bulk.read(n)):
            return None
        state, outputs = loop.run(state, block, lambda s, xs: plain(s, items(xs)), ahead)
    else:
        if (first := next(iterator, _END)) is _END:
            return None
        n = 1 if loop.prepare(state, first, n, ahead, are_boxed=not bulk.heads) else n
        state, outputs = loop.in_python(n, plain, state, chain([first], islice(iterator, n - 1)))
    return state, outputs, n

"""The general stages, and the way out of a stream into an array."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import repeat
from operator import sub
from typing import Any, TypeVar, overload

import numpy as np

from prngfp._core.blocks import (
    Bulk,
    Unpacked,
    gather,
    read_ahead,
    stream_of,
    unpack,
    with_position,
)
from prngfp._core.generator import Generator
from prngfp._core.machinery.countdown import Countdown
from prngfp._core.machinery.opposite import opposite
from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block, narrow, unit, units
from prngfp._support.call import call
from prngfp._support.rows import without_records

T = TypeVar("T")
U = TypeVar("U")
OnBlock = Callable[[Block], Block]

MAX_ARRAY = 2**31
MAX_ARRAY_OF_UNKNOWN_LENGTH = 10**8


def map_stream(
    source: Unpacked,
    label: str,
    on_item: Callable[[Any], U],
    on_block: OnBlock,
    *,
    unit: bool = False,
) -> Iterator[U]:
    """The simplest stage: a `map`."""
    xs, bulk = source
    return stream_of([map(on_item, xs)], map_blocks(bulk, label, on_block, unit=unit))


def map_blocks(bulk: Bulk, label: str, on_block: OnBlock, *, unit: bool = False) -> Bulk:
    """The block form of a `map`, which applies `on_block` to cache-sized blocks."""

    def read(n: int) -> Block:
        size = bulk.size()
        wanted = n if size is None else int(min(n, size))
        return gather(lambda k: on_block(bulk.read(k)), wanted, certain=size is not None)

    return Bulk(f"{bulk.label} | {label}", read, bulk.size, unit, heads=bulk.heads, mark=bulk.mark)


def check_uniforms(source: Unpacked, label: str) -> tuple[Iterator[float], Bulk]:
    """`source`, refusing on either path whatever is not a number in [0, 1]."""
    iterator, bulk = source
    if bulk.unit:
        return source
    checked = replace(bulk, read=lambda n: units(bulk.read(n), label, None))
    return map(unit, iterator, repeat(label)), checked


@dataclass(frozen=True, repr=False)
class _Take:
    n: int

    def __call__(self, xs: Iterable[T]) -> Iterator[T]:
        iterator, bulk = unpack(xs, "take")
        countdown = Countdown(iterator, bulk, self.n)
        label = f"{bulk.label} | {self!r}"
        limited = replace(bulk, label=label, read=countdown.read, size=countdown.size, mark=None)
        return stream_of([countdown.values()], limited)

    def __repr__(self) -> str:
        return f"take({self.n})"


@settings_first("values")
def take(n: int) -> _Take:
    """A lazy stage that passes on the first `n` values and reads no more.

    Unlike `itertools.islice`, it keeps the block path for whatever reads from it.

    >>> list(take(2)("abc"))
    ['a', 'b']

    See also: `to_array`.
    """
    return _Take(checks.integer("n", n, 0))


def buffered(stream: Iterable[T]) -> Iterator[T]:
    """The same values, read ahead in blocks, which makes `next` several times faster.

    Nothing else should read from `stream`, or from its input, afterwards.

    >>> import prngfp as pf
    >>> next(buffered(pf.uniforms(pf.lcg(a=17, c=43, m=100, seed=27))))
    0.02
    """
    _, bulk = unpack(stream, "buffered")
    if bulk.position is not None and bulk.endless:  # a generator's own stream is buffered already
        return iter(stream)
    return read_ahead(replace(bulk, label=f"{bulk.label} | buffered"))


@overload
def antithetic(stream: Generator) -> Generator: ...
@overload
def antithetic(stream: Iterable[float]) -> Iterator[float]: ...
def antithetic(stream: Generator | Iterable[float]) -> Generator | Iterator[float]:
    """1 - u for each uniform u. A monotone variate of it runs opposite to one of `stream`.

    Of a generator it gives a generator, whose named streams are the opposites too.

    >>> list(antithetic([0.25, 1.0]))
    [0.75, 0.0]
    """
    if isinstance(stream, Generator):
        return opposite(stream, call(antithetic, stream))
    xs, bulk = check_uniforms(unpack(stream, "antithetic"), "antithetic")
    turned = map_stream((xs, bulk), "antithetic", partial(sub, 1.0), lambda us: 1.0 - us, unit=True)
    if bulk.unit and (position := bulk.position):
        return with_position(turned, lambda: antithetic(position()))
    return turned


def to_array(stream: Iterable[Any], n: int | None = None) -> Block:
    """The next `n` values of `stream`, or all of them, as a new NumPy array.

    Numbers get a numeric dtype when one holds them exactly, and anything else `object`.
    A stream that ends before `n` values gives a shorter array.

    >>> import prngfp as pf
    >>> to_array(pf.integers(pf.lcg(a=5, c=1, m=16, seed=5)), 4)
    array([10,  3,  0,  1])

    See also: `take`.
    """
    _, bulk = unpack(stream, "to_array")
    size = bulk.size()
    if n is not None:
        block = bulk.read(checks.integer("n", n, 0, MAX_ARRAY))
    elif bulk.endless:
        raise ValueError(f"to_array got an endless stream, {bulk.label}: give n, or take(n) first")
    elif size is not None:
        block = bulk.read(checks.integer("the length of stream", size, 0, MAX_ARRAY))
    else:
        block = gather(bulk.read, MAX_ARRAY_OF_UNKNOWN_LENGTH + 1, certain=False)
        if len(block) > MAX_ARRAY_OF_UNKNOWN_LENGTH:
            raise ValueError(
                f"to_array read {MAX_ARRAY_OF_UNKNOWN_LENGTH:,} values and the stream has not "
                "ended: give n, or take(n) first"
            )
    block = narrow(without_records(block))
    return block if block.flags.owndata else np.array(block, order="C")

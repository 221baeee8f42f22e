"""The block form: an ordinary iterator that can also hand over its next values as one array."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, count, cycle, islice
from typing import Any, NoReturn, TypeVar, cast

import numpy as np

from prngfp._core.machinery.advice import way_to_iterate
from prngfp._core.machinery.buffer import Buffer, Loan
from prngfp._core.machinery.turns import one_at_a_time
from prngfp._support.arrays import Block, objects, retain_freed_memory
from prngfp._support.data import is_series
from prngfp._support.display import brief
from prngfp._support.rows import are_alike, joined, rows_of

T = TypeVar("T")
Read = Callable[[int], Block]

BLOCK = 2**15  # an input and an output block of doubles fit in the L2 cache together


def with_blocks(plain: Iterable[T], bulk: "Bulk") -> Iterator[T]:
    """`plain`, which is the definition, with `bulk` attached as a faster way to the same values."""
    pieces, read = one_at_a_time(iter(plain), bulk.read)
    return stream_of(pieces, replace(bulk, read=read))


def _unknown() -> None:
    return None


def endless() -> float:
    return math.inf


@dataclass(frozen=True)
class Bulk:
    """The block path of a stream. It and `next` move one shared position."""

    label: str
    read: Read  # read(n) consumes exactly n values, or all that are left
    size: Callable[[], float | None] = _unknown  # values left: a count, inf, or None if unknown
    unit: bool = False  # every value is known to be a float in [0, 1], so needs no check
    position: Callable[[], Any] | None = None  # the generator that would continue the stream
    lend: Callable[[Callable[[Any], Loan]], Loan] | None = None  # see `Buffer.lend`
    heads: frozenset[object] = (
        frozenset()
    )  # the generators' streams or arrays that feed it, if known
    # Gives a way back to the present position. Only a stage with no state may pass it on.
    mark: Callable[[], Callable[[], None]] | None = None

    @property
    def endless(self) -> bool:
        return self.size() == math.inf


class Stream(chain[T]):
    """A lazy iterator with a block path. It extends `chain` so that `next` runs in C."""

    _bulk: Bulk
    _pieces: Iterable[Iterable[T]]

    def __repr__(self) -> str:
        size = self._bulk.size()
        extent = "" if size is None else ", endless" if size == math.inf else f", {size} left"
        return f"<stream {self._bulk.label}{extent}>"

    def __reduce__(self) -> NoReturn:
        which = "" if self._bulk.position else ", of the generator's stream that feeds it"
        raise TypeError(
            f"a stream cannot be pickled or copied: store pf.checkpoint(stream) instead{which}"
        )


Unpacked = tuple[Iterator[Any], Bulk]  # what `unpack` gives: an input, by item and by block


def stream_of(pieces: Iterable[Iterable[T]], bulk: Bulk) -> Iterator[T]:
    """`with_blocks` for pieces that threads can share as they are, such as a `map` of a stream."""
    stream = cast(Stream[T], Stream.from_iterable(pieces))
    stream._bulk = bulk
    stream._pieces = pieces  # `chain` would free a piece that ends while a thread is inside it
    return stream


def with_position(stream: Iterator[T], position: Callable[[], Any]) -> Iterator[T]:
    """A new stream, told which generator would continue it."""
    if isinstance(stream, Stream):
        stream._bulk = replace(stream._bulk, position=position)
    return stream


def with_label(
    iterator: Iterator[T], label: str, size: Callable[[], float | None] = _unknown
) -> Iterator[T]:
    """A Python generator as a stream, so that it has a repr and can say that it is endless."""
    return stream_of([iterator], Bulk(label, lambda n: objects(islice(iterator, n)), size))


def has_blocks(xs: object) -> bool:
    return isinstance(xs, Stream) or (
        type(xs) is np.ndarray and xs.ndim == 1 and xs.dtype.kind in "fiub"
    )


def unpack(xs: Iterable[T], name: str) -> tuple[Iterator[T], Bulk]:
    """Any iterable as an iterator and its block path. `name` is the consumer, for errors.

    A block may be a view of the caller's array: never write to one.
    """
    if isinstance(xs, Stream):
        return xs, xs._bulk
    if is_series(xs) and isinstance(getattr(xs, "dtype", None), np.dtype):
        xs = column if has_blocks(column := np.asarray(xs)) else xs
    if isinstance(xs, np.ndarray) and has_blocks(xs):
        return unpack(array_stream(xs), name)
    if not hasattr(xs, "__iter__") and not hasattr(xs, "__getitem__"):
        raise TypeError(f"{name} needs an iterable, got {brief(xs)}{way_to_iterate(xs)}")
    if hasattr(xs, "columns") and hasattr(xs, "shape"):  # iterating would give the column names
        raise TypeError(f"{name} needs one column, such as frame['u'], got a whole data frame")
    iterator = iter(xs)
    if type(xs) is zip and (zipped := _zipped(iterator)):
        return iterator, zipped
    size = endless if isinstance(xs, count | cycle) else _unknown
    return iterator, Bulk(type(xs).__name__, lambda n: objects(islice(iterator, n)), size)


def _zipped(tuples: Any) -> Bulk | None:
    """The block form of a `zip` of streams that share no head, or of one stream with itself."""
    streams = tuples.__reduce__()[1]
    if not streams or not all(isinstance(x, Stream) and x._bulk.heads for x in streams):
        return None
    bulks = [x._bulk for x in dict.fromkeys(streams)]
    heads = frozenset[object]().union(*(x.heads for x in bulks))
    width = len(streams) if len(bulks) == 1 else 1
    shared = len(heads) < sum(len(x.heads) for x in bulks) or len(bulks) * width < len(streams)
    if shared or any(x.size() is None for x in bulks):
        return None

    def size() -> float:
        left = min(x.size() or 0 for x in bulks)
        return left if left == math.inf else left // width

    def read(n: int) -> Block:
        count = int(min(n, size()))
        rows = rows_of(
            [x[at::width] for x in (x.read(count * width) for x in bulks) for at in range(width)]
        )
        return joined([rows, objects(islice(tuples, n - count))])  # `zip` itself finds the end

    return Bulk(f"zip({', '.join(x._bulk.label for x in streams)})", read, size, heads=heads)


def gather(read: Read, n: int, *, certain: bool, size: int = BLOCK) -> Block:
    """Up to `n` values through cache-sized calls of `read`, which runs short only at the end.

    When all `n` are `certain` to come, the result is allocated once.
    """
    if n >= size:
        retain_freed_memory(8 * size)
    parts = [read(min(n, size))]
    count = len(parts[0])
    if n <= size or count < size:
        return parts[0]
    if certain:
        whole = np.empty((n, *parts[0].shape[1:]), parts[0].dtype)
        whole[:count] = parts[0]
        while count < n and len(part := read(min(n - count, size))):
            if not are_alike(part, whole):
                parts, count = [whole[:count], part], count + len(part)
                break
            whole[count : count + len(part)] = part
            count += len(part)
        else:
            return whole if count == n else whole[:count]
    while count < n and len(parts[-1]) == size:
        parts.append(read(min(n - count, size)))
        count += len(parts[-1])
    return joined(parts)


def read_ahead(bulk: Bulk) -> Iterator[Any]:
    """A stream that draws its items from `bulk` a block at a time."""

    def read(n: int) -> Block:
        assert bulk.mark
        rewind = bulk.mark()
        try:
            return bulk.read(n)
        except KeyboardInterrupt:  # the input has moved on by a block that nobody will see
            rewind()
            raise

    buffer = Buffer(read if bulk.mark else bulk.read)

    def size() -> float | None:
        left = bulk.size()
        return None if left is None else left + buffer.unread()

    ahead = replace(bulk, read=buffer.read, size=size, position=None, mark=None)
    return stream_of(buffer.pieces(), ahead)


def array_stream(values: Block) -> Iterator[Any]:
    rest = values

    def read(n: int) -> Block:
        nonlocal rest
        block, rest = rest[:n], rest[n:]
        return block

    return read_ahead(Bulk("array", read, lambda: len(rest), heads=frozenset([read])))

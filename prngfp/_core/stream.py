"""The endless streams of a generator, and the way back from a stream to a generator."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any, cast

import numpy as np
from toolz import iterate

from prngfp._core.blocks import Bulk, Stream, endless, stream_of, unpack
from prngfp._core.family import Family, uniform_of
from prngfp._core.generator import Generator, family_of, report_use
from prngfp._core.machinery.buffer import Buffer
from prngfp._core.machinery.filling import Cursor, dtype_of, fastest_fill
from prngfp._support.arrays import Block, objects
from prngfp._support.display import brief


def _draws(family: Family, state: Any) -> Iterator[tuple[int, Any]]:
    """Each integer, with the state that it leaves: the family's step, iterated."""
    draw = family.draw
    return cast(Iterator[Any], iterate(lambda last: draw(last[1]), draw(state)))


def _to_uniforms(family: Family, xs: Iterator[int]) -> Iterator[float]:
    """A uniform from each `width` integers in turn."""
    return map(uniform_of(family), *[xs] * family.width)


def integers(g: Generator) -> Iterator[int]:
    """The endless stream of `g`'s integers x1, x2, ... The seed is not emitted.

    >>> import prngfp as pf
    >>> list(pf.take(3)(integers(pf.lcg(a=17, c=43, m=100, seed=27))))
    [2, 77, 52]

    See also: `uniforms`, `draw`.
    """
    return _stream(g, uniform=False)


def uniforms(g: Generator | Iterator[float]) -> Iterator[float]:
    """The endless stream of `g`'s floats in [0, 1]: `x / modulus`, or as its platform makes them.

    Given a stream of uniforms, it gives that stream, so one model can take either.

    >>> import prngfp as pf
    >>> list(pf.take(3)(uniforms(pf.lcg(a=17, c=43, m=100, seed=27))))
    [0.02, 0.77, 0.52]

    See also: `integers`, `to_array`.
    """
    if not isinstance(g, Iterator):
        return _stream(g, uniform=True)
    if isinstance(g, Stream) and not unpack(g, "uniforms")[1].unit:
        raise TypeError(f"g must be a generator or a stream of uniforms, got {brief(g)}")
    return g


def checkpoint(stream: Iterator[Any] | Generator) -> Generator:
    """The generator at the present position of `integers(g)` or `uniforms(g)`, or `g` itself.

    It consumes nothing. To resume a pipeline, checkpoint the stream at its head: stages read
    no further than they need. `buffered` does, so resuming would skip the values that it holds.

    >>> import prngfp as pf
    >>> stream = integers(pf.lcg(a=17, c=43, m=100, seed=27))
    >>> next(stream), next(stream), checkpoint(stream)
    (2, 77, lcg(a=17, c=43, m=100, seed=77))
    """
    if isinstance(stream, Generator):
        return stream
    position = unpack(stream, "checkpoint")[1].position if isinstance(stream, Stream) else None
    if position is None:
        raise TypeError(
            f"stream must come from integers(g) or uniforms(g), got {brief(stream)}: "
            "keep a name for the stream that feeds your stages, and checkpoint that"
        )
    return cast(Generator, position())


def as_generator(g: Generator | Iterator[Any]) -> Generator:
    """The argument `g` of a function that also takes a stream, for its `checkpoint`."""
    g = checkpoint(g) if isinstance(g, Iterator) else g
    family_of(g)
    return g


def _fill(family: Family, uniform: bool, state: Any, n: int) -> tuple[Block, Any]:
    """The next `n` values by the definition, and the state after them."""

    def emit() -> Iterator[int]:
        nonlocal state
        for x, after in islice(_draws(family, state), n * family.width if uniform else n):
            state = after
            yield x

    values = () if not n else _to_uniforms(family, emit()) if uniform else emit()
    dtype = dtype_of(family, uniform)
    block = objects(values) if dtype.hasobject else np.fromiter(values, dtype, n)
    return block, state


def _stream(g: Generator, *, uniform: bool) -> Iterator[Any]:
    family = family_of(g)
    fill = fastest_fill(family, uniform, plain=partial(_fill, family, uniform))
    cursor = Cursor(g, fill, family.width if uniform else 1)
    buffer = Buffer(cursor.read, cursor.generator)
    label = f"{'uniforms' if uniform else 'integers'}({g!r})"
    heads, mark = frozenset([buffer]), partial(buffer.mark, cursor)
    bulk = Bulk(label, buffer.read, endless, uniform, buffer.position, buffer.lend, heads, mark)
    report_use(g, bulk.position)
    return stream_of(buffer.pieces(), bulk)

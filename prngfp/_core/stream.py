"""The endless streams of a generator, and the way back from a stream to a generator."""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple, cast

import numpy as np
from toolz import iterate

from prngfp._core.blocks import Buffer, Bulk, Stream, endless, gather, stream_of, unpack
from prngfp._core.family import Compiled, Family, definition_for, uniform_of
from prngfp._core.generator import Generator, at_state, family_of, jump, report_use
from prngfp._jit.definition import SECONDS_PER_STEP, Packed, Runner, unpack_state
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


def uniforms(g: Generator) -> Iterator[float]:
    """The endless stream of `g`'s floats in [0, 1]: `x / modulus`, or as its platform makes them.

    >>> import prngfp as pf
    >>> list(pf.take(3)(uniforms(pf.lcg(a=17, c=43, m=100, seed=27))))
    [0.02, 0.77, 0.52]

    See also: `integers`, `to_array`.
    """
    return _stream(g, uniform=True)


def checkpoint(stream: Iterator[Any]) -> Generator:
    """The generator at the present position of `integers(g)` or `uniforms(g)`.

    It consumes nothing. To resume a pipeline, checkpoint the stream at its head: stages read
    no further than they need. `buffered` does, so resuming would skip the values that it holds.

    >>> import prngfp as pf
    >>> stream = integers(pf.lcg(a=17, c=43, m=100, seed=27))
    >>> next(stream), next(stream), checkpoint(stream)
    (2, 77, lcg(a=17, c=43, m=100, seed=77))
    """
    position = unpack(stream, "checkpoint")[1].position if isinstance(stream, Stream) else None
    if position is None:
        raise TypeError(
            f"stream must come from integers(g) or uniforms(g), got {brief(stream)}: "
            "keep a name for the stream that feeds your stages, and checkpoint that"
        )
    return cast(Generator, position())


class _Mark(NamedTuple):
    steps: int
    state: Any  # which may be `Packed`


class _Cursor:
    """Moves through a generator's values a block at a time, by its definition or its kernel."""

    def __init__(self, g: Generator, *, uniform: bool) -> None:
        self._g, self._family, self._uniform = g, family_of(g), uniform
        self._width = self._family.width if uniform else 1
        self._before = self._now = _Mark(0, g.state)
        whole = np.int64 if g.modulus <= 2**63 else np.uint64 if g.modulus <= 2**64 else object
        self._dtype = np.dtype(np.float64 if uniform else whole)
        self._runner = None if self._family.compiled else self._tracer()

    def _tracer(self) -> Runner | None:
        """What compiles the plain step, unless its uniforms are made in a way of their own."""
        family, definition = self._family, definition_for(self._family)
        draw, uniform = family.draw, uniform_of(family)
        if not self._uniform:
            return Runner(definition, ("integers", family.modulus), draw)
        if family.uniform and not definition.dropped_bits:
            return None
        view = "uniforms", family.modulus, definition.dropped_bits
        return Runner(definition, view, lambda s: (uniform((drawn := draw(s))[0]), drawn[1]))

    def fill(self, n: int) -> Block:
        (done, state), compiled = self._now, self._family.compiled
        steps, packed = n * self._width, type(state) is Packed
        if compiled and (packed or compiled.fill.repays(steps * SECONDS_PER_STEP)):
            state = Packed(state.words.copy() if packed else compiled.pack(state), compiled.unpack)
            block = self._by_kernel(compiled, state.words, n)
        elif self._runner:
            block, state = self._runner.fill(state, n, self._dtype, self._by_definition)
        else:
            block, state = self._by_definition(state, n)
        self._before, self._now = self._now, _Mark(done + steps, state)
        return block

    def _by_kernel(self, compiled: Compiled, words: Block, n: int) -> Block:
        if compiled.makes_uniforms or not self._uniform:
            out: Block = np.empty(n, self._dtype)
            compiled.fill(words, out if self._uniform else out.view(np.uint64))
            return out

        def convert(count: int) -> Block:
            compiled.fill(words, xs := np.empty(count * self._width, np.uint64))
            return np.asarray(uniform_of(self._family)(*xs.reshape(count, self._width).T))

        return gather(convert, n, certain=True)

    def _by_definition(self, state: Any, n: int) -> tuple[Block, Any]:
        def emit() -> Iterator[int]:
            nonlocal state
            for x, after in islice(_draws(self._family, state), n * self._width):
                state = after
                yield x

        if not n:
            return np.empty(0, self._dtype), state
        values = _to_uniforms(self._family, emit()) if self._uniform else emit()
        block = objects(values) if self._dtype.hasobject else np.fromiter(values, self._dtype, n)
        return block, state

    def generator(self, unread: int) -> Generator:
        """The generator as it stood before the last `unread` values."""
        mark = self._before if unread else self._now
        ahead = self._now.steps - unread * self._width - mark.steps
        return jump(at_state(self._g, unpack_state(mark.state), mark.steps), ahead)


def _stream(g: Generator, *, uniform: bool) -> Iterator[Any]:
    cursor = _Cursor(g, uniform=uniform)
    buffer = Buffer(cursor.fill, cursor.generator)
    label = f"{'uniforms' if uniform else 'integers'}({g!r})"
    bulk = Bulk(label, buffer.read, endless, uniform, buffer.position, buffer.lend)
    report_use(g, bulk.position)
    return stream_of(buffer.pieces(), bulk)

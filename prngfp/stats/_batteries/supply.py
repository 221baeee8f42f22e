"""The words that `stress` reads: checked, interleaved, and cut to unbiased bits."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from numbers import Number
from os import PathLike
from typing import Any, NamedTuple

import numpy as np

from prngfp._adopt.sources import Opened, open_source
from prngfp._core.blocks import BLOCK, Bulk, has_blocks, unpack
from prngfp._core.generator import Generator, jump, longest_jump
from prngfp._core.stream import integers
from prngfp._interop.bits import cut_of
from prngfp._interop.words import Place, place_of
from prngfp._support import checks
from prngfp._support.arrays import Block, units
from prngfp._support.display import brief, readable
from prngfp.stats._batteries.float_bits import (
    FEWEST_EXACT,
    FLOAT_BITS,
    TELLING_VALUES,
    exact_bits,
    leading_bits,
)
from prngfp.stats._batteries.report import check_source, read_singly_first
from prngfp.stats._toolkit.words import integers_below, word_type

Words = Generator | Iterable[Any]

MAX_BITS = 4096
MAX_STREAMS = 4096
_LOW_BITS_KEPT = 4
_SURE_BITS = 20  # of floats whose resolution is not known


@dataclass(frozen=True)
class Shape:
    """What a source emits: integers from `lowest` to `lowest + span - 1`, from so many streams."""

    span: int
    bits: int  # of the word that is cut from an integer
    lowest: int = 0
    streams: int = 1

    @property
    def is_binary(self) -> bool:
        return self.span.bit_count() == 1

    def words(self, xs: Block) -> Block:
        """Exactly uniform words from uniform integers in [0, span).

        Below the largest multiple of 2**bits, an integer is three independent digits. The middle
        one, whose base is `cell`, is dropped, so that both ends of the integer are tested.
        """
        if self.is_binary:
            return xs
        bits = self.bits
        cell, low = self.span >> bits, min(_LOW_BITS_KEPT, bits // 2)
        xs = xs[xs < cell << bits]
        words: Block = xs // (cell << low) << low | xs & (1 << low) - 1
        return words.astype(word_type(bits))


class Supply(NamedTuple):
    shape: Shape
    read: Callable[[int], Block]  # that many integers in [0, span), or all that are left
    generators: list[Generator]  # those that are known to lie behind it
    notes: list[str]
    reopen: Callable[[int], "Supply"] | None = None  # from that many integers on. It pickles
    in_bulk: bool = False  # whether millions of words are best read by one call


def open_supply(source: Words, bits: int | None) -> Supply:
    bits = None if bits is None else checks.integer("bits", bits, 1, MAX_BITS)
    single = Number | str | np.generic
    if not isinstance(source, list | tuple) or not source or isinstance(source[0], single):
        return _with_proofs_of_its_code(source, bits)
    checks.integer("the number of streams", len(source), 1, MAX_STREAMS)
    if any(isinstance(each, single) for each in source):
        return _one_stream(source, bits)  # which names the value that is no word
    # Bytes and lists do not say how wide their words are, so they take the width of the others.
    plain = (bytes, bytearray, list, tuple)
    opened = {i: _one_stream(x, bits) for i, x in enumerate(source) if not isinstance(x, plain)}
    bits = bits or next((part.shape.bits for part in opened.values()), None)
    return _interleave([opened.get(i) or _one_stream(x, bits) for i, x in enumerate(source)])


def _interleave(parts: list[Supply]) -> Supply:
    shape, count = parts[0].shape, len(parts)
    if other := next((part.shape for part in parts if part.shape != shape), None):
        moduli = " and ".join(readable(each.lowest + each.span) for each in (shape, other))
        raise ValueError(f"streams that are tested together need one modulus, got {moduli}")
    turn = 0

    def read(n: int) -> Block:
        nonlocal turn
        waiting = (parts[(turn + i) % count] for i in range(min(count, n)))
        shares = [part.read(len(range(i, n, count))) for i, part in enumerate(waiting)]
        block = np.empty(n, shares[0].dtype)
        for i, share in enumerate(shares):
            block[i::count][: len(share)] = share
        turn = (turn + n) % count
        return block[: min(i + count * len(share) for i, share in enumerate(shares))]

    note = f"The words were taken in turn from {count:,} streams."
    notes = [*[note] * (count > 1), *parts[0].notes]
    generators = [g for part in parts for g in part.generators]
    ways = [part.reopen for part in parts if part.reopen]
    reopen = partial(_reopen_all, ways) if len(ways) == count else None
    return Supply(replace(shape, streams=count), read, generators, notes, reopen)


def _reopen_all(ways: list[Callable[[int], Supply]], start: int) -> Supply:
    turns = (divmod(start + i, len(ways)) for i in range(len(ways)))
    return _interleave([ways[stream](read) for read, stream in turns])


def _with_proofs_of_its_code(source: Any, bits: int | None) -> Supply:
    """A `yield` loop whose `bits` are given is read, and moves on, but its period is known too."""
    twin = open_source(source, bits).adopted if bits and isinstance(source, Iterable) else None
    supply = _one_stream(source, bits)
    return supply._replace(generators=[twin]) if twin else supply


def _one_stream(source: Any, bits: int | None) -> Supply:
    is_sized = bits is not None and isinstance(source, Iterable)
    opened = Opened(source) if is_sized else open_source(source, bits, _tells_its_width)
    supply = _of_values(opened.values, bits, opened)
    generators = [opened.adopted] if opened.adopted else supply.generators
    notes = [*filter(None, [opened.note]), *supply.notes]
    is_array = isinstance(opened.values, Generator) or has_blocks(opened.values)
    in_bulk = is_array and supply.shape.is_binary and supply.shape.bits <= 64
    return supply._replace(generators=generators, notes=notes, in_bulk=in_bulk)


def _tells_its_width(value: Any) -> bool:
    return isinstance(value, np.unsignedinteger)


def _of_values(source: Words, bits: int | None, opened: Opened) -> Supply:
    if isinstance(source, str | PathLike) or hasattr(source, "readinto"):
        raise TypeError(
            f"source must be a generator or an iterable of words, got {brief(source)}: "
            "pass a file through pf.read_words"
        )
    check_source(source, "stress")
    if isinstance(source, np.random.Generator | np.random.BitGenerator):
        draw = np.random.default_rng(source).integers
        bulk = Bulk("NumPy", lambda n: draw(2**64, size=n, dtype=np.uint64))
    elif isinstance(source, bytes | bytearray):
        bulk = unpack(np.frombuffer(source, f"<u{_whole_bytes(source, bits)}"), "stress")[1]
    else:
        bulk = unpack(integers(source) if isinstance(source, Generator) else source, "stress")[1]
    if bulk.position is None or bulk.unit:
        place = place_of(source)  # before anything is read
        supply = _from_iterable(bulk, bits, opened=opened)
        return supply._replace(reopen=place and partial(_reopen_file, place, supply.shape.bits))
    g = bulk.position()
    cut = cut_of(g)
    shape, lowest = Shape(g.modulus - cut.lowest, cut.bits, cut.lowest), cut.lowest
    checks.integer("the bits of the generator's modulus", shape.bits, 1, MAX_BITS)
    if bits is not None and g.modulus != 2**bits:
        raise ValueError(f"bits must be left out for {g!r}, whose modulus is not 2**{bits}")
    kind = word_type((shape.span - 1).bit_length())

    def read(n: int) -> Block:
        block = bulk.read(n) - lowest if lowest else bulk.read(n)
        return block.astype(kind, copy=False)

    # A stream must be moved on by what is tested, so only a generator itself is reopened.
    reopen = partial(_reopen_generator, g) if isinstance(source, Generator) else None
    return Supply(shape, read, [g], [] if shape.is_binary else [_describe_cut(shape)], reopen)


def _reopen_generator(g: Generator, start: int) -> Supply:
    return _one_stream(jump(g, start), None)


def _reopen_file(place: Place, bits: int, start: int) -> Supply:
    bulk = unpack(place.words(start), "stress")[1]
    return _from_iterable(bulk, bits, start)._replace(in_bulk=True)


def _whole_bytes(data: bytes | bytearray, bits: int | None) -> int:
    size = checks.one_of("bits, for bytes,", bits or 8, (8, 16, 32, 64)) // 8
    if len(data) % size:
        raise ValueError(f"source must hold whole {bits}-bit words, got {len(data):,} bytes")
    return size


def _from_iterable(
    bulk: Bulk, bits: int | None, seen: int = 0, opened: Opened | None = None
) -> Supply:
    """The words of any iterable. Its first value tells whether it holds integers or uniforms."""
    held = read_singly_first(bulk, "stress").read(1)
    if not len(held) and not seen:
        raise ValueError("stress needs at least one word, got an empty input")
    first = held[0] if len(held) else 0
    if isinstance(first, Generator):
        raise TypeError(
            f"stress needs words, got {first!r} as the first: to test generators together, put a "
            "few in a list, as in list(pf.take(8)(pf.substreams(g)))"
        )
    uniform = isinstance(first, float | np.floating)
    held = np.concatenate([held, bulk.read(TELLING_VALUES - 1)]) if uniform else held
    exact = exact_bits(units(held, "stress", 0)) if uniform else None
    if bits is None and exact and exact >= FEWEST_EXACT:
        bits = exact
    if bits is None and isinstance(first, np.unsignedinteger):
        bits = 8 * first.itemsize
    if bits is None and uniform and opened and opened.note:
        bits = _SURE_BITS
    if bits is None or (uniform and bits > FLOAT_BITS):
        what = f"uniform to test, at most {FLOAT_BITS}" if uniform else "word, such as bits=32"
        why = (
            f": the source is not adopted, as it {opened.reason}"
            if opened and opened.reason
            else ""
        )
        raise ValueError(f"bits must say how many bits there are in each {what}, got {bits}{why}")
    span = 2**bits

    def read(n: int) -> Block:
        nonlocal held, seen
        block, held = held[:n], held[n:]
        if len(block) < n:
            block = (
                np.concatenate([block, bulk.read(n - len(block))]) if len(block) else bulk.read(n)
            )
        start, seen = seen, seen + len(block)
        if uniform:
            block = leading_bits(units(block, "stress", start), bits)
        return integers_below(span, block, f"stress with bits={bits}", start)

    notes = [f"Each word is the first {bits} bits of a uniform."] * uniform
    if exact and exact < bits:
        notes.append(f"Only {exact} bits of each uniform vary: pass bits={exact}.")
    return Supply(Shape(span, bits), read, [], notes)


def _describe_cut(shape: Shape) -> str:
    bits = shape.bits
    cell, low = shape.span >> bits, min(_LOW_BITS_KEPT, bits // 2)
    lost = 1 - (cell << bits) / shape.span
    word = f"x // {cell << low} * {1 << low} + x % {1 << low}" if cell > 1 else "x"
    less = f", less {shape.lowest}," * bool(shape.lowest)
    return (
        f"The modulus is no power of two. Each integer x{less} gave the unbiased {bits}-bit word "
        f"{word}, but the top {100 * lost:.2g}% of the range gave none."
    )


def draw_words(
    supply: Supply, n: int, has_time: Callable[[], bool] | None = None
) -> tuple[Block, Block]:
    """The integers that make `n` words, and those words. There are fewer if input or time ends."""
    if supply.in_bulk and has_time is None:
        return (whole := supply.read(n)), whole
    shape = supply.shape
    drawn: list[Block] = []
    words: list[Block] = []
    missing = n
    draws_left = 4 * n + 4096  # no sound generator has so many integers rejected
    while missing and draws_left > 0:
        wanted = min(missing, BLOCK * math.isqrt(shape.streams), max(BLOCK * 64 // shape.bits, 64))
        drawn.append(supply.read(wanted))
        words.append(shape.words(drawn[-1]))
        missing -= len(words[-1])
        draws_left -= wanted
        if len(drawn[-1]) < wanted or (has_time and not has_time()):
            break
    joined = np.concatenate(words)
    return joined if shape.is_binary else np.concatenate(drawn), joined


def can_skip(supply: Supply) -> bool:
    """Whether `reopen` reaches any place at once."""
    return bool(supply.reopen) and all(longest_jump(g) is None for g in supply.generators)

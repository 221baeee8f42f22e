"""Which tests `stress` runs, on which bits, and on how much of the stream."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from prngfp import stats
from prngfp._support.arrays import Block
from prngfp.stats._batteries.supply import Shape
from prngfp.stats._toolkit.evenness import evenness
from prngfp.stats._toolkit.words import WordTest, pack, word_type

ROUND = 2**30  # bytes, after which the tests that read only a stretch of the words read another
_REVERSED = np.packbits(np.unpackbits(np.arange(256, dtype=np.uint8)), bitorder="little")


class View(NamedTuple):
    """Some bits of each word, as words of `bits` bits."""

    label: str
    bits: int
    of: Callable[[Block], Block]
    raw: bool = False  # it is of the integers as drawn, before any are cut to words


class Entry(NamedTuple):
    """A test of a view, which reads from word `start` to word `stop` of each round."""

    name: str
    view: View
    test: WordTest
    start: int = 0
    stop: float = math.inf
    unit: int = 0  # if given, the view is read as words of so many bits


def _field(shift: int, width: int, words: Block) -> Block:
    return (words >> shift & (1 << width) - 1).astype(word_type(width))


def _stream(shift: int, width: int, words: Block) -> Block:
    """`pack`, for words of any width."""
    if words.dtype != object:
        return pack(words, shift, width)
    if width <= 64:
        return pack(_field(shift, width, words), 0, width)
    size = -(-width // 8)
    octets = np.frombuffer(b"".join(x.to_bytes(size, "little") for x in words), np.uint8)
    ones = np.unpackbits(octets.reshape(-1, size), axis=1, count=width, bitorder="little").ravel()
    return np.packbits(ones[: len(ones) // 64 * 64], bitorder="little").view(np.uint64)


def _top_reversed(bits: int, words: Block) -> Block:
    return _REVERSED.take(_stream(bits - 8, 8, words).view(np.uint8)).view(np.uint64)


def _streams(bits: int) -> Iterator[tuple[View, int]]:
    """The views that lay bits end to end, each with the number that it takes from a word."""
    yield View("all bits", 64, partial(_stream, 0, bits)), bits
    for width in (1, 4, 16 if bits > 48 else 8):
        if 2 * width <= bits:
            label = f"lowest {width} bits" if width > 1 else "lowest bit"
            yield View(label, 64, partial(_stream, 0, width)), width
    if bits >= 16:
        yield View("highest 8 bits, reversed", 64, partial(_top_reversed, bits)), 8
    if bits > 1:
        yield View("highest bit", 64, partial(_stream, bits - 1, 1)), 1


def _stream_tests(view: View, whole: bool) -> Iterator[Entry]:
    """For a stream of bits. Positions count 64-bit words, of which a round has up to 2**27."""
    yield Entry("float patterns", view, stats.float_patterns(64))
    yield Entry("word gaps", view, stats.word_gaps(64))
    yield Entry("weight patterns of bytes", view, stats.weight_patterns(8, levels=1), unit=8)
    yield Entry("weight patterns", view, stats.weight_patterns(32, levels=16), unit=32)
    yield Entry("long weight patterns", view, stats.weight_patterns(64, 2, levels=14, first=1))
    yield Entry("residue patterns of bytes", view, stats.residue_patterns(8, 2), 0, 2**22, 8)
    yield Entry("residue patterns", view, stats.residue_patterns(32, 6), 0, 2**24, 32)
    yield Entry("repeats of 32 bits", view, stats.word_repeats(32), 0, 2**20, 32)
    yield Entry("repeats of 64 bits", view, stats.word_repeats(64, zeros=8))
    for size, start, count in (
        (256, 0, 32),
        (1024, 2**14, 4),
        (4096, 2**18, 1),
        (8192, 2**25, whole),
    ):
        if count:
            test = stats.binary_rank(64, size)
            yield Entry(f"binary rank, {size}", view, test, start, start + count * size**2 // 64)


def _spacings(
    view: View, year: int, dimensions: int, lowest: bool, start: int, samples: int, stride: int = 1
) -> Iterator[Entry]:
    """Birthday spacings with up to `year` bits in a point, and at least 4 repeats expected."""
    width = min(year // dimensions, view.bits)
    year, wanted = width * dimensions, year
    if year < wanted - 4 or (lowest and width == view.bits):
        return
    points = round(2 ** ((year + 4) / 3))
    test = stats.word_spacings(view.bits, dimensions, width, points, lowest=lowest, stride=stride)
    end = "low" if lowest else "high"
    name = f"word spacings, {dimensions} x {width} {end} bits" + f", stride {stride:,}" * (
        stride > 1
    )
    yield Entry(name, view, test, start, start + samples * points * dimensions * stride)


def _word_tests(view: View, streams: int) -> Iterator[Entry]:
    """For words of 8 to 64 bits. Positions count them, and a round has 2**27 or more."""
    bits = view.bits
    yield Entry("byte frequencies", view, stats.byte_frequencies(bits))
    yield Entry("bit correlations", view, stats.bit_correlations(bits, 1), 0, 2**23)
    yield Entry("bit correlations, 16 lags", view, stats.bit_correlations(bits, 16), 2**18, 2**19)
    ends = (0, 1, bits - 1)
    for length, positions, start, count in (
        (512, None, 0, 4),
        (2**12, None, 2**14, 1),
        (2**16, ends, 0, 1),
        (2**16, None, 2**23, 1),
        (2**18, ends[::2], 2**22, 1),
    ):
        name = f"linear complexity, {length:,} words" + ", end bits" * bool(positions)
        test = stats.linear_complexity(bits, length, positions)
        yield Entry(name, view, test, start, start + count * length)
    for stride in (streams << shift for shift in (0, 3, 6, 9, 12, 16, 20)):
        test = stats.differences(bits, stride)
        yield Entry(f"differences, stride {stride:,}", view, test, 0, 2048 * stride)
    for lags, stop in ((2**11, 2**20), (2**16, 2**25)):
        test = stats.weight_autocorrelation(bits, lags)
        yield Entry(f"weight autocorrelation, {lags:,} lags", view, test, 0, stop)
    if bits not in (8, 16, 32, 64):  # where the stream of all bits blurs the words' edges
        yield Entry("weight patterns of words", view, stats.weight_patterns(bits, levels=3))
        yield Entry("residue patterns of words", view, stats.residue_patterns(bits, 2), 0, 2**25)
    if 12 <= bits < 64:
        yield Entry(
            "word repeats",
            view,
            stats.word_repeats(bits, min(max(bits - 26, 0), 7)),
            0,
            2 ** min(bits, 60),
        )
    for lowest in (False, True):
        for dimensions, samples in ((1, 1024), (2, 128), (4, 256), (8, 128), (16, 32), (32, 16)):
            yield from _spacings(view, 32, dimensions, lowest, 0, samples)
        for stride in (2**7, 2**12):
            yield from _spacings(view, 32, 8, lowest, 0, 8, stride * streams)
        for dimensions in (1, 2, 3, 4, 6, 8):
            yield from _spacings(view, 48, dimensions, lowest, 2**18, 2)
    for turn, dimensions in enumerate((1, 2, 3, 4, 8)):
        yield from _spacings(view, 63, dimensions, False, 2**23 + turn * 2**24, 1)


def _lag_tests(view: View, modulus: int) -> Iterator[Entry]:
    long = 2**16 if modulus >= 2**24 else 2**13
    for lags, start, stop in (
        (2**7, 0, 2**12),
        (2**11, 0, 2**13),
        (long, 2**21, 2**21 + long + 64),
    ):
        yield Entry(
            f"lagged sums, {lags:,} lags", view, stats.lagged_sums(modulus, lags), start, stop
        )


def _word_views(bits: int, all_bits: View) -> Iterator[View]:
    if 8 <= bits <= 64:
        yield View("all bits", bits, np.asarray)
    if bits > 64:
        yield View("lowest 64 bits", 64, partial(_field, 0, 64))
        yield View("highest 64 bits", 64, partial(_field, bits - 64, 64))
    if not 16 <= bits <= 64:
        yield all_bits._replace(label="all bits, 64 at a time")


def _entries(shape: Shape) -> Iterator[Entry]:
    bits, streams = shape.bits, list(_streams(shape.bits))
    for view, width in streams:
        yield from _stream_tests(view, width == bits)
    for view in _word_views(bits, streams[0][0]):
        yield from _word_tests(view, shape.streams)
        if shape.is_binary or bits > 63:
            yield from _lag_tests(view, 2**view.bits)
    if not shape.is_binary:
        drawn = View("integers as drawn", 64, np.asarray, raw=True)
        yield Entry("evenness", drawn, evenness(shape.span))
        if 8 <= bits <= 63:
            yield from _lag_tests(drawn, shape.span)


@lru_cache(maxsize=8)
def plan(shape: Shape) -> list[Entry]:
    return list(_entries(shape))

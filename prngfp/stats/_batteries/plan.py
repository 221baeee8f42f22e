"""Which tests `stress` runs, on which bits, and on how much of the stream.

A run is a prefix of any longer one. Tests that are too costly for the first GiB, or that need more
words than it has, join in later GiBs.
"""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from toolz import unique

from prngfp._support.arrays import Block
from prngfp.stats._batteries.supply import Shape
from prngfp.stats._toolkit.evenness import evenness
from prngfp.stats._toolkit.words import WordTest, field, pack
from prngfp.stats._words.binary_rank import binary_rank
from prngfp.stats._words.bit_correlations import bit_correlations
from prngfp.stats._words.byte_frequencies import byte_frequencies
from prngfp.stats._words.differences import differences
from prngfp.stats._words.distant_pairs import difference_patterns, ends_of, xor_correlations
from prngfp.stats._words.float_patterns import float_patterns
from prngfp.stats._words.lagged_sums import lagged_sums
from prngfp.stats._words.linear_complexity import linear_complexity
from prngfp.stats._words.residue_patterns import residue_patterns
from prngfp.stats._words.weight_autocorrelation import weight_autocorrelation
from prngfp.stats._words.weight_patterns import weight_patterns
from prngfp.stats._words.word_gaps import word_gaps
from prngfp.stats._words.word_lattice import word_lattice
from prngfp.stats._words.word_repeats import word_repeats
from prngfp.stats._words.word_spacings import word_spacings
from prngfp.stats._words.xor_weights import xor_weights

_ALL = 2**30  # as a `stop`, it means every word: no view has more in a GiB
_ROUNDS = 2**20  # the GiBs in the longest run


class View(NamedTuple):
    """Some bits of each word, as words of `bits` bits."""

    label: str
    bits: int
    of: Callable[[Block], Block]
    raw: bool = False  # whether `of` takes the integers as drawn, and not the words cut from them


class Entry(NamedTuple):
    """A test of a view, which reads from word `start` to word `stop` in each GiB of it."""

    name: str
    view: View
    test: WordTest
    start: int = 0
    stop: int = _ALL
    unit: int = 0  # if given, the view is read as words of so many bits
    rounds: range = range(_ROUNDS)  # the GiBs of the source in which it reads, counted from 0
    # A test whose sample spans GiBs is run on each `sample` of the words that `keep` selects.
    keep: Callable[[Block, int], Block] | None = None  # from some words, and the first's position
    sample: int = 0


def _from(first: int, every: int = 1) -> range:
    """The GiB numbered `first`, and one in `every` after it."""
    return range(first, _ROUNDS, every)


def _search_rounds(costly: bool) -> range:
    """A search for an exact rule gains little from repeating, so a costly one seldom does."""
    return _from(0, 16 if costly else 1)


def _top_reversed(bits: int, words: Block) -> Block:
    packed = pack(words, bits - 8, 8)
    for width in (4, 2, 1):  # within each byte, swap halves, then quarters, then neighbours
        mask = (2**64 - 1) // (2**width + 1)
        packed = (packed & mask) << width | packed >> width & mask
    return packed


def _packed(label: str, shift: int, width: int) -> tuple[View, int]:
    return View(label, 64, partial(pack, shift=shift, width=width)), width


def _bit_streams(bits: int) -> Iterator[tuple[View, int]]:
    """The views that lay bits end to end, and how many each takes from a word."""
    yield _packed("all bits", 0, bits)
    for width in (1, 4, 16 if bits > 48 else 8):
        if 2 * width <= bits:
            yield _packed(f"lowest {width} bits" if width > 1 else "lowest bit", 0, width)
    if bits >= 16:
        yield View("highest 8 bits, reversed", 64, partial(_top_reversed, bits)), 8
    if bits > 1:
        yield _packed("highest bit", bits - 1, 1)


def _word_views(bits: int, all_bits: View) -> Iterator[View]:
    """The views that keep words apart."""
    if 8 <= bits <= 64:
        yield View("all bits", bits, np.asarray)
    if bits > 64:
        yield View("lowest 64 bits", 64, partial(field, shift=0, width=64))
        yield View("highest 64 bits", 64, partial(field, shift=bits - 64, width=64))
    if not 16 <= bits <= 64:
        yield all_bits._replace(label="all bits, 64 at a time")


def _stream_tests(view: View, share: float) -> Iterator[Entry]:
    """The tests of a stream of bits, which holds that `share` of all the bits."""
    # High bits are seldom the weak ones, and the stream of all bits has them too.
    most = 2**22 if view.label.startswith("highest") else _ALL
    yield Entry("float patterns", view, float_patterns(64), 0, most)
    yield Entry("word gaps", view, word_gaps(64), 0, most)
    fewer = min(most, 2**26)
    yield Entry("weight patterns, bytes", view, weight_patterns(8, levels=1), 0, fewer, 8)
    yield Entry("weight patterns, 32 bits", view, weight_patterns(32, levels=12), 0, most, 32)
    yield Entry("weight patterns, 64 bits", view, weight_patterns(64, 2, 12, 1), 0, fewer)
    most = 2**24 if share == 1 else 2**22
    yield Entry("residue patterns, bytes", view, residue_patterns(8, 2), 0, most // 4, 8)
    yield Entry("residue patterns, 32 bits", view, residue_patterns(32, 6), 0, most, 32)
    yield Entry("word repeats, 32 bits", view, word_repeats(32), 0, 2**20, 32)
    yield _thinned_repeats("word repeats, 64 bits", view, 2**64, 8, range(4))
    ranks = [(256, 0, 32), (1024, 2**14, 4), (4096, 2**18, 1), *[(8192, 2**25, 1)] * (share == 1)]
    for size, start, count in ranks:
        name, stop = f"binary rank, {size:,} x {size:,}", start + count * size**2 // 64
        rounds = _search_rounds(size >= 4096)
        yield Entry(name, view, binary_rank(64, size), start, stop, rounds=rounds)
    larger = [(2**14, _from(3, 64)), (2**15, _from(31, 1024))]
    for size, rounds in larger if share == 1 else [(2**13, _from(2, 64))]:
        name = f"binary rank, {size:,} x {size:,}"
        yield Entry(name, view, binary_rank(64, size), 0, size**2 // 64, rounds=rounds)
    # The sample is spread over all that the view has in a GiB of output.
    points = 2 ** round(22 + math.log2(share) / 2)
    zeros = max(math.ceil(math.log2(2**27 * share / points)), 0)
    test = word_spacings(64, 1, 64, points * 63 // 64, zeros=zeros)
    yield Entry("word spacings, 64 bits", view, test)


def _thinned_repeats(name: str, view: View, span: int, zeros: int, rounds: range) -> Entry:
    """Repeats among the words that end in so many `zeros`, whose sample spans several GiB."""
    test = word_repeats((span - 1).bit_length(), zeros, modulus=_modulus_argument(span))

    def keep(words: Block, _: int) -> Block:
        return words.compress(field(words, 0, zeros) == 0)

    return Entry(name, view, test, rounds=rounds, keep=keep, sample=2**21)


def _bit_tests(view: View) -> Iterator[Entry]:
    bits, ends = view.bits, (0, 1, view.bits - 1)
    yield Entry("byte frequencies", view, byte_frequencies(bits), 0, 2**31 // bits)
    yield Entry("bit correlations, 1 lag", view, bit_correlations(bits, 1), 0, 2**28 // bits)
    yield Entry("bit correlations, 16 lags", view, bit_correlations(bits, 16), 2**18, 2**19)
    for length, positions, start, count in (
        (512, None, 0, 4),
        (2**12, None, 2**14, 1),
        (2**16, ends, 0, 1),
        (2**16, None, 2**23, 1),
        (2**18, ends[::2], 2**22, 1),
    ):
        name = f"linear complexity, {length:,} words" + ", end bits" * bool(positions)
        test = linear_complexity(bits, length, positions)
        rounds = _search_rounds(length >= 2**16)
        yield Entry(name, view, test, start, start + count * length, rounds=rounds)
    for length, rounds in ((2**20, _from(7, 256)), (2**22, _from(255, 4096))):
        name, test = (
            f"linear complexity, {length:,} words",
            linear_complexity(bits, length, ends[::2]),
        )
        yield Entry(f"{name}, end bits", view, test, 0, length, rounds=rounds)
    for lags, stop in ((2**11, 2**20), (2**16, 2**24)):
        test = weight_autocorrelation(bits, lags)
        yield Entry(f"weight autocorrelation, {lags:,} lags", view, test, 0, stop)
    if bits not in (8, 16, 32, 64):  # where the stream of all bits blurs the words' edges
        yield Entry("weight patterns, words", view, weight_patterns(bits, levels=3))
        yield Entry("residue patterns, words", view, residue_patterns(bits, 2), 0, 2**25)


class _Spacings(NamedTuple):
    """Birthday spacings on points of up to `key_bits` bits."""

    key_bits: int
    dimensions: int
    points: int
    samples: int = 1
    stride: int = 1
    zeros: int = 0
    later: int = 0  # if given, the first GiB in which it runs

    def entries(self, view: View, span: int, lowest: bool) -> Iterator[Entry]:
        bits = (span - 1).bit_length()
        width = min(self.key_bits // self.dimensions, bits)
        kept_bits = self.dimensions * min(width, math.log2(span)) - self.zeros
        points = min(self.points, int(2 ** (kept_bits / 2 - 3.1)))
        if 8 * points < self.points or (lowest and width == bits):
            return
        options = {"stride": self.stride, "zeros": self.zeros, "modulus": _modulus_argument(span)}
        test = word_spacings(bits, self.dimensions, width, points, lowest=lowest, **options)
        name = f"word spacings, {self.dimensions} x {width} {'low' if lowest else 'high'} bits"
        name += f", stride {self.stride:,}" * (self.stride > 1)
        words = self.samples * points * self.dimensions * self.stride << self.zeros
        if self.later:
            rounds = _from(self.later + 8 * lowest, 64)
            yield Entry(f"{name}, {points:,} points", view, test, 0, words, rounds=rounds)
        else:
            yield Entry(name, view, test, 0, words * 65 // 64 if self.zeros else words)


def _modulus_argument(span: int) -> Any:
    return None if span.bit_count() == 1 else span


def _spacing_tests(view: View, span: int, streams: int, *, lowest: bool) -> Iterator[Entry]:
    small = {1: 1024, 2: 128, 4: 256, 8: 128, 16: 32, 32: 16}  # samples, for each dimension
    spacings = [
        *(_Spacings(32, dimensions, 4096, samples) for dimensions, samples in small.items()),
        *(_Spacings(32, 8, 4096, 8, stride * streams) for stride in (2**7, 2**12)),
        *(_Spacings(54, dimensions, 2**17) for dimensions in (1, 2, 3, 4, 6, 9)),
        *(_Spacings(64, d, 2**23, later=i) for i, d in enumerate((2, 3, 4, 8, 6, 16, 1), 1)),
    ]
    large = [_Spacings(64, dimensions, 2**20, zeros=3) for dimensions in (2, 3, 4, 8)]
    for each in spacings if lowest else [*spacings, *large]:
        yield from each.entries(view, span, lowest)


def _integer_tests(view: View, span: int) -> Iterator[Entry]:
    bits, modulus = (span - 1).bit_length(), _modulus_argument(span)
    long = 2**16 if bits >= 24 else 2**13
    for lags, start, words in ((2**7, 0, 2**12), (2**11, 0, 2**13), (long, 2**21, long + 64)):
        test = lagged_sums(bits, lags, modulus=modulus)
        name, rounds = f"lagged sums, {lags:,} lags", _search_rounds(lags == long)
        yield Entry(name, view, test, start, start + words, rounds=rounds)
    if bits >= 24:
        test = lagged_sums(bits, 2**17, modulus=modulus)
        yield Entry("lagged sums, 131,072 lags", view, test, 0, 2**17 + 64, rounds=_from(1, 64))
    if 16 <= bits <= 32:
        zeros = max(bits - 26, 0)
        test = word_repeats(bits, zeros, modulus=modulus)
        yield Entry("word repeats, words", view, test, 0, 2 ** (22 + zeros))
    elif 32 < bits < 64:
        yield _thinned_repeats("word repeats, words", view, span, 7, range(4))


def _whole_stream_tests(view: View) -> Iterator[Entry]:
    yield Entry("XOR weights, 32 bits", view, xor_weights(32), 0, 2**25, 32)
    for block in (1, 2, 4, 8):
        yield Entry(f"XOR weights, {64 * block} bits", view, xor_weights(64, block))
    for zeros, first in ((16, 1), (28, 256)):  # these find any cycle that the run goes round
        name = f"word repeats, 64 bits, 1 in {2**zeros:,}"
        yield _thinned_repeats(name, view, 2**64, zeros, _from(first))


def _distant_tests(view: View, shape: Shape) -> Iterator[Entry]:
    """Tests on words that are a power of two apart in their stream."""
    bits, in_a_gib = view.bits, 2**33 // max(view.bits, shape.bits)
    for stride in (shape.streams << k for k in (0, 3, 6, 9, 12, 16, 20, 24, 28, 32, 36)):
        name = f"differences, stride {stride:,}"
        if 128 * stride <= in_a_gib:
            yield Entry(name, view, differences(bits, stride), 0, 1024 * stride)
        else:
            keep = partial(ends_of, stride, 1)
            yield Entry(name, view, differences(bits), rounds=_from(1), keep=keep, sample=128)
    for kind, make, pairs, shifts in (
        ("XOR correlations", xor_correlations, 2**17, [*range(28), *range(28, 47, 2)]),
        (
            "difference patterns",
            difference_patterns,
            2**21,
            [14, 18, 22, 24, 26, 27, *range(28, 47, 4)],
        ),
    ):
        for lag in (shape.streams << k for k in shifts):
            name, run = f"{kind}, lag {lag:,}", min(lag, pairs)
            if 2 * lag <= in_a_gib:
                yield Entry(name, view, make(bits, lag, run), 0, 2 * lag * (pairs // run))
            elif (first := max(lag // in_a_gib - 1, 1)) < _ROUNDS:
                run = min(run // 2, 2**18)  # so few, because they wait in memory
                keep, test = partial(ends_of, lag, run), make(bits, run, run)
                yield Entry(name, view, test, rounds=_from(first), keep=keep, sample=2 * run)


def _lattice_tests(view: View, span: int) -> Iterator[Entry]:
    """Each reads under 1,500 words. The larger searches take longer, so they start later."""
    searches = [(4, False, 0), (8, False, 0), (16, False, 2**14), (32, False, 2**22)]
    for dimensions, lowest, start in searches + [(8, True, 2**12)] * (span.bit_count() == 1):
        test = word_lattice(dimensions=dimensions, lowest=lowest, modulus=span)
        name = f"word lattice, {dimensions} dimensions" + ", low bits" * lowest
        yield Entry(name, view, test, start, start + 1500, rounds=range(1))


def _entries(shape: Shape) -> Iterator[Entry]:
    streams = list(_bit_streams(shape.bits))
    for view, width in streams:
        yield from _stream_tests(view, width / shape.bits)
    all_bits = streams[0][0]
    yield from _whole_stream_tests(all_bits)
    # Cutting integers to words hides some of their arithmetic, so those tests take them as drawn.
    as_drawn = not shape.is_binary and 2**20 <= shape.span <= 2**64
    for view in _word_views(shape.bits, all_bits):
        yield from _bit_tests(view)
        yield from _distant_tests(view, shape)
        yield from _spacing_tests(view, 2**view.bits, shape.streams, lowest=True)
        if not as_drawn:
            yield from _spacing_tests(view, 2**view.bits, shape.streams, lowest=False)
            yield from _integer_tests(view, 2**view.bits)
    drawn = View("integers as drawn", shape.bits, np.asarray, raw=True)
    if shape.span >= 2**8:
        whole = View("all bits", shape.bits, np.asarray) if shape.is_binary else drawn
        yield from _lattice_tests(whole, shape.span)
    if shape.bits < 16:  # which may be pieces of wider words
        yield from _lattice_tests(all_bits._replace(label="all bits, 64 at a time"), 2**64)
    if not shape.is_binary:
        yield Entry("evenness", drawn, evenness(shape.span), 0, 2**26)
        if as_drawn:
            yield from _spacing_tests(drawn, shape.span, shape.streams, lowest=False)
            yield from _integer_tests(drawn, shape.span)


@lru_cache(maxsize=8)
def plan(shape: Shape) -> list[Entry]:
    # Narrow words can make two settings of the spacings the same test.
    return list(unique(_entries(shape), key=lambda entry: (entry.name, entry.view.label)))

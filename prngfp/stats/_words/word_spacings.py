"""Birthday spacings of points made from the highest or the lowest bits of successive words."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.call import call
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.scores import two_sided_count, worst_of
from prngfp.stats._toolkit.sorting import count_repeats
from prngfp.stats._toolkit.words import (
    WordTest,
    after,
    frame_totals,
    in_frames,
    one_in,
    span_of,
    word_test,
    word_type,
)

_FEWEST = 256
_SPARSE = 64  # Poisson's law holds on a grid of at least _SPARSE * points**2 cells


class _Grid(NamedTuple):
    """A word gives a coordinate below `bins`. A point's first one must be below `kept_bins`."""

    span: int
    cell: int
    bins: int
    kept_bins: int

    @property
    def unevenness(self) -> float:
        """The share by which a last bin that is short of values can change the rate of repeats."""
        return (-self.span % self.cell / self.cell) ** 2 / self.bins

    def coordinates(self, words: Block) -> Block:
        if self.cell == 1:
            return words & self.bins - 1 if self.bins < self.span else words
        power = self.cell.bit_count() == 1
        return words >> self.cell.bit_length() - 1 if power else words // self.cell

    def keys(self, points: Block) -> Block:
        """The coordinates of each point as the digits of one number."""
        if self.kept_bins < self.bins:
            points = points.compress(self.coordinates(points[:, 0]) < self.kept_bins, axis=0)
        first, *others = self.coordinates(points).T
        keys: Block = first.astype(word_type((self.bins ** points.shape[1] - 1).bit_length()))
        for column in others:
            keys *= self.bins
            keys += column
        return keys


def _shifts(size: int, points: int) -> list[int]:
    """How many bits to drop from each key: a few repeats show a lattice, and many a slight bias."""
    most = (size // (_SPARSE * points**2)).bit_length() - 1
    least = min(max((32 * size // points**3).bit_length() - 1, 0), most)
    return [least, *(shift for shift in (most - 5, most) if shift >= least + 3)]


def _repeated_spacings(size: int, keys: Block) -> Block:
    keys, counts, dropped = np.sort(keys), [], 0
    spacings = np.empty_like(keys)
    for shift in _shifts(size, len(keys)):
        keys >>= shift - dropped
        dropped = shift
        np.subtract(keys[1:], keys[:-1], out=spacings[1:])
        spacings[0] = (int(keys[0]) - int(keys[-1])) % -(-size >> shift)
        counts.append(count_repeats(spacings))
    return np.array(counts)


def _finish(size: int, unevenness: float, counts: Block, samples: int, points: int) -> Finding:
    def judge(count: int, shift: int) -> Finding:
        load = points**2 / (size / 2**shift)
        # Pairs of equal spacings, less the triples that make three pairs but only two repeats.
        mean = samples * load * (points - 1) ** 2 / (4 * points) * (1 - 2 * load / 9)
        # That leaves out sets of four, and that spacings are whole numbers.
        error = load**2 / 24 + 2 * load / points + unevenness
        return two_sided_count(count, mean, mean, error)

    return worst_of(list(map(judge, counts.tolist(), _shifts(size, points))))


@settings_first("words")
def word_spacings(
    bits: int = 32,
    dimensions: int = 1,
    width: int = 32,
    points: int = 4096,
    *,
    lowest: bool = False,
    stride: int = 1,
    zeros: int = 0,
    modulus: int | None = None,
) -> WordTest:
    """Marsaglia's birthday spacings, on the highest or `lowest` `width` bits of each word.

    A point takes `dimensions` words, and up to 64 bits in all. Repeated spacings are counted in
    each sample of `points` points, at up to three resolutions, and added up. With `stride`, it
    uses one word in so many. It keeps only points whose first `zeros` bits are 0, which reaches
    further with the same memory. A `modulus` takes the place of 2**bits.

    >>> import prngfp as pf
    >>> words = pf.take(2**16)(pf.integers(pf.lcg(a=69069, c=1, m=2**32, seed=1)))
    >>> word_spacings(dimensions=2, width=20, points=2**15)(words).passed()
    False

    See also: `birthday_spacings`, `differences`, `stress`.
    """
    span = span_of(bits, modulus, 1 if modulus is None else 16)
    width = checks.integer("width", width, 1, (span - 1).bit_length())
    dimensions = checks.integer("dimensions", dimensions, 1, 64 // width)
    points = checks.integer("points", points, _FEWEST, 2**26)
    stride = checks.integer("stride", stride, 1)
    if checks.flag("lowest", lowest) and span % 2**width:
        raise ValueError(f"modulus must be a multiple of 2**{width} for lowest=True, got {span}")
    cell = 1 if lowest else -(-span >> width)
    bins = min(-(-span // cell), 2**width)
    grid = _Grid(span, cell, bins, bins >> checks.integer("zeros", zeros, 0, bins.bit_length() - 1))
    size = grid.kept_bins * bins ** (dimensions - 1)
    if _SPARSE * points**2 > size:
        raise ValueError(
            f"points must be at most {math.isqrt(size // _SPARSE):,} with {size.bit_length() - 1} "
            f"bits in each, got {points:,}: raise width or dimensions"
        )
    finish = partial(_finish, size, grid.unevenness)
    fold = frame_totals(points, partial(_repeated_spacings, size), finish, _FEWEST)
    fold = one_in(stride, in_frames(dimensions, after(grid.keys, fold)))
    meaning = "Points made of several words lie on a lattice, which biases integrals and searches."
    options = {"lowest": lowest, "stride": stride, "zeros": zeros, "modulus": modulus}
    origin = call(word_spacings, bits, dimensions, width, points, **options)
    return word_test(origin, "word spacings", meaning, span, fold)

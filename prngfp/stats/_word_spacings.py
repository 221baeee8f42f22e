"""Birthday spacings of points made from the highest or the lowest bits of successive words."""

from functools import partial

import numpy as np

from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.call import call
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.scores import two_sided_count
from prngfp.stats._toolkit.words import WordTest, after, frame_totals, in_frames, one_in, word_test


def _days(shift: int, width: int, points: Block) -> Block:
    """Each point's bits as one number, the first word's highest."""
    days = np.zeros(len(points), np.uint32 if width * points.shape[1] <= 32 else np.uint64)
    for column in points.T:
        days <<= width
        days |= (column >> shift & (1 << width) - 1).astype(days.dtype, copy=False)
    return days


def _repeated_spacings(year: int, days: Block) -> int:
    days.sort()  # `_days` made it, so it is ours to change
    spacings = np.roll(days, -1)
    spacings -= days
    spacings[-1] &= year - 1  # it wraps round
    spacings.sort()
    return int(np.count_nonzero(spacings[1:] == spacings[:-1]))


def _finish(points: int, year: int, count: int, samples: int) -> Finding:
    # Pairs of equal spacings, less the triples that make three pairs but only two repeats.
    mean = samples * points * (points - 1) ** 2 / (4 * year) * (1 - 2 * points**2 / (9 * year))
    return two_sided_count(count, mean, mean)


def word_spacings(
    bits: int = 32,
    dimensions: int = 1,
    width: int = 32,
    points: int = 4096,
    *,
    lowest: bool = False,
    stride: int = 1,
) -> WordTest:
    """Marsaglia's birthday spacings, on the highest or `lowest` `width` bits of each word.

    A point takes `dimensions` words, and up to 64 bits in all. Repeated spacings are counted in
    each sample of `points` points, and added up. With `stride`, it uses one word in so many.

    >>> import prngfp as pf
    >>> words = pf.take(2**16)(pf.integers(pf.lcg(a=69069, c=1, m=2**32, seed=1)))
    >>> word_spacings(dimensions=2, width=20, points=2**15)(words).passed()
    False

    See also: `birthday_spacings`, `differences`, `stress`.
    """
    bits = checks.integer("bits", bits, 1, 64)
    width = checks.integer("width", width, 1, bits)
    dimensions = checks.integer("dimensions", dimensions, 1, 64 // width)
    points, stride = (
        checks.integer("points", points, 256, 2**26),
        checks.integer("stride", stride, 1),
    )
    year = 2 ** (dimensions * width)
    if 64 * points**2 > year:
        raise ValueError(
            f"points must be at most 2**{(dimensions * width - 6) / 2:g} with {dimensions * width} "
            f"bits in each, got {points:,}: raise width or dimensions"
        )
    shift = 0 if checks.flag("lowest", lowest) else bits - width
    fold = frame_totals(points, partial(_repeated_spacings, year), partial(_finish, points, year))
    fold = one_in(stride, in_frames(dimensions, after(partial(_days, shift, width), fold)))
    meaning = "Points made of several words lie on a lattice, which biases integrals and searches."
    made = call(word_spacings, bits, dimensions, width, points, lowest=lowest, stride=stride)
    return word_test(made, "word spacings", meaning, 2**bits, fold)

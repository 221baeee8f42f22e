"""Birthday spacings of points made from the highest or the lowest bits of successive words."""

import math
from functools import partial

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.call import call
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.scores import two_sided_count
from prngfp.stats._toolkit.words import (
    WordTest,
    after,
    frame_totals,
    in_frames,
    one_in,
    span_of,
    word_test,
)


def _days(span: int, cell: int, bins: int, points: Block) -> Block:
    """Each point's coordinates as one number, the first word's highest."""
    days = np.zeros(len(points), np.uint32 if bins ** points.shape[1] <= 2**32 else np.uint64)
    points = points >> cell.bit_length() - 1 if cell.bit_count() == 1 else points // cell
    points = points & bins - 1 if cell * bins < span else points
    for at, column in enumerate(points.astype(days.dtype, copy=False).T):
        if at:
            days *= bins
        days += column
    return days


def _repeated_spacings(year: int, days: Block) -> int:
    days.sort()  # `_days` made it, so it is ours to change
    spacings = np.empty_like(days)
    np.subtract(days[1:], days[:-1], out=spacings[1:])
    spacings[0] = (int(days[0]) - int(days[-1])) % year
    spacings.sort()
    return int(np.count_nonzero(spacings[1:] == spacings[:-1]))


def _finish(points: int, year: int, count: int, samples: int) -> Finding:
    # Pairs of equal spacings, less the triples that make three pairs but only two repeats.
    mean = samples * points * (points - 1) ** 2 / (4 * year) * (1 - 2 * points**2 / (9 * year))
    return two_sided_count(count, mean, mean)


@settings_first("words")
def word_spacings(
    bits: int = 32,
    dimensions: int = 1,
    width: int = 32,
    points: int = 4096,
    *,
    lowest: bool = False,
    stride: int = 1,
    modulus: int | None = None,
) -> WordTest:
    """Marsaglia's birthday spacings, on the highest or `lowest` `width` bits of each word.

    A point takes `dimensions` words, and up to 64 bits in all. Repeated spacings are counted in
    each sample of `points` points, and added up. With `stride`, it uses one word in so many. A
    `modulus` takes the place of 2**bits.

    >>> import prngfp as pf
    >>> words = pf.take(2**16)(pf.integers(pf.lcg(a=69069, c=1, m=2**32, seed=1)))
    >>> word_spacings(dimensions=2, width=20, points=2**15)(words).passed()
    False

    See also: `birthday_spacings`, `differences`, `stress`.
    """
    span = span_of(bits, modulus, 1 if modulus is None else 16)
    width = checks.integer("width", width, 1, (span - 1).bit_length())
    dimensions = checks.integer("dimensions", dimensions, 1, 64 // width)
    points = checks.integer("points", points, 256, 2**26)
    stride = checks.integer("stride", stride, 1)
    if checks.flag("lowest", lowest) and span % 2**width:
        raise ValueError(f"modulus must be a multiple of 2**{width} for lowest=True, got {span}")
    cell = 1 if lowest else -(-span >> width)
    bins = min(-(-span // cell), 2**width)
    year = bins**dimensions
    if 64 * points**2 > year:
        raise ValueError(
            f"points must be at most {math.isqrt(year // 64):,} with {dimensions * width} bits in "
            f"each, got {points:,}: raise width or dimensions"
        )
    fold = frame_totals(points, partial(_repeated_spacings, year), partial(_finish, points, year))
    fold = one_in(stride, in_frames(dimensions, after(partial(_days, span, cell, bins), fold)))
    meaning = "Points made of several words lie on a lattice, which biases integrals and searches."
    options = {"lowest": lowest, "stride": stride, "modulus": modulus}
    made = call(word_spacings, bits, dimensions, width, points, **options)
    return word_test(made, "word spacings", meaning, span, fold)

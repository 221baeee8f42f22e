"""Tests that read successive uniforms as points in a cube, which is cut into a grid of cells."""

import math

import numpy as np

from prngfp._core.fold import Fold
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.display import call_text, readable
from prngfp.stats._cells import MAX_CELLS, Ints, cell_numbers, even_fit, tally, zeros
from prngfp.stats._frame import Collector, Inconclusive, Kept, Question, asking
from prngfp.stats._laws import poisson_finding
from prngfp.stats._outcome import Finding, Outcome
from prngfp.stats._sorting import sort

_MAX_SPARSE_CELLS = 2**62
_MAX_BINS = 2**32
_MOST_CHOSEN_BINS = 2**30  # a good generator may have no more bits than this


def _dimensions(dimensions: int) -> int:
    return checks.integer("dimensions", dimensions, 1, 62)


def _bins(bins: int, dimensions: int, most_cells: int) -> int:
    bins = checks.integer("bins", bins, 2, _MAX_BINS)
    if bins**dimensions > most_cells:
        raise ValueError(
            f"bins**dimensions must be at most {readable(most_cells)}, got {bins}**{dimensions}"
        )
    return bins


def _bins_for(cells: float, dimensions: int) -> int:
    """The power of two whose grid has about this many cells, or more."""
    bits = math.ceil(math.log2(max(cells, 2)) / dimensions)
    return min(1 << min(bits, 62 // dimensions), _MOST_CHOSEN_BINS)


def serial(dimensions: int = 2, bins: int = 10) -> Fold[float, Outcome]:
    """The chi-square test that non-overlapping points fill `bins**dimensions` cells evenly.

    >>> import prngfp as pf
    >>> sample = pf.to_array(pf.uniforms(pf.presets.randu(1)), 300_000)
    >>> serial(dimensions=2, bins=20)(sample).passed(), serial(3, 20)(sample).passed()
    (True, False)

    See also: `collision` and `birthday_spacings`, which need far fewer points than cells.
    """
    dimensions = _dimensions(dimensions)
    bins = _bins(bins, dimensions, MAX_CELLS)

    def feed(counts: Ints, points: Floats) -> Ints:
        return tally(counts, cell_numbers(points, bins))

    meaning = f"Groups of {dimensions} successive values do not fill their space evenly."
    return asking(
        call_text("serial", dimensions=dimensions, bins=bins),
        Collector(zeros(bins**dimensions), feed, group=dimensions),
        Question("serial", meaning, even_fit),
    )


def _keeping(dimensions: int, bins: int | None) -> Collector[Kept]:
    """Keeps each point's cell, or the point itself while the grid is still to be chosen."""

    def feed(kept: Kept, points: Floats) -> Kept:
        return kept.add(points if bins is None else cell_numbers(points, bins))

    return Collector(Kept, feed, group=dimensions)


def _occupied(kept: Kept, bins: int) -> Block:
    """Each point's cell, in order of cell."""
    cells = np.concatenate([cell_numbers(x, bins) if x.ndim > 1 else x for x in kept.blocks])
    sort(cells)
    return cells


def _repeats(ordered: Block) -> int:
    return int(np.count_nonzero(ordered[1:] == ordered[:-1]))


def _expected_collisions(points: int, cells: int) -> float:
    # points - cells * (1 - (1 - 1/cells)**points), as a series: the closed form cancels badly.
    total, term = 0.0, -float(points)
    for j in range(1, 30):
        term *= -(points - j) / ((j + 1) * cells)
        total += term
    return total


def collision_bins(points: int, dimensions: int) -> int:
    return _bins_for(64 * points, dimensions)


def collision(dimensions: int = 2, bins: int | None = None) -> Fold[float, Outcome]:
    """Knuth's test on how often a point falls in a cell that is already taken.

    It keeps the sample. By default `bins` gives at least 64 cells per point. The count is taken
    as Poisson, which is conservative unless cells far outnumber points.

    >>> collision(dimensions=1, bins=100)([0.115, 0.5, 0.112, 0.9]).statistic
    1.0

    See also: `birthday_spacings`, `serial`.
    """
    dimensions = _dimensions(dimensions)
    bins = None if bins is None else _bins(bins, dimensions, _MAX_SPARSE_CELLS)

    def judge(kept: Kept) -> Finding:
        points = len(kept)
        used = bins or collision_bins(points, dimensions)
        if not 2 <= points <= used**dimensions:
            raise Inconclusive("It needs two points or more, and no more points than cells.")
        count = _repeats(_occupied(kept, used))
        mean = _expected_collisions(points, used**dimensions)
        return poisson_finding(count, mean, {"points": points, "bins": used})

    meaning = "Points made of successive values land in the same small cell too often."
    return asking(
        call_text("collision", dimensions=dimensions, bins=bins),
        _keeping(dimensions, bins),
        Question("collision", meaning, judge),
    )


def birthday_bins(points: int, dimensions: int) -> int:
    return _bins_for(points**3 / (4 * min(32, points / 50)), dimensions)


def _spacings(days: Block, year: int) -> Block:
    spacings = np.roll(days, -1)
    spacings -= days
    spacings[-1] += year  # it wraps round
    return spacings


def birthday_spacings(dimensions: int = 2, bins: int | None = None) -> Fold[float, Outcome]:
    """Marsaglia's test on how often the distances between occupied cells repeat.

    It finds the lattice of a congruential generator from few points. It keeps the sample. By
    default `bins` is chosen so that a random sample has at most 32 repeats on average.

    >>> import prngfp as pf
    >>> birthday_spacings()(pf.take(100_000)(pf.uniforms(pf.presets.minstd(1)))).passed()
    False

    See also: `collision`, `prngfp.theory.spectral`.
    """
    dimensions = _dimensions(dimensions)
    bins = None if bins is None else _bins(bins, dimensions, _MAX_SPARSE_CELLS)

    def judge(kept: Kept) -> Finding:
        points = len(kept)
        used = bins or birthday_bins(points, dimensions)
        cells = used**dimensions
        mean = points**3 / (4 * cells)
        if points < 20:
            raise Inconclusive("It needs 20 points or more.")
        if mean**1.5 > points / 4:  # the Poisson mean would be off by a quarter of its deviation
            raise Inconclusive("There are too many points for the cells: use a finer grid.")
        spacings = _spacings(_occupied(kept, used), cells)
        sort(spacings)
        return poisson_finding(_repeats(spacings), mean, {"points": points, "bins": used})

    meaning = "Points made of successive values lie on a regular lattice."
    return asking(
        call_text("birthday_spacings", dimensions=dimensions, bins=bins),
        _keeping(dimensions, bins),
        Question("birthday spacings", meaning, judge),
    )

"""The distances between the cells that points made of successive values occupy."""

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._workings.text import Text
from prngfp.stats._toolkit.findings import Finding, Inconclusive, poisson_finding
from prngfp.stats._toolkit.folds import Test
from prngfp.stats._toolkit.grid import bins_for, occupied_cells, repeats, sparse_test
from prngfp.stats._toolkit.sample import Sample
from prngfp.stats._toolkit.sorting import sort


def _finish(dimensions: int, bins: int | None, sample: Sample) -> Finding:
    points = len(sample)
    bins = bins or birthday_bins(points, dimensions)
    year = bins**dimensions
    mean = points**3 / (4 * year)
    if points < 20:
        raise Inconclusive(Text("It needs 20 points or more."))
    if mean**1.5 > points / 4:  # the Poisson mean would be off by a quarter of its deviation
        raise Inconclusive(Text("There are too many points for the cells: use a finer grid."))
    days = occupied_cells(sample, bins)
    spacings = np.roll(days, -1)
    spacings -= days
    spacings[-1] += year  # it wraps round
    del days  # the sort needs the memory
    sort(spacings)
    return poisson_finding(repeats(spacings), mean, {"points": points, "bins": bins})


@settings_first("sample")
def birthday_spacings(dimensions: int = 2, bins: int | None = None) -> Test:
    """Marsaglia's test on how often the distances between occupied cells repeat.

    It finds the lattice of a congruential generator from few points. It keeps the sample. By
    default `bins` is chosen so that a random sample has at most 32 repeats on average.

    >>> import prngfp as pf
    >>> birthday_spacings()(pf.take(100_000)(pf.uniforms(pf.presets.minstd(1)))).passed()
    False

    See also: `collision`, `prngfp.theory.spectral`.
    """
    meaning = "Points made of successive values lie on a regular lattice."
    return sparse_test(birthday_spacings, dimensions, bins, meaning, _finish)


def birthday_bins(points: int, dimensions: int) -> int:
    return bins_for(points**3 / (4 * min(32, points / 50)), dimensions)

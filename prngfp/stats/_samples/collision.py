"""How often points made of successive values share a cell of a fine grid."""

from prngfp._core.settings import settings_first
from prngfp._workings.text import Text
from prngfp.stats._toolkit.findings import Finding, Inconclusive, poisson_finding
from prngfp.stats._toolkit.folds import Test
from prngfp.stats._toolkit.grid import bins_for, occupied_cells, repeats, sparse_test
from prngfp.stats._toolkit.sample import Sample


def _finish(dimensions: int, bins: int | None, sample: Sample) -> Finding:
    points = len(sample)
    bins = bins or collision_bins(points, dimensions)
    if not 2 <= points <= bins**dimensions:
        raise Inconclusive(Text("It needs two points or more, and no more points than cells."))
    count = repeats(occupied_cells(sample, bins))
    mean = _expected_collisions(points, bins**dimensions)
    return poisson_finding(count, mean, {"points": points, "bins": bins})


@settings_first("sample")
def collision(dimensions: int = 2, bins: int | None = None) -> Test:
    """Knuth's test on how often a point falls in a cell that is already taken.

    It keeps the sample. By default `bins` gives at least 64 cells per point. The count is taken
    as Poisson, which is conservative unless cells far outnumber points.

    >>> collision(dimensions=1, bins=100)([0.115, 0.5, 0.112, 0.9]).statistic
    1.0

    See also: `birthday_spacings`, `serial`.
    """
    meaning = "Points made of successive values land in the same small cell too often."
    return sparse_test(collision, dimensions, bins, meaning, _finish)


def _expected_collisions(points: int, cells: int) -> float:
    # points - cells * (1 - (1 - 1/cells)**points), as a series: the closed form cancels badly.
    total, term = 0.0, -float(points)
    for j in range(1, 30):
        term *= -(points - j) / ((j + 1) * cells)
        total += term
    return total


def collision_bins(points: int, dimensions: int) -> int:
    return bins_for(64 * points, dimensions)

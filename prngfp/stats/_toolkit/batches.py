"""The sums of successive batches of a run, in bounded memory, and the correlation they show."""

import math
from typing import NamedTuple

import numpy as np

from prngfp._support.arrays import Floats
from prngfp.stats._estimates.moments import Sums, add_values

_MOST_CELLS = 2**14
# Correlation is plain when it widens the error by this much, and chance would seldom do so.
_PLAIN_RATIO, _SELDOM = 1.5, 1e-5


class Run(NamedTuple):
    """A run cut into cells of `width` values. When they grow too many, neighbours merge."""

    sums: Sums
    cells: Floats  # the sum of each, less `sums.origin` for every value; the last may be partial
    width: int


def empty_run() -> Run:
    return Run(Sums(), np.zeros(_MOST_CELLS), 1)


def add_to_run(run: Run, values: Floats) -> Run:
    """It changes `run.cells` in place."""
    sums, cells, width = add_values(run.sums, values), run.cells, run.width
    while sums.n > width * _MOST_CELLS:
        cells, width = np.pad(cells[::2] + cells[1::2], (0, _MOST_CELLS // 2)), 2 * width
    first, filled = divmod(run.sums.n, width)
    edges = np.arange(-filled, len(values), width)
    edges[0] = 0
    cells[first : first + len(edges)] += np.add.reduceat(values - sums.origin, edges)
    return Run(sums, cells, width)


def batch_averages(run: Run, batches: int) -> tuple[Floats, int]:
    """The means of equal batches, less `sums.origin`, and their size. A remainder is unused."""
    each = run.sums.n // run.width // batches
    size = each * run.width
    return run.cells[: batches * each].reshape(batches, each).sum(axis=1) / size, size


def run_of(values: Floats) -> Run:
    return add_to_run(empty_run(), values)


def cell_deviations(run: Run) -> Floats:
    """The sum of each cell's deviations from the mean: in a short run, one for each value."""
    sizes = np.diff(np.arange(0, run.sums.n, run.width), append=run.sums.n)
    return run.cells[: len(sizes)] - sizes * run.sums.mean


def plain_understatement(run: Run) -> float | None:
    """How many times too small the error for independent values is, if that is plainly so.

    It is the analysis of variance between a few long batches, and between many short ones.
    """
    from scipy.special import fdtrc

    n, squares = run.sums.n, run.sums.squares
    if n < 16 or not 0 < squares < math.inf:
        return None
    ratios, plain = [], False
    for batches in {min(n // 4, most) for most in (8, 32, 512)}:
        means, size = batch_averages(run, batches)
        between = float(np.var(means, ddof=1)) * size
        within = max(squares - between * (batches - 1), squares * 1e-12) / (n - batches)
        ratios.append(between / (squares / (n - 1)))
        chance = fdtrc(batches - 1, n - batches, between / within)
        plain = plain or (ratios[-1] > _PLAIN_RATIO and chance < _SELDOM)
    return math.sqrt(max(ratios)) if plain else None

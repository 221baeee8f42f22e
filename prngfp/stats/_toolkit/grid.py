"""Successive uniforms as points in a cube, which is cut into a grid of cells."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.call import call
from prngfp._support.display import readable
from prngfp.stats._toolkit.counting import cell_numbers
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.folds import Test, in_groups, verdict
from prngfp.stats._toolkit.sample import Sample, keep_sample
from prngfp.stats._toolkit.sorting import sort

_MAX_SPARSE_CELLS = 2**62
_MAX_BINS = 2**32
_MOST_CHOSEN_BINS = 2**30  # a good generator may have no more bits than this


def sparse_test(
    function: Callable[..., Test],
    dimensions: int,
    bins: int | None,
    meaning: str,
    finish: Callable[[int, int | None, Sample], Finding],
) -> Test:
    """`function(dimensions, bins)`: a test on far fewer points than cells, which it keeps."""
    dimensions = check_dimensions(dimensions)
    bins = None if bins is None else check_bins(bins, dimensions, _MAX_SPARSE_CELLS)
    # It keeps each point's cell, or the point itself while the grid is still to be chosen.
    places = np.asarray if bins is None else partial(cell_numbers, bins=bins)
    fold = in_groups(dimensions, keep_sample(partial(finish, dimensions, bins), places))
    made = call(function, dimensions=dimensions, bins=bins)
    return verdict(made, function.__name__.replace("_", " "), meaning, fold)


def check_dimensions(dimensions: int) -> int:
    return checks.integer("dimensions", dimensions, 1, 62)


def check_bins(bins: int, dimensions: int, most_cells: int) -> int:
    bins = checks.integer("bins", bins, 2, _MAX_BINS)
    if bins**dimensions > most_cells:
        raise ValueError(
            f"bins**dimensions must be at most {readable(most_cells)}, got {bins}**{dimensions}"
        )
    return bins


def bins_for(cells: float, dimensions: int) -> int:
    """The power of two whose grid has about this many cells, or more."""
    bits = math.ceil(math.log2(max(cells, 2)) / dimensions)
    return min(1 << min(bits, 62 // dimensions), _MOST_CHOSEN_BINS)


def occupied_cells(sample: Sample, bins: int) -> Block:
    """Each point's cell, in order of cell."""
    cells = np.concatenate([cell_numbers(x, bins) if x.ndim > 1 else x for x in sample.blocks])
    sort(cells)
    return cells


def repeats(ordered: Block) -> int:
    return int(np.count_nonzero(ordered[1:] == ordered[:-1]))

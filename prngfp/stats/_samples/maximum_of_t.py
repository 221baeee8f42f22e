"""The largest value of each group."""

from functools import partial, reduce
from typing import Literal

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp.stats._samples.anderson_darling import finish_distance
from prngfp.stats._toolkit.against import UNIFORM
from prngfp.stats._toolkit.counting import MAX_CELLS, MAX_GROUP, bin_numbers, count_cells
from prngfp.stats._toolkit.folds import Test, in_groups, verdict
from prngfp.stats._toolkit.pearson import compare_counts
from prngfp.stats._toolkit.sample import keep_sample


def _uniform_maxima(groups: Floats) -> Floats:
    t = groups.shape[1]
    # NumPy reduces short rows slowly.
    maxima: Floats = reduce(np.maximum, groups.T) if t < 32 else groups.max(axis=1)
    return np.power(maxima, t)


def _cells(bins: int, groups: Floats) -> Block:
    # 0.7 opens the cell from 0.49 up, though its square rounds to just below that.
    return bin_numbers(_uniform_maxima(groups) * (1 + (groups.shape[1] - 1) * 2.0**-52), bins)


@settings_first("sample")
def maximum_of_t(
    t: int = 5, bins: int = 10, method: Literal["chi_square", "anderson_darling"] = "chi_square"
) -> Test:
    """Knuth's test that the largest of each `t` uniforms has the distribution function x**t.

    The chi-square method counts in `bins` equally likely cells. The other keeps the maxima.

    >>> maximum_of_t(t=2)([0.3, 0.7, 0.6, 0.4] * 50).passed()
    False
    """
    t = checks.integer("t", t, 1, MAX_GROUP)
    bins = checks.integer("bins", bins, 2, MAX_CELLS)
    if checks.one_of("method", method, ("chi_square", "anderson_darling")) == "chi_square":
        fold = count_cells(bins, partial(_cells, bins), compare_counts)
    else:
        fold = keep_sample(partial(finish_distance, UNIFORM), _uniform_maxima)
    meaning = f"The largest of {t} successive values is not distributed as it should be."
    origin = call(maximum_of_t, t=t, bins=bins, method=method)
    return verdict(origin, "maximum of t", meaning, in_groups(t, fold))

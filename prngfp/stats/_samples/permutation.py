"""The order of the values within each group."""

import math

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp.stats._toolkit.counting import count_cells
from prngfp.stats._toolkit.folds import Test, finite, in_groups, verdict
from prngfp.stats._toolkit.pearson import compare_counts


def _orders(groups: Floats) -> Block:
    columns = np.ascontiguousarray(groups.T)
    orders = np.zeros(len(groups), np.int64)
    for i, column in enumerate(columns[:-1]):  # the Lehmer code
        orders = orders * (len(columns) - i) + (columns[i + 1 :] < column).sum(axis=0)
    return orders


@settings_first("sample")
def permutation(length: int = 3) -> Test:
    """The chi-square test that groups of `length` continuous values come in every order equally.

    `details["observed"]` lists the orders lexicographically. Equal values count as rising.

    >>> permutation(length=3)([1, 2, 3, 9, 8, 7] * 20).details["observed"]
    (20, 0, 0, 0, 0, 20)

    See also: `runs_up_down`.
    """
    length = checks.integer("length", length, 2, 10)
    fold = in_groups(length, count_cells(math.factorial(length), _orders, compare_counts))
    meaning = f"Groups of {length} successive values favour some orders over others, or have ties."
    return verdict(call(permutation, length=length), "permutation", meaning, fold, finite)

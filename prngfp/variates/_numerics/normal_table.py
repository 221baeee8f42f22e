"""Normal variates in bulk, from a table of polynomials that stays within 2e-15 of AS 241.

The first bits of the double min(u, 1 - u) choose the polynomial, so the pieces grow finer towards
the tails, and no logarithm or division is left.
"""

import math
from functools import cache
from typing import Any

import numpy as np

from prngfp._jit.kernels import kernel
from prngfp._jit.numba.intrinsics import bits_of
from prngfp._support.arrays import Floats
from prngfp.variates._numerics.curves import HIGHEST, LOWEST, blockwise
from prngfp.variates._numerics.elementary import RUN, formula, parts
from prngfp.variates._numerics.normal_scores import standard_normal, wichura

_OCTAVES = 12  # halvings of 1/2 that the table covers
_FLOOR = 0.5 ** (_OCTAVES + 1)
_OFFSET_BITS = 46  # of a double's 52, which leaves 64 pieces to an octave
_FIRST_PIECE = (1022 - _OCTAVES) << (52 - _OFFSET_BITS)
_TERMS = 6
_CANCELS = 1 / 200  # a value that is this small beside the mean would show the table's error


def quick_normals(u: Floats, mean: float, std: float) -> Floats:
    """`mean + std * standard_normal(inside(u))` for a contiguous block, to 5e-13 of each value."""
    # AS 241 itself serves where min(u, 1 - u) is below the table, or from `low` to `high`.
    score = abs(mean / std) / math.sqrt(2)
    low, high = (math.erfc(score * (1 + side * _CANCELS)) / 2 for side in (1, -1))
    if _look_up_all.repays(3e-5 + len(u) * 4e-8):
        return _look_up_all(u, _table(), low, high, mean, std)
    return mean + std * np.concatenate([_look_up(part, low, high) for part in parts(u)])


@cache
def _table() -> Floats:
    """Each piece's polynomial for z / (u - 1/2), through Chebyshev's points, in one flat array."""
    pieces = _FIRST_PIECE + np.arange((_OCTAVES << (52 - _OFFSET_BITS)) + 2)
    edges = (pieces << _OFFSET_BITS).view(np.float64)[:, None]
    offsets = (1 - np.cos((np.arange(_TERMS) + 0.5) * np.pi / _TERMS)) / 2
    p = edges[:-1] + np.diff(edges, axis=0) * offsets
    slopes = blockwise(standard_normal)(p.ravel()).reshape(p.shape) / (p - 0.5)
    terms = np.linalg.solve(np.vander(offsets), (slopes - slopes[:, :1]).T).T
    terms[:, -1] += slopes[:, 0]
    return terms.ravel()


def _look_up(u: Floats, low: float, high: float) -> Floats:
    row, offset = _locate.plain(np.minimum(u, 1.0 - u), low, high)
    z: Floats = (u - 0.5) * _slope.plain(_table(), np.maximum(row, 0), offset)
    z[row < 0] = blockwise(standard_normal)(u[row < 0].clip(LOWEST, HIGHEST))
    return z


@formula
def _locate(p: Any, low: float, high: float) -> tuple[Any, Any]:
    """Where p's polynomial starts, or a negative number if it has none; and p's place in [0, 1)."""
    bits = bits_of(p)
    piece = np.int64(np.uint64(bits) >> np.uint64(_OFFSET_BITS)) - _FIRST_PIECE
    rest = (bits & (2**_OFFSET_BITS - 1)) << (52 - _OFFSET_BITS)
    missing = np.int64((p < _FLOOR) | ((low < p) & (p < high)))
    return piece * _TERMS | -missing, np.int64(rest | 1023 << 52).view(np.float64) - 1.0


@formula
def _slope(table: Floats, row: Any, offset: Any) -> Any:
    """The polynomial by Estrin's rule, whose three pairs do not wait for each other."""
    at, square = np.uint64(row), offset * offset
    high = table[at] * offset + table[at + np.uint64(1)]
    middle = table[at + np.uint64(2)] * offset + table[at + np.uint64(3)]
    low = table[at + np.uint64(4)] * offset + table[at + np.uint64(5)]
    return (high * square + middle) * square + low


@kernel
def _look_up_all(
    u: Floats, table: Floats, low: float, high: float, mean: float, std: float
) -> Floats:
    x, rows, offsets = np.empty(len(u)), np.empty(RUN, np.int64), np.empty(RUN)
    for start in range(0, len(u), RUN):
        given, run = u[start : start + RUN], x[start : start + RUN]
        for i in range(len(run)):
            p = given[i] if given[i] < 1.0 - given[i] else 1.0 - given[i]
            rows[i], offsets[i] = _locate(p, low, high)
            run[i] = given[i] - 0.5
        for i in range(len(run)):  # the one loop that cannot vectorise, so it does the least
            if rows[i] >= 0:
                run[i] *= _slope(table, rows[i], offsets[i])
            else:
                run[i] = wichura(min(max(given[i], LOWEST), HIGHEST))
        for i in range(len(run)):
            run[i] = mean + std * run[i]
    return x

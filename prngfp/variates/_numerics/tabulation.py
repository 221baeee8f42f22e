"""A slow quantile function, tabulated as a function of the normal score, in which it is smooth."""

from functools import cache, reduce
from typing import Any

import numpy as np

from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Floats
from prngfp.variates._numerics.curves import Curve, special
from prngfp.variates._numerics.normal_quantile import normals

_REACH = 6  # scores beyond it, 2 values in 10**9, are left to the function itself
_PIECES_PER_UNIT = 32
_TERMS = 8
_TOLERANCE = 5e-14
_WORTH_FITTING = 2**13  # values, which cost about as much as the table


def tabulate(quantiles: Curve, upper_quantiles: Curve) -> Curve:
    """The block path of a positive variate's `quantiles`. `upper_quantiles(s)` is that at 1 - s."""
    table = cache(lambda: _fit(quantiles, upper_quantiles))

    def many(u: Floats) -> Any:
        # The table's last bits are not the function's, so the size of the block alone chooses.
        if len(u) < _WORTH_FITTING or (coefficients := table()) is None:
            return quantiles(u)
        far = np.abs(u - 0.5) >= 0.5 - special().ndtr(0.001 - _REACH)
        x = _evaluate(normals(np.where(far, 0.5, u)), coefficients)
        x[far] = quantiles(u[far])
        return x

    return many


def _fit(lower: Curve, upper: Curve) -> Floats | None:
    """A polynomial for each piece, through Chebyshev's points. None if it errs between them."""
    starts = np.arange(2 * _REACH * _PIECES_PER_UNIT + 1)[:, None]
    offsets = (1 - np.cos(np.linspace(0, np.pi, 2 * _TERMS - 1))) / 2
    z = (starts + offsets) / _PIECES_PER_UNIT - _REACH
    tail = special().ndtr(-np.abs(z))
    x = np.asarray(np.where(z < 0, lower(tail), upper(tail)))
    coefficients = np.polyfit(offsets[::2], (x[:, ::2] - x[:, :1]).T, _TERMS - 1).T.copy()
    coefficients[:, -1] += x[:, 0]
    error = np.abs(coefficients @ np.vander(offsets, _TERMS).T - x)
    return coefficients if (error <= _TOLERANCE * x).all() else None


def _evaluate(z: Floats, coefficients: Floats) -> Any:
    if _horner.repays(len(z) * 5e-8):
        return _horner(z, coefficients)
    offsets, pieces = np.modf((z + _REACH) * _PIECES_PER_UNIT)
    return reduce(lambda total, term: total * offsets + term, coefficients[pieces.astype(int)].T)


@kernel
def _horner(z: Floats, coefficients: Floats) -> Floats:
    x = np.empty(len(z))
    for i in range(len(z)):
        place = (z[i] + _REACH) * _PIECES_PER_UNIT
        piece = np.uint32(place)
        offset, total = place - piece, 0.0
        for term in range(_TERMS):
            total = total * offset + coefficients[piece, term]
        x[i] = total
    return x

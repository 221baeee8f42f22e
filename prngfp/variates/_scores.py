"""A slow quantile function, tabulated as a function of the normal score, in which it is smooth."""

from collections.abc import Callable
from functools import cache

import numpy as np

from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Block, Floats
from prngfp.variates._law import Curve, special
from prngfp.variates._normal import normals

_REACH = 6  # scores beyond it, 2 values in 10**9, are left to the function itself
_PIECES_PER_UNIT = 32
_TERMS = 8
_TOLERANCE = 5e-14
_SECONDS_PER_VALUE = 4e-7
_WORTH_FITTING = 2**13  # values, which cost about as much as the table


@kernel
def _evaluated(z: Floats, coefficients: Floats) -> Floats:
    x = np.empty(len(z))
    for i in range(len(z)):
        place = (z[i] + _REACH) * _PIECES_PER_UNIT
        piece = np.uint32(place)
        offset, total = place - piece, 0.0
        for term in range(_TERMS):
            total = total * offset + coefficients[piece, term]
        x[i] = total
    return x


def _fitted(lower: Curve, upper: Curve) -> Floats | None:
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


def tabulated(quantiles: Curve, upper_quantiles: Curve) -> Callable[[Floats], Block]:
    """The block path of a positive variate's `quantiles`. `upper_quantiles(s)` is that at 1 - s."""
    table = cache(lambda: _fitted(quantiles, upper_quantiles))

    def many(u: Floats) -> Block:
        large = len(u) >= _WORTH_FITTING and _evaluated.repays(len(u) * _SECONDS_PER_VALUE)
        if not large or (coefficients := table()) is None:
            return np.asarray(quantiles(u))
        far = np.abs(u - 0.5) >= 0.5 - special().ndtr(0.001 - _REACH)
        x = _evaluated(normals(np.where(far, 0.5, u)), coefficients)
        x[far] = quantiles(u[far])
        return x

    return many

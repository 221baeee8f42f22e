"""The standard normal quantile, for u in (0, 1), by item and by block.

It is Wichura's algorithm AS 241 (Applied Statistics 37, 1988), good to 16 digits. Both paths do the
same arithmetic, so that they agree even where `mean + std * z` cancels.
"""

import math
from collections.abc import Callable
from functools import cache, reduce
from math import log, sqrt
from statistics import NormalDist
from typing import Any

import numpy as np

from prngfp._jit.kernels import kernel
from prngfp._jit.numba.intrinsics import count_ones
from prngfp._support.arrays import Block, Floats
from prngfp.variates._numerics.curves import Curve, blockwise, special
from prngfp.variates._numerics.elementary import RUN, formula

Pair = tuple[float, float]

_CENTRE = 0.425  # how far from u = 1/2 the central approximation holds
_NEAR = 5.0  # the depth, sqrt(-log(u)), at which the near tail gives way to the far one
_REACH = 6  # scores beyond it, 2 values in 10**9, are left to the function itself
_PIECES_PER_UNIT = 32
_TERMS = 8
_TOLERANCE = 5e-14
_WORTH_FITTING = 2**13  # values, which cost about as much as the table

# Each ratio of polynomials, as its numerator's and denominator's terms from the highest power down.
_CENTRAL = (
    (2.5090809287301226727e3, 5.2264952788528545610e3),
    (3.3430575583588128105e4, 2.8729085735721942674e4),
    (6.7265770927008700853e4, 3.9307895800092710610e4),
    (4.5921953931549871457e4, 2.1213794301586595867e4),
    (1.3731693765509461125e4, 5.3941960214247511077e3),
    (1.9715909503065514427e3, 6.8718700749205790830e2),
    (1.3314166789178437745e2, 4.2313330701600911252e1),
    (3.3871328727963666080, 1.0),
)
_NEAR_TAIL = (
    (7.7454501427834140764e-4, 1.0507500716444168432e-9),
    (2.2723844989269184583e-2, 5.4759380849953449460e-4),
    (2.4178072517745061177e-1, 1.5198666563616457197e-2),
    (1.2704582524523683826, 1.4810397642748007459e-1),
    (3.6478483247632046050, 6.8976733498510000455e-1),
    (5.7694972214606914055, 1.6763848301838038494),
    (4.6303378461565452959, 2.0531916266377588219),
    (1.4234371107496835773, 1.0),
)
_FAR_TAIL = (
    (2.0103343992922881327e-7, 2.044263103389939786e-15),
    (2.7115555687434875782e-5, 1.4215117583164458887e-7),
    (1.2426609473880784386e-3, 1.8463183175100546818e-5),
    (2.6532189526576123093e-2, 7.868691311456132591e-4),
    (2.9656057182850489123e-1, 1.4875361290850614853e-2),
    (1.7848265399172913358, 0.1369298809227358053),
    (5.4637849111641143699, 5.9983220655588793769e-1),
    (6.6579046435011037772, 1.0),
)


@kernel
def wichura(u: float) -> float:
    q = u - 0.5
    if -_CENTRE <= q <= _CENTRE:
        factor, terms, r = q, _CENTRAL, 0.180625 - q * q
    else:
        factor, depth = math.copysign(1.0, q), sqrt(-log(u if q < 0 else 1.0 - u))
        terms, r = (_NEAR_TAIL, depth - 1.6) if depth <= _NEAR else (_FAR_TAIL, depth - _NEAR)
    top, bottom = _both(terms[0], terms[1:], r)
    return factor * top / bottom


@formula
def _both(sums: Pair, terms: tuple[Pair, ...], r: float) -> Pair:
    """Horner's rule on a numerator and a denominator, carried on from their `sums` so far."""
    top, bottom = sums
    for above, below in terms:
        top, bottom = top * r + above, bottom * r + below
    return top, bottom


def normals(u: Floats, mean: float = 0.0, std: float = 1.0, least: float = 0.0) -> Floats:
    """`mean + std * standard_normal(u)` for a contiguous block, to the bit.

    It reads no u as nearer to 0 or 1 than `least`.
    """
    if _normals.repays(len(u) * 3e-7):
        return _normals(u, mean, std, least)
    return mean + std * blockwise(standard_normal)(u.clip(least, 1 - least))


@kernel
def _normals(u: Floats, mean: float, std: float, least: float) -> Floats:
    # Each step is a short loop without branches, so that most of them vectorise and overlap.
    x, places = np.empty(len(u)), np.empty(RUN, np.uint64)
    r, tops, bottoms, z = np.empty(RUN), np.empty(RUN), np.empty(RUN), np.empty(RUN)
    for start in range(0, len(u), RUN):
        given, run = u[start : start + RUN], x[start : start + RUN]
        for i in range(len(run)):
            r[i] = 0.180625 - (given[i] - 0.5) * (given[i] - 0.5)
            tops[i], bottoms[i] = _both(_CENTRAL[0], _CENTRAL[1:3], r[i])
        for i in range(len(run)):
            tops[i], bottoms[i] = _both((tops[i], bottoms[i]), _CENTRAL[3:7], r[i])
        for i in range(len(run)):
            top, bottom = _both((tops[i], bottoms[i]), _CENTRAL[7:], r[i])
            run[i] = mean + std * ((given[i] - 0.5) * top / bottom)
        count = _find_tails(given, places)
        for j in range(count):
            p = given[places[j]]
            r[j] = log(max(min(p, 1.0 - p), least))
        for j in range(count):
            r[j] = sqrt(-r[j])
        for j in range(count):
            top, bottom = _both(_NEAR_TAIL[0], _NEAR_TAIL[1:], r[j] - 1.6)
            z[j] = top / bottom
        for j in range(count):
            if r[j] > _NEAR:
                top, bottom = _both(_FAR_TAIL[0], _FAR_TAIL[1:], r[j] - _NEAR)
                z[j] = top / bottom
            run[places[j]] = mean + std * math.copysign(z[j], given[places[j]] - 0.5)
    return x


@kernel
def _find_tails(u: Floats, places: Block) -> int:
    """Note the places that lie outside the centre, 64 at a time as the bits of a word."""
    one, count = np.uint64(1), np.uint64(0)
    for start in range(0, len(u), 64):
        some, word = u[start : start + 64], np.uint64(0)
        for i in range(len(some)):
            word |= np.uint64(abs(some[i] - 0.5) > _CENTRE) << np.uint64(i)
        while word:
            places[count] = np.uint64(start) + count_ones(~word & (word - one))
            word, count = word & (word - one), count + one
    return int(np.int64(count))


# Python has the same algorithm in C. It serves unless its compiler fused the arithmetic, as on ARM.
standard_normal: Callable[[float], float] = NormalDist().inv_cdf
if any(standard_normal(0.8**k) != wichura.plain(0.8**k) for k in range(1, 40)):
    standard_normal = wichura.plain


def tabulate(quantiles: Curve, upper_quantiles: Curve) -> Curve:
    """The block path of a positive variate's slow `quantiles`, as a table by normal score.

    It is smooth in that score. `upper_quantiles(s)` is the quantile at 1 - s.
    """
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

"""Distances. Each formula serves both NumPy, on arrays of cities, and the kernels, on one pair.

The rounded ones follow Reinelt, "TSPLIB 95", section 2.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from prngfp._support.arrays import Floats
from prngfp.aco._engine.dispatch import inline_kernel, inner_kernel

Cities = NDArray[np.uint32]  # unsigned, which spares the kernels a test for negative indices

EXPLICIT, EUCLIDEAN, EUC, CEIL, MAN, MAX, ATT, GEO, LONLAT = range(9)

# name: (formula, coordinates per city)
METRICS = {
    "euclidean": (EUCLIDEAN, (2, 3)),
    "lonlat": (LONLAT, (2,)),
    "EUC_2D": (EUC, (2,)),
    "EUC_3D": (EUC, (3,)),
    "CEIL_2D": (CEIL, (2,)),
    "MAN_2D": (MAN, (2,)),
    "MAN_3D": (MAN, (3,)),
    "MAX_2D": (MAX, (2,)),
    "MAX_3D": (MAX, (3,)),
    "ATT": (ATT, (2,)),
    "GEO": (GEO, (2,)),
}

# The Earth's radius in kilometres: TSPLIB's, and the mean one.
RADII = {GEO: 6378.388, LONLAT: 6371.0088}
_TSPLIB_RADIUS, _MEAN_RADIUS = RADII.values()
_TSPLIB_PI = 3.141592


class Costs(NamedTuple):
    """All that a kernel needs to measure an edge. The arrays are read-only."""

    formula: int
    points: Floats  # n x 3, or empty when there are no coordinates to measure by
    matrix: Floats  # n x n if the formula is EXPLICIT, else empty
    missing: float  # the cost that stands for a missing edge; more than any real tour


def freeze(values: Any) -> Floats:
    array = np.array(values, dtype=np.float64, order="C")
    array.flags.writeable = False
    return array


NOTHING = freeze(np.empty((0, 0)))


def points_for(formula: int, coordinates: Floats) -> Floats:
    if formula == GEO:  # from DDD.MM to radians
        degrees = np.trunc(coordinates)
        coordinates = _TSPLIB_PI * (degrees + 5.0 * (coordinates - degrees) / 3.0) / 180.0
    elif formula == LONLAT:  # latitude first, as for GEO
        coordinates = np.radians(coordinates[:, ::-1])
    return freeze(np.pad(coordinates, [(0, 0), (0, 3 - coordinates.shape[1])]))


@inline_kernel
def _flat(formula: int, dx: Any, dy: Any, dz: Any) -> Any:
    squared = dx * dx + dy * dy + dz * dz
    if formula == EUC:
        return np.floor(np.sqrt(squared) + 0.5)
    if formula == EUCLIDEAN:
        return np.sqrt(squared)
    if formula == CEIL:
        return np.ceil(np.sqrt(squared))
    if formula == ATT:
        return np.ceil(np.sqrt(squared / 10.0))
    if formula == MAN:
        return np.floor(dx + dy + dz + 0.5)
    return np.floor(np.maximum(np.maximum(dx, dy), dz) + 0.5)


@inner_kernel
def _by_formula(formula: int, points: Floats, a: Any, b: Any) -> Any:
    dx = np.abs(points[a, 0] - points[b, 0])
    dy = np.abs(points[a, 1] - points[b, 1])
    if formula < GEO:
        return _flat(formula, dx, dy, np.abs(points[a, 2] - points[b, 2]))
    if formula == LONLAT:
        narrowing = np.cos(points[a, 0]) * np.cos(points[b, 0])
        haversine = np.square(np.sin(dx / 2.0)) + narrowing * np.square(np.sin(dy / 2.0))
        return 2.0 * _MEAN_RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1.0)))
    q1, q2, q3 = np.cos(dy), np.cos(dx), np.cos(points[a, 0] + points[b, 0])
    cosine = np.minimum(np.maximum(0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3), -1.0), 1.0)
    return np.floor(_TSPLIB_RADIUS * np.arccos(cosine) + 1.0) * (a != b)


@inline_kernel
def at_least(formula: int, dx: float, dy: float, dz: float) -> Any:
    """The least distance between points this far apart in space, where a globe has radius 1."""
    if formula < GEO:
        return _flat(formula, dx, dy, dz)
    # The margins allow for rounding, which in GEO's arc cosine comes to a tenth of a metre.
    angle = 2.0 * np.arcsin(max(np.sqrt(dx * dx + dy * dy + dz * dz) / 2.0 - 1e-14, 0.0))
    if formula == LONLAT:
        return _MEAN_RADIUS * angle
    return np.floor(max(_TSPLIB_RADIUS * angle - 1e-3, 0.0) + 1.0)


@inline_kernel
def distance(costs: Costs, a: Any, b: Any) -> Any:
    if costs.formula == EXPLICIT:
        return costs.matrix[a, b]
    return _by_formula(costs.formula, costs.points, a, b)

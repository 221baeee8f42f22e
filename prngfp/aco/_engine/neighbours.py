"""Each city's nearest neighbours, found without a matrix of all distances."""

import math
from typing import Any

import numpy as np

from prngfp._support.arrays import Floats
from prngfp.aco._engine.dispatch import Clock, as_int, inline_kernel, lean_kernel, spans
from prngfp.aco._engine.metrics import (
    ATT,
    EUCLIDEAN,
    EXPLICIT,
    LONLAT,
    RADII,
    Cities,
    Costs,
    distance,
)


@inline_kernel
def _offer(cities: Cities, lengths: Floats, city: int, length: float) -> None:
    """Keep the shortest offers in order, the lower city first among equals."""
    at = len(cities)
    while at and (length, city) < (lengths[at - 1], as_int(cities[at - 1])):
        if at < len(cities):
            cities[at], lengths[at] = cities[at - 1], lengths[at - 1]
        at -= 1
    if at < len(cities):
        cities[at], lengths[at] = city, length


@lean_kernel
def _sweep(
    costs: Costs, line: Cities, bounds: Floats, first: int, last: int, out: Any, lengths: Any
) -> None:
    """Fill `out[city, sector]`, for one sector or four quadrants, walking out along `line`.

    Two cities are no nearer than their `bounds` differ, less any rounding, which ends each walk.
    """
    slack = 0.0 if costs.formula == EUCLIDEAN else 1e-9 if costs.formula == LONLAT else 1.0
    quadrants = out.shape[1] == 4
    for at in range(first, last):
        city = as_int(line[at])
        for side in range(2):
            lower = 2 * side if quadrants else 0
            upper = lower + 1 if quadrants else 0
            for other_at in range(at + 1 - 2 * side, -1 if side else len(line), 1 - 2 * side):
                reach = abs(bounds[other_at] - bounds[at]) - slack
                if reach > lengths[city, lower, -1] and reach > lengths[city, upper, -1]:
                    break
                other = as_int(line[other_at])
                sector = upper if costs.points[other, 1] > costs.points[city, 1] else lower
                if reach <= lengths[city, sector, -1]:
                    length = distance(costs, city, other)
                    if length <= lengths[city, sector, -1]:
                        _offer(out[city, sector], lengths[city, sector], other, length)


def _nearest_by_sector(costs: Costs, sectors: int, k: int, clock: Clock) -> Cities:
    n, x = len(costs.points), costs.points[:, 0]
    line = np.argsort(x, kind="stable").astype(np.uint32)
    scales = RADII if np.abs(x).max() <= math.pi / 2 else dict.fromkeys(RADII, 0.0)
    bounds = x[line] * {**scales, ATT: 10**-0.5, EXPLICIT: 0.0}.get(costs.formula, 1.0)
    out = np.repeat(np.arange(n, dtype=np.uint32), sectors * k).reshape(n, sectors, k)
    lengths = np.full(out.shape, math.inf)
    for first, last in spans(n, n):
        clock.call(10 * n * (last - first), _sweep, costs, line, bounds, first, last, out, lengths)
    return out.reshape(n, -1)


def lengths_to(costs: Costs, cities: Cities) -> Floats:
    """The distance from each city to each of its row of `cities`: `inf` to itself."""
    own = np.arange(len(cities))[:, None]
    return np.where(cities == own, math.inf, distance.plain(costs, own, cities))


def nearest(costs: Costs, k: int, clock: Clock) -> Cities:
    """Each city's `k` nearest, nearest first and in index order among equals. k is below n."""
    if len(costs.points):
        return _nearest_by_sector(costs, 1, k, clock)
    rows = [np.argsort(row, kind="stable")[: k + 1].astype(np.uint32) for row in costs.matrix]
    return np.array([row[row != city][:k] for city, row in enumerate(rows)])


def nearest_around(costs: Costs, per_quadrant: int, k: int, clock: Clock) -> Cities:
    """`k` neighbours, nearest first, that include the nearest in each quadrant if there are any.

    Nearest neighbours alone would never lead out of a cluster.
    """
    near = nearest(costs, k, clock)
    if not len(costs.points) or k < 4 * per_quadrant:
        return near
    pool = np.hstack([_nearest_by_sector(costs, 4, per_quadrant, clock), near])
    spare = pool == np.arange(len(pool))[:, None]
    for column in range(4 * per_quadrant):
        spare[:, -k:] |= near == pool[:, [column]]
    chosen = np.take_along_axis(pool, np.argsort(spare, axis=1, kind="stable")[:, :k], axis=1)
    by_length = np.argsort(lengths_to(costs, chosen), axis=1, kind="stable")
    return np.take_along_axis(chosen, by_length, axis=1)

"""Each city's nearest neighbours, found without a matrix of all distances."""

import math

import numpy as np

from prngfp._support.arrays import Floats
from prngfp.aco._engine.dispatch import KernelRunner, as_int, lean_kernel, spans
from prngfp.aco._engine.metrics import Cities, Costs, distance
from prngfp.aco._engine.tree import ANYWHERE, STEPS_PER_SEARCH, Eligible, Tree, search


@lean_kernel
def _search_all(
    costs: Costs, tree: Tree, quadrant: int, first: int, last: int, found: Cities, far: Floats
) -> None:
    everyone = Eligible(tree.cities, as_int(0), tree.lowest)
    for city in tree.cities[first:last]:
        search(costs, tree, everyone, as_int(city), quadrant, found[city], far)


def _nearest_in(costs: Costs, tree: Tree, quadrant: int, k: int, runner: KernelRunner) -> Cities:
    n = len(tree.cities)
    found, far = np.empty((n, k), np.uint32), np.empty(k)
    for first, last in spans(n, STEPS_PER_SEARCH + k * k):
        steps = 5 * n * (last - first)
        runner.call(steps, _search_all, costs, tree, quadrant, first, last, found, far)
    return found


def lengths_to(costs: Costs, cities: Cities) -> Floats:
    """The distance from each city to each of its row of `cities`: `inf` to itself."""
    own = np.arange(len(cities))[:, None]
    return np.where(cities == own, math.inf, distance.plain(costs, own, cities))


def nearest(costs: Costs, tree: Tree | None, k: int, runner: KernelRunner) -> Cities:
    """Each city's `k` nearest, nearest first and in index order among equals. k is below n."""
    if tree is not None:
        return _nearest_in(costs, tree, ANYWHERE, k, runner)
    rows = [np.argsort(row, kind="stable")[: k + 1].astype(np.uint32) for row in costs.matrix]
    return np.array([row[row != city][:k] for city, row in enumerate(rows)])


def nearest_around(
    costs: Costs, tree: Tree | None, per_quadrant: int, k: int, runner: KernelRunner
) -> Cities:
    """`k` neighbours, nearest first, that include the nearest in each quadrant if there are any.

    Nearest neighbours alone would never lead out of a cluster.
    """
    near = nearest(costs, tree, k, runner)
    if tree is None or k < 4 * per_quadrant:
        return near
    pool = np.hstack([*(_nearest_in(costs, tree, q, per_quadrant, runner) for q in range(4)), near])
    spare = pool == np.arange(len(pool))[:, None]
    for column in range(4 * per_quadrant):
        spare[:, -k:] |= near == pool[:, [column]]
    chosen = np.take_along_axis(pool, np.argsort(spare, axis=1, kind="stable")[:, :k], axis=1)
    by_length = np.argsort(lengths_to(costs, chosen), axis=1, kind="stable")
    return np.take_along_axis(chosen, by_length, axis=1)

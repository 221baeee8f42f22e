"""A k-d tree (Bentley, 1975), which finds exactly the cities that a sort by distance would.

Among equal distances the lower city comes first. Each node knows its lowest city, so that ties
prune the search as distances do, and many cities on one spot cost no more than scattered ones.
"""

from typing import NamedTuple

import numpy as np

from prngfp._support.arrays import Block, Floats
from prngfp.aco._engine.dispatch import as_int, inline_kernel, inner_kernel
from prngfp.aco._engine.metrics import EXPLICIT, RADII, Cities, Costs, at_least, distance

ANYWHERE = -1  # in place of a quadrant
STEPS_PER_SEARCH = 2000  # of an inner loop, at most, in nearly every case
_LEAF = 12
_EAST, _NORTH = 3, 4  # the columns of `places` after the three of space


class Tree(NamedTuple):
    """Node 1 is the root, and node i has the children 2i and 2i + 1. All leaves are as deep."""

    places: Floats  # each city in space, then its rank by x and its y, which decide quadrants
    cities: Cities  # leaf by leaf
    starts: Block  # of each leaf in `cities`, and where the last one ends
    boxes: Floats  # each node's least and greatest `places`
    lowest: Cities  # no city under a node is lower. It is n if there is none
    on_one_spot: Block  # for each node, whether its cities coincide


def _in_space(costs: Costs) -> Floats:
    if costs.formula not in RADII:
        return costs.points
    latitude, longitude, _ = costs.points.T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def _ranks(values: Floats) -> Floats:
    return np.argsort(np.argsort(values, axis=0, kind="stable"), axis=0).astype(np.float64)


def build_tree(costs: Costs) -> Tree:
    """Halve each node across its widest side. A table of distances gets a single leaf."""
    n, space = len(costs.points), _in_space(costs)
    ranks, cities = _ranks(space), np.arange(n)
    places = np.column_stack([space, _ranks(costs.points[:, 0]), costs.points[:, 1]])
    columns = np.column_stack([places, costs.points, cities])
    depth = 0 if costs.formula == EXPLICIT else ((n - 1) // _LEAF).bit_length()
    for level in range(depth):
        starts, here = np.arange(2**level + 1) * n >> level, space[cities]
        sides = np.maximum.reduceat(here, starts[:-1]) - np.minimum.reduceat(here, starts[:-1])
        node = np.repeat(np.arange(2**level), np.diff(starts))
        cities = cities[np.argsort(node * n + ranks[cities, sides.argmax(axis=1)[node]])]
    starts = np.arange(2**depth + 1) * n >> depth
    low, high = (_by_node(f, columns[cities], starts) for f in (np.minimum, np.maximum))
    boxes = np.stack([low[:, :5], high[:, :5]], axis=1)
    lowest, on_one_spot = low[:, -1].astype(np.uint32), (low == high)[:, 5:-1].all(axis=1)
    return Tree(places, cities.astype(np.uint32), starts, boxes, lowest, on_one_spot)


def _by_node(extreme: np.ufunc, rows: Floats, starts: Block) -> Floats:
    levels = [extreme.reduceat(rows, starts[:-1])]
    while len(levels[-1]) > 1:
        levels.append(extreme(levels[-1][::2], levels[-1][1::2]))
    return np.concatenate([levels[-1], *levels[::-1]])  # node 0 is unused


@inline_kernel
def _offer(found: Cities, lengths: Floats, city: int, length: float) -> None:
    """Keep the shortest offers in order, the lower city first among equals."""
    at = len(found)
    while at and (length, city) < (lengths[at - 1], as_int(found[at - 1])):
        if at < len(found):
            found[at], lengths[at] = found[at - 1], lengths[at - 1]
        at -= 1
    if at < len(found):
        found[at], lengths[at] = city, length


@inline_kernel
def _reaches(tree: Tree, city: int, quadrant: int, east: float, north: float) -> bool:
    """Whether a place lies in that quadrant around `city`: 0 is SE, 1 NE, 2 SW and 3 NW."""
    across = (east < tree.places[city, _EAST]) == (quadrant >= 2)
    return quadrant < 0 or (across and (north > tree.places[city, _NORTH]) == (quadrant & 1 == 1))


@inner_kernel
def _bound(costs: Costs, tree: Tree, city: int, quadrant: int, node: int) -> float:
    """No city under `node`, and in the quadrant, is nearer than this."""
    box, place = tree.boxes, tree.places
    east, north = box[node, int(quadrant < 2), _EAST], box[node, quadrant & 1, _NORTH]
    if not _reaches(tree, city, quadrant, east, north):
        return np.inf
    if tree.on_one_spot[node] and tree.lowest[node] != city:
        return float(distance(costs, city, as_int(tree.lowest[node])))
    dx = max(box[node, 0, 0] - place[city, 0], place[city, 0] - box[node, 1, 0], 0.0)
    dy = max(box[node, 0, 1] - place[city, 1], place[city, 1] - box[node, 1, 1], 0.0)
    dz = max(box[node, 0, 2] - place[city, 2], place[city, 2] - box[node, 1, 2], 0.0)
    return float(at_least(costs.formula, dx, dy, dz))


class Eligible(NamedTuple):
    """The cities that a search may find: those whose turn comes at `step` or later."""

    turns: Cities
    step: int
    lowest: Cities  # a copy of the tree's, which the search raises as it misses cities


@inner_kernel
def search(
    costs: Costs, tree: Tree, wanted: Eligible, city: int, quadrant: int, found: Cities, far: Floats
) -> None:
    """Fill `found` with the nearest to `city`, and `far` with how far. It pads with `city`."""
    n, leaves, lowest = len(tree.cities), len(tree.starts) - 1, wanted.lowest
    for at in range(len(found)):
        found[at], far[at] = city, np.inf
    node, bound, waiting = 1, 0.0, 0  # bit i of `waiting`: the sibling i levels up is still to do
    while True:
        worst = far[-1], as_int(found[-1])
        if bound < np.inf and lowest[node] < n and (bound, as_int(lowest[node])) < worst:
            if node < leaves:
                node, waiting = 2 * node, 2 * waiting + 1
                bound = _bound(costs, tree, city, quadrant, node)
                other = _bound(costs, tree, city, quadrant, node + 1)
                if (other, lowest[node + 1]) < (bound, lowest[node]):
                    node, bound = node + 1, other
                continue
            least = n
            for at in range(tree.starts[node - leaves], tree.starts[node - leaves + 1]):
                there = as_int(tree.cities[at])
                if wanted.turns[there] >= wanted.step:
                    least = min(least, there)
                    east, north = tree.places[there, _EAST], tree.places[there, _NORTH]
                    if there != city and _reaches(tree, city, quadrant, east, north):
                        length = distance(costs, city, there)
                        if length <= far[-1]:
                            _offer(found, far, there, length)
            above = node
            while above and lowest[above] < least:
                lowest[above] = least
                least, above = min(least, as_int(lowest[above ^ 1])), above // 2
        while waiting and not waiting & 1:
            node, waiting = node // 2, waiting // 2
        if not waiting:
            return
        node, waiting = node ^ 1, waiting - 1
        bound = _bound(costs, tree, city, quadrant, node)

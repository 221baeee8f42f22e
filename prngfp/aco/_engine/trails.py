"""Pheromone trails, kept for every edge or only for the edges of candidate lists."""

import math
from typing import Any, NamedTuple

import numpy as np

from prngfp._support.arrays import Floats
from prngfp.aco._engine.dispatch import KernelRunner, as_int, inner_kernel, lean_kernel
from prngfp.aco._engine.metrics import Cities, Costs, distance
from prngfp.aco._engine.neighbours import lengths_to, nearest
from prngfp.aco._engine.tree import Tree

LEARNED = 4  # places at the end of each candidate list, for other edges that earn a trail
FAINTEST = 1e-200  # a trail never underflows

DepositEdges = tuple[bool, bool, bool]  # forward, backward, and on the closing edge
Mix = tuple[float, float]  # the share of a trail that a deposit keeps, and the background


class Tours(NamedTuple):
    """Tours as arrays, one to a row."""

    orders: Cities
    lengths: Floats

    def rows(self, which: Any) -> "Tours":
        return Tours(self.orders[which], self.lengths[which])

    def row(self, at: int) -> "Tours":
        return Tours(self.orders[at : at + 1], self.lengths[at : at + 1])


class Edges(NamedTuple):
    """One row per city and one slot per edge out of it. An unused slot holds the city itself."""

    cities: Cities
    trails: Floats
    visibility: Floats
    weights: Floats  # trail**alpha * visibility, up to a factor that is the same along a row
    units: Floats  # of length, for each row's visibility
    beta: float
    listed: bool  # if not, slot b of every row is city b


@inner_kernel
def _visibility(unit: Any, length: Any, beta: float, missing: float) -> Any:
    """(1 / length)**beta, in units that keep it at most 1."""
    return (unit / np.maximum(length, unit)) ** beta * (length < missing)


@inner_kernel
def slot_of(cities: Cities, listed: bool, a: int, b: int) -> int:
    """Where row `a` holds city `b`, or -1."""
    if not listed:
        return b
    for slot in range(cities.shape[1]):
        if cities[a, slot] == b:
            return slot
    return -1


@lean_kernel
def _deposit(
    costs: Costs, edges: Edges, orders: Cities, amounts: Floats, which: DepositEdges, mix: Mix
) -> None:
    forward, backward, closed = which
    keep, background = mix
    n, width = edges.cities.shape
    for tour in range(len(orders)):
        for direction in range(0 if forward else 1, 2 if backward else 1):
            for at in range(0 if closed else 1, n):
                a, b = as_int(orders[tour, at - 1]), as_int(orders[tour, at])
                if direction:
                    a, b = b, a
                slot = slot_of(edges.cities, edges.listed, a, b)
                if slot < 0:  # it takes the place of the learned edge with the faintest trail
                    slot = width - LEARNED
                    for other in range(slot + 1, width):
                        if edges.trails[a, other] < edges.trails[a, slot]:
                            slot = other
                    edges.cities[a, slot], edges.trails[a, slot] = b, background
                    unit, length = edges.units[a], distance(costs, a, b)
                    edges.visibility[a, slot] = _visibility(unit, length, edges.beta, costs.missing)
                edges.trails[a, slot] = keep * edges.trails[a, slot] + amounts[tour]


def _units(lengths: Floats) -> Floats:
    """Each row's shortest length. An edge of length 0 counts as a tenth of the next shortest."""
    positive: Floats = np.min(lengths, axis=1, where=lengths > 0, initial=1e150)
    return np.where(lengths.min(axis=1) > 0, positive, np.maximum(positive / 10, 5e-324))


class Trails(NamedTuple):
    """What a colony has learned. The next trails take over these arrays, so use each value once."""

    costs: Costs
    tree: Tree | None  # if there are coordinates, and neighbours will be sought
    edges: Edges
    levels: Floats  # all of `edges.trails`, and last the background: the trail where no slot is
    which: DepositEdges
    runner: KernelRunner
    memory: Any = None  # whatever else the rule keeps, until a reset

    def reset(self, level: float) -> "Trails":
        self.levels.fill(level)
        return self.remember(None)

    def remember(self, memory: Any) -> "Trails":
        return Trails(*self[:-1], memory)

    def evaporate(self, rate: float) -> "Trails":
        np.multiply(self.levels, 1 - rate, self.levels)
        # No trail is fainter than the background.
        return self.bound(FAINTEST, math.inf) if self.levels.item(-1) < FAINTEST else self

    def deposit(
        self, tours: Tours, weight: Any = 1.0, keep: float = 1.0, which: DepositEdges | None = None
    ) -> "Trails":
        """Set `trail = keep * trail + weight / length` on each edge of each tour, in turn."""
        costs, _, edges, levels, usual, runner, _ = self
        orders, amounts, mix = tours.orders, weight / tours.lengths, (keep, levels.item(-1))
        runner.call(10 * orders.size, _deposit, costs, edges, orders, amounts, which or usual, mix)
        return self

    def bound(self, low: float, high: float) -> "Trails":
        np.minimum(np.maximum(self.levels, low, out=self.levels), high, out=self.levels)
        return self

    def weigh(self, alpha: float) -> float:
        """Bring the weights up to date, and return the unit of trail that they use."""
        edges, unit = self.edges, 1.0 if alpha == 1 else float(self.levels.max())
        strengths = edges.trails if alpha == 1 else (edges.trails / unit) ** alpha
        np.multiply(strengths, edges.visibility, edges.weights)
        return unit


def new_trails(
    costs: Costs,
    tree: Tree | None,
    n: int,
    candidates: int | None,
    beta: float,
    which: DepositEdges,
    runner: KernelRunner,
) -> Trails:
    own, listed = np.arange(n, dtype=np.uint32), candidates is not None
    if candidates is None:
        cities = np.tile(own, (n, 1))
    else:
        near = nearest(costs, tree, candidates, runner)
        cities = np.hstack([near, np.tile(own[:, None], LEARNED)])
    lengths = lengths_to(costs, cities)
    units = _units(lengths)
    visibility = _visibility.plain(units[:, None], lengths, beta, costs.missing)
    # Until the first `weigh`, the heaviest edge is the shortest, as the greedy tour needs.
    closeness = _visibility.plain(units[:, None], lengths, 1.0, costs.missing)
    levels = np.ones(cities.size + 1)
    edges = Edges(cities, levels[:-1].reshape(n, -1), visibility, closeness, units, beta, listed)
    return Trails(costs, tree, edges, levels, which, runner)

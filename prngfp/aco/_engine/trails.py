"""Pheromone trails, kept for every edge or only for the edges of candidate lists."""

import math
from typing import Any, NamedTuple

import numpy as np

from prngfp._support.arrays import Floats
from prngfp.aco._engine.dispatch import Clock, inner_kernel, lean_kernel, signed
from prngfp.aco._engine.metrics import Cities, Costs, distance
from prngfp.aco._engine.neighbours import lengths_to, nearest

LEARNED = 4  # places at the end of each candidate list, for other edges that earn a trail
FAINTEST = 1e-200  # a trail never underflows

Manner = tuple[bool, bool, bool]  # whether a deposit goes forward, backward, on the closing edge
Levels = tuple[float, float]  # the share of a trail that a deposit keeps, and the background


class Tours(NamedTuple):
    """Tours as arrays, one to a row."""

    orders: Cities
    lengths: Floats

    def rows(self, which: Any) -> "Tours":
        return Tours(self.orders[which], self.lengths[which])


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
    costs: Costs, edges: Edges, orders: Cities, amounts: Floats, manner: Manner, levels: Levels
) -> None:
    forward, backward, closed = manner
    keep, background = levels
    n, width = edges.cities.shape
    for tour in range(len(orders)):
        for direction in range(0 if forward else 1, 2 if backward else 1):
            for at in range(0 if closed else 1, n):
                a, b = signed(orders[tour, at - 1]), signed(orders[tour, at])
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
    """What a colony has learned. New trails take over the arrays of the old, so use each once."""

    costs: Costs
    edges: Edges
    manner: Manner
    clock: Clock
    background: float = 1.0  # the trail on every edge that has no slot
    memory: Any = None  # whatever else the rule keeps, until a reset

    def reset(self, level: float) -> "Trails":
        self.edges.trails.fill(level)
        return self._replace(background=level, memory=None)

    def evaporate(self, rate: float) -> "Trails":
        np.multiply(self.edges.trails, 1 - rate, out=self.edges.trails)
        fainter = self._replace(background=self.background * (1 - rate))
        # No trail is fainter than the background.
        return fainter.bound(FAINTEST, math.inf) if fainter.background < FAINTEST else fainter

    def deposit(
        self, tours: Tours, weight: Any = 1.0, keep: float = 1.0, manner: Manner | None = None
    ) -> "Trails":
        """Set `trail = keep * trail + weight / length` on each edge of each tour, in turn."""
        arrays = self.costs, self.edges, tours.orders, weight / tours.lengths
        levels = keep, self.background
        self.clock.call(10 * tours.orders.size, _deposit, *arrays, manner or self.manner, levels)
        return self

    def bound(self, low: float, high: float) -> "Trails":
        trails = self.edges.trails
        np.minimum(np.maximum(trails, low, out=trails), high, out=trails)
        return self._replace(background=min(max(self.background, low), high))

    def weigh(self, alpha: float) -> float:
        """Bring the weights up to date, and return the unit of trail that they use."""
        _, trails, visibility, weights, *_ = self.edges
        unit = 1.0 if alpha == 1 else max(float(trails.max()), self.background)
        np.multiply(trails if alpha == 1 else (trails / unit) ** alpha, visibility, out=weights)
        return unit


def new_trails(
    costs: Costs, n: int, candidates: int | None, beta: float, manner: Manner, clock: Clock
) -> Trails:
    own, listed = np.arange(n, dtype=np.uint32), candidates is not None
    if candidates is None:
        cities = np.tile(own, (n, 1))
    else:
        cities = np.hstack([nearest(costs, candidates, clock), np.tile(own[:, None], LEARNED)])
    lengths = lengths_to(costs, cities)
    units = _units(lengths)
    visibility = _visibility.plain(units[:, None], lengths, beta, costs.missing)
    # Until the first `weigh`, the heaviest edge is the shortest, as the greedy tour needs.
    closeness = _visibility.plain(units[:, None], lengths, 1.0, costs.missing)
    edges = Edges(cities, np.ones(cities.shape), visibility, closeness, units, beta, listed)
    return Trails(costs, edges, manner, clock)

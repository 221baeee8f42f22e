"""Pheromone trails, kept for every edge or only for the edges of candidate lists."""

import math
from typing import Any, NamedTuple

import numpy as np

from prngfp._support.arrays import Floats
from prngfp.aco._metrics import Costs, distance
from prngfp.aco._neighbours import Cities, lengths_to, nearest
from prngfp.aco._runner import Runner, inner_kernel, lean_kernel, plain, signed

LEARNED = 4  # places at the end of each candidate list, for other edges that earn a trail
FAINTEST = 1e-200  # a trail never underflows


class Edges(NamedTuple):
    """One row per city and one slot per edge out of it. An unused slot holds the city itself."""

    cities: Cities
    trails: Floats
    visibility: Floats
    weights: Floats  # trail**alpha * visibility, up to a factor that is the same along a row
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
    costs: Costs,
    edges: Edges,
    units: Floats,
    orders: Cities,
    amounts: Floats,
    manner: tuple[bool, bool, bool],
    levels: tuple[float, float, float],
) -> None:
    forward, backward, closed = manner
    keep, background, beta = levels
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
                    length = distance(costs, a, b)
                    edges.visibility[a, slot] = _visibility(units[a], length, beta, costs.missing)
                edges.trails[a, slot] = keep * edges.trails[a, slot] + amounts[tour]


def _units(lengths: Floats) -> Floats:
    """Each row's shortest length. An edge of length 0 counts as a tenth of the next shortest."""
    positive: Floats = np.min(lengths, axis=1, where=lengths > 0, initial=1e150)
    return np.where(lengths.min(axis=1) > 0, positive, np.maximum(positive / 10, 5e-324))


class Trails:
    """The memory of one run, which its rule changes in place."""

    def __init__(
        self,
        costs: Costs,
        n: int,
        candidates: int | None,
        beta: float,
        manner: tuple[bool, bool, bool],
        run: Runner,
    ) -> None:
        """`manner` says whether a deposit goes forward, backward, and on the closing edge."""
        own = np.arange(n, dtype=np.uint32)
        if candidates is None:
            cities = np.tile(own, (n, 1))
        else:
            cities = np.hstack([nearest(costs, candidates, run), np.tile(own[:, None], LEARNED)])
        lengths = lengths_to(costs, cities)
        self._units = _units(lengths)
        visibility = plain(_visibility)(self._units[:, None], lengths, beta, costs.missing)
        # Until the first `weigh`, the heaviest edge is the shortest, as the greedy tour needs.
        closeness = plain(_visibility)(self._units[:, None], lengths, 1.0, costs.missing)
        listed = candidates is not None
        self.edges = Edges(cities, np.ones(cities.shape), visibility, closeness, listed)
        self._costs, self._beta, self._manner, self._run = costs, beta, manner, run
        self._background = 1.0  # the trail on every edge that has no slot

    def reset(self, level: float) -> None:
        self.edges.trails.fill(level)
        self._background = level

    def evaporate(self, rate: float) -> None:
        trails = self.edges.trails
        trails *= 1 - rate
        self._background *= 1 - rate
        if self._background < FAINTEST:  # no trail is fainter than the background
            self.bound(FAINTEST, math.inf)

    def deposit(self, orders: Cities, amounts: Floats, keep: float = 1.0) -> None:
        """Set `trail = keep * trail + amount` on each edge of each order, in turn."""
        self._lay(orders, amounts, self._manner, keep)

    def deposit_backward(self, orders: Cities, amounts: Floats) -> None:
        """Add to the reverse of each move, and leave out the move that closes the tour."""
        self._lay(orders, amounts, (False, True, False), 1.0)

    def _lay(self, orders: Cities, amounts: Floats, manner: tuple[bool, ...], keep: float) -> None:
        levels = keep, self._background, self._beta
        arguments = self._costs, self.edges, self._units, orders, amounts, manner, levels
        self._run(10 * orders.size, _deposit, *arguments)

    def bound(self, low: float, high: float) -> None:
        trails = self.edges.trails
        np.minimum(np.maximum(trails, low, out=trails), high, out=trails)
        self._background = min(max(self._background, low), high)

    def weigh(self, alpha: float) -> float:
        """Bring the weights up to date, and return the unit of trail that they use."""
        _, trails, visibility, weights, _ = self.edges
        if alpha == 1:
            np.multiply(trails, visibility, out=weights)
            return 1.0
        unit = max(float(trails.max()), self._background)
        np.multiply((trails / unit) ** alpha, visibility, out=weights)
        return unit

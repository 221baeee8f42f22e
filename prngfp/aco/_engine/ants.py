"""The ants: how they build tours from uniforms, and how long those tours are.

While an ant walks, the tail of its order holds the cities `left`. A move brings one to the front.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from prngfp._support.arrays import Floats
from prngfp.aco._engine.dispatch import as_int, inline_kernel, inner_kernel, lean_kernel, spans
from prngfp.aco._engine.metrics import EXPLICIT, Cities, Costs, distance
from prngfp.aco._engine.trails import Edges, Tours, Trails, slot_of
from prngfp.aco._engine.tree import ANYWHERE, STEPS_PER_SEARCH, Eligible, Tree, search

_LEAST_POSITIVE = 5e-324

Scratch = tuple[Cities, Floats]  # each ant's places, and running sums of weights
TreeSearch = tuple[Tree, Cities]  # a tree to find the nearest city in, and each ant's `lowest`
Span = tuple[int, int]  # the steps of one call


class WalkOptions(NamedTuple):
    """How ants walk. Greed and wear belong to Ant Colony System."""

    start: int  # or -1 if each ant draws its own
    end: int  # the city that is kept for last, or -1
    round_trip: bool
    symmetric: bool
    alpha: float
    greed: float = 0.0  # the chance of taking the heaviest edge
    wear: float = 0.0  # how far an ant moves the trail under it towards `rest`
    rest: float = 0.0
    unit: float = 1.0  # of trail, in the weights


Walker = Callable[[WalkOptions, Floats], Tours]  # from the options and the uniforms


@inline_kernel
def _target(total: float, u: float, greed: float) -> float:
    """The running sum of weights at which the choice of `u` lies."""
    return max((u - greed) / (1.0 - greed) * total, _LEAST_POSITIVE)


@inline_kernel
def _heaviest(weights: Floats) -> int:
    choice, most = 0, 0.0
    for at in range(len(weights)):
        if weights[at] > most:
            choice, most = at, weights[at]
    return choice


@inner_kernel
def _nearest(costs: Costs, here: int, left: Cities) -> int:
    """The place in `left` of the nearest city, the lowest among equals."""
    choice, shortest = 0, np.inf
    for at in range(len(left)):
        length = distance(costs, here, as_int(left[at]))
        if length <= shortest and (length < shortest or left[at] < left[choice]):
            choice, shortest = at, length
    return choice


@inline_kernel
def _candidate(
    cities: Cities, weights: Floats, places: Cities, step: int, u: float, greed: float, sums: Floats
) -> int:
    """The city that `u` picks among the unvisited of one list, or -1 if none has any weight."""
    greedy, total = u < greed or greed == 1.0, 0.0
    for slot in range(len(cities)):
        weight = weights[slot] * (places[cities[slot]] >= step)
        total += weight
        sums[slot] = weight if greedy else total
    if total == 0.0:
        return -1
    if greedy:
        return as_int(cities[_heaviest(sums)])
    needed, choice = _target(total, u, greed), 0
    for slot in range(len(cities)):
        choice += int(sums[slot] < needed)
    return as_int(cities[choice])


@inline_kernel
def _move_to_any(
    costs: Costs, here: int, weights: Floats, left: Cities, u: float, greed: float, sums: Floats
) -> None:
    """Make the move that `u` picks among all of `left`, and keep the rest in index order."""
    greedy, total = u < greed or greed == 1.0, 0.0
    for at in range(len(left)):
        total += weights[left[at]]
        sums[at] = weights[left[at]] if greedy else total
    if greedy or total == 0.0:
        choice = _heaviest(sums[: len(left)]) if total else _nearest(costs, here, left)
        for at in range(choice, 0, -1):
            left[at - 1], left[at] = left[at], left[at - 1]
        return
    # One pass finds the city and shifts those before it, without a branch.
    needed, chosen, previous = _target(total, u, greed), left[0], left[0]
    for at in range(len(left) - 1):
        city, passed = left[at + 1], sums[at] < needed
        left[at + 1], chosen = (previous if passed else city), (city if passed else chosen)
        previous = city
    left[0] = chosen


@inner_kernel
def _wear(edges: Edges, options: WalkOptions, a: int, b: int) -> None:
    for _ in range(2 if options.symmetric else 1):
        slot = slot_of(edges.cities, edges.listed, a, b)
        if slot >= 0:
            trail = (1.0 - options.wear) * edges.trails[a, slot] + options.wear * options.rest
            strength = (trail / options.unit) ** options.alpha
            edges.trails[a, slot] = trail
            edges.weights[a, slot] = strength * edges.visibility[a, slot]
        a, b = b, a


@inline_kernel
def _set_out(start: int, end: int, draws: Floats, orders: Cities, places: Cities) -> None:
    """The first city, the others in index order, and the `end`, which counts as visited."""
    ants, n = orders.shape
    free = n - (end >= 0)
    for ant in range(ants):
        first = max(start, 0)
        if start < 0:
            for city in range(free):
                first += int((city + 1) / free < draws[ant])
            first += int(0 <= end <= first)
        at = 1
        for city in range(n):
            if city != first and city != end:
                orders[ant, at], places[ant, city] = city, at
                at += 1
        orders[ant, 0], places[ant, first] = first, 0
        if end >= 0:
            orders[ant, free], places[ant, end] = end, 0


@lean_kernel
def _measure(costs: Costs, orders: Cities, round_trip: bool, lengths: Floats) -> None:
    # With the rounding errors added back, a tour has one length wherever it starts.
    for ant in range(len(orders)):
        total, error = 0.0, 0.0
        for at in range(0 if round_trip else 1, orders.shape[1]):
            leg = distance(costs, as_int(orders[ant, at - 1]), as_int(orders[ant, at]))
            rounded = total + leg
            added = rounded - total
            error += (total - (rounded - added)) + (leg - added)
            total = rounded
        lengths[ant] = total + error


@lean_kernel
def _walk(
    costs: Costs,
    edges: Edges,
    options: WalkOptions,
    draws: Floats,
    tours: Tours,
    scratch: Scratch,
    by_tree: TreeSearch | None,
    span: Span,
) -> None:
    """Move all ants in step. With candidate lists, `places` is the inverse of `orders`."""
    (orders, lengths), (places, sums), (first, last) = tours, scratch, span
    ants, n = orders.shape
    if not first:
        _set_out(options.start, options.end, draws, orders, places)
    moves, free = draws[len(draws) - ants * (n - 1) :], n - (options.end >= 0)
    for step in range(max(first, 1), last):
        for ant in range(ants):
            here, u = as_int(orders[ant, step - 1]), moves[ant * (n - 1) + step - 1]
            left, place, weights = orders[ant, step:free], places[ant], edges.weights[here]
            if step < free and not edges.listed:
                _move_to_any(costs, here, weights, left, u, options.greed, sums)
            elif step < free:
                there = _candidate(edges.cities[here], weights, place, step, u, options.greed, sums)
                displaced = left[0]
                if by_tree is not None and there < 0:
                    unvisited = Eligible(place, step, by_tree[1][ant])
                    search(costs, by_tree[0], unvisited, here, as_int(ANYWHERE), left[:1], sums[:1])
                    there = as_int(left[0])
                elif there < 0:
                    there = as_int(left[_nearest(costs, here, left)])
                vacated = place[there]
                orders[ant, vacated], place[displaced] = displaced, vacated
                left[0], place[there] = there, step
            if options.wear > 0.0:
                _wear(edges, options, here, as_int(orders[ant, step]))
    if last == n:
        for ant in range(ants if options.round_trip and options.wear > 0.0 else 0):
            _wear(edges, options, as_int(orders[ant, n - 1]), as_int(orders[ant, 0]))
        _measure(costs, orders, options.round_trip, lengths)


def walker(trails: Trails, ants: int, *, timed: bool = True) -> Walker:
    """A function that gives each ant's tour, with what all of a run's walks share worked out once.

    If `timed`, the ants stop when time is up, and are not measured.
    """
    costs, edges, runner = trails.costs, trails.edges, trails.runner
    n, width = edges.cities.shape
    scratch = np.empty((ants, n), np.uint32), np.empty(width)
    tree = None if costs.formula == EXPLICIT else trails.tree
    pieces = spans(n, ants * max(width, min(n, STEPS_PER_SEARCH)))
    steps = 2 * ants * (width + 5) * pieces[0][1]

    def walk(options: WalkOptions, draws: Floats) -> Tours:
        tours = Tours(np.empty((ants, n), np.uint32), np.empty(ants))
        by_tree = tree and (tree, np.tile(tree.lowest, (ants, 1)))
        for span in pieces:
            if span[0] and timed and runner.seconds_left() <= 0:
                break
            runner.call(steps, _walk, costs, edges, options, draws, tours, scratch, by_tree, span)
        return tours

    return walk


def measure(trails: Trails, options: WalkOptions, orders: Cities) -> Tours:
    lengths = np.empty(len(orders))
    trails.runner.call(5 * orders.size, _measure, trails.costs, orders, options.round_trip, lengths)
    return Tours(orders, lengths)

"""The steps of an iteration (construct, improve, deposit), and the values that they pass on."""

import math
from itertools import repeat
from typing import NamedTuple

import numpy as np

from prngfp._support.arrays import Block, Floats
from prngfp.aco._engine.ants import Walker, WalkOptions, measure
from prngfp.aco._engine.local_search import shorten
from prngfp.aco._engine.metrics import Cities, Costs
from prngfp.aco._engine.moves import SearchSetup
from prngfp.aco._engine.trails import Tours, Trails
from prngfp.aco._rules import Policy, Round, Setting
from prngfp.aco._tour import Iteration, Tour

SHORTEST = 1e-100  # what a rule takes for a length of 0


class RunConstants(NamedTuple):
    """What stays the same from one iteration to the next."""

    costs: Costs
    walk: Walker
    options: WalkOptions
    local_search: SearchSetup | None
    policy: Policy
    setting: Setting
    greedy: Cities  # the nearest-neighbour tour
    integers: Block | None  # tours share these to stay small, as Python shares those up to 256


class State(NamedTuple):
    """What one iteration hands to the next."""

    trails: Trails
    iteration: Iteration
    leader: Cities | None
    best: Tours
    shortest: float  # the length of `best`, which is finite even over missing edges


def construct(fixed: RunConstants, state: State, draws: Floats) -> Tours:
    """Each ant follows the trails, as its uniforms choose."""
    unit = state.trails.weigh(fixed.options.alpha)
    options = fixed.options if unit == 1 else fixed.options._replace(unit=unit)
    tours = fixed.walk(options, draws)
    if state.trails.runner.seconds_left() > 0:
        return tours
    tours.orders[-1] = fixed.greedy  # the walks may be unfinished
    return measure(state.trails, options, tours.orders)


def improve(fixed: RunConstants, state: State, tours: Tours) -> Tours:
    """Local search shortens each tour where it differs from the last leader."""
    if fixed.local_search is None:
        return tours
    orders = shorten(fixed.local_search, tours.orders, state.leader, state.trails.runner)
    return measure(state.trails, fixed.options, orders)


def deposit(fixed: RunConstants, state: State, tours: Tours) -> State:
    """The rule lays new trails, given the ants' tours, their leader and the best so far."""
    orders, lengths = tours.orders, tours.lengths.tolist()
    least = min(lengths)
    ant = lengths.index(least)
    if least < SHORTEST:
        tours = Tours(orders, np.maximum(tours.lengths, SHORTEST))
    leader = _tour(fixed, order := orders[ant], least)
    best_row, best, shortest = state.best, state.iteration.best, state.shortest
    if least < shortest:
        best_row, best, shortest = tours.row(ant), leader, least
    now = Round(tours, ant, best_row, map(_tour, repeat(fixed), orders, lengths), best)
    trails = fixed.policy.update(fixed.setting, state.trails, now)
    mean = math.fsum(lengths) / len(lengths) if max(lengths) < fixed.costs.missing else math.inf
    iteration = Iteration(state.iteration.number + 1, best, leader, mean)
    return State(trails, iteration, order, best_row, shortest)


def _tour(fixed: RunConstants, order: Cities, length: float) -> Tour:
    cities = tuple((order if fixed.integers is None else fixed.integers.take(order)).tolist())
    return Tour(
        cities, length if length < fixed.costs.missing else math.inf, fixed.options.round_trip
    )

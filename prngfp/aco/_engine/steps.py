"""The steps of an iteration (construct, improve, deposit), and the values that they pass on."""

import math
from itertools import repeat
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from prngfp._support.arrays import Block, Floats
from prngfp.aco._engine.ants import Habits, measure, walk
from prngfp.aco._engine.dispatch import Clock
from prngfp.aco._engine.local_search import ground_for, shorten
from prngfp.aco._engine.metrics import Cities, Costs
from prngfp.aco._engine.moves import Ground
from prngfp.aco._engine.trails import Tours, Trails, new_trails
from prngfp.aco._instance import search_costs
from prngfp.aco._rules import Policy, Round, Setting, policy_of
from prngfp.aco._tour import Iteration, Tour

if TYPE_CHECKING:
    from prngfp.aco._colony import Colony

_SHORTEST = 1e-100  # what a rule takes for a length of 0


class Site(NamedTuple):
    """What stays the same from one iteration to the next."""

    costs: Costs
    habits: Habits
    ground: Ground | None  # for local search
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


def construct(site: Site, state: State, draws: Floats) -> Tours:
    """Each ant follows the trails, as its uniforms choose."""
    unit = state.trails.weigh(site.habits.alpha)
    habits = site.habits if unit == 1 else site.habits._replace(unit=unit)
    tours = walk(state.trails, habits, site.setting.ants, draws)
    if state.trails.clock.seconds_left() > 0:
        return tours
    tours.orders[-1] = site.greedy  # the walks may be unfinished
    return measure(state.trails, habits, tours.orders)


def improve(site: Site, state: State, tours: Tours) -> Tours:
    """Local search shortens each tour where it differs from the last leader."""
    if site.ground is None:
        return tours
    orders = shorten(site.ground, tours.orders, state.leader, state.trails.clock)
    return measure(state.trails, site.habits, orders)


def deposit(site: Site, state: State, tours: Tours) -> State:
    """The rule lays new trails, given the ants' tours, their leader and the best so far."""
    orders, lengths = tours.orders, tours.lengths.tolist()
    least = min(lengths)
    ant = lengths.index(least)
    if least < _SHORTEST:
        tours = Tours(orders, np.maximum(tours.lengths, _SHORTEST))
    leader = _tour(site, order := orders[ant], least)
    best_row, best, shortest = state.best, state.iteration.best, state.shortest
    if least < shortest:
        best_row, best, shortest = tours.row(ant), leader, least
    now = Round(tours, ant, best_row, map(_tour, repeat(site), orders, lengths), best)
    trails = site.policy.update(site.setting, state.trails, now)
    mean = math.fsum(lengths) / len(lengths) if max(lengths) < site.costs.missing else math.inf
    iteration = Iteration(state.iteration.number + 1, best, leader, mean)
    return State(trails, iteration, order, best_row, shortest)


def _tour(site: Site, order: Cities, length: float) -> Tour:
    cities = tuple((order if site.integers is None else site.integers.take(order)).tolist())
    return Tour(cities, length if length < site.costs.missing else math.inf, site.habits.round_trip)


def set_up(colony: "Colony", clock: Clock) -> tuple[Site, State]:
    """The site, and the state before the first iteration, when there is no tour yet."""
    n, costs, search = len(colony.instance), search_costs(colony.instance), colony.local_search
    start = -1 if colony.start is None else colony.start
    end = -1 if colony.end is None or n == 1 else colony.end
    habits = Habits(start, end, colony.round_trip, colony.instance.symmetric, colony.alpha)
    manner = True, habits.symmetric, habits.round_trip
    trails = new_trails(costs, n, colony.candidates, colony.beta, manner, clock)
    ground = ground_for(search, trails, n, habits) if search and n > 2 else None
    scout = habits._replace(start=int(end == 0) if start < 0 else start, greed=1.0)
    greedy = walk(trails, scout, 1, np.zeros(n - 1), hurry=False)
    choices, length = colony.candidates or n, max(float(greedy.lengths[0]), _SHORTEST)
    policy, lifetime = policy_of(colony.rule), 1 / max(colony.evaporation, 1e-9)
    setting = Setting(n, colony.ants, choices, colony.evaporation, length, bool(search), lifetime)
    habits = habits._replace(greed=policy.greed, wear=policy.wear, rest=policy.initial(setting))
    integers = np.arange(n).astype(object) if n > 256 else None
    site = Site(costs, habits, ground, policy, setting, greedy.orders[0], integers)
    nothing = Iteration(0, Tour((), math.inf), Tour((), math.inf), math.inf)
    return site, State(trails.reset(habits.rest), nothing, None, greedy, math.inf)

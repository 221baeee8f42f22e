"""Rules: how trails start, and how they change after each iteration.

Starting trails and default settings follow Dorigo and Stützle, "Ant Colony Optimization" (2004).
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from prngfp._support import checks
from prngfp._support.call import Call, FromCall, call
from prngfp._support.display import brief
from prngfp.aco._engine.trails import FAINTEST, Tours, Trails
from prngfp.aco._tour import Tour, check_order

_STRONGEST = 1e200  # of a trail or a deposit in a user's rule


class Setting(NamedTuple):
    """What a rule knows from the start."""

    n: int
    ants: int
    choices: int  # how many cities an ant has to choose among at first
    evaporation: float
    greedy_length: float  # of the nearest-neighbour tour
    local_search: bool
    lifetime: float  # the trail at which a deposit of 1 in every iteration settles


class Round(NamedTuple):
    """What a rule learns from an iteration. Lengths are finite and positive, fit to divide by."""

    ants: Tours
    leading: int  # the first ant with the shortest tour
    best: Tours  # one row: the best so far
    tours: Iterable[Tour]  # `ants` and `best` as users see them
    best_tour: Tour

    @property
    def leader(self) -> Tours:
        return self.ants.row(self.leading)


class Policy(NamedTuple):
    """The level at which trails start, the next trails from the last, and what suits the two."""

    initial: Callable[[Setting], float]
    update: Callable[[Setting, Trails, Round], Trails]
    beta: float = 5.0
    evaporation: float = 0.5
    evaporation_with_search: float | None = None
    greed: float = 0.0
    wear: float = 0.0


@dataclass(frozen=True, repr=False)
class Rule(FromCall):
    """How a colony lays its trails: `ant_system()`, `max_min()` and the like, or your own `rule`.

    Rules are immutable values that compare, hash and pickle.
    """

    _call: Call
    _policy: Policy = field(compare=False)


def policy_of(rule: Rule) -> Policy:
    return rule._policy


def ant_system() -> Rule:
    """Ant System (Dorigo, Maniezzo and Colorni 1996): every ant adds 1/length along its tour.

    >>> ant_system()
    ant_system()

    See also: `elitist`, `rank_based`, `max_min`, `colony_system`.
    """

    def update(setting: Setting, trails: Trails, now: Round) -> Trails:
        return trails.evaporate(setting.evaporation).deposit(now.ants)

    return Rule(call(ant_system), Policy(lambda s: s.ants / s.greedy_length, update))


def elitist(weight: float | None = None) -> Rule:
    """Elitist Ant System (Dorigo 1992): the best tour so far also adds `weight`/length.

    The weight is by default the number of cities.

    >>> elitist(weight=5)
    elitist(weight=5.0)
    """
    weight = None if weight is None else checks.real("weight", weight, 0, 10**9)

    def elite(setting: Setting) -> float:
        return setting.n if weight is None else weight

    def update(setting: Setting, trails: Trails, now: Round) -> Trails:
        laid = trails.evaporate(setting.evaporation).deposit(now.ants)
        return laid.deposit(now.best, elite(setting))

    policy = Policy(lambda s: (elite(s) + s.ants) * s.lifetime / s.greedy_length, update)
    return Rule(call(elitist, weight=weight), policy)


def rank_based(ranks: int = 6) -> Rule:
    """Rank-based Ant System (Bullnheimer, Hartl and Strauss 1999).

    The best tour so far adds `ranks`/length, and the iteration's r-th best adds
    (`ranks` - r)/length, while that is positive.

    >>> rank_based()
    rank_based(ranks=6)
    """
    ranks = checks.integer("ranks", ranks, 2, 10**6)

    def update(setting: Setting, trails: Trails, now: Round) -> Trails:
        top = now.ants.rows(np.argsort(now.ants.lengths, kind="stable")[: ranks - 1])
        weights = ranks - 1 - np.arange(len(top.orders))
        return trails.evaporate(setting.evaporation).deposit(top, weights).deposit(now.best, ranks)

    total = ranks * (ranks - 1) / 2
    policy = Policy(lambda s: total * s.lifetime / s.greedy_length, update, evaporation=0.1)
    return Rule(call(rank_based, ranks=ranks), policy)


def _veteran_deposits(age: int, local_search: bool) -> bool:
    """Whether the best tour since the last restart deposits, rather than the iteration's."""
    if not local_search:
        return age % 25 == 0
    return age > 25 and age % (5 if age <= 75 else 3 if age <= 125 else 2 if age <= 250 else 1) == 0


def max_min(p_best: float = 0.05, restart: int | None = 250) -> Rule:
    """MAX-MIN Ant System (Stützle and Hoos 2000): one tour deposits, and trails have bounds.

    The lower bound is set so that a converged ant builds the best tour with probability about
    `p_best`. Trails start afresh after `restart` iterations without progress; None means never.

    >>> max_min()
    max_min(p_best=0.05, restart=250)
    """
    p_best = checks.level("p_best", p_best)
    restart = None if restart is None else checks.integer("restart", restart, 1)

    def update(setting: Setting, trails: Trails, now: Round) -> Trails:
        leader = now.leader
        age, stale, veteran = trails.memory or (1, 0, leader)
        if leader.lengths[0] < veteran.lengths[0]:
            veteran, stale = leader, 0
        ceiling = setting.lifetime / float(now.best.lengths[0])
        if stale == restart:
            return trails.reset(ceiling)
        per_move = p_best ** (1 / setting.n)
        floor = min((1 - per_move) / (max(setting.choices / 2 - 1, 1) * per_move), 1.0)
        tour = veteran if _veteran_deposits(age, setting.local_search) else leader
        laid = trails.evaporate(setting.evaporation).deposit(tour).bound(floor * ceiling, ceiling)
        return laid.remember((age + 1, stale + 1, veteran))

    policy = Policy(lambda s: s.lifetime / s.greedy_length, update, 2.0, 0.02, 0.2)
    return Rule(call(max_min, p_best=p_best, restart=restart), policy)


def colony_system(q0: float = 0.9, local_evaporation: float = 0.1) -> Rule:
    """Ant Colony System (Dorigo and Gambardella 1997).

    An ant takes the heaviest edge with probability `q0`, and wears each trail that it uses
    towards its starting level. Only the edges of the best tour so far evaporate and gain.

    >>> colony_system(q0=0.95)
    colony_system(q0=0.95, local_evaporation=0.1)
    """
    q0 = checks.real("q0", q0, 0, 1)
    wear = checks.real("local_evaporation", local_evaporation, 0, 1)

    def update(setting: Setting, trails: Trails, now: Round) -> Trails:
        return trails.deposit(now.best, setting.evaporation, keep=1 - setting.evaporation)

    policy = Policy(lambda s: 1 / (s.n * s.greedy_length), update, 2.0, 0.1, greed=q0, wear=wear)
    return Rule(call(colony_system, q0=q0, local_evaporation=wear), policy)


def reverse_trail() -> Rule:
    """The Djibouti study's own rule, which is not Ant System.

    Trails start at 1. The iteration's first best tour adds 1/length to the trail from b to a for
    each of its moves from a to b, except the move that closes the tour.

    >>> reverse_trail()
    reverse_trail()
    """
    backward = False, True, False  # on the reverse of each move, but not the one that closes a tour

    def update(setting: Setting, trails: Trails, now: Round) -> Trails:
        return trails.evaporate(setting.evaporation).deposit(now.leader, which=backward)

    return Rule(call(reverse_trail), Policy(lambda _: 1.0, update))


Deposits = Callable[[Sequence[Tour], Tour], Iterable[tuple[Tour, float]]]
Bounds = Callable[[Tour], tuple[float, float]]


def _pair(source: str, value: Any) -> tuple[Any, Any]:
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise TypeError(f"{source}, got {brief(value)}")
    return value[0], value[1]


def rule(deposits: Deposits, *, initial: float | None = None, bounds: Bounds | None = None) -> Rule:
    """A rule from your own pure `deposits(tours, best)`, which returns (tour, amount) pairs.

    `tours` are the iteration's, shortest first, and `best` is the best so far. All trails
    evaporate, each amount is added along its tour, and `bounds(best)`, if given, returns the
    (low, high) that trails are held to. Trails start at `initial`, by default as in Ant System.

    >>> def top_two(tours, best):
    ...     return [(tour, 1 / tour.length) for tour in tours[:2]]
    >>> rule(top_two)
    rule(deposits=top_two)
    """
    deposits = checks.function("deposits", deposits)
    initial = None if initial is None else checks.real("initial", initial, FAINTEST, _STRONGEST)
    bounds = None if bounds is None else checks.function("bounds", bounds)

    def update(setting: Setting, trails: Trails, now: Round) -> Trails:
        tours, best = list(now.tours), now.best_tour
        known = set(map(id, [*tours, best]))
        pairs = deposits(sorted(tours, key=lambda tour: tour.length), best)
        wanted = "deposits must return (tour, amount) pairs"
        if not isinstance(pairs, Iterable):
            raise TypeError(f"{wanted}, got {brief(pairs)}")
        trails = trails.evaporate(setting.evaporation)
        for tour, amount in (_pair(wanted, pair) for pair in pairs):
            order = tour.order if id(tour) in known else check_order(tour, setting.n)
            amount = checks.real("each amount that deposits returns", amount, 0, _STRONGEST)
            trails = trails.deposit(Tours(np.array([order], np.uint32), np.ones(1)), amount)
        if bounds is None:
            return trails
        low, high = _pair("bounds must return (low, high)", bounds(best))
        low = checks.real("the low bound", low, 0, _STRONGEST)
        high = checks.real("the high bound", high, low, infinite=True)
        return trails.bound(low, max(high, FAINTEST))

    policy = Policy(lambda s: initial or s.ants / s.greedy_length, update)
    return Rule(call(rule, deposits=deposits, initial=initial, bounds=bounds), policy)

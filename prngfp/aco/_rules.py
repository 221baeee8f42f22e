"""Rules: how trails start, and how they change after each iteration.

Starting trails and default settings follow Dorigo and Stützle, "Ant Colony Optimization" (2004).
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.display import brief, call_text
from prngfp.aco._neighbours import Cities
from prngfp.aco._tour import Tour, checked_order
from prngfp.aco._trails import FAINTEST, Trails

_STRONGEST = 1e200  # of a trail or a deposit in a user's rule


class Setting(NamedTuple):
    """What a rule knows from the start."""

    n: int
    ants: int
    choices: int  # how many cities an ant has to choose among at first
    evaporation: float
    greedy_length: float  # of the nearest-neighbour tour
    local_search: bool

    @property
    def lifetime(self) -> float:
        """The trail at which a deposit of 1 in every iteration settles."""
        return 1 / max(self.evaporation, 1e-9)


class Round(NamedTuple):
    """What a rule learns from an iteration. Lengths are finite and positive, fit to divide by."""

    orders: Cities
    lengths: Floats
    leader: slice  # the row of the first shortest tour
    best_order: Cities  # one row: the best so far
    best_length: Floats
    tours: Callable[[Cities], tuple[list[Tour], Tour]]  # orders, and the best so far, as values


class Policy(NamedTuple):
    """A rule at work in one run."""

    initial: float
    update: Callable[[Round], None]
    greed: float = 0.0
    wear: float = 0.0


@dataclass(frozen=True, repr=False)
class Rule:
    """How a colony lays its trails: `ant_system()`, `max_min()` and the like, or your own `rule`.

    Rules are immutable values that compare, hash and pickle.
    """

    _name: str
    _begin: Callable[..., Policy]
    _arguments: tuple[tuple[str, Any], ...] = ()
    _beta: float = 5.0
    _evaporation: float = 0.5
    _evaporation_with_search: float | None = None

    def _policy(self, trails: Trails, setting: Setting) -> Policy:
        return self._begin(trails, setting, **dict(self._arguments))

    def __repr__(self) -> str:
        given = {k: v for k, v in self._arguments if v is not None or k == "restart"}
        return call_text(self._name, **given)


def _ant_system(trails: Trails, setting: Setting) -> Policy:
    def update(now: Round) -> None:
        trails.evaporate(setting.evaporation)
        trails.deposit(now.orders, 1 / now.lengths)

    return Policy(setting.ants / setting.greedy_length, update)


def ant_system() -> Rule:
    """Ant System (Dorigo, Maniezzo and Colorni 1996): every ant adds 1/length along its tour.

    >>> ant_system()
    ant_system()

    See also: `elitist`, `rank_based`, `max_min`, `colony_system`.
    """
    return Rule("ant_system", _ant_system)


def _elitist(trails: Trails, setting: Setting, weight: float | None) -> Policy:
    elite = setting.n if weight is None else weight
    common = _ant_system(trails, setting)

    def update(now: Round) -> None:
        common.update(now)
        trails.deposit(now.best_order, elite / now.best_length)

    return Policy((elite + setting.ants) * setting.lifetime / setting.greedy_length, update)


def elitist(weight: float | None = None) -> Rule:
    """Elitist Ant System (Dorigo 1992): the best tour so far also adds `weight`/length.

    The weight is by default the number of cities.

    >>> elitist(weight=5)
    elitist(weight=5.0)
    """
    checked = None if weight is None else checks.real("weight", weight, 0, 10**9)
    return Rule("elitist", _elitist, (("weight", checked),))


def _rank_based(trails: Trails, setting: Setting, ranks: int) -> Policy:
    def update(now: Round) -> None:
        ranked = np.argsort(now.lengths, kind="stable")[: ranks - 1]
        weights = ranks - 1 - np.arange(len(ranked))
        trails.evaporate(setting.evaporation)
        trails.deposit(now.orders[ranked], weights / now.lengths[ranked])
        trails.deposit(now.best_order, ranks / now.best_length)

    return Policy(ranks * (ranks - 1) / 2 * setting.lifetime / setting.greedy_length, update)


def rank_based(ranks: int = 6) -> Rule:
    """Rank-based Ant System (Bullnheimer, Hartl and Strauss 1999).

    The best tour so far adds `ranks`/length, and the iteration's r-th best adds
    (`ranks` - r)/length, while that is positive.

    >>> rank_based()
    rank_based(ranks=6)
    """
    arguments = (("ranks", checks.integer("ranks", ranks, 2, 10**6)),)
    return Rule("rank_based", _rank_based, arguments, _evaporation=0.1)


def _veteran_deposits(age: int, local_search: bool) -> bool:
    """Whether the best tour since the last restart deposits, rather than the iteration's."""
    if not local_search:
        return age % 25 == 0
    return age > 25 and age % (5 if age <= 75 else 3 if age <= 125 else 2 if age <= 250 else 1) == 0


def _max_min(trails: Trails, setting: Setting, p_best: float, restart: int | None) -> Policy:
    per_move = p_best ** (1 / setting.n)
    floor = min((1 - per_move) / (max(setting.choices / 2 - 1, 1) * per_move), 1.0)
    age = stale = 0
    veteran, record = np.empty((0, 0), np.uint32), np.array([math.inf])

    def update(now: Round) -> None:
        nonlocal age, stale, veteran, record
        order, length = now.orders[now.leader], now.lengths[now.leader]
        age, stale = age + 1, stale + 1
        if length[0] < record[0]:
            veteran, record, stale = order, length, 0
        if _veteran_deposits(age, setting.local_search):
            order, length = veteran, record
        ceiling = setting.lifetime / float(now.best_length[0])
        if stale == restart:
            trails.reset(ceiling)
            age, record = 0, np.array([math.inf])
        else:
            trails.evaporate(setting.evaporation)
            trails.deposit(order, 1 / length)
            trails.bound(floor * ceiling, ceiling)

    return Policy(setting.lifetime / setting.greedy_length, update)


def max_min(p_best: float = 0.05, restart: int | None = 250) -> Rule:
    """MAX-MIN Ant System (Stützle and Hoos 2000): one tour deposits, and trails have bounds.

    The lower bound is set so that a converged ant builds the best tour with probability about
    `p_best`. Trails start afresh after `restart` iterations without progress; None means never.

    >>> max_min()
    max_min(p_best=0.05, restart=250)
    """
    arguments = (
        ("p_best", checks.level("p_best", p_best)),
        ("restart", None if restart is None else checks.integer("restart", restart, 1)),
    )
    return Rule("max_min", _max_min, arguments, 2.0, 0.02, 0.2)


def _colony_system(trails: Trails, setting: Setting, q0: float, local_evaporation: float) -> Policy:
    def update(now: Round) -> None:
        rate = setting.evaporation
        trails.deposit(now.best_order, rate / now.best_length, keep=1 - rate)

    return Policy(1 / (setting.n * setting.greedy_length), update, q0, local_evaporation)


def colony_system(q0: float = 0.9, local_evaporation: float = 0.1) -> Rule:
    """Ant Colony System (Dorigo and Gambardella 1997).

    An ant takes the heaviest edge with probability `q0`, and wears each trail that it uses
    towards its starting level. Only the edges of the best tour so far evaporate and gain.

    >>> colony_system(q0=0.95)
    colony_system(q0=0.95, local_evaporation=0.1)
    """
    arguments = (
        ("q0", checks.real("q0", q0, 0, 1)),
        ("local_evaporation", checks.real("local_evaporation", local_evaporation, 0, 1)),
    )
    return Rule("colony_system", _colony_system, arguments, 2.0, 0.1)


def _reverse_trail(trails: Trails, setting: Setting) -> Policy:
    def update(now: Round) -> None:
        trails.evaporate(setting.evaporation)
        trails.deposit_backward(now.orders[now.leader], 1 / now.lengths[now.leader])

    return Policy(1.0, update)


def reverse_trail() -> Rule:
    """The Djibouti study's own rule, which is not Ant System.

    Trails start at 1. The iteration's first best tour adds 1/length to the trail from b to a for
    each of its moves from a to b, except the move that closes the tour.

    >>> reverse_trail()
    reverse_trail()
    """
    return Rule("reverse_trail", _reverse_trail)


Deposits = Callable[[Sequence[Tour], Tour], Iterable[tuple[Tour, float]]]
Bounds = Callable[[Tour], tuple[float, float]]


def _pair(source: str, value: Any) -> tuple[Any, Any]:
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise TypeError(f"{source}, got {brief(value)}")
    return value[0], value[1]


def _custom(
    trails: Trails,
    setting: Setting,
    deposits: Deposits,
    initial: float | None,
    bounds: Bounds | None,
) -> Policy:
    def update(now: Round) -> None:
        tours, best = now.tours(now.orders)
        known = set(map(id, [*tours, best]))
        pairs = deposits(sorted(tours, key=lambda tour: tour.length), best)
        wanted = "deposits must return (tour, amount) pairs"
        if not isinstance(pairs, Iterable):
            raise TypeError(f"{wanted}, got {brief(pairs)}")
        trails.evaporate(setting.evaporation)
        for tour, amount in (_pair(wanted, pair) for pair in pairs):
            order = tour.order if id(tour) in known else checked_order(tour, setting.n)
            amount = checks.real("each amount that deposits returns", amount, 0, _STRONGEST)
            trails.deposit(np.array([order], np.uint32), np.array([amount]))
        if bounds is not None:
            low, high = _pair("bounds must return (low, high)", bounds(best))
            low = checks.real("the low bound", low, 0, _STRONGEST)
            high = checks.real("the high bound", high, low, infinite=True)
            trails.bound(low, max(high, FAINTEST))

    return Policy(setting.ants / setting.greedy_length if initial is None else initial, update)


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
    arguments = (
        ("deposits", checks.function("deposits", deposits)),
        ("initial", None if initial is None else checks.real("initial", initial, FAINTEST, 1e200)),
        ("bounds", None if bounds is None else checks.function("bounds", bounds)),
    )
    return Rule("rule", _custom, arguments)

"""One run of a colony: build tours, improve them, lay trails, report, and again."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from prngfp._core.blocks import Bulk
from prngfp._support.arrays import Floats, units
from prngfp.aco._ants import Ants, Habits
from prngfp.aco._instance import Instance
from prngfp.aco._local_search import LocalSearch
from prngfp.aco._metrics import EXPLICIT, Costs, frozen
from prngfp.aco._neighbours import Cities
from prngfp.aco._rules import Round, Rule, Setting
from prngfp.aco._runner import Runner
from prngfp.aco._tour import Iteration, Tour
from prngfp.aco._trails import Trails

_TABULATED_CITIES = 1500  # up to here, looking a distance up beats working it out
_SHORTEST = 1e-100  # what a rule takes for a length of 0


@dataclass(frozen=True, repr=False)
class Options:
    """A colony's options, checked and with every default filled in."""

    instance: Instance
    ants: int
    alpha: float
    beta: float
    evaporation: float
    rule: Rule
    local_search: str | None
    round_trip: bool
    start: int | None
    candidates: int | None


def uniforms_per_iteration(options: Options) -> int:
    """Exactly how many uniforms each iteration reads."""
    return options.ants * (len(options.instance) - (options.start is not None))


def _costs(instance: Instance) -> Costs:
    """Missing edges get a finite cost, so that tours with fewer of them count as better."""
    costs = instance._costs
    if costs.formula != EXPLICIT:
        small = len(instance) <= _TABULATED_CITIES
        return costs._replace(formula=EXPLICIT, matrix=instance.matrix()) if small else costs
    present = np.isfinite(costs.matrix)
    if present.all():
        return costs
    missing = 2 * len(instance) * (float(costs.matrix[present].max()) or 1.0)
    return costs._replace(matrix=frozen(np.minimum(costs.matrix, missing)), missing=missing)


class _Run:
    def __init__(self, options: Options, run: Runner) -> None:
        instance, n, round_trip = options.instance, len(options.instance), options.round_trip
        self._options, self._run, self._costs = options, run, _costs(instance)
        # Tours share their int objects, to stay small. Python itself shares those up to 256.
        self._integers = np.arange(n).astype(object) if n > 256 else None
        manner = True, instance.symmetric, round_trip
        self._trails = Trails(self._costs, n, options.candidates, options.beta, manner, run)
        self._search = None
        if options.local_search is not None and n > 2:
            self._search = LocalSearch(
                options.local_search,
                self._costs,
                n,
                symmetric=instance.symmetric,
                round_trip=round_trip,
                start=options.start,
                run=run,
            )
        edges = self._trails.edges
        greedy = Habits(options.start or 0, round_trip, instance.symmetric, greed=1.0)
        scout = Ants(1, self._costs, edges, run)
        self._greedy, (greedy_length,) = scout.walk(greedy, np.zeros(n - 1), hurry=False)
        setting = Setting(
            n,
            options.ants,
            options.candidates or n,
            options.evaporation,
            max(float(greedy_length), _SHORTEST),
            options.local_search is not None,
        )
        self._policy = policy = options.rule._policy(self._trails, setting)
        self._trails.reset(policy.initial)
        self._ants = Ants(options.ants, self._costs, edges, run)
        self._habits = greedy._replace(
            start=-1 if options.start is None else options.start,
            greed=policy.greed,
            wear=policy.wear,
            rest=policy.initial,
            alpha=options.alpha,
        )
        self._best, self._shortest = Tour((), math.inf), math.inf
        self._best_rows = self._greedy, np.array([math.inf])

    def _tour(self, order: Cities, length: float) -> Tour:
        cities = tuple((order if self._integers is None else self._integers.take(order)).tolist())
        reported = length if length < self._costs.missing else math.inf
        return Tour(cities, reported, self._options.round_trip)

    def _tours(self, orders: Cities) -> tuple[list[Tour], Tour]:
        lengths = np.empty(len(orders))
        self._ants.measure(orders, self._options.round_trip, lengths)
        return list(map(self._tour, orders, lengths.tolist())), self._best

    def _built(self, draws: Floats) -> tuple[Cities, Floats]:
        unit = self._trails.weigh(self._options.alpha)
        habits = self._habits if unit == 1 else self._habits._replace(unit=unit)
        orders, lengths = self._ants.walk(habits, draws)
        if self._run.seconds_left() <= 0:  # the walks may be unfinished
            orders[-1] = self._greedy[0]
        elif self._search is None:
            return orders, lengths
        else:
            for order in orders:
                if self._run.seconds_left() > 0:
                    self._search.shorten(order)
        self._ants.measure(orders, habits.round_trip, lengths)
        return orders, lengths

    def iteration(self, number: int, draws: Floats) -> Iteration:
        orders, lengths = self._built(draws)
        measured = lengths.tolist()
        shortest = min(measured)
        ant = measured.index(shortest)
        leader, row = self._tour(orders[ant], shortest), slice(ant, ant + 1)
        if shortest < _SHORTEST:
            lengths = np.maximum(lengths, _SHORTEST)
        if shortest < self._shortest:
            self._best, self._shortest = leader, shortest
            self._best_rows = orders[row], lengths[row]
        if self._search is not None:
            self._search.settle(orders[ant])
        self._policy.update(Round(orders, lengths, row, *self._best_rows, self._tours))
        complete = max(measured) < self._costs.missing
        mean = math.fsum(measured) / len(measured) if complete else math.inf
        return Iteration(number, self._best, leader, mean)


def iterations_of(options: Options, bulk: Bulk, run: Runner) -> Iterator[Iteration]:
    """Iterations for as long as `bulk` has the uniforms for a whole one."""
    each, state = uniforms_per_iteration(options), _Run(options, run)
    for done in count():
        block = bulk.read(each)
        # The copy is writable and contiguous, so one compiled kernel serves every input.
        draws = (block if bulk.unit else units(block, "colony", done * each)).copy()
        if len(draws) < each:
            return
        yield state.iteration(done + 1, draws)

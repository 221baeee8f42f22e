"""The colony: a scan of construct, improve and deposit over batches of uniforms."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from itertools import accumulate, count, islice
from operator import attrgetter
from typing import Literal

import numpy as np

from prngfp._core.blocks import Bulk, unpack, with_label
from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Floats, units
from prngfp._support.call import call
from prngfp._support.display import brief
from prngfp.aco._engine.ants import WalkOptions, walker
from prngfp.aco._engine.dispatch import KernelRunner
from prngfp.aco._engine.local_search import LOCAL_SEARCHES, search_setup
from prngfp.aco._engine.metrics import EXPLICIT
from prngfp.aco._engine.steps import SHORTEST, RunConstants, State, construct, deposit, improve
from prngfp.aco._engine.trails import new_trails
from prngfp.aco._engine.tree import build_tree
from prngfp.aco._instance import MAX_MATRIX_CITIES, Instance, check_instance, search_costs
from prngfp.aco._rules import Rule, Setting, ant_system, policy_of
from prngfp.aco._tour import Iteration, Tour

MAX_CELLS = MAX_MATRIX_CITIES**2  # of ants x cities, and of candidates x cities
_UNLISTED_CITIES = 500


def scan(stage: "Colony", uniforms: Bulk, runner: KernelRunner) -> Iterator[Iteration]:
    """Iterations for as long as there are the uniforms for a whole one."""
    fixed, start = set_up(stage, runner)

    def advance(state: State, draws: Floats) -> State:
        return deposit(fixed, state, improve(fixed, state, construct(fixed, state, draws)))

    states = accumulate(_batches(batch_size(stage), uniforms), advance, initial=start)
    # A generator ends at an error or Ctrl-C, so nobody meets trails that are half laid.
    yield from map(attrgetter("iteration"), islice(states, 1, None))


def batch_size(stage: "Colony") -> int:
    """Exactly how many uniforms each iteration reads."""
    return stage.ants * (len(stage.instance) - (stage.start is not None))


def _batches(size: int, uniforms: Bulk) -> Iterator[Floats]:
    for at in count(0, size):
        block = uniforms.read(size)
        batch = block if uniforms.unit else units(block, "colony", at)
        if len(batch) < size:
            return
        # Writable and contiguous, so that one compiled kernel serves every input.
        yield batch if batch.flags.carray else batch.copy()


@dataclass(frozen=True, repr=False)
class Colony:
    """The stage that `colony` returns. Each call starts afresh, and its options are attributes."""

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
    end: int | None = None

    def __call__(self, uniforms: Iterable[float]) -> Iterator[Iteration]:
        _, bulk = unpack(uniforms, "colony")
        each = batch_size(self)

        def size() -> float | None:
            left = bulk.size() if each else np.inf
            return left if left is None or left == np.inf else left // each

        label = f"{bulk.label} | colony({self.instance!r})"
        return with_label(scan(self, bulk, KernelRunner(len(self.instance))), label, size)

    def __repr__(self) -> str:
        options = {field.name: getattr(self, field.name) for field in fields(self)}
        return repr(call(colony, options.pop("instance"), **options))


def set_up(stage: Colony, runner: KernelRunner) -> tuple[RunConstants, State]:
    """The constants, and the state before the first iteration, when there is no tour yet."""
    n, costs, search = len(stage.instance), search_costs(stage.instance), stage.local_search
    start = -1 if stage.start is None else stage.start
    end = -1 if stage.end is None or n == 1 else stage.end
    options = WalkOptions(start, end, stage.round_trip, stage.instance.symmetric, stage.alpha)
    which = True, options.symmetric, options.round_trip
    seeks_neighbours = search or stage.candidates or costs.formula != EXPLICIT
    tree = build_tree(costs) if len(costs.points) and seeks_neighbours else None
    trails = new_trails(costs, tree, n, stage.candidates, stage.beta, which, runner)
    setup = search_setup(search, trails, n, options) if search and n > 2 else None
    greedy_options = options._replace(start=int(end == 0) if start < 0 else start, greed=1.0)
    greedy = walker(trails, 1, timed=False)(greedy_options, np.zeros(n - 1))
    choices, length = stage.candidates or n, max(float(greedy.lengths[0]), SHORTEST)
    policy, lifetime = policy_of(stage.rule), 1 / max(stage.evaporation, 1e-9)
    setting = Setting(n, stage.ants, choices, stage.evaporation, length, bool(search), lifetime)
    options = options._replace(greed=policy.greed, wear=policy.wear, rest=policy.initial(setting))
    integers = np.arange(n).astype(object) if n > 256 else None
    walk = walker(trails, stage.ants)
    fixed = RunConstants(costs, walk, options, setup, policy, setting, greedy.orders[0], integers)
    nothing = Iteration(0, Tour((), np.inf), Tour((), np.inf), np.inf)
    return fixed, State(trails.reset(options.rest), nothing, None, greedy, np.inf)


def _candidates(candidates: object, n: int, local_search: str | None) -> int | None:
    if isinstance(candidates, str):
        if candidates != "auto":
            raise ValueError(
                f"candidates must be an integer, None or 'auto', got {brief(candidates)}"
            )
        candidates = 8 if local_search else None if n <= _UNLISTED_CITIES else 20
    k = n if candidates is None else min(checks.integer("candidates", candidates, 1), n)
    if k * n > MAX_CELLS:
        raise ValueError(
            f"candidates must be at most {MAX_CELLS // n:,} for {n:,} cities, got {candidates}"
        )
    return None if k >= n - 1 else k


def _check_end(stage: Colony) -> None:
    if stage.end is None:
        return
    if stage.end == stage.start and (stage.round_trip or len(stage.instance) > 1):
        raise ValueError(
            f"end must differ from start, got {stage.end} for both: to come back to the start, "
            "leave out end and round_trip"
        )
    if stage.round_trip:
        raise ValueError(f"end={stage.end} is the last city of an open path: add round_trip=False")


def _refuse_dead_ends(instance: Instance, round_trip: bool) -> None:
    """Catch the plainest reasons why missing edges leave no tour."""
    if instance.metric != "EXPLICIT" or len(instance) == 1:
        return
    edges = np.isfinite(instance.matrix()) & ~np.eye(len(instance), dtype=bool)
    for lack, counts, needed, path_ends in [
        ("no edge out", edges.sum(axis=1), 1, 1),
        ("no edge in", edges.sum(axis=0), 1, 1),
        ("fewer than two neighbours", (edges | edges.T).sum(axis=1), min(len(edges) - 1, 2), 2),
    ]:
        stuck = np.flatnonzero(counts < needed).tolist()
        if len(stuck) > (0 if round_trip else path_ends):
            raise ValueError(
                f"no tour was found, and none exists: the cities {brief(stuck)} have {lack}"
            )


@settings_first("uniforms")
def colony(
    instance: Instance,
    ants: int = 10,
    alpha: float = 1.0,
    beta: float | None = None,
    evaporation: float | None = None,
    rule: Rule | None = None,
    local_search: str | None = None,
    round_trip: bool = True,
    start: int | None = None,
    *,
    candidates: int | Literal["auto"] | None = "auto",
    end: int | None = None,
) -> Colony:
    """An ant colony: a stage from uniforms, its only source of chance, to iterations.

    An ant picks each next city with weight `trail**alpha * (1/distance)**beta`. The `rule`, by
    default `ant_system()`, lays the trails and gives `beta` and `evaporation` their defaults.
    `local_search` is None, "2-opt", "or-opt", "3-opt" or "lin-kernighan". `candidates` is how
    many near cities an ant looks at first; None means all. With `round_trip=False` a tour is
    an open path, whose last city `end` may fix.

    An iteration reads one uniform per ant for its first city, unless `start` fixes that, and
    then, ant by ant, one for each of its n - 1 moves.

    >>> import prngfp as pf
    >>> square = pf.aco.from_coordinates([(0, 0), (1, 1), (0, 1), (1, 0)])
    >>> next(colony(square, ants=3)(pf.uniforms(pf.pcg64(1)))).best.length
    4.0

    See also: `solve`, which runs a stronger colony to the end.
    """
    n = len(check_instance(instance))
    rule = ant_system() if rule is None else rule
    if not isinstance(rule, Rule):
        raise TypeError(
            f"rule must be a rule, such as aco.max_min() or aco.rule(deposits), got {brief(rule)}"
        )
    checks.one_of("local_search", local_search, [None, *LOCAL_SEARCHES])
    policy = policy_of(rule)
    if evaporation is None:
        evaporation = (local_search and policy.evaporation_with_search) or policy.evaporation
    stage = Colony(
        instance,
        checks.integer("ants", ants, 1, MAX_CELLS // n),
        checks.real("alpha", alpha, 0),
        policy.beta if beta is None else checks.real("beta", beta, 0),
        checks.real("evaporation", evaporation, 0, 1),
        rule,
        local_search,
        checks.flag("round_trip", round_trip),
        None if start is None else checks.integer("start", start, 0, n - 1),
        _candidates(candidates, n, local_search),
        None if end is None else checks.integer("end", end, 0, n - 1),
    )
    _check_end(stage)
    _refuse_dead_ends(instance, stage.round_trip)
    return stage

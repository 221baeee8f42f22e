"""Local search: which moves each kind tries, and from which cities."""

from itertools import takewhile

import numpy as np

from prngfp.aco._engine.ants import WalkOptions
from prngfp.aco._engine.dispatch import STEPS_PER_CALL, KernelRunner
from prngfp.aco._engine.metrics import Cities
from prngfp.aco._engine.moves import SearchSetup, Workspace, try_chains
from prngfp.aco._engine.neighbours import lengths_to, nearest_around
from prngfp.aco._engine.trails import Trails

_ANY = 2**32  # longer than any tour
_OR_SEGMENT = 3
_PER_QUADRANT = 2

# name: (neighbours per city, the longest piece that a 3-opt move may shift, links per chain)
LOCAL_SEARCHES = {
    "2-opt": (16, 0, 1),
    "or-opt": (16, _OR_SEGMENT, 1),
    "3-opt": (12, _ANY, 1),
    "lin-kernighan": (8, _ANY, 6),
}


def search_setup(kind: str, trails: Trails, n: int, options: WalkOptions) -> SearchSetup:
    costs, tree, runner = trails.costs, trails.tree, trails.runner
    k, segment, depth = LOCAL_SEARCHES[kind]
    if not options.symmetric:  # no reversal keeps its cost, so 2-opt would have no move at all
        k, segment = 2 * k, max(segment, _OR_SEGMENT)
    neighbours = nearest_around(costs, tree, _PER_QUADRANT, min(k, n - 1), runner)
    lengths = lengths_to(costs, neighbours)
    if not options.round_trip:  # the gap is everyone's nearest neighbour, and has none of its own
        neighbours = np.pad(neighbours, [(0, 1), (1, 0)], constant_values=n)
        lengths = np.pad(lengths, [(0, 1), (1, 0)])
        lengths[n] = np.inf
    gap = -1 if options.round_trip else n
    ends = options.start, options.end
    return SearchSetup(costs, neighbours, lengths, gap, *ends, options.symmetric, segment, depth)


def _load(work: Workspace, order: Cities) -> tuple[Cities, Cities]:
    """`order` as a ring, through the gap if there is one, and the city after each."""
    ring = work.order
    ring[: len(order)], ring[len(order) :] = order, len(order)
    return ring, np.concatenate([ring[1:], ring[:1]])


def _wake(setup: SearchSetup, work: Workspace, settled: Cities, order: Cities) -> int:
    """Queue the cities with an edge that the `settled` tour lacks, and count them."""
    ring, following = _load(work, order)
    work.places[ring] = np.arange(len(ring), dtype=np.uint32)
    fresh = settled[ring] != following
    if setup.symmetric:
        fresh &= settled[following] != ring
    awake = ring[fresh | np.concatenate([fresh[-1:], fresh[:-1]])]
    work.queue[: len(awake)] = awake
    work.queued[awake] = True  # no others are: the last search ended with an empty queue
    return len(awake)


def _unload(setup: SearchSetup, work: Workspace, first: int) -> Cities:
    """The ring as an order again: from `first`, or if it is an open path, from beside the gap."""
    at = int(work.places[first if setup.gap < 0 else setup.gap])
    ring = np.concatenate([work.order[at:], work.order[:at]])
    if setup.gap < 0:
        return ring
    return ring[:0:-1] if ring[-1] == setup.start or ring[1] == setup.end else ring[1:]


def shorten(
    setup: SearchSetup, orders: Cities, leader: Cities | None, runner: KernelRunner
) -> Cities:
    """Improve `orders` in place, until no awake city has a move or time runs out.

    It looks only at cities with an edge that `leader`, which is improved already, lacks.
    """
    size, depth = len(setup.neighbours), setup.depth
    links, flips = np.empty((depth, 5), np.int64), np.empty((3 * depth, 2), np.int64)
    ring, places, queue = np.empty((3, size), np.uint32)
    work = Workspace(ring, places, queue, np.zeros(size, np.bool_), links, flips)
    settled = np.full(size, size, np.uint32)  # each city's successor in a local optimum
    if leader is not None:
        ring, following = _load(work, leader)
        settled[ring] = following
    visits = max(STEPS_PER_CALL // (depth * (1000 + size)), 1)
    for order in takewhile(lambda _: runner.seconds_left() > 0, orders):
        head, waiting = 0, _wake(setup, work, settled, order)
        while waiting and runner.seconds_left() > 0:
            steps = 1000 * depth * waiting
            head, waiting = runner.call(steps, try_chains, setup, work, head, waiting, visits)
        order[:] = _unload(setup, work, order[0])
    return orders

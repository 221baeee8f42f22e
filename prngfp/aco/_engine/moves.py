"""The kernel of local search: 2-opt and 3-opt moves, and Lin-Kernighan chains of them.

Cities are named as by Lin and Kernighan (1973): a move removes the edges t1-t2, t3-t4 and t5-t6,
and adds t2-t3, t4-t5 and t6-t1. Taking the best 3-opt move as each link is Helsgaun's (2000) idea.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from prngfp._support.arrays import Floats
from prngfp.aco._engine.dispatch import as_int, inline_kernel, inner_kernel, lean_kernel
from prngfp.aco._engine.metrics import Cities, Costs, distance

_PINNED = -1e200  # the cost of an edge that must stay
_NOISE = 1e-13  # a gain below this share of the edges removed may be rounding alone

# How a move reconnects the tour.
_NONE, _ONE_FLIP, _NESTED_FLIPS, _ADJACENT_FLIPS, _SWAP = range(5)


class SearchSetup(NamedTuple):
    """What stays the same from one tour to the next.

    An open path is searched as a round trip through one more city, the `gap`, which is at
    distance 0 from all others.
    """

    costs: Costs
    neighbours: Cities  # nearest first
    lengths: Floats  # to each neighbour
    gap: int  # or -1
    start: int  # the city that must follow the gap, or -1
    end: int  # the city that must precede it, or -1
    symmetric: bool
    segment: int  # a 3-opt move must have a piece no longer than this
    depth: int  # the most links in a chain


class Workspace(NamedTuple):
    """One tour under improvement. A city outside the queue has its don't-look bit set."""

    order: Cities
    places: Cities  # the inverse of `order`
    queue: Cities  # a ring
    queued: NDArray[np.bool_]
    links: NDArray[np.int64]  # t2 to t6 of each link in the chain
    flips: NDArray[np.int64]  # the place and size of each reversal in the chain, to undo it


@inline_kernel
def _cost(setup: SearchSetup, a: int, b: int) -> Any:
    if a != setup.gap and b != setup.gap:
        return distance(setup.costs, a, b)
    backward = a == setup.start or b == setup.end
    pinned = b == setup.start or a == setup.end or (setup.symmetric and backward)
    return _PINNED if pinned else 0.0


@inline_kernel
def _beside(work: Workspace, city: int, heading: int) -> Any:
    at, n = as_int(work.places[city]) + heading, len(work.order)
    return as_int(work.order[np.uint32(0 if at == n else n - 1 if at < 0 else at)])


@inline_kernel
def _rank(work: Workspace, origin: int, city: int, heading: int) -> Any:
    """How many steps lead from `origin` to `city`."""
    steps = (as_int(work.places[city]) - as_int(work.places[origin])) * heading
    return steps + len(work.order) if steps < 0 else steps


@inner_kernel
def _reverse(order: Cities, places: Cities, low: int, size: int) -> None:
    n = len(order)
    high = (low + size - 1) % n
    left = size // 2
    while left:
        stretch = min(left, n - low, high + 1)  # as far as neither end wraps round
        for step in range(stretch):
            i, j = np.uint32(low + step), np.uint32(high - step)
            a, b = order[i], order[j]
            order[i], order[j], places[a], places[b] = b, a, j, i
        low, high, left = low + stretch, high - stretch, left - stretch
        low, high = (0 if low == n else low), (n - 1 if high < 0 else high)


@inner_kernel
def _flip(work: Workspace, symmetric: bool, count: int, before: int, first: int, last: int) -> int:
    """Reverse the path from `first`, which is next to `before`, to `last`. Returns `count` + 1."""
    n = len(work.order)
    low, high = as_int(work.places[first]), as_int(work.places[last])
    if work.order[low - 1] != before:
        low, high = high, low
    size = high - low + 1 + (n if high < low else 0)
    if symmetric and 2 * size > n:  # reversing the rest gives the same tour, for less
        low, size = (high + 1) % n, n - size
    _reverse(work.order, work.places, low, size)
    work.flips[count, 0], work.flips[count, 1] = low, size
    return count + 1


@inline_kernel
def _was_added(links: NDArray[np.int64], depth: int, a: int, b: int) -> bool:
    for link in range(depth):
        for at in range(0, 4, 2):
            c, d = links[link, at], links[link, at + 1]
            if (c == a and d == b) or (c == b and d == a):
                return True
    return False


@inline_kernel
def _next_link(
    setup: SearchSetup, work: Workspace, t1: int, t2: int, gain: float, noise: float, depth: int
) -> tuple[int, float, bool]:
    """Find the first move that shortens the tour, or else the one that leaves most to spend.

    `gain` counts t1-t2 as removed. The move goes to `work.links[depth]`. Returns its kind, the
    gain before t6-t1 is added, and whether it shortens the tour.
    """
    n, link = len(work.order), work.links[depth]
    heading = 1 if _beside(work, t1, as_int(1)) == t2 else -1
    best_kind, best_gain = _NONE, 0.0
    for i in range(setup.neighbours.shape[1]):
        t3, g1 = as_int(setup.neighbours[t2, i]), gain - setup.lengths[t2, i]
        if g1 <= 0.0:
            break
        r3 = _rank(work, t2, t3, heading)
        if t3 == t1 or r3 < (2 if setup.symmetric else 1):
            continue
        for beyond in range(0 if setup.symmetric else 1, 2):
            t4 = _beside(work, t3, heading if beyond else -heading)
            removed = _cost(setup, t4, t3)
            g2 = g1 + removed
            if not beyond and g2 - _cost(setup, t4, t1) > noise + _NOISE * abs(removed):
                link[0], link[1], link[2], link[3], link[4] = t2, t3, t4, t4, t4
                return _ONE_FLIP, g2, True
            for j in range(setup.neighbours.shape[1] if setup.segment else 0):
                t5, g3 = as_int(setup.neighbours[t4, j]), g2 - setup.lengths[t4, j]
                if g3 <= 0.0:
                    break
                r5 = _rank(work, t2, t5, heading)
                if t5 == t4 or (r5 >= r3 if beyond else t5 == t1 or r5 == r3 or r5 == r3 - 2):
                    continue
                for way in range(2 if beyond and setup.symmetric and r5 else 1):
                    onward = not way if beyond else r5 < r3
                    t6 = _beside(work, t5, heading if onward else -heading)
                    if setup.segment < n:
                        cut, other = r3 + beyond, r5 + onward
                        shortest = min(cut, other, abs(cut - other), n - max(cut, other))
                        if shortest > setup.segment:
                            continue
                    g4 = g3 + _cost(setup, t6, t5)
                    shortens = g4 - _cost(setup, t6, t1) > noise + _NOISE * (g2 + abs(g4))
                    if shortens or (g4 > best_gain and not _was_added(work.links, depth, t5, t6)):
                        link[0], link[1], link[2], link[3], link[4] = t2, t3, t4, t5, t6
                        best_kind = (_ADJACENT_FLIPS if way else _SWAP) if beyond else _NESTED_FLIPS
                        best_gain = g4
                        if shortens:
                            return best_kind, best_gain, True
    return best_kind, best_gain, False


@inner_kernel
def _make(work: Workspace, symmetric: bool, count: int, kind: int, t1: int, depth: int) -> int:
    link = work.links[depth]
    t2, t3, t4, t5, t6 = link[0], link[1], link[2], link[3], link[4]
    if kind == _SWAP:
        count = _flip(work, symmetric, count, t1, t2, t3)
        count = _flip(work, symmetric, count, t1, t3, t6)
        return _flip(work, symmetric, count, t3, t5, t2)
    if kind == _ADJACENT_FLIPS:
        count = _flip(work, symmetric, count, t1, t2, t6)
        return _flip(work, symmetric, count, t2, t5, t3)
    count = _flip(work, symmetric, count, t1, t2, t4)
    return count if kind == _ONE_FLIP else _flip(work, symmetric, count, t1, t4, t6)


@inline_kernel
def _chain(setup: SearchSetup, work: Workspace, t1: int, t2: int) -> int:
    """Shorten the tour by a chain that first removes t1-t2. Returns its links, or 0 if it fails."""
    gain, count, noise = _cost(setup, t2, t1), as_int(0), 0.0
    for depth in range(setup.depth):
        noise += _NOISE * abs(gain)
        kind, gain, shortens = _next_link(setup, work, t1, t2, gain, noise, depth)
        if not shortens and (kind == _NONE or depth + 1 == setup.depth):
            break
        count = _make(work, setup.symmetric, count, kind, t1, depth)
        if shortens:
            return depth + 1
        # The gain has passed through the length of t3-t4, and keeps the rounding of that sum.
        noise += _NOISE * abs(_cost(setup, work.links[depth, 2], work.links[depth, 1]))
        t2 = work.links[depth, 4]
    for undone in range(count - 1, -1, -1):
        _reverse(work.order, work.places, work.flips[undone, 0], work.flips[undone, 1])
    return 0


@lean_kernel
def try_chains(
    setup: SearchSetup, work: Workspace, head: int, waiting: int, visits: int
) -> tuple[int, int]:
    """Try chains from up to `visits` cities of the queue. Returns its new `head` and `waiting`."""
    n = len(work.order)
    while waiting and visits:
        t1 = as_int(work.queue[head])
        links = 0
        # With one-way costs t2 precedes t1, so that each new edge leaves the city that lists it.
        for heading in range(-1, 2 if setup.symmetric else 0, 2):
            if not links:
                links = _chain(setup, work, t1, _beside(work, t1, heading))
        for link in range(links):
            for at in range(5):
                city = work.links[link, at]
                if not work.queued[city]:
                    work.queue[(head + waiting) % n], work.queued[city] = city, True
                    waiting += 1
        if not links:
            work.queued[t1] = False
            head, waiting = (head + 1) % n, waiting - 1
        visits -= 1
    return head, waiting

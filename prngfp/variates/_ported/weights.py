"""R's samples when the items have weights. Every sum is taken in R's order, so it rounds alike."""

from bisect import bisect_left
from collections import deque
from collections.abc import Iterator
from functools import partial
from itertools import accumulate, islice, repeat
from typing import Any

import numpy as np

from prngfp._core.blocks import Read
from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Block, Floats
from prngfp.variates._ported.draws import SECONDS_PER_DRAW, Method, fill_rows
from prngfp.variates._ported.equal_chances import bits_for, candidate, index_below
from prngfp.variates._stage import RejectionLimit, whole_rows


def by_search(chances: Floats, size: int) -> Method:
    """With replacement: the first item, from the likeliest down, whose running total reaches u."""
    order = _likeliest_first(chances)
    totals = np.cumsum(chances[order])[:-1]
    listed, listed_totals = order.tolist(), totals.tolist()

    def one(uniforms: Iterator[float], _: RejectionLimit) -> list[int]:
        return [listed[bisect_left(listed_totals, u)] for u in islice(uniforms, size)]

    return Method(size, one, lambda read, n, _: order[totals.searchsorted(_rows(read, n, size))])


def in_sequence(chances: Floats, size: int) -> Method:
    """Without replacement: the same search, among the items that are left."""
    order = _likeliest_first(chances)
    ranked = chances[order]

    def one(uniforms: Iterator[float], _: RejectionLimit) -> Iterator[int]:
        left, weights, mass = order.tolist(), ranked.tolist(), 1.0
        for u in islice(uniforms, size):
            reached = (i for i, total in enumerate(accumulate(weights)) if mass * u <= total)
            at = next(reached, len(left) - 1)
            mass -= weights.pop(at)
            yield left.pop(at)

    def many(read: Read, n: int, _: RejectionLimit) -> Block | None:
        if not _search_and_remove.repays(n * size * (SECONDS_PER_DRAW + 3e-8 * len(order))):
            return None
        return _search_and_remove(order, ranked, _rows(read, n, size))

    return Method(size, one, many, cost=len(order) // 32 + 1)


def by_aliases(chances: Floats, size: int) -> Method:
    """With replacement, by Walker's method: an index, then a uniform that keeps it or its alias."""
    n, (keep, alias) = len(chances), _alias_table(chances)
    table = np.array(keep), np.array(alias)

    def choose(uniforms: Iterator[float], limit: RejectionLimit) -> int:
        index = index_below(n, uniforms, limit)
        return index if next(uniforms) < keep[index] else alias[index]

    def many(read: Read, count: int, limit: RejectionLimit) -> Block | None:
        if not _scan_aliases.repays(count * size * SECONDS_PER_DRAW):
            return None
        return fill_rows(partial(_scan_aliases, *table, bits_for(n)), size, read, count, limit)

    return Method(size, lambda us, limit: map(choose, repeat(us, size), repeat(limit)), many)


def _alias_table(chances: Floats) -> tuple[list[float], list[int]]:
    """Each cell that is short of 1 is topped up by the last that is not (Ripley, 1987)."""
    keep, alias = (chances * len(chances)).tolist(), list(range(len(chances)))
    short = deque(i for i in alias if keep[i] < 1)
    full = [i for i in alias if keep[i] >= 1]
    while short and full:
        cell, donor = short.popleft(), full[-1]
        alias[cell] = donor
        keep[donor] += keep[cell] - 1
        if keep[donor] < 1:
            short.append(full.pop())
    return keep, alias


def _likeliest_first(chances: Floats) -> Block:
    order = np.arange(len(chances))
    if _heapsort.repays(len(chances) * 5e-6):
        return np.asarray(_heapsort(chances, order))
    return np.array(_heapsort.function(chances.tolist(), order.tolist()))


@kernel
def _heapsort(keys: Any, heap: Any) -> Any:
    """Indices by falling key. Heapsort is not stable, and ties must end where it leaves them."""
    n = len(heap)
    for step in range(n // 2 + n - 1):
        top, end = max(n // 2 - 1 - step, 0), min(n + n // 2 - 1 - step, n)
        if end < n:  # the heap is built, so its least key goes to the back
            heap[0], heap[end] = heap[end], heap[0]
        sinking = heap[top]
        while 2 * top + 1 < end:
            child = 2 * top + 1
            if child + 1 < end and keys[heap[child + 1]] < keys[heap[child]]:
                child += 1
            if keys[sinking] <= keys[heap[child]]:
                break
            heap[top], top = heap[child], child
        heap[top] = sinking
    return heap


def _rows(read: Read, n: int, size: int) -> Floats:
    return whole_rows(read(n * size), size)


@kernel
def _search_and_remove(order: Block, ranked: Floats, rows: Floats) -> Block:
    chosen = np.empty(rows.shape, np.int64)
    for row in range(len(rows)):
        left, weights, mass = order.copy(), ranked.copy(), 1.0
        for i, u in enumerate(rows[row]):
            at, total = i, weights[i]  # the items that are left begin at i
            while total < mass * u and at < len(left) - 1:
                at += 1
                total += weights[at]
            chosen[row, i] = left[at]
            mass -= weights[at]
            for j in range(at, i, -1):
                left[j], weights[j] = left[j - 1], weights[j - 1]
    return chosen


@kernel
def _scan_aliases(
    keep: Floats, alias: Block, bits: int, uniforms: Floats, out: Block, at: int
) -> tuple[int, int]:
    used, width = 0, bits // 16 + 1
    while at < len(out) and used + width <= len(uniforms):
        index = candidate(uniforms, used, bits)
        if index < len(keep):
            if used + width == len(uniforms):
                break
            out[at] = index if uniforms[used + width] < keep[index] else alias[index]
            at, used = at + 1, used + 1
        used += width
    return at, used

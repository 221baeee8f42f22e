"""Shuffling and sampling without replacement, by Fisher and Yates's method."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import chain, starmap
from typing import Any, TypeVar

import numpy as np
from toolz import partition

from prngfp._core.blocks import Unpacked
from prngfp._core.settings import settings_first
from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp.variates._discrete_uniform import MOST_CELLS, candidate, cell, digits_below
from prngfp.variates._numerics.arguments import MAX_TABLE, as_block, as_pool
from prngfp.variates._stage import RejectionLimit, Sampler, Stage, by_groups, by_items

T = TypeVar("T")


def _positions(offsets: Iterable[int]) -> Iterator[int]:
    """Swap place i with place i + offset, in turn. Only the places that moved are stored."""
    moved: dict[int, int] = {}
    for i, offset in enumerate(offsets):
        yield moved.get(i + offset, i + offset)
        moved[i + offset] = moved.pop(i, i)


@settings_first("uniforms")
def sample(items: Iterable[T], k: int) -> Stage[tuple[T, ...]]:
    """A stream of samples without replacement: tuples of `k` of the `items`, in random order.

    Each reads `k` uniforms. A `range` of items is never listed, so it may be huge.

    >>> next(sample("abcde", 2)([0.5, 0.0]))
    ('c', 'b')

    See also: `shuffle`, and `discrete` for sampling with replacement.
    """
    pool = as_pool(items)
    k = checks.integer("k", k, 1, min(len(pool), MAX_TABLE))
    return Stage(call(sample, pool, k=k), _sampler(pool, k))


@settings_first("uniforms")
def shuffle(items: Iterable[T]) -> Stage[tuple[T, ...]]:
    """A stream of random orders of `items`, as tuples. Each reads one uniform per item.

    Law: `shuffle(items)` gives what `sample(items, len(items))` gives.

    >>> next(shuffle("abc")([0.9, 0.1, 0.5]))
    ('c', 'b', 'a')
    """
    pool = as_pool(items)
    n = checks.integer("the number of items", len(pool), 1, MAX_TABLE)
    return Stage(call(shuffle, pool), _sampler(pool, n))


def _sampler(pool: Sequence[Any], k: int) -> Sampler:
    if (n := len(pool)) > MOST_CELLS:
        return partial(_by_digits, pool, k)
    table = cache(lambda: as_block(tuple(pool)))

    def positions(uniforms: Iterable[float]) -> Iterator[int]:
        return _positions(map(cell.function, uniforms, range(n, 0, -1)))

    def many(rows: Floats) -> Block:
        if _all_positions.repays(rows.size * 5e-7):
            return table().take(_all_positions(rows, n))
        chosen = np.fromiter(chain.from_iterable(map(positions, rows.tolist())), np.int64)
        return table().take(chosen.reshape(rows.shape))

    return partial(by_groups, k, lambda us: tuple(pool[at] for at in positions(us)), many)


def _by_digits(pool: Sequence[Any], k: int, source: Unpacked, label: str) -> Iterator[Any]:
    (uniforms, bulk), limit = source, RejectionLimit(label)

    def below(n: int) -> int:
        if n <= MOST_CELLS:
            return cell.function(next(uniforms), n)
        trials = starmap(partial(candidate, n), partition(digits_below(n), uniforms))
        return int(next(filter(limit.keeps, trials)))

    def draw() -> tuple[Any, ...] | None:
        offsets = list(map(below, range(len(pool), len(pool) - k, -1)))  # short if the input ends
        return tuple(pool[at] for at in _positions(offsets)) if len(offsets) == k else None

    return by_items(iter(draw, None), f"{bulk.label} | {label}", object, bulk.endless)


@kernel
def _all_positions(rows: Floats, n: int) -> Block:
    count, k = rows.shape
    order, chosen, swaps = np.arange(n), np.empty((count, k), np.int64), np.empty(k, np.int64)
    for row in range(count):
        for i in range(k):
            swaps[i] = j = i + cell(rows[row, i], n - i)
            chosen[row, i], order[j] = order[j], order[i]
        for moved in swaps:
            order[moved] = moved
    return chosen

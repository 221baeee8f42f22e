"""The methods of `java.util.Random`, as stages over `integers(presets.java(seed))`.

Each reads the integers that Java would, so calls may take turns on one stream as on one `Random`.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import repeat
from typing import Any, TypeVar

import numpy as np

from prngfp._core.blocks import Read, Unpacked, unpack, with_blocks
from prngfp._core.settings import settings_first
from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.call import Call, call
from prngfp.variates._numerics.arguments import MAX_TABLE, as_pool
from prngfp.variates._ported.draws import (
    SECONDS_PER_DRAW,
    Method,
    by_samples,
    fill_rows,
    remove_in_rows,
    remove_in_turn,
)
from prngfp.variates._ported.strict_log import strict_log
from prngfp.variates._ported.words import WordStage
from prngfp.variates._stage import REJECTED, RejectionLimit, by_groups, by_rejection

__all__ = [
    "next_boolean",
    "next_double",
    "next_float",
    "next_gaussian",
    "next_int",
    "next_long",
    "shuffle",
]

T = TypeVar("T")


def _signed(word: Any) -> Any:
    return word - (word >> 31 << 32)


def _long(high: Any, low: Any) -> Any:
    # Java's sum wraps for one value of `high`, so this avoids the sum.
    return _signed(high - (low >> 31) & 2**32 - 1) << 32 | low


def _double(high: Any, low: Any) -> Any:
    return ((high >> 6 << 27) + (low >> 5)) * 2.0**-53


def _below(bound: int, word: Any) -> tuple[Any, Any]:
    """A value below `bound`, and whether it is kept: the last, partial run of remainders is not."""
    top = word >> 1
    value = top % bound if bound & bound - 1 else top * bound >> 31
    return value, top - top % bound + bound <= 2**31


def _point(a: Any, b: Any, c: Any, d: Any) -> tuple[Any, Any, Any]:
    """A point of the square around the unit disc, and the square of its radius."""
    x, y = 2 * _double(a, b) - 1, 2 * _double(c, d) - 1
    return x, y, x * x + y * y


@settings_first("integers")
def next_int(bound: int | None = None) -> WordStage[int]:
    """Java's `nextInt(bound)`, from 0 to `bound - 1`, or without a bound its signed `nextInt()`.

    >>> import prngfp as pf
    >>> list(pf.take(3)(next_int(100)(pf.integers(pf.presets.java(42)))))
    [30, 63, 48]

    See also: `next_long`, `prngfp.variates.discrete_uniform`.
    """
    if bound is None:
        return _formula(call(next_int), 1, _signed)
    n = checks.integer("bound", bound, 1, 2**31 - 1)
    sampler = partial(by_rejection, 1, partial(_trial, n), lambda rows: _below(n, rows[:, 0]))
    return WordStage(call(next_int, n), sampler)


@settings_first("integers")
def next_long() -> WordStage[int]:
    """Java's signed `nextLong()`, from two integers.

    >>> import prngfp as pf
    >>> next(next_long()(pf.integers(pf.presets.java(42))))
    -5025562857975149833
    """
    return _formula(call(next_long), 2, _long)


@settings_first("integers")
def next_boolean() -> WordStage[bool]:
    """Java's `nextBoolean()`: an integer's top bit.

    >>> list(next_boolean()([0, 2**31]))
    [False, True]
    """
    return _formula(call(next_boolean), 1, lambda word: word >= 2**31)


@settings_first("integers")
def next_float() -> WordStage[float]:
    """Java's `nextFloat()`, from an integer's top 24 bits. Java prints fewer of its digits.

    >>> list(next_float()([2**30]))
    [0.25]
    """
    return _formula(call(next_float), 1, lambda word: (word >> 8) * 2.0**-24)


@settings_first("integers")
def next_double() -> WordStage[float]:
    """Java's `nextDouble()`, from two integers.

    >>> import prngfp as pf
    >>> next(next_double()(pf.integers(pf.presets.java(42))))
    0.7275636800328681
    """
    return _formula(call(next_double), 2, _double)


@settings_first("integers")
def next_gaussian() -> WordStage[float]:
    """Java's `nextGaussian()`, by Marsaglia's polar method.

    Values come in pairs. The stream keeps the second, as a `Random` does, so make only one.

    >>> import prngfp as pf
    >>> list(pf.take(2)(next_gaussian()(pf.integers(pf.presets.java(42)))))
    [1.1419053154730547, 0.9194079489827879]

    See also: `prngfp.variates.normal`.
    """

    def trial(*words: int) -> Any:
        x, y, s = _point(*words)
        if not 0 < s < 1:
            return REJECTED
        scale = math.sqrt(-2 * strict_log(s, math.frexp) / s)
        return complex(x * scale, y * scale)

    def trials(rows: Block) -> tuple[Block, Block]:
        x, y, s = _point(*rows.T)
        s = np.where(kept := (s > 0) & (s < 1), s, 0.5)
        scale = np.sqrt(-2 * strict_log(s, np.frexp) / s)
        return np.column_stack([x * scale, y * scale]).view(complex).ravel(), kept

    return WordStage(call(next_gaussian), partial(_by_pairs, trial, trials))


@settings_first("integers")
def shuffle(items: Iterable[T]) -> WordStage[tuple[T, ...]]:
    """A stream of the orders that `Collections.shuffle(list, random)` gives fresh lists of `items`.

    >>> import prngfp as pf
    >>> next(shuffle(range(10))(pf.integers(pf.presets.java(42))))
    (4, 6, 2, 1, 7, 9, 8, 5, 3, 0)

    See also: `prngfp.variates.shuffle`.
    """
    pool = as_pool(items)
    n = checks.integer("the number of items", len(pool), 1, MAX_TABLE)

    def one(words: Iterator[int], limit: RejectionLimit) -> list[int]:
        def below(bound: int) -> int:
            return int(next(filter(limit.keeps, map(_trial, repeat(bound), words))))

        return list(remove_in_turn(n, [*map(below, range(n, 1, -1)), 0]))[::-1]

    def many(read: Read, count: int, limit: RejectionLimit) -> Block | None:
        if n == 1 or not _scan.repays(count * n * SECONDS_PER_DRAW):
            return None
        offsets = fill_rows(partial(_scan, n), n - 1, read, count, limit)
        return remove_in_rows(n, np.pad(offsets, [(0, 0), (0, 1)]))[:, ::-1]

    method = Method(n, one, many, reads=n > 1)
    return WordStage(call(shuffle, pool), partial(by_samples, pool, method))


def _trial(bound: int, word: int) -> Any:
    value, kept = _below(bound, word)
    return value if kept else REJECTED


def _formula(origin: Call, width: int, f: Callable[..., T]) -> WordStage[T]:
    """A stage with one value from each `width` integers. `f` must also accept arrays."""
    on_arrays: Any = f
    return WordStage(
        origin, partial(by_groups, width, lambda words: f(*words), lambda rows: on_arrays(*rows.T))
    )


def _by_pairs(trial: Any, trials: Any, source: Unpacked, label: str) -> Iterator[float]:
    """Both parts of each accepted pair, which travels as a complex number."""
    pairs, bulk = unpack(by_rejection(4, trial, trials, source, label), label)
    second: list[float] = []

    def value(pairs: Iterator[complex]) -> float:
        if second:
            return second.pop()
        second.append((pair := next(pairs)).imag)
        return pair.real

    def read(n: int) -> Block:
        block = np.concatenate([second, bulk.read((n - len(second) + 1) // 2).view(float)])
        second[:] = block[n:].tolist()
        return block[:n]

    return with_blocks(map(value, repeat(pairs)), replace(bulk, read=read, mark=None))


_compiled_below = kernel(_below)


@kernel
def _scan(n: int, words: Block, out: Block, at: int) -> tuple[int, int]:
    """Values below n, n - 1 and so on down to 2, again and again."""
    bound = n - at % (n - 1)
    for word in words:
        out[at], kept = _compiled_below(bound, word)
        if kept:
            at, bound = at + 1, bound - 1 if bound > 2 else n
    return at, len(words)

"""Overlapping patterns of symbols, each of which sums up a block of 1, 2, 4 ... words.

Take functions of a symbol that are orthonormal under its chances, the first of them constant.
Multiply one function for each place of a pattern, and add the product up along the sequence. If
the last place's function is not the constant, these sums are uncorrelated although the patterns
overlap (Good, 1953), and their variance is the number of patterns.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, reduce
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from toolz import concat

from prngfp._core.fold import Fold
from prngfp._jit.kernels import Kernel, kernel
from prngfp._support.arrays import Block, Floats
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.merging import summing
from prngfp.stats._toolkit.scores import Group, judge_groups, kronecker_power, transform

MAX_LEVELS = 24
_FACTORS = {2: (5, 3), 3: (3, 3)}  # for each alphabet: places in a factor, and factors in a pattern
_FEWEST = 8000
_PER_SCORE = 64  # patterns, below which the total of a group strays from the chi-square law
_WORTH_COUNTING = 2**15
_TILE = 2048


class Level(NamedTuple):
    """How blocks of 2**`doublings` words become symbols."""

    doublings: int
    chances: tuple[float, ...]
    cuts: tuple[int, int]  # a block's symbol is the number of these that its value exceeds
    value: Callable[[Block], Block] = np.asarray  # of a block, from its sum


@dataclass
class _Tally:
    """The tally for one length of block. It counts every other pattern, each one symbol longer."""

    waiting: list[Block] = field(default_factory=list)  # sums that are not yet counted
    held: int = 0  # their number
    digits: Block | None = None  # pairs of symbols; it starts with the last few that were counted
    counts: Block | None = None
    seen: int = 0  # pairs


def patterns(measure: Callable[[Block], Block], levels: list[Level]) -> Fold[Any, Finding]:
    """The test on patterns of symbols, which each level makes from the sums of `measure`."""
    by_doublings = {level.doublings: level for level in levels}

    def add_sums(tallies: list[_Tally], sums: Block, fewest: int) -> list[_Tally]:
        for doublings, tally in enumerate(tallies):
            tally.waiting += [sums] * bool(len(sums))
            tally.held += len(sums)
            if tally.held < fewest:
                sums = sums[:0]
                continue
            sums = np.concatenate(tally.waiting) if tally.waiting[1:] else tally.waiting[0]
            tally.held %= 2
            sums, odd_one = sums[: len(sums) - tally.held], sums[-1:]
            tally.waiting = [odd_one.copy()] * tally.held
            if level := by_doublings.get(doublings):
                _count(tally, level, sums)
            if tally is not tallies[-1]:
                sums = _pair_sums(sums)
        return tallies

    def summary(tallies: list[_Tally]) -> dict[int, Block]:
        add_sums(tallies, np.empty(0), 2)
        counted = ((level, tallies[level.doublings].counts) for level in levels)
        return {
            level.doublings: _single_patterns(counts, len(level.chances))
            for level, counts in counted
            if counts is not None
        }

    def judge(counts: dict[int, Block]) -> Finding:
        return judge_groups(concat(_groups(by_doublings[k], counts[k]) for k in sorted(counts)))

    def start() -> list[_Tally]:
        return [_Tally() for _ in range(levels[-1].doublings + 1)]

    def step(tallies: list[_Tally], words: Block) -> list[_Tally]:
        return add_sums(tallies, measure(words), _WORTH_COUNTING)

    return summing(step, start, judge, summary)


def _single_patterns(counts: Block, base: int) -> Block:
    """Each longer pattern that was counted holds two: without its first symbol, and its last."""
    return np.asarray(reduce(np.add, [*counts.reshape(base, -1), *counts.reshape(-1, base).T]))


def _groups(level: Level, counts: Block) -> Iterator[Group]:
    """The scores of one level, grouped by how many places of the pattern they involve."""
    base, n = len(level.chances), int(counts.sum())
    if n < _FEWEST:
        return
    order, edges = _by_involvement(base)
    usable = sum(end * _PER_SCORE <= n for end in edges[1:])
    sums = transform(counts, [_factor(level.chances)] * _FACTORS[base][1])
    squares = np.square(sums.take(order[: edges[usable]])) / n
    label = f"blocks of {2**level.doublings:,} words" if level.doublings else "single words"
    for start, end in pairwise(edges[: usable + 1]):
        yield Group(label, end - start, squares[start:end].sum(), squares[start:end].max())


@cache
def _factor(chances: tuple[float, ...]) -> Floats:
    """Orthonormal polynomials of a symbol, multiplied out over a few places."""
    roots = np.sqrt(chances)[:, None]
    basis = np.linalg.qr(roots * np.vander(np.arange(len(chances)), increasing=True))[0] / roots
    return kronecker_power(basis.T, _FACTORS[len(chances)][0])


@cache
def _by_involvement(base: int) -> tuple[Block, list[int]]:
    """The scores in order of the places that they involve, and where each group starts."""
    span = math.prod(_FACTORS[base])
    scores = np.flatnonzero(np.arange(base**span) % base)
    places = sum((scores // base**place % base > 0).astype(int) for place in range(span))
    groups = np.clip(places, 2, 6) - 2
    return scores[np.argsort(groups, kind="stable")], [0, *np.bincount(groups).cumsum().tolist()]


def _places(base: int) -> int:
    """The pairs of symbols in a pattern that is counted."""
    return (math.prod(_FACTORS[base]) + 1) // 2


def _count(tally: _Tally, level: Level, sums: Block) -> None:
    base, values = len(level.chances), level.value(sums)
    if tally.counts is None:
        tally.counts = np.zeros(base ** (2 * _places(base)), np.uint32)
        tally.digits = np.zeros(_places(base) - 1 + _TILE, np.uint8)
    cuts = np.array(level.cuts, values.dtype)
    _counter(base, _places(base))(values, cuts, tally.seen, tally.digits, tally.counts)
    tally.seen += len(values) // 2


def _pair_sums(sums: Block) -> Block:
    pairs = np.empty(len(sums) // 2, np.uint32)
    _add_pairs(sums, pairs)
    return pairs


@kernel
def _add_pairs(sums: Block, pairs: Block) -> None:
    for i in range(len(pairs)):
        pairs[i] = sums[2 * i] + sums[2 * i + 1]


@cache
def _counter(base: int, places: int) -> Kernel[..., None]:
    @kernel
    def count_patterns(values: Block, cuts: Block, seen: int, digits: Block, counts: Block) -> None:
        low, high, cells = cuts[0], cuts[1], np.empty(_TILE, np.uint16)
        # Each loop does one thing, so that all but the counting become vector code.
        for start in range(0, len(values) // 2, _TILE):
            tile, size = values[2 * start :], min(_TILE, len(values) // 2 - start)
            for i in range(size):
                first, second = tile[2 * i], tile[2 * i + 1]
                symbol = np.uint8(first > low) + np.uint8(first > high)
                following = np.uint8(second > low) + np.uint8(second > high)
                digits[places - 1 + i] = symbol * np.uint8(base) + following
            for i in range(size):
                cell = np.uint16(0)
                for place in range(places):
                    cell = np.uint16(cell * np.uint16(base * base) + digits[i + place])
                cells[i] = cell
            for cell in cells[max(places - 1 - seen - start, 0) : size]:
                counts[cell] += np.uint32(1)
            for i in range(places - 1):
                digits[i] = digits[size + i]

    return count_patterns

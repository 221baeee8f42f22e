"""Overlapping patterns of symbols, each of which sums up a block of 1, 2, 4 ... words.

Take functions of a symbol that are orthonormal under its chances, the first of them constant.
Multiply one function for each place of a pattern, and add the product up along the sequence. If
the last place's function is not the constant, these sums are uncorrelated although the patterns
overlap (Good, 1953), and their variance is the number of patterns.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from prngfp._core.fold import Fold
from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Block, Floats
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.folds import part
from prngfp.stats._toolkit.scores import Group, judge_groups, kronecker_power, transform

MAX_LEVELS = 24
_FACTORS = {2: (4, 4), 3: (3, 3)}  # for each alphabet: places in a factor, and factors in a pattern
_FEWEST = 2048
_PER_SCORE = 32  # patterns, below which the total of a group strays from the chi-square law
_TILE = 2048


class Level(NamedTuple):
    """How blocks of 2**`doublings` words become symbols."""

    doublings: int
    chances: tuple[float, ...]
    symbols: Callable[[Block], Block]  # from each block's sum


@dataclass
class _Tally:
    counts: Block
    recent: Block  # the symbols that the next pattern starts with
    n: int = 0


def patterns(measure: Callable[[Block], Block], levels: list[Level]) -> Fold[Any, Finding]:
    """The test on patterns of symbols, which each level makes from the sums of `measure`."""
    base = len(levels[0].chances)
    span = math.prod(_FACTORS[base])
    by_doublings = {level.doublings: level for level in levels}

    def step(state: tuple[dict[int, _Tally], list[int]], words: Block) -> Any:
        tallies, odd_ones = state
        sums = measure(words)
        for doublings in range(len(odd_ones)):
            if doublings:
                sums, odd_ones[doublings] = _pair_sums(sums, odd_ones[doublings])
            if not len(sums):
                break
            if level := by_doublings.get(doublings):
                if doublings not in tallies:
                    counts = np.zeros(base**span, np.uint32)
                    tallies[doublings] = _Tally(counts, np.empty(0, np.uint8))
                _add(tallies[doublings], level.symbols(sums), base, span)
        return state

    def finish(state: tuple[dict[int, _Tally], list[int]]) -> Finding:
        tallies = state[0].items()
        return judge_groups(g for at, tally in tallies for g in _groups(by_doublings[at], tally))

    return part(step, lambda: ({}, [-1] * (levels[-1].doublings + 1)), finish)


def _groups(level: Level, tally: _Tally) -> Iterator[Group]:
    """The scores of one level, grouped by how many places of the pattern they involve."""
    if tally.n < _FEWEST:
        return
    base = len(level.chances)
    order, edges = _by_involvement(base)
    usable = sum(end * _PER_SCORE <= tally.n for end in edges[1:])
    sums = transform(tally.counts, [_factor(level.chances)] * _FACTORS[base][1])
    squares = np.square(sums[order[: edges[usable]]]) / tally.n
    for start, end in pairwise(edges[: usable + 1]):
        label = f"blocks of {2**level.doublings:,} words" if level.doublings else "single words"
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


def _add(tally: _Tally, symbols: Block, base: int, span: int) -> None:
    symbols = np.concatenate([tally.recent, symbols])
    if len(symbols) >= span:
        _count_patterns(symbols, base, span, tally.counts, np.empty(_TILE, np.uint16))
        tally.n += len(symbols) - span + 1
    tally.recent = symbols[1 - span :].copy()


def _pair_sums(sums: Block, odd_one: int) -> tuple[Block, int]:
    """The sums of pairs, and the one left over, or -1. `odd_one` is that of the last block."""
    if odd_one >= 0:
        sums = np.concatenate([np.array([odd_one], sums.dtype), sums])
    pairs = np.empty(len(sums) // 2, np.uint32)
    _add_pairs(sums, pairs)
    return pairs, int(sums[-1]) if len(sums) % 2 else -1


@kernel
def _add_pairs(sums: Block, pairs: Block) -> None:
    for i in range(len(pairs)):
        pairs[i] = sums[2 * i] + sums[2 * i + 1]


@kernel
def _count_patterns(symbols: Block, base: int, span: int, counts: Block, cells: Block) -> None:
    total, radix = len(symbols) - span + 1, np.uint16(base)
    for start in range(0, total, _TILE):
        size = min(_TILE, total - start)
        for i in range(size):
            cells[i] = 0
        for place in range(span):
            column = symbols[start + place :]
            for i in range(size):
                cells[i] = cells[i] * radix + column[i]
        for i in range(size):
            counts[cells[i]] += np.uint32(1)

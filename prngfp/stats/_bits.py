"""Tests on a string of bits, made of the leading `bits` bits of each uniform."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import numpy as np

from prngfp._core.fold import Fold
from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.display import call_text
from prngfp.stats._cells import (
    STRICT_LEAST,
    Ints,
    binned,
    cell_numbers,
    fit_of_counts,
    merged,
    pearson,
    tally,
    zeros,
)
from prngfp.stats._chances import binomial_chances
from prngfp.stats._frame import Collector, Question, asking, asking_each
from prngfp.stats._outcome import Finding, Outcome

_SECONDS_PER_STEP = 3e-7


def _in_bits(name: str, length: int, most: int, bits: int) -> tuple[int, int]:
    length, bits = checks.integer(name, length, 2, most), checks.integer("bits", bits, 1, 32)
    if length % bits:
        raise ValueError(f"{name} must be a multiple of bits, which is {bits}, got {length}")
    return length, bits


def _ranks(matrices: Any) -> Ints:
    """Ranks over GF(2). `matrices[i, j]` is row i of matrix j, as a word; it is overwritten."""
    for i, pivots in enumerate(matrices[:-1]):
        # Adding the pivot makes a row smaller just when it clears the pivot's leading bit.
        below = matrices[i + 1 :]
        np.minimum(below, below ^ pivots, out=below)
    ranks: Ints = np.count_nonzero(matrices, axis=0)
    return ranks


def _rank_chance(rows: int, columns: int, rank: int) -> float:
    factors = (
        (1 - 2.0 ** (i - rows)) * (1 - 2.0 ** (i - columns)) / (1 - 2.0 ** (i - rank))
        for i in range(rank)
    )
    return 2.0 ** (-(rows - rank) * (columns - rank)) * math.prod(factors)


def matrix_rank(rows: int = 32, columns: int = 32, bits: int = 16) -> Fold[float, Outcome]:
    """Marsaglia's test on the ranks over GF(2) of matrices filled with bits, row by row.

    A matrix has at most 64 rows and columns, and `columns` is a multiple of `bits`.

    >>> matrix_rank(rows=4, columns=4, bits=4)([0.3, 0.6] * 200).passed()
    False

    See also: `low_bits`.
    """
    rows = checks.integer("rows", rows, 2, 64)
    columns, bits = _in_bits("columns", columns, 64, bits)
    possible = range(min(rows, columns) + 1)

    def feed(counts: Ints, groups: Floats) -> Ints:
        # With 64 columns the numbers wrap round, which keeps their bits.
        words = cell_numbers(groups.reshape(-1, columns // bits), 1 << bits).view(np.uint64)
        return tally(counts, _ranks(words.reshape(-1, rows).T.copy()))

    def judge(counts: Ints) -> Finding:
        return fit_of_counts(counts, np.array([_rank_chance(rows, columns, r) for r in possible]))

    meaning = "Some bits are linear combinations of others."
    return asking(
        call_text("matrix_rank", rows=rows, columns=columns, bits=bits),
        Collector(zeros(len(possible)), feed, group=rows * columns // bits),
        Question("matrix rank", meaning, judge),
    )


def _judge_weight_pairs(length: int, counts: Ints) -> Finding:
    single = binomial_chances(length, np.arange(length + 1))
    chances = np.outer(single, single).ravel()
    common = chances * counts.sum() >= STRICT_LEAST
    observed, expected, _ = merged(
        np.append(counts[common], counts[~common].sum()),
        np.append(chances[common], chances[~common].sum()),
        STRICT_LEAST,
    )
    return pearson(observed, expected)


def hamming_independence(length: int = 32, bits: int = 16) -> Fold[float, Outcome]:
    """The test of L'Ecuyer and Simard (1999) on the numbers of ones in pairs of bit strings.

    Each string has `length` bits, a multiple of `bits`. Rare pairs share one cell.

    >>> hamming_independence(length=2, bits=2)([0.1, 0.1, 0.4, 0.6, 0.9, 0.9] * 100).passed()
    False
    """
    length, bits = _in_bits("length", length, 2000, bits)

    def feed(counts: Ints, pairs: Floats) -> Ints:
        ones = np.bitwise_count(binned(pairs, 1 << bits)).reshape(len(pairs), 2, -1)
        weights = ones.sum(axis=2, dtype=np.uint16).astype(np.int64)
        return tally(counts, weights[:, 0] * (length + 1) + weights[:, 1])

    meaning = "The number of ones in a string of bits is biased, or depends on the string before."
    return asking(
        call_text("hamming_independence", length=length, bits=bits),
        Collector(zeros((length + 1) ** 2), feed, group=2 * length // bits),
        Question("Hamming independence", meaning, partial(_judge_weight_pairs, length)),
    )


@kernel
def _walk(counts: Ints, walks: Any, bits: int) -> None:
    """Adds each walk to the five rows of `counts`, in the order of `_WALK_LAWS`."""
    for words in walks:
        place = before = right = highest = positive = returns = crossings = 0
        for word in words:
            for shift in range(bits - 1, -1, -1):
                bit = (word >> shift) & 1
                after = place + 2 * bit - 1
                right += bit
                highest = max(highest, after)
                positive += place + after > 0
                returns += after == 0
                crossings += before * after < 0
                before, place = place, after
        counts[0, right] += 1
        counts[1, highest] += 1
        counts[2, positive // 2] += 1
        counts[3, returns] += 1
        counts[4, crossings] += 1


def _at(steps: Any, place: Any) -> Floats:
    """The chance of standing at `place`, which has the parity of `steps`, after that many."""
    return binomial_chances(steps, (steps + place) // 2)


# For a walk of n steps: how many values a statistic can take, and the chance of value k (Feller).
_WALK_LAWS: dict[str, tuple[int, Callable[[int, Ints], Floats]]] = {
    "right_steps": (1, binomial_chances),
    "maximum": (1, lambda n, k: _at(n, k + k % 2)),
    "time_positive": (2, lambda n, k: _at(2 * k, 0) * _at(n - 2 * k, 0)),
    "returns": (2, lambda n, k: _at(n - k, k)),
    "crossings": (2, lambda n, k: 2 * _at(n - 1, 2 * k + 1)),
}


def _walk_question(steps: int, statistic: str) -> Question[Ints]:
    row = list(_WALK_LAWS).index(statistic)
    divisor, law = _WALK_LAWS[statistic]
    values = np.arange(steps // divisor + 1)
    return Question(
        f"random walk, {statistic.replace('_', ' ')}",
        "A walk steered by the bits does not wander as a fair coin's would.",
        lambda counts: fit_of_counts(counts[row, : len(values)], law(steps, values)),
    )


def _walk_collector(steps: int, bits: int) -> Collector[Ints]:
    def feed(counts: Ints, groups: Floats) -> Ints:
        words = binned(groups, 1 << bits)
        if _walk.repays(len(words) * steps * _SECONDS_PER_STEP):
            _walk(counts, words, bits)
        else:
            _walk.function(counts, words.tolist(), bits)
        return counts

    shape = (len(_WALK_LAWS), steps + 1)
    return Collector(lambda: np.zeros(shape, np.int64), feed, group=steps // bits)


def random_walk(
    steps: int = 64,
    bits: int = 16,
    statistic: Literal[
        "right_steps", "maximum", "time_positive", "returns", "crossings"
    ] = "maximum",
) -> Fold[float, Outcome]:
    """The chi-square test on one `statistic` of walks that step right on a 1 and left on a 0.

    "time_positive" is the time spent right of the origin, "returns" counts visits to it, and
    "crossings" changes of side. `steps` is even and a multiple of `bits`.

    >>> random_walk(steps=10, bits=1, statistic="returns")([0.2, 0.7] * 500).passed()
    False
    """
    steps, bits = _in_bits("steps", steps, 10_000, bits)
    if steps % 2:
        raise ValueError(f"steps must be even, got {steps}")
    checks.one_of("statistic", statistic, list(_WALK_LAWS))
    label = call_text("random_walk", steps=steps, bits=bits, statistic=statistic)
    return asking(label, _walk_collector(steps, bits), _walk_question(steps, statistic))


def every_walk_statistic(steps: int, bits: int) -> Fold[float, list[Outcome]]:
    """`random_walk` for each of its statistics, walking only once."""
    questions = [_walk_question(steps, statistic) for statistic in _WALK_LAWS]
    label = call_text("random_walk", steps=steps, bits=bits)
    return asking_each(label, _walk_collector(steps, bits), questions)

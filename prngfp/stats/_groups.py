"""Tests on a feature of each group of successive values: its order, variety, maximum or weight."""

import math
from functools import partial, reduce
from typing import Any, Literal

import numpy as np

from prngfp._core.fold import Fold
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.display import call_text
from prngfp.stats._against import UNIFORM
from prngfp.stats._cells import (
    MAX_CELLS,
    Ints,
    Window,
    binned,
    even_fit,
    fit_of_counts,
    tally,
    window,
    zeros,
)
from prngfp.stats._chances import binomial_chances, distinct_chances
from prngfp.stats._distance import judge_anderson_darling
from prngfp.stats._frame import Collector, Kept, Question, asking, finite
from prngfp.stats._outcome import Finding, Outcome

MAX_GROUP = 2**14


def _count_orders(counts: Ints, groups: Floats) -> Ints:
    columns = np.ascontiguousarray(groups.T)
    orders = np.zeros(len(groups), np.int64)
    for i, column in enumerate(columns[:-1]):  # the Lehmer code
        orders = orders * (len(columns) - i) + (columns[i + 1 :] < column).sum(axis=0)
    return tally(counts, orders)


def permutation(length: int = 3) -> Fold[float, Outcome]:
    """The chi-square test that groups of `length` continuous values come in every order equally.

    `details["observed"]` lists the orders lexicographically. Equal values count as rising.

    >>> permutation(length=3)([1, 2, 3, 9, 8, 7] * 20).details["observed"]
    (20, 0, 0, 0, 0, 20)

    See also: `runs_up_down`.
    """
    length = checks.integer("length", length, 2, 10)
    meaning = f"Groups of {length} successive values favour some orders over others, or have ties."
    return asking(
        call_text("permutation", length=length),
        Collector(zeros(math.factorial(length)), _count_orders, finite, group=length),
        Question("permutation", meaning, even_fit),
    )


def poker(kinds: int = 10, hand: int = 5) -> Fold[float, Outcome]:
    """Knuth's poker test, on how many different cards each hand holds.

    A uniform u is the card `floor(u * kinds)`.

    >>> poker(kinds=10, hand=5)([0.15, 0.15, 0.35, 0.35, 0.35] * 100).passed()
    False

    See also: `coupon_collector`.
    """
    kinds = checks.integer("kinds", kinds, 2, 64)
    hand = checks.integer("hand", hand, 2, MAX_GROUP)

    def feed(counts: Ints, hands: Floats) -> Ints:
        cards = np.uint64(1) << binned(hands, kinds).view(np.uint64)
        return tally(counts, np.bitwise_count(np.bitwise_or.reduce(cards, axis=1)).astype(np.int64))

    def judge(counts: Ints) -> Finding:
        return fit_of_counts(counts, distinct_chances(kinds, hand)[-1])

    meaning = "Nearby values repeat one another too often or too seldom."
    return asking(
        call_text("poker", kinds=kinds, hand=hand),
        Collector(zeros(kinds + 1), feed, group=hand),
        Question("poker", meaning, judge),
    )


def _uniform_maxima(groups: Floats) -> Floats:
    t = groups.shape[1]
    # NumPy reduces short rows slowly.
    maxima: Floats = reduce(np.maximum, groups.T) if t < 32 else groups.max(axis=1)
    return np.power(maxima, t)


def maximum_of_t(
    t: int = 5,
    bins: int = 10,
    method: Literal["chi_square", "anderson_darling"] = "chi_square",
) -> Fold[float, Outcome]:
    """Knuth's test that the largest of each `t` uniforms has the distribution function x**t.

    The chi-square method counts in `bins` equally likely cells. The other keeps the maxima.

    >>> maximum_of_t(t=2)([0.3, 0.7, 0.6, 0.4] * 50).passed()
    False
    """
    t = checks.integer("t", t, 1, MAX_GROUP)
    bins = checks.integer("bins", bins, 2, MAX_CELLS)
    checks.one_of("method", method, ("chi_square", "anderson_darling"))
    meaning = f"The largest of {t} successive values is not distributed as it should be."

    def count(counts: Ints, groups: Floats) -> Ints:
        return tally(counts, binned(_uniform_maxima(groups), bins))

    def keep(kept: Kept, groups: Floats) -> Kept:
        return kept.add(_uniform_maxima(groups))

    label = call_text("maximum_of_t", t=t, bins=bins, method=method)
    if method == "chi_square":
        question: Question[Any] = Question("maximum of t", meaning, even_fit)
        return asking(label, Collector(zeros(bins), count, group=t), question)
    question = Question("maximum of t", meaning, partial(judge_anderson_darling, UNIFORM))
    return asking(label, Collector(Kept, keep, group=t), question)


def _count_weights(target: Window, counts: Ints, groups: Floats) -> Ints:
    weights = target.holds(groups).view(np.uint8).sum(axis=1, dtype=np.uint16)
    return tally(counts, weights.astype(np.int64))


def weight_distribution(
    length: int = 20, low: float = 0.0, high: float = 0.5
) -> Fold[float, Outcome]:
    """The test of Matsumoto and Kurita (1994) on how many of each `length` lie in [low, high).

    The count should be binomial.

    >>> weight_distribution(length=10)([0.2, 0.7] * 500).passed()
    False

    See also: `gap`.
    """
    length = checks.integer("length", length, 1, MAX_GROUP)
    target = window(low, high)

    def judge(counts: Ints) -> Finding:
        return fit_of_counts(counts, binomial_chances(length, np.arange(length + 1), target.chance))

    meaning = "Stretches of values visit an interval too unevenly, or too steadily."
    return asking(
        call_text("weight_distribution", length=length, low=target.low, high=target.high),
        Collector(zeros(length + 1), partial(_count_weights, target), group=length),
        Question("weight distribution", meaning, judge),
    )

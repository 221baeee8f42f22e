"""Tests on how words differ from those a fixed distance before them.

Inside a generator, states that are 2**k steps apart are often alike: a counter's differ by a
constant, and a congruential state's share their low bits. Taking one word from the other cancels
what they share, and ordinary tests then see what a weak output function left unmixed.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from prngfp._core.fold import Fold, feed
from prngfp._support.arrays import Block
from prngfp._support.call import call
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.merging import finish_of, summing
from prngfp.stats._toolkit.words import WordTest, after, field, in_frames, word_test
from prngfp.stats._words.bit_correlations import pair_search
from prngfp.stats._words.float_patterns import pattern_search


def xor_correlations(bits: int, lag: int, run: int) -> WordTest:
    """Whether two bits change together, between a `run` of words and those `lag` later."""
    # Two narrow words may be the halves of one output, so bits of neighbours are compared too.
    fold = _of_pairs(lag, run, np.bitwise_xor, pair_search(bits, lags=int(bits <= 32)))
    meaning = (
        "Between words a fixed distance apart, some bits change together, as they do in a counter "
        "behind a weak mixer. That harms a simulation whose steps or streams are that far apart."
    )
    origin = call(xor_correlations, bits, lag, run)
    return word_test(origin, "XOR correlations", meaning, 2**bits, fold)


def difference_patterns(bits: int, lag: int, run: int) -> WordTest:
    """Patterns in the lowest 4 bits of the differences between a `run` and those `lag` later."""
    fold = _of_pairs(lag, run, lambda a, b: field(b - a, 0, 4), pattern_search(4))
    meaning = (
        "Words a fixed distance apart differ in a pattern, as they do when the low bits of the "
        "state ignore the high ones. That harms a simulation whose streams are that far apart."
    )
    origin = call(difference_patterns, bits, lag, run)
    return word_test(origin, "difference patterns", meaning, 2**bits, fold)


def _of_pairs(
    lag: int, run: int, combine: Callable[[Block, Block], Block], fold: Fold[Any, Finding]
) -> Fold[Any, Finding]:
    """`fold` on `combine(x[n], x[n + lag])`, for `run` values of n in each `2 * lag`.

    No word is in two pairs, so random words give random results.
    """
    paired = after(lambda rows: combine(rows[:, :run], rows[:, run:]).ravel(), fold)
    framed = in_frames(2 * run, paired)

    def step(state: tuple[Any, int], words: Block) -> tuple[Any, int]:
        inner, seen = state
        return feed(framed, inner, ends_of(lag, run, words, seen)), seen + len(words)

    last = finish_of(framed)
    return summing(step, lambda: (framed.initial, 0), last.judge, lambda s: last.summary(s[0]))


def ends_of(period: int, run: int, words: Block, position: int) -> Block:
    """Those of `words` that are among the last `run` of a `period`, if the first is at `position`.

    >>> ends_of(10, 2, np.arange(9, 30), 9).tolist()
    [9, 18, 19, 28, 29]
    """
    if run == period:
        return words
    ends = range(period - position % period, len(words) + run, period)
    return np.concatenate([words[:0], *(words[max(end - run, 0) : end] for end in ends)])

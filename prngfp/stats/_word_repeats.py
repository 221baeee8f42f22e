"""How often a whole word comes up again."""

import math
from functools import partial

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.call import call
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.folds import part
from prngfp.stats._toolkit.scores import two_sided_count
from prngfp.stats._toolkit.words import WordTest, after, field, span_of, too_few, word_test

_LARGEST_SAMPLE = 2**21

_State = tuple[Block, list[Block]]  # the count, mean and variance of full samples; the next one


def _figures(values: int, sample: Block) -> Block:
    """The repeats in a sample, with their mean and variance among so many `values`."""
    n, ordered = len(sample), np.sort(sample)
    # With no more than one word to 16 values, these series converge at once.
    mean = sum((-1) ** k * math.comb(n, k) / values ** (k - 1) for k in range(2, 12))
    load = n / values
    variance = mean * (1 - 4 / 3 * load + 17 / 18 * load**2)
    return np.array([np.count_nonzero(ordered[1:] == ordered[:-1]), mean, variance])


def _step(values: int, size: int, state: _State, words: Block) -> _State:
    totals, held = state
    if held and len(held[-1]) < 1024:
        words = np.concatenate([held.pop(), words])
    held = [*held, words.copy()]
    if sum(map(len, held)) < size:
        return totals, held
    *full, rest = np.split(all_words := np.concatenate(held), range(size, len(all_words) + 1, size))
    return sum(map(partial(_figures, values), full), totals), [rest.copy()]


def _finish(values: int, state: _State) -> Finding:
    totals, held = state
    count, mean, variance = totals + (_figures(values, np.concatenate(held)) if held else 0)
    if not mean:
        raise too_few()
    return two_sided_count(int(count), float(mean), float(variance))


@settings_first("words")
def word_repeats(bits: int = 32, zeros: int = 0, *, modulus: int | None = None) -> WordTest:
    """A test for too many equal words, or too few. It is Knuth's collision test.

    A generator that emits each value once in its period has too few. Words are compared within
    samples of up to 2**21. To reach further, it keeps only those whose lowest `zeros` bits are 0.
    A `modulus` takes the place of 2**bits.

    >>> scrambled = (x * 2654435761 % 2**32 for x in range(500_000))
    >>> outcome = word_repeats()(scrambled)
    >>> outcome.details["count"], round(outcome.details["expected"])
    (0, 29)

    See also: `word_gaps`, `collision`, `stress`.
    """
    span = span_of(bits, modulus, 12)
    zeros = checks.integer("zeros", zeros, 0, span.bit_length() - 13)
    values = -(-span >> zeros)
    step = partial(_step, values, min(values // 16, _LARGEST_SAMPLE))
    fold = part(step, lambda: (np.zeros(3), []), partial(_finish, values))
    if zeros:
        fold = after(lambda words: words.compress(field(words, 0, zeros) == 0), fold)
    meaning = (
        "Whole values repeat too often or too seldom, as they do when the state is small or the "
        "period short. That distorts sampling with replacement and counts of collisions."
    )
    made = call(word_repeats, bits=bits, zeros=zeros, modulus=modulus)
    return word_test(made, "word repeats", meaning, span, fold)

"""How often a whole word comes up again."""

import math
from functools import partial

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.call import call
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.scores import two_sided_count
from prngfp.stats._toolkit.sorting import count_repeats
from prngfp.stats._toolkit.words import (
    WordTest,
    after,
    field,
    frame_totals,
    span_of,
    word_test,
)

_LARGEST_SAMPLE = 2**21


def _finish(values: int, count: int, samples: int, n: int) -> Finding:
    # With no more than one word to 16 values, these series converge at once.
    mean = samples * sum((-1) ** k * math.comb(n, k) / values ** (k - 1) for k in range(2, 12))
    load = n / values
    return two_sided_count(count, mean, mean * (1 - 4 / 3 * load + 17 / 18 * load**2))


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
    size = min(values // 16, _LARGEST_SAMPLE)
    fold = frame_totals(size, count_repeats, partial(_finish, values), fewest=2)
    if zeros:
        fold = after(lambda words: words.compress(field(words, 0, zeros) == 0), fold)
    meaning = (
        "Whole values repeat too often or too seldom, as they do when the state is small or the "
        "period short. That distorts sampling with replacement and counts of collisions."
    )
    origin = call(word_repeats, bits=bits, zeros=zeros, modulus=modulus)
    return word_test(origin, "word repeats", meaning, span, fold)

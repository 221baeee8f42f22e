"""The laws of counts that several tests share."""

from itertools import pairwise

import numpy as np

from prngfp._support.arrays import Floats
from prngfp.stats._cells import Ints


def binomial_chances(n: int | Ints, k: int | Ints, p: float = 0.5) -> Floats:
    """The chance of k successes in n trials, which is 0 for k above n."""
    from scipy.special import gammaln, xlog1py, xlogy

    ways = gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)
    chances: Floats = np.exp(ways + xlogy(k, p) + xlog1py(n - k, -p))
    return chances


def distinct_chances(kinds: int, draws: int) -> Floats:
    """Entry [i, j] is the chance that i draws from `kinds` equally likely kinds show j of them."""
    repeat = np.arange(kinds + 1) / kinds
    chances = np.zeros((draws + 1, kinds + 1))
    chances[0, 0] = 1
    for before, after in pairwise(chances):
        after += before * repeat
        after[1:] += (before * (1 - repeat))[:-1]
    return chances

"""The geometric distribution, by inversion."""

import math
from math import ceil, expm1, log1p

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp.variates._binomial import successes
from prngfp.variates._distribution import Discrete, Distribution, Probabilities, Quantiles
from prngfp.variates._numerics.counts import MAX_COUNT
from prngfp.variates._numerics.curves import blockwise
from prngfp.variates._numerics.elementary import exponentials


@settings_first("uniforms")
def geometric(p: float) -> Distribution[int]:
    """The number of trials up to and including the first success: 1, 2, 3, ...

    >>> list(geometric(0.5)([0.0, 0.5, 0.6, 0.9]))
    [1, 1, 2, 4]
    """
    p = checks.real("p", p, 1 / MAX_COUNT, 1)
    if p == 1:
        return successes(call(geometric, p=p), 1, p)
    decay = -log1p(-p)

    def cdf(k: float) -> float:
        return -expm1(-decay * k)

    def quantile(u: float) -> int:
        k = ceil(-log1p(-u) / decay) or 1
        return k - 1 if k > 1 and cdf(k - 1) >= u else k

    def quantiles(u: Floats) -> Block:
        steps = exponentials(u, 1 / decay)
        counts = np.ceil(steps).astype(np.int64)
        # Where the last bits of u or of its logarithm could tip the count, the definition decides.
        close = np.abs(steps - np.rint(steps)) * (1 - u) <= 2e-15 / decay
        counts[close] = [quantile(each) for each in u[close].tolist()]
        return counts

    return Distribution(
        call(geometric, p=p),
        Quantiles(
            quantiles, quantile, upper=lambda s: np.ceil(-np.log(s) / decay).astype(np.int64)
        ),
        Probabilities(
            blockwise(cdf), lambda k: p * np.exp(-decay * (k - 1)), lambda k: np.exp(-decay * k)
        ),
        support=(1, math.inf),
        moments=lambda: (1 / p, (1 - p) / (p * p)),
        discrete=Discrete(),
    )

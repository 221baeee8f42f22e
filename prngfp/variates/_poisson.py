"""The Poisson distribution, by inversion at any size."""

import math
from functools import partial

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.call import call
from prngfp.variates._distribution import Distribution
from prngfp.variates._numerics.counts import MAX_COUNT, columns_by_ratios, from_counts


@settings_first("uniforms")
def poisson(mean: float) -> Distribution[int]:
    """The number of events in a period that holds `mean` of them on average, up to 10**15.

    >>> list(poisson(4)([0.01, 0.5, 0.99]))
    [0, 4, 9]

    See also: `poisson_process`, for the times of the events.
    """
    mean = checks.real("mean", mean, 0, MAX_COUNT)
    last = math.inf if mean else 0
    columns = partial(columns_by_ratios, int(mean), mean, last, lambda k: (mean, k))
    return from_counts(call(poisson, mean=mean), (0, last), (mean, mean, 1.0, 1.0), columns)

"""The uniform distribution."""

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.call import call
from prngfp._workings.text import Text
from prngfp.variates._distribution import Distribution, Probabilities, Quantiles
from prngfp.variates._numerics.arguments import check_interval


@settings_first("uniforms")
def uniform(low: float = 0.0, high: float = 1.0) -> Distribution[float]:
    """Every value from `low` to `high` equally: `low + (high - low) * u`.

    >>> list(uniform(1, 5)([0.0, 0.25, 1.0]))
    [1.0, 2.0, 5.0]

    See also: `discrete_uniform`, for integers.
    """
    low, high = check_interval(low, high)
    width = checks.real("high - low", high - low)

    def quantile(u: float) -> float:
        return low + width * u if u < 1.0 else high  # low + width may round away from high

    def quantiles(u: Floats) -> Floats:
        x = width * u
        x += low
        return x if low + width == high else np.where(u < 1.0, x, high)

    return Distribution(
        call(uniform, low=low, high=high),
        Quantiles(
            many=quantiles,
            one=quantile,
            formula=lambda u: Text("${low} + {width} * {u}$", u=u, low=low, width=width),
        ),
        Probabilities(lambda x: (x - low) / width, lambda x: 1 / width),
        support=(low, high),
        moments=lambda: (low + width / 2, width * width / 12),
    )

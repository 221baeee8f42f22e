"""Matplotlib views. Each takes `ax` and `language`, and returns the axes. They need `[plot]`."""

from prngfp._support.names import publish as _publish
from prngfp.plot._colony import convergence, tour
from prngfp.plot._designs import designs
from prngfp.plot._distribution import ecdf, fit, histogram, qq
from prngfp.plot._lag import lag, lag_3d, sequence
from prngfp.plot._law import law
from prngfp.plot._rejection import rejection
from prngfp.plot._study import study

__all__ = [
    "convergence",
    "designs",
    "ecdf",
    "fit",
    "histogram",
    "lag",
    "lag_3d",
    "law",
    "qq",
    "rejection",
    "sequence",
    "study",
    "tour",
]
_publish(globals())

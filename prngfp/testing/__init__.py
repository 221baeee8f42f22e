"""Assertions for your own test suite, whose failures explain themselves."""

from prngfp._support.names import publish as _publish
from prngfp.testing._assertions import assert_full_period, assert_random
from prngfp.testing._distribution import assert_distributed, assert_same_distribution
from prngfp.testing._law import assert_law
from prngfp.testing._mean import assert_mean

__all__ = [
    "assert_distributed",
    "assert_full_period",
    "assert_law",
    "assert_mean",
    "assert_random",
    "assert_same_distribution",
]
_publish(globals())

"""Assertions for your own test suite, whose failures explain themselves."""

from prngfp._support.names import publish as _publish
from prngfp.testing._assertions import assert_distributed, assert_full_period, assert_random
from prngfp.testing._law import assert_law

__all__ = ["assert_distributed", "assert_full_period", "assert_law", "assert_random"]
_publish(globals())

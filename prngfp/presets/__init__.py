"""The generators of other platforms, each seeded as its platform seeds it."""

from prngfp._support.names import publish as _publish
from prngfp.presets._platforms import (
    borland,
    drand48,
    glibc,
    java,
    minstd,
    msvc,
    numerical_recipes,
    python,
    r,
    randu,
    unix_rand,
    visual_basic,
)

__all__ = [
    "borland",
    "drand48",
    "glibc",
    "java",
    "minstd",
    "msvc",
    "numerical_recipes",
    "python",
    "r",
    "randu",
    "unix_rand",
    "visual_basic",
]
_publish(globals())

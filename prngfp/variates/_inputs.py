"""The uniforms that a stage reads, checked by item or by block."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from prngfp._core.blocks import Bulk
from prngfp._support.arrays import Floats, objects, units
from prngfp.variates._stage import Source

# An unbounded tail reads nothing nearer to 0 or 1 than these.
LOWEST = 2**-53
HIGHEST = 1 - 2**-53


def checked(source: Source, label: str) -> tuple[Iterator[float], Bulk]:
    """`source`, refusing on either path whatever is not a number in [0, 1]."""
    iterator, bulk = source
    if bulk.unit:
        return source

    def unit(u: Any) -> float:
        if type(u) is float and 0.0 <= u <= 1.0:
            return u
        return float(units(objects([u]), label, None)[0])

    return map(unit, iterator), replace(bulk, read=lambda n: units(bulk.read(n), label, None))


def inside(u: float) -> float:
    """`u` as a tail that is unbounded on both sides reads it."""
    return LOWEST if u < LOWEST else HIGHEST if u > HIGHEST else u


def all_inside(u: Floats) -> Floats:
    return np.clip(u, LOWEST, HIGHEST)

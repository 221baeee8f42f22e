"""An adapter that shows a test the low bits of each uniform."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from prngfp._core.blocks import unpack
from prngfp._core.fold import Fold
from prngfp._core.settings import settings_first
from prngfp._core.stages import check_uniforms, map_stream
from prngfp._support import checks
from prngfp._support.arrays import Floats, units
from prngfp._support.call import Call, FromCall, call
from prngfp.stats._toolkit.folds import behind

R = TypeVar("R")


@dataclass(frozen=True, repr=False)
class _LowBits(FromCall):
    _call: Call
    skip: int

    def __call__(self, xs: Iterable[float]) -> Iterator[float]:
        label, scale = repr(self), 2.0**self.skip
        source = check_uniforms(unpack(xs, label), label)
        return map_stream(source, label, lambda u: u * scale % 1.0, self._shift, unit=True)

    def then(self, fold: Fold[float, R]) -> Fold[float, R]:
        """`fold` behind this adapter. Law: `a.then(fold)(xs) == fold(a(xs))`."""
        origin, label = call(_LowBits.then, self, fold), repr(self)
        return behind(
            origin, fold, lambda xs, at: self._shift(units(xs, label, at)), lambda n, _: n
        )

    def _shift(self, values: Floats) -> Floats:
        scaled: Floats = values * 2.0**self.skip
        scaled -= np.floor(scaled)
        return scaled


@settings_first("values")
def low_bits(skip: int) -> _LowBits:
    """A stage that drops the leading `skip` bits of each uniform: u -> u * 2**skip mod 1.

    `.then(fold)` puts it in front of one fold, for use in `combine`.

    >>> list(low_bits(skip=1)([0.25, 0.625]))
    [0.5, 0.25]

    See also: `every`.
    """
    skip = checks.integer("skip", skip, 0, 52)
    return _LowBits(call(low_bits, skip=skip), skip)

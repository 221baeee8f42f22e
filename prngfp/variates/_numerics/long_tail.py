"""Inversion for a distribution on the integers from `low` up, of which only the pmf is known."""

from functools import cache

import numpy as np

from prngfp._support.arrays import Floats
from prngfp.variates._numerics.curves import Curve

_SUMMED = 2**17  # so many integers get a cell each. Beyond, the pmf is taken to be smooth
_WIDENING = 2.0**-14  # of a later cell's distance from `low`
_REACH = 2.0**62


def cdf_and_quantiles(pmf: Curve, low: int) -> tuple[Curve, Curve]:
    @cache
    def table() -> tuple[Floats, Floats]:
        """The last integer of each cell, and the probability up to there."""
        ends = np.arange(-1.0, _SUMMED)
        masses = pmf(low + ends)
        if masses.sum() < 1 - 1e-14:
            far = np.floor(
                np.exp(np.arange(np.log(_SUMMED) + _WIDENING, np.log(_REACH), _WIDENING))
            )
            widths = np.diff(far, prepend=ends[-1])
            middles = low + far - (widths - 1) / 2
            heights = np.nan_to_num(pmf(np.floor(middles)) + pmf(np.ceil(middles))) / 2
            ends, masses = np.concatenate([ends, far]), np.concatenate([masses, heights * widths])
        return low + ends, np.minimum(np.cumsum(masses), 1.0)

    def quantiles(u: Floats) -> Floats:
        ends, cumulative = table()
        u = np.clip(u, 5e-324, cumulative[-1])
        cell = np.searchsorted(cumulative, u)
        share = (u - cumulative[cell - 1]) / (cumulative[cell] - cumulative[cell - 1])
        found: Floats = ends[cell - 1] + np.ceil(share * (ends[cell] - ends[cell - 1]))
        return found

    return lambda k: np.interp(k, *table()), quantiles

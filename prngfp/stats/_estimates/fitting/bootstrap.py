"""A p-value that allows for the fitting: samples from the fitted law are themselves fitted.

The statistic is Anderson and Darling's. Its law soon stops depending on the size of the sample,
so the resamples of a large one are smaller than it is.
"""

from typing import Any

import numpy as np

from prngfp._support.arrays import Floats
from prngfp.stats._estimates.fitting.families import Fittable
from prngfp.variates import Distribution

LARGEST_RESAMPLE = 250
LARGEST_DISCRETE = 1000  # where values or parameters are whole numbers, the law settles later
_SEED = 2026
_ROWS_AT_ONCE = 128  # so that the arrays stay in the cache
_CUTS = 32
_EDGE = 2.0**-53


def goodness(
    family: Fittable, dist: Distribution[Any], xs: Floats, unit: float, resamples: int
) -> tuple[float, float]:
    """The statistic of the sorted `xs`, and the share of resamples whose own is as large."""
    rng = np.random.Generator(np.random.PCG64(_SEED))
    has_steps = family.is_discrete or family.whole
    size = min(len(xs), LARGEST_DISCRETE if has_steps else LARGEST_RESAMPLE)
    cuts = _cuts(dist) if family.is_discrete else None

    def statistic(samples: Floats) -> Any:
        return _continuous(family, samples) if cuts is None else _discrete(family, cuts, samples)

    def resample(rows: int) -> Floats:
        us = np.sort(rng.random((rows, size)).clip(_EDGE))
        return _clip(family, dist.quantile(us).astype(float))

    counts = np.diff([*range(0, resamples, _ROWS_AT_ONCE), resamples])
    others = np.concatenate([statistic(resample(rows)) for rows in counts])
    if unit and cuts is None:
        xs = _unrounded(family, xs, unit)
    observed = statistic(xs[None]).item()
    others = others[~np.isnan(others)]  # a constant resample has no fit, and would be refused
    return observed, (1 + int((others >= observed * (1 - 1e-9) - 1e-12).sum())) / (1 + len(others))


def _continuous(family: Fittable, samples: Floats) -> Any:
    us = family.scipy("cdf", samples, family.estimate(samples)).clip(_EDGE, 1 - _EDGE)
    us = us[:, 1:-1] if family.fits_ends else us
    n = us.shape[1]
    weights = (2 * np.arange(n) + 1) / n
    return -n - (weights * np.log(us) + (2 - weights) * np.log1p(-us)).sum(axis=1)


def _cuts(dist: Distribution[Any]) -> Floats:
    """Where a discrete sample is compared: about each of some quantiles, and in both tails."""
    points = dist.quantile(np.array([0.002, *np.arange(1, _CUTS) / _CUTS, 0.998]))
    return np.union1d(points - 1, points).astype(float)


def _discrete(family: Fittable, cuts: Floats, samples: Floats) -> Any:
    """After Choulakian, Lockhart and Stephens (1994), who sum over every value."""
    n = samples.shape[1]
    seen = np.array([row.searchsorted(cuts, "right") for row in samples]) / n
    due = family.scipy("cdf", cuts, family.estimate(samples))
    cells = np.diff(due, axis=1, prepend=0, append=1)
    weights = (cells[:, :-1] + cells[:, 1:]) / 2
    return n * (weights * (seen - due) ** 2 / np.maximum(due * (1 - due), _EDGE)).sum(axis=1)


def _unrounded(family: Fittable, xs: Floats, unit: float) -> Floats:
    """Each value, moved at random within its rounding. Ties would otherwise fail every family.

    The place follows the fitted law, which is fitted again to the result a few times.
    """
    # One set of moves for every sample would push all their p-values the same way.
    ties = np.unique(xs, return_counts=True)[1]
    us = np.random.Generator(np.random.PCG64([_SEED, *ties[:256].tolist()])).random(len(xs))
    lows, highs = _clip(family, xs - unit / 2), _clip(family, xs + unit / 2)
    moved = np.sort(lows + us * (highs - lows))
    for _ in range(0 if family.fits_ends else 3):
        parameters = family.estimate(moved[None])
        start, end = (family.scipy("cdf", ends, parameters) for ends in (lows, highs))
        moved = np.sort(
            family.scipy("ppf", start + us * (end - start), parameters)[0].clip(lows, highs)
        )
    return moved


def _clip(family: Fittable, xs: Floats) -> Floats:
    """A continuous value can round to an end of its support, where its logarithm is infinite."""
    if family.is_discrete:
        return xs
    return xs.clip(family.above + 1e-300, family.below - _EDGE)

"""Where a sample departs from a distribution."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from prngfp._support.arrays import Block, Floats, floats, narrow, objects
from prngfp.stats._samples.chi_square import table_indices
from prngfp.stats._toolkit.against import table
from prngfp.testing._misfits import rounding
from prngfp.testing._misfits.misfit import (
    NO_MISFIT,
    Misfit,
    against,
    at_least,
    at_most,
    depths,
    dither,
    residues,
    show,
    worst,
    worst_of,
)
from prngfp.variates import Distribution
from prngfp.variates._distribution import is_numeric

# A correct sampler may start from uniforms of 23 bits, so a continuous value may have this chance.
_GRAIN = 2.0**-20
_FINEST = {False: 2**14, True: 2**20}  # cells, by whether the distribution is discrete
_FEWEST_PAIRS = 100  # that are expected to share a cell
_FEWEST_FOR_SKEW = 10_000  # values, for a sum of cubes to be close to normal
_SLOPE_PROBES = 1000


@dataclass(frozen=True)
class Tally:
    """A sample's distinct values in order. Each covers `low` to `high` of the cumulative chance."""

    dist: Distribution[Any]
    values: Block
    counts: Block
    low: Floats
    high: Floats

    @cached_property
    def ends(self) -> Block:
        """How many values are at most each one."""
        return np.cumsum(self.counts)

    @property
    def n(self) -> int:
        return int(self.ends[-1])

    @cached_property
    def uniforms(self) -> Floats:
        """Each value at a random place in its interval, so uniform if the sample is right."""
        low, width = (np.repeat(x, self.counts) for x in (self.low, self.high - self.low))
        return np.asarray(low + width * dither(self.n))

    def at(self, u: float) -> str:
        """The value at this cumulative chance."""
        if self.dist.values is None:
            return show(self.dist.quantile(min(u, 1.0)))
        values, chances = table(self.dist)
        return show(values[min(int(np.cumsum(chances).searchsorted(u)), len(values) - 1)])


def tally_of(sample: Block, dist: Distribution[Any]) -> Tally:
    """The tally of a sample whose values all lie within the support."""
    if dist.values is not None:
        listed, chances = table(dist)
        at, counts = np.unique(table_indices(listed)(sample, "sample", 0), return_counts=True)
        high = np.cumsum(chances)[at].clip(max=1)
        return Tally(dist, objects(listed)[at], counts, high - chances[at], high)
    exact = narrow(sample)
    whole = dist.is_discrete and (exact.dtype.kind in "iu" or isinstance(exact[0], int))
    values, counts = np.unique(exact if whole else floats(exact, "sample", 0), return_counts=True)
    x = values.astype(np.float64)
    if dist.is_discrete:
        high = dist.cdf(x)
        return Tally(dist, values, counts, (high - dist.pmf(x)).clip(0), high)
    if ends := rounding.bounds(x):
        return Tally(dist, x, counts, dist.cdf(ends[0]), dist.cdf(ends[1]))
    low = dist.cdf(x)
    # Near an end of the support, one double can hold much of the chance.
    high, wide = low.copy(), np.r_[0, np.flatnonzero(counts > 1), len(x) - 1]
    low[wide], high[wide] = (dist.cdf(np.nextafter(x[wide], side)) for side in (-np.inf, np.inf))
    return Tally(dist, x, counts, low, high)


def impossible(t: Tally) -> Misfit:
    """A value with no chance at all, as in a hole of the support."""
    suspects = np.flatnonzero(t.low == t.high)
    suspects = suspects[(t.low[suspects] > 0) & (t.low[suspects] < 1)]
    if t.dist.values is None:
        density = t.dist.pmf if t.dist.is_discrete else t.dist.pdf
        suspects = suspects[density(t.values[suspects].astype(np.float64)) == 0]
    return worst(
        np.zeros(len(suspects)), lambda at: f"the value {show(t.values[suspects[at]])} cannot occur"
    )


def tails(t: Tally) -> Misfit:
    """The 1st, 2nd, 3rd, 5th... value from each end: is it too far out, or not far enough?"""
    if not is_numeric(t.dist):
        return NO_MISFIT
    k, n = depths(t.n), t.n
    first, last = t.ends.searchsorted(k), t.ends.searchsorted(n + 1 - k)
    grains = [_GRAIN * (np.isfinite(end) and not t.dist.is_discrete) for end in t.dist.support]

    def look(at: Block, count: Block, chance: Floats, what: str, grain: float | None) -> Misfit:
        p = at_most(count, n, chance) if grain is None else at_least(count, n, chance + grain)
        return worst(
            p * len(k),
            lambda i: against(count[i], n * chance[i], f"{what} {show(t.values[at[i]])}"),
        )

    below = t.ends - t.counts
    return worst_of(
        [
            look(first, t.ends[first], t.high[first], "at or below", grains[0]),
            look(last, n - below[last], 1 - t.low[last], "at or above", grains[1]),
            look(first, below[first], t.low[first], "below", None),
            look(last, n - t.ends[last], 1 - t.high[last], "above", None),
        ]
    )


def shape(t: Tally) -> Misfit:
    """The first four moments of the normal scores, which exist for any distribution."""
    from scipy.special import chdtr, chdtrc, ndtr, ndtri

    if not is_numeric(t.dist):
        return NO_MISFIT
    z, n = ndtri(t.uniforms.clip(_GRAIN / 16, 1 - _GRAIN / 16)), t.n
    total, squares = float(z.sum()), float(z @ z)
    side, width = "high" if total > 0 else "low", "wide" if squares > n else "narrow"
    found = {
        f"the values are too {side} on the whole": 2 * ndtr(-abs(total) / n**0.5),
        f"the spread is too {width}, by {abs((squares / n) ** 0.5 - 1):.1%}": (
            2 * min(chdtr(n, squares), chdtrc(n, squares))
        ),
    }
    if n >= _FEWEST_FOR_SKEW:
        z2 = z * z
        skew = (float(z2 @ z) - 3 * total) / (6 * n) ** 0.5
        found[f"the values lean too far to the {'right' if skew > 0 else 'left'}"] = 2 * ndtr(
            -abs(skew)
        )
        # Heavy tails are left to `tails`, since on that side this sum is far from normal.
        found["both tails are too light"] = ndtr((z2 @ z2 - 6 * squares + 3 * n) / (24 * n) ** 0.5)
    return worst(np.array([*found.values()]) * len(found), [*found].__getitem__)


def cells(t: Tally) -> Misfit:
    """Counts in 16, 64, 256... equally likely cells: all of them together, and the worst alone."""
    finest = min(_FINEST[t.dist.is_discrete], t.n**2 // (2 * _FEWEST_PAIRS))
    sizes = [4**power for power in range(2, 11) if 4**power <= finest and t.n >= 200]
    if not sizes:
        return NO_MISFIT
    places = np.minimum(t.uniforms * sizes[-1], sizes[-1] - 1).astype(np.intp)
    counts = np.bincount(places, minlength=sizes[-1])
    return worst_of([_uneven(t, counts.reshape(size, -1).sum(axis=1)) for size in sizes])


def _uneven(t: Tally, counts: Block) -> Misfit:
    from scipy.special import chdtrc

    k, n = len(counts), t.n
    # Chi-square, matched to the statistic's first three moments, holds for sparse cells too.
    variance, third = 2 * (k - 1) * (1 - 1 / n), 8 * (k - 1) + 4 * k * k / n
    scale, freedom = third / (4 * variance), 8 * variance**3 / third**2
    excess = float(counts @ counts) * k / n - n - (k - 1)
    together = chdtrc(freedom, max(freedom + excess / scale, 0))
    most, least = int(counts.argmax()), int(counts.argmin())
    alone = {most: at_least(counts[most], n, 1 / k), least: at_most(counts[least], n, 1 / k)}
    at = min(alone, key=lambda cell: float(alone[cell]))

    def where() -> str:
        start = at and (at + 1e-9) / k  # past the value that ends the cell before
        cell = against(counts[at], n / k, f"from {t.at(start)} to {t.at((at + 1) / k)}")
        return (
            cell if alone[at] * 2 * k < 1e-3 else f"{k:,} equal cells are unevenly filled: {cell}"
        )

    return Misfit(2 * min(float(together), float(alone[at]) * 2 * k), where)


def single_values(t: Tally) -> Misfit:
    """A value that comes too often or too seldom. Each has a share of alpha that is its chance."""
    chances = t.high - t.low
    at = np.flatnonzero((t.counts > 1) | (chances * t.n > 1))
    counts, chances = t.counts[at], chances[at]
    allowed = np.maximum(chances, 1e-15) if t.dist.is_discrete else chances + _GRAIN
    p = at_least(counts, t.n, allowed)
    if t.dist.is_discrete:  # or else the chance of a value is only an upper bound
        p = np.minimum(p, at_most(counts, t.n, chances))
    return worst(
        2 * p / allowed,
        lambda i: against(counts[i], t.n * chances[i], f"equal to {show(t.values[at[i]])}"),
    )


def gaps(t: Tally) -> Misfit:
    """The likeliest stretch between two values in which none came."""
    if len(t.values) < 2:
        return NO_MISFIT
    at = int((t.low[1:] - t.high[:-1]).argmax())
    chance = float(t.low[at + 1] - t.high[at])
    ends = f"between {show(t.values[at])} and {show(t.values[at + 1])}"
    return Misfit((t.n + 1) * (1 - chance) ** t.n, lambda: against(0, t.n * chance, ends))


def remainders(t: Tally) -> Misfit:
    """Integers by their residues and their bits, which are even where the chances vary slowly."""
    if not t.dist.is_discrete or t.dist.values is not None or (t.values % 1 != 0).any():
        return NO_MISFIT
    values = t.values.astype(np.int64) if t.values.dtype.kind == "f" else t.values
    variation = _variation(t)
    found = []
    for what, period, (count,) in residues(values, [t.counts]):
        chance = 1 / period if period % 2 else 0.5
        if (slack := variation * max(period * chance / 2, 1)) < chance:
            p = min(at_least(count, t.n, chance + slack), at_most(count, t.n, chance - slack))
            found.append(Misfit(2 * float(p), _wording(count, t.n * chance, f"that {what}")))
    return worst_of(found)


def _variation(t: Tally) -> float:
    """The sum of |pmf(x + 1) - pmf(x)|, estimated. It bounds how uneven the residues may be."""
    ranks = np.linspace(1, t.n, _SLOPE_PROBES)
    x = t.values[t.ends.searchsorted(ranks)].astype(np.float64)
    here, beside = t.dist.pmf(x), np.array([t.dist.pmf(x - 1), t.dist.pmf(x + 1)])
    drops = (1 - beside / np.maximum(here, 1e-300)).clip(0).sum(axis=0)
    return float(drops[1:-1].mean() + 2 * here.max())


def _wording(count: int, expected: float, what: str) -> Callable[[], str]:
    return lambda: against(count, expected, what)


# Each check, and its share of alpha. The textbook test has the rest.
CHECKS: dict[Callable[[Tally], Misfit], float] = {
    impossible: 0.01,
    tails: 0.2,
    single_values: 0.08,
    gaps: 0.04,
    remainders: 0.05,
    cells: 0.2,
    shape: 0.12,
}

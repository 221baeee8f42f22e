"""Where two samples differ. If they do not, the pooled values are shared out at random."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from prngfp._support.arrays import Block, Floats, items, narrow, objects
from prngfp.stats._samples.chi_square import hashable
from prngfp.testing._misfits.misfit import (
    NO_MISFIT,
    Misfit,
    at_least,
    at_most,
    depths,
    dither,
    residues,
    show,
    worst_of,
)
from prngfp.testing._misfits.rounding import precision_of

_LEAST_EXPECTED = 16  # of each sample, in a cell
_FEWEST_REPEATS = 8  # with fewer, a value cannot show a difference
_SINGLE_BITS = 18  # of the middle half of the values, on which any two float32 samplers agree


@dataclass(frozen=True)
class Pool:
    """The distinct values of both samples, in order, and how often each has them."""

    values: Block
    a: Block
    b: Block
    is_numeric: bool

    @cached_property
    def sizes(self) -> tuple[int, int]:
        return int(self.a.sum()), int(self.b.sum())

    @cached_property
    def ends(self) -> tuple[Block, Block]:
        """How many values of `a`, and how many of both, are at most each one."""
        return np.cumsum(self.a), np.cumsum(self.a + self.b)

    @cached_property
    def is_from_a(self) -> Block:
        """For each pooled value in order, with ties broken at random."""
        groups = np.repeat(np.tile(np.arange(len(self.values)), 2), np.r_[self.a, self.b])
        return np.asarray(np.argsort(groups + dither(len(groups)) / 2) < self.sizes[0])


def pool_of(a: Block, b: Block) -> Pool:
    a, b = (narrow(x) if np.isscalar(x[0]) else x for x in (a, b))
    if not all(x.ndim == 1 and x.dtype.kind in "fiub" for x in (a, b)):
        first, second = _counted(a), _counted(b)
        values = sorted(first.keys() | second.keys(), key=repr)
        with suppress(TypeError):
            values = sorted(values)
        in_a, in_b = (np.array([each[x] for x in values]) for each in (first, second))
        return Pool(objects(values), in_a, in_b, all(isinstance(x, int) for x in values))
    if {a.dtype.kind, b.dtype.kind} == {"i", "u"}:  # NumPy would join these as floats
        both = narrow(np.concatenate([a.astype(object), b.astype(object)]))
    else:
        both = _comparable(np.concatenate([a, b]), len(a))
    distinct, at = np.unique(both + 0, return_inverse=True)
    in_a, in_b = (np.bincount(x, minlength=len(distinct)) for x in (at[: len(a)], at[len(a) :]))
    return Pool(distinct, in_a, in_b, True)


def _counted(sample: Block) -> Counter[Any]:
    try:
        return Counter(tuple(x) if type(x) is list else x for x in items(sample))
    except TypeError:
        return Counter(map(hashable, items(sample)))


def _comparable(both: Block, size: int) -> Block:
    """The values, without the digits that either sample loses by being in single precision."""
    if both.dtype.kind != "f" or not (both % 1).any():
        return both
    both = both.astype(np.float64)
    if precision_of(both[:size]) is precision_of(both[size:]) is np.float64:
        return both
    low, high = np.quantile(both, [0.25, 0.75])
    step = 2.0 ** (np.frexp(high - low)[1] - _SINGLE_BITS)
    with np.errstate(over="ignore"):
        singles = np.where(abs(both) < 1e38, both.astype(np.float32), both)
        return np.asarray(
            np.where(abs(both) < step * 2**24, np.floor(singles / step) * step, singles)
        )


def _most_unequal(pool: Pool, in_a: Block, total: Block, what: Callable[[int], str]) -> Misfit:
    """Of some sets of values, the one that is shared least fairly, by Fisher's exact test."""
    from scipy.stats import hypergeom

    if not len(total):
        return NO_MISFIT
    size, whole = pool.sizes[0], sum(pool.sizes)
    rough = np.minimum(at_least(in_a, total, size / whole), at_most(in_a, total, size / whole))
    at = int(rough.argmin())
    count, among = int(in_a[at]), int(total[at])
    shares = hypergeom(whole, among, size)
    p = shares.sf(count - 1) if count * whole > among * size else shares.cdf(count)
    found = (
        f"{count:,} of the {size:,} values in a, and {among - count:,} of the {whole - size:,} in b"
    )
    return Misfit(2 * len(total) * float(p), lambda: f"{found}, {what(at)}")


def distance(pool: Pool) -> Misfit:
    """Kolmogorov and Smirnov's. Ties only make it cautious."""
    from scipy.special import kolmogorov

    (m, n), (in_a, total) = pool.sizes, pool.ends
    shares = in_a / m, (total - in_a) / n
    at = int(abs(shares[0] - shares[1]).argmax())
    a, b = shares[0][at], shares[1][at]
    where = f"{a:.2%} of a, and {b:.2%} of b, are at or below {show(pool.values[at])}"
    return Misfit(float(kolmogorov(abs(a - b) * (m * n / (m + n)) ** 0.5)), lambda: where)


def tails(pool: Pool) -> Misfit:
    (in_a, total), whole = pool.ends, sum(pool.sizes)
    k = depths(whole)
    k = k[k >= _FEWEST_REPEATS]
    low, high = np.unique(total.searchsorted(k)), np.unique(total.searchsorted(whole + 1 - k))
    counts = np.r_[in_a[low], pool.sizes[0] - (in_a - pool.a)[high]]
    totals = np.r_[total[low], whole - (total - pool.a - pool.b)[high]]
    names = [f"are at or below {show(x)}" for x in pool.values[low]]
    names += [f"are at or above {show(x)}" for x in pool.values[high]]
    return _most_unequal(pool, counts, totals, names.__getitem__) if pool.is_numeric else NO_MISFIT


def single_values(pool: Pool) -> Misfit:
    at = np.flatnonzero((total := pool.a + pool.b) >= _FEWEST_REPEATS)
    return _most_unequal(pool, pool.a[at], total[at], lambda i: f"equal {show(pool.values[at[i]])}")


def cells(pool: Pool) -> Misfit:
    """Counts in 16, 64, 256... cells that hold about equal shares of the pooled values."""
    most = min(pool.sizes) // _LEAST_EXPECTED
    return worst_of([_uneven(pool, 4**power) for power in range(2, 9) if 4**power <= most])


def _uneven(pool: Pool, k: int) -> Misfit:
    from scipy.special import chdtrc

    (in_a, total), whole = pool.ends, sum(pool.sizes)
    ends = np.unique(total.searchsorted(np.arange(1, k + 1) * whole // k))
    counts, totals = np.diff(in_a[ends], prepend=0), np.diff(total[ends], prepend=0)
    share = pool.sizes[0] / whole
    large = totals * min(share, 1 - share) >= _LEAST_EXPECTED / 2
    terms = (counts - share * totals)[large] ** 2 / (totals[large] * share * (1 - share))
    starts = np.r_[0, ends[:-1] + 1]

    def span(at: int) -> str:
        return f"are from {show(pool.values[starts[at]])} to {show(pool.values[ends[at]])}"

    alone = _most_unequal(pool, counts, totals, span)
    together = Misfit(
        float(chdtrc(max(len(terms), 1), terms.sum())),
        lambda: f"they fill {len(ends):,} cells differently: {alone.where()}",
    )
    return worst_of([alone, together])


def centre_and_spread(pool: Pool) -> Misfit:
    """Van der Waerden's and Klotz's tests, on the normal scores of the ranks."""
    from scipy.special import betainc, ndtr, ndtri

    if not pool.is_numeric:
        return NO_MISFIT
    m, n = pool.sizes
    z: Floats = ndtri((np.arange(m + n) + 0.5) / (m + n))
    in_a, squares = z[pool.is_from_a], float(z @ z)
    shift = float(in_a.sum()) / (squares * m * n / (m + n) / (m + n - 1)) ** 0.5
    share = float(in_a @ in_a) / squares
    narrower, wider = betainc(m / 2, n / 2, share), betainc(n / 2, m / 2, 1 - share)
    side, width = "higher" if shift > 0 else "lower", "wider" if wider < narrower else "narrower"
    return worst_of(
        [
            Misfit(2 * ndtr(-abs(shift)), lambda: f"a is {side} than b on the whole"),
            Misfit(2 * min(narrower, wider), lambda: f"the spread of a is {width} than that of b"),
        ]
    )


def clumps(pool: Pool) -> Misfit:
    """Wald and Wolfowitz's runs, which are few if either sample has a finer pattern of its own."""
    from scipy.stats import hypergeom

    (m, n), labels = pool.sizes, pool.is_from_a
    runs = int(labels[0]) + int(np.count_nonzero(labels[1:] > labels[:-1]))
    kinds = (
        f"a has {np.count_nonzero(pool.a):,} distinct values, and b {np.count_nonzero(pool.b):,}"
    )
    p = float(hypergeom.cdf(runs, m + n, n + 1, m))
    return Misfit(p, lambda: f"in order, the values of each sample clump together: {kinds}")


def remainders(pool: Pool) -> Misfit:
    values = pool.values
    if not pool.is_numeric or (
        values.dtype.kind == "f" and ((values % 1).any() or abs(values).max() > 2**53)
    ):
        return NO_MISFIT
    values = values.astype(np.int64) if values.dtype.kind == "f" else values
    classes = list(residues(values, [pool.a, pool.a + pool.b]))
    counts = np.array([found for _, _, found in classes]).reshape(-1, 2)
    return _most_unequal(pool, counts[:, 0], counts[:, 1], lambda at: classes[at][0])


# Each check, and its share of alpha.
CHECKS: dict[Callable[[Pool], Misfit], float] = {
    tails: 0.2,
    single_values: 0.1,
    remainders: 0.05,
    cells: 0.2,
    centre_and_spread: 0.15,
    distance: 0.2,
    clumps: 0.1,
}

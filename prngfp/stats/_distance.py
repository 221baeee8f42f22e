"""Tests on the distance between the sample's distribution function and the theoretical one."""

import math
from collections.abc import Callable
from functools import partial, reduce

import numpy as np

from prngfp._core.blocks import BLOCK
from prngfp._core.fold import Fold
from prngfp._support.arrays import Block, Floats
from prngfp._support.display import Table
from prngfp.stats._against import Against, Reference, label_with, reference, refuse_atoms
from prngfp.stats._cells import tally
from prngfp.stats._frame import Kept, Question, asking
from prngfp.stats._outcome import Finding, Outcome
from prngfp.stats._sorting import sort

_CELLS = 2**15
_EXACT_UP_TO = 10_000
_ROWS_SHOWN = 100
_TINY = 2.0**-53


def _solved(tail: Callable[[float], float], highest: float, alpha: float) -> float:
    from scipy.optimize import brentq

    return float(brentq(lambda x: tail(x) - alpha, 0, highest, xtol=1e-14))


def _ks_tail(n: int, d: float) -> float:
    if n <= _EXACT_UP_TO:
        from scipy.stats import kstwo

        return float(kstwo.sf(d, n))
    from scipy.special import kolmogorov

    # The limiting law with the correction of Vrbik (2018). The exact tail costs O(n).
    x = d * math.sqrt(n)
    return float(kolmogorov(x + 1 / (6 * math.sqrt(n)) + (x - 1) / (4 * n)))


def _ks_shown(rows: list[tuple[int, float, float]], n: int, null: str) -> Table:
    cells = [(i + 1, x, f, (i + 1) / n - f, f - i / n) for i, x, f in rows]
    d_plus, d_minus = max(row[3] for row in cells), max(row[4] for row in cells)
    notes = [
        *(["Only the rows with the largest distances are shown."] if len(rows) < n else []),
        f"H0: {null}",
        f"D+ = max of i/n - F(x) = {d_plus:.6g}",
        f"D- = max of F(x) - (i-1)/n = {d_minus:.6g}",
        f"D = max(D+, D-) = {max(d_plus, d_minus):.6g}",
    ]
    return Table(("i", "x, sorted", "F(x)", "i/n - F(x)", "F(x) - (i-1)/n"), cells, notes=notes)


def _shortlist(law: Reference, kept: Kept) -> tuple[Floats, Callable[[Block], Block]]:
    """The values at which the distance may be largest, and a map from their ranks to the sample's.

    Counts in narrow cells bound the distance within each, so most values need no sorting.
    """
    n = len(kept)
    if n < _CELLS:
        return kept.joined(), lambda ranks: ranks
    cells = [(law.cdf(block).clip(0, 1) * _CELLS).astype(np.uint16) for block in kept.blocks]
    counts = reduce(tally, cells, np.zeros(_CELLS + 1, np.int64))
    up_to = np.cumsum(counts)
    edges = np.arange(_CELLS + 1) / _CELLS
    wanted = np.zeros(_CELLS + 1, bool)
    for distances in (up_to / n - edges, edges - (up_to - counts) / n):
        wanted |= distances >= distances[counts > 0].max() - 1.001 / _CELLS
    ends = np.cumsum(counts[wanted])
    skipped = up_to[wanted] - ends
    chosen = [block[wanted.take(at)] for block, at in zip(kept.blocks, cells, strict=True)]
    return np.concatenate(chosen), lambda ranks: ranks + skipped[ends.searchsorted(ranks, "right")]


def _judge_ks(law: Reference, kept: Kept) -> Finding:
    n = len(kept)
    values, ranked = _shortlist(law, kept)
    values.sort()
    candidates = []  # each block's extremes of F(x) - i/n
    for start in range(0, len(values), BLOCK):
        chances = law.cdf(values[start : start + BLOCK])
        ranks = ranked(np.arange(start, start + len(chances)))
        excess = chances - ranks / n
        chosen = range(n) if n <= _ROWS_SHOWN else (int(excess.argmin()), int(excess.argmax()))
        candidates += [(ranks.item(i), values.item(start + i), float(chances[i])) for i in chosen]
    over = max(candidates, key=lambda row: (row[0] + 1) / n - row[2])
    under = max(candidates, key=lambda row: row[2] - row[0] / n)
    d_plus, d_minus = (over[0] + 1) / n - over[2], under[2] - under[0] / n
    d = max(d_plus, d_minus)
    p_value = _ks_tail(n, d)
    location = (over if d_plus >= d_minus else under)[1]
    rows = candidates if n <= _ROWS_SHOWN else sorted({over, under})
    return Finding(
        d,
        p_value,
        1 - p_value,
        partial(_solved, partial(_ks_tail, n), 1.0),
        {"d_plus": d_plus, "d_minus": d_minus, "location": location},
        "D",
        partial(_ks_shown, rows, n, law.hypothesis),
    )


def _distance_test(
    function: str,
    against: Against | None,
    name: str,
    meaning: str,
    judge: Callable[[Reference, Kept], Finding],
) -> Fold[float, Outcome]:
    law = reference(against)
    if law.is_discrete:
        raise ValueError(
            f"against must be a continuous distribution for {function}, got {law.label}: "
            "use chi_square(against=...) for a discrete one"
        )
    refuse_atoms(law)
    return asking(
        label_with(function, against),
        law.collector(Kept, Kept.add),
        Question(name, meaning, partial(judge, law)),
    )


def kolmogorov_smirnov(against: Against | None = None) -> Fold[float, Outcome]:
    """The two-sided test that the values follow `against`, by default uniform on [0, 1].

    It keeps the sample. `details` has "d_plus", "d_minus" and the "location" of the larger.

    >>> outcome = kolmogorov_smirnov()([0.44, 0.81, 0.14, 0.05, 0.93])
    >>> round(outcome.statistic, 2), round(outcome.critical_value(0.05), 3), outcome.passed(0.05)
    (0.26, 0.563, True)

    See also: `anderson_darling`, `chi_square`.
    """
    meaning = "Too many or too few values fall below some level."
    return _distance_test("kolmogorov_smirnov", against, "Kolmogorov-Smirnov", meaning, _judge_ks)


# The polynomials of Marsaglia and Marsaglia (2004), lowest power first.
_AD_BELOW_2 = (2.00012, 0.247105, -0.0649821, 0.0347962, -0.011672, 0.00168691)
_AD_ABOVE_2 = (1.0776, -2.30695, 0.43424, -0.082433, 0.008056, -0.0003146)
_AD_FIX_MIDDLE = (-0.00022633, 6.54034, -14.6538, 14.458, -8.259, 1.91864)
_AD_FIX_HIGH = (-130.2137, 745.2337, -1705.091, 1950.646, -1116.360, 255.7844)
_AD_FAR = 5.0


def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    return sum(c * x**power for power, c in enumerate(coefficients))


def _ad_cdf(n: int, z: float) -> float:
    if z < 2:
        limit = math.exp(-1.2337141 / z) / math.sqrt(z) * _polynomial(_AD_BELOW_2, z)
    else:
        limit = math.exp(-math.exp(_polynomial(_AD_ABOVE_2, z)))
    knee = 0.01265 + 0.1757 / n
    if limit > 0.8:
        return limit + _polynomial(_AD_FIX_HIGH, limit) / n
    if limit > knee:
        shape = _polynomial(_AD_FIX_MIDDLE, (limit - knee) / (0.8 - knee))
        return limit + shape * (0.04213 + 0.01365 / n) / n
    t = limit / knee
    shape = math.sqrt(t) * (1 - t) * (49 * t - 102)
    return max(0.0, limit + shape * (0.00006 + 0.00078 / n + 0.0037 / n**2) / n)


def _ad_decay(z: float) -> float:
    return math.erfc(math.sqrt(z)) * (1 + 11 / (36 * z))


def _ad_tail(n: int, z: float) -> float:
    if z <= _AD_FAR:
        return 1 - _ad_cdf(n, z) if z > 0 else 1.0
    # The polynomials have no relative accuracy out here, where the limiting law's decay is known.
    return (1 - _ad_cdf(n, _AD_FAR)) * _ad_decay(z) / _ad_decay(_AD_FAR)


def judge_anderson_darling(law: Reference, kept: Kept) -> Finding:
    sample = np.concatenate([np.clip(law.cdf(block), _TINY, 1 - _TINY) for block in kept.blocks])
    sort(sample)
    n = len(sample)
    parts = []
    for start in range(0, n, BLOCK):
        chances = sample[start : start + BLOCK]
        weights = (np.arange(start, start + len(chances)) * 2 + 1) / n
        parts.append((weights * np.log(chances) + (2 - weights) * np.log(1 - chances) + 1).sum())
    statistic = -math.fsum(parts)
    p_value = _ad_tail(n, statistic)
    critical = partial(_solved, partial(_ad_tail, n), 1000.0)
    return Finding(statistic, p_value, 1 - p_value, critical, symbol="A^2")


def anderson_darling(against: Against | None = None) -> Fold[float, Outcome]:
    """Like `kolmogorov_smirnov`, with more weight on the tails. It keeps the sample.

    `against` must be chosen without looking at the data: the p-value allows for no fitting.

    >>> round(anderson_darling()([0.44, 0.81, 0.14, 0.05, 0.93]).statistic, 4)
    0.437
    """
    meaning = "The values stray from their distribution, most likely in its tails."
    return _distance_test(
        "anderson_darling", against, "Anderson-Darling", meaning, judge_anderson_darling
    )

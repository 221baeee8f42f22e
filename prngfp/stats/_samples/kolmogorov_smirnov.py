"""The largest distance between the sample's distribution function and the theoretical one."""

import math
from collections.abc import Callable, Iterable
from functools import partial, reduce
from typing import Any

import numpy as np

from prngfp._core.blocks import BLOCK
from prngfp._core.settings import settings_first
from prngfp._support.arrays import Block, Floats
from prngfp._support.display import Table
from prngfp._workings.text import Text
from prngfp.stats._toolkit.against import Against, describe, distance_test, to_uniforms
from prngfp.stats._toolkit.counting import tally
from prngfp.stats._toolkit.findings import Finding, solve_critical
from prngfp.stats._toolkit.folds import Test
from prngfp.stats._toolkit.sample import Sample
from prngfp.stats._toolkit.two_samples import second_sample_by_name, two_sample_test
from prngfp.variates import Distribution

_CELLS = 2**15
_EXACT_UP_TO = 10_000
_ROWS_SHOWN = 100


def _finish(dist: Distribution[Any], sample: Sample) -> Finding:
    n = len(sample)
    values, ranked = _shortlist(dist, sample)
    values.sort()
    candidates = []  # each block's extremes of F(x) - i/n
    for start in range(0, len(values), BLOCK):
        chances = to_uniforms(dist, values[start : start + BLOCK])
        ranks = ranked(np.arange(start, start + len(chances)))
        excess = chances - ranks / n
        chosen = range(n) if n <= _ROWS_SHOWN else (int(excess.argmin()), int(excess.argmax()))
        candidates += [(ranks.item(i), values.item(start + i), float(chances[i])) for i in chosen]
    over = max(candidates, key=lambda row: (row[0] + 1) / n - row[2])
    under = max(candidates, key=lambda row: row[2] - row[0] / n)
    d_plus, d_minus = (over[0] + 1) / n - over[2], under[2] - under[0] / n
    d = max(d_plus, d_minus)
    p_value = _tail(n, d)
    location = (over if d_plus >= d_minus else under)[1]
    rows = candidates if n <= _ROWS_SHOWN else sorted({over, under})
    critical = partial(solve_critical, partial(_tail, n), 1.0)
    details = {"d_plus": d_plus, "d_minus": d_minus, "location": location}
    working = partial(_working, rows, n, describe(dist))
    return Finding(d, p_value, 1 - p_value, critical, details, "D", working)


@settings_first("sample")
@second_sample_by_name
def kolmogorov_smirnov(against: Against | Iterable[float] | None = None) -> Test:
    """The two-sided test that the values follow `against`, by default uniform on [0, 1].

    It keeps the sample. `details` has "d_plus", "d_minus" and the "location" of the larger.
    `against=`, passed by name, may also be a second sample. To test a distribution whose
    parameters come from the sample itself, use `fit`.

    >>> outcome = kolmogorov_smirnov()([0.44, 0.81, 0.14, 0.05, 0.93])
    >>> round(outcome.statistic, 2), round(outcome.critical_value(0.05), 3), outcome.passed(0.05)
    (0.26, 0.563, True)
    >>> kolmogorov_smirnov(against=[1, 2, 3, 4])([3.5, 5, 6, 7]).statistic
    0.75

    See also: `anderson_darling`, `chi_square`.
    """
    meaning = "Too many or too few values fall below some level."
    if isinstance(against, Iterable):
        return two_sample_test(kolmogorov_smirnov, against, meaning)
    return distance_test(kolmogorov_smirnov, against, "Kolmogorov-Smirnov", meaning, _finish)


def _tail(n: int, d: float) -> float:
    if n <= _EXACT_UP_TO:
        from scipy.stats import kstwo

        return float(kstwo.sf(d, n))
    from scipy.special import kolmogorov

    # The limiting law with the correction of Vrbik (2018). The exact tail costs O(n).
    x = d * math.sqrt(n)
    return float(kolmogorov(x + 1 / (6 * math.sqrt(n)) + (x - 1) / (4 * n)))


def _working(rows: list[tuple[int, float, float]], n: int, law: Text) -> Table:
    cells = [(i + 1, x, f, (i + 1) / n - f, f - i / n) for i, x, f in rows]
    d_plus, d_minus = max(row[3] for row in cells), max(row[4] for row in cells)
    notes = [
        *([Text("Only the rows with the largest distances are shown.")] if len(rows) < n else []),
        Text("$H0$: {null}", null=Text("the values follow {law}", law=law)),
        Text("$D+ = max of i/n - F(x) = {d}$", d=d_plus),
        Text("$D- = max of F(x) - (i-1)/n = {d}$", d=d_minus),
        Text("$D = max(D+, D-) = {d}$", d=max(d_plus, d_minus)),
    ]
    distances = Text("$i/n - F(x)$"), Text("$F(x) - (i-1)/n$")
    return Table((Text("$i$"), Text("$x$, sorted"), Text("$F(x)$"), *distances), cells, notes=notes)


def _shortlist(dist: Distribution[Any], sample: Sample) -> tuple[Floats, Callable[[Block], Block]]:
    """The values at which the distance may be largest, and a map from their ranks to the sample's.

    Counts in narrow cells bound the distance within each, so most values need no sorting.
    """
    n = len(sample)
    if n < _CELLS:
        return np.concatenate(sample.blocks), lambda ranks: ranks
    cells = [(to_uniforms(dist, block) * _CELLS).astype(np.uint16) for block in sample.blocks]
    counts = reduce(tally, cells, np.zeros(_CELLS + 1, np.int64))
    up_to = np.cumsum(counts)
    edges = np.arange(_CELLS + 1) / _CELLS
    wanted = np.zeros(_CELLS + 1, bool)
    for distances in (up_to / n - edges, edges - (up_to - counts) / n):
        wanted |= distances >= distances[counts > 0].max() - 1.001 / _CELLS
    ends = np.cumsum(counts[wanted])
    skipped = up_to[wanted] - ends
    chosen = [block[wanted.take(at)] for block, at in zip(sample.blocks, cells, strict=True)]
    return np.concatenate(chosen), lambda ranks: ranks + skipped[ends.searchsorted(ranks, "right")]

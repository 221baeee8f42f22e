"""Pearson's comparison of counts with their chances, and the chances that tests share."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from prngfp._support.arrays import Block, Floats
from prngfp._support.display import Table
from prngfp._workings.text import Text
from prngfp.stats._toolkit.findings import Finding, Inconclusive

TEXTBOOK_LEAST = 5  # the smallest expected count that Cochran's rule allows
STRICT_LEAST = 10  # TestU01's, which keeps small p-values accurate
_ROUGH = Text(
    "Expected counts are below 5, so the p-value is rough: use more values or fewer cells."
)
_RANDOM = Text("the values are independent and uniform on [0, 1]")


def compare_counts(
    observed: Block,
    expected: Floats | None = None,  # by default, the cells are equally likely
    labels: Callable[[int], str] = str,
    null: Text = _RANDOM,
    estimated: int = 0,
    chances_shown: bool = False,
) -> Finding:
    """The chi-square test on these very cells. `labels` names a cell by its index."""
    from scipy.special import chdtr, chdtrc, chdtri

    if expected is None:
        expected = np.full(len(observed), observed.sum() / len(observed))
    degrees = len(observed) - 1 - estimated
    if degrees < 1:
        raise Inconclusive(
            Text("The sample is too small to expect enough in {cells} cells.", cells=2 + estimated)
        )
    statistic, least = float(_terms(observed, expected).sum()), float(expected.min())
    # Counts are whole numbers, so a perfect fit has a real chance. Allow for half a count.
    widened = (math.sqrt(statistic) + math.sqrt(0.5 / least)) ** 2
    counts = {"observed": tuple(observed.tolist()), "expected": tuple(expected.tolist())}
    p_value, lower_tail = chdtrc(degrees, statistic), float(chdtr(degrees, widened))
    critical, details = partial(chdtri, degrees), {"degrees_of_freedom": degrees, **counts}
    working = partial(_working, labels, observed.copy(), expected, null, estimated, chances_shown)
    caution = _ROUGH if least < TEXTBOOK_LEAST * (1 - 1e-9) else ""
    return Finding(statistic, p_value, lower_tail, critical, details, "X^2", working, caution)


def _terms(observed: Block, expected: Floats) -> Floats:
    gaps: Floats = observed - expected
    gaps[np.abs(gaps) <= 1e-13 * expected] = 0  # only the rounding of `expected`
    return gaps**2 / expected


def _working(
    labels: Callable[[int], str],
    observed: Block,
    expected: Floats,
    null: Text,
    estimated: int,
    chances_shown: bool,
) -> Table:
    terms = _terms(observed, expected)
    columns = {
        Text("observed $O$"): observed,
        **({Text("probability"): expected / observed.sum()} if chances_shown else {}),
        Text("expected $E$"): expected,
        Text("$(O - E)^2 / E$"): terms,
    }

    def row(at: int) -> Sequence[object]:
        return labels(at), *(column.item(at) for column in columns.values())

    cells = range(len(terms))
    if len(cells) > 200:
        hidden = [Text("({count} more)", count=len(cells) - 200), *[None] * len(columns)]
        rows = [*map(row, cells[:100]), hidden, *map(row, cells[-100:])]
    else:
        rows = list(map(row, cells))
    rows.append((Text("total"), *(column.sum().item() for column in columns.values())))
    lost = Text(" $- {count}$ estimated", count=estimated) if estimated else ""
    notes = [
        Text("$H0$: {null}", null=null),
        Text("$X^2 = sum of (O - E)^2 / E = {x}$", x=float(terms.sum())),
        Text(
            "degrees of freedom $= {cells} - 1${lost} $= {degrees}$",
            cells=len(cells),
            lost=lost,
            degrees=len(cells) - 1 - estimated,
        ),
    ]
    return Table((Text("cell"), *columns), rows, notes=notes)


def merge_cells(counts: Block, chances: Floats, least: int) -> tuple[Block, Floats, list[range]]:
    """Observed and expected counts, once neighbours are joined to expect at least `least`.

    Cells are closed from the left, and a short remainder joins the last. Each range lists the
    original cells in one of them.
    """
    expected = chances * counts.sum()
    ends, held = [], 0.0
    for end, share in enumerate(expected.tolist(), 1):
        held += share
        if held >= least * (1 - 1e-9):
            ends.append(end)
            held = 0.0
    edges = [0, *ends[:-1], len(counts)]
    spans = [range(*pair) for pair in pairwise(edges)]
    return np.add.reduceat(counts, edges[:-1]), np.add.reduceat(expected, edges[:-1]), spans


def span_text(low: float, high: float) -> Text:
    """A name for the whole numbers from `low` to `high`."""
    if high == np.inf:
        return Text("${low:.15g}$ or more", low=low)
    if low == -np.inf:
        return Text("${high:.15g}$ or less", high=high)
    first, last = Text("${x:.15g}$", x=low), Text("${x:.15g}$", x=high)
    return first if low == high else Text("{low} to {high}", low=first, high=last)


def _span_label(spans: list[range], index: int) -> str:
    return span_text(spans[index][0], np.inf if index == len(spans) - 1 else spans[index][-1])


def fit_of_counts(counts: Block, chances: Floats) -> Finding:
    """The chi-square test of how often each of 0, 1, 2 ... came up, given their chances."""
    observed, expected, spans = merge_cells(counts, chances, STRICT_LEAST)
    return compare_counts(observed, expected, partial(_span_label, spans))


def binomial_chances(n: int | Block, k: int | Block, p: float = 0.5) -> Floats:
    """The chance of k successes in n trials, which is 0 for k above n."""
    from scipy.special import gammaln, xlog1py, xlogy

    ways = gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)
    chances: Floats = np.exp(ways + xlogy(k, p) + xlog1py(n - k, -p))
    return chances


def distinct_chances(kinds: int, draws: int) -> Floats:
    """Entry [i, j] is the chance that i draws from `kinds` equally likely kinds show j of them."""
    repeat = np.arange(kinds + 1) / kinds
    chances = np.zeros((draws + 1, kinds + 1))
    chances[0, 0] = 1
    for before, after in pairwise(chances):
        after += before * repeat
        after[1:] += (before * (1 - repeat))[:-1]
    return chances

"""Sorting values into cells, and Pearson's comparison of the counts with their expectations."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.display import Table
from prngfp.stats._frame import Inconclusive
from prngfp.stats._laws import chi_square_finding
from prngfp.stats._outcome import Finding

Ints = NDArray[np.int64]

MAX_CELLS = 2**22
TEXTBOOK_LEAST = 5  # the smallest expected count that Cochran's rule allows
STRICT_LEAST = 10  # TestU01's, which keeps small p-values accurate


def binned(values: Floats, bins: int) -> Ints:
    """The i for which i/bins <= u < (i+1)/bins. 1.0 goes in the last bin."""
    if bins & (bins - 1):
        # Rounding could carry the product across an edge. Err upwards, then check those near one.
        scaled = values * (bins * (1 + 2.0**-50))
        whole = np.floor(scaled)
        if np.subtract(scaled, whole, out=scaled).min() < bins * 2.0**-48:
            whole -= values < whole / bins
    else:
        whole = values * bins
    index = whole.astype(np.int64)
    return index if index.max() < bins else np.minimum(index, bins - 1)


def cell_numbers(points: Floats, bins: int) -> Ints:
    """The cell of each row, in a grid of `bins` per axis. The first axis counts most."""
    digits = binned(points, bins)
    numbers: Ints = digits[:, 0].copy()
    for column in digits.T[1:]:
        numbers *= bins
        numbers += column
    return numbers


@dataclass(frozen=True)
class Window:
    """The uniforms in [low, high). As in the last bin, 1.0 is inside when `high` is 1."""

    low: float
    high: float

    @property
    def chance(self) -> float:
        return self.high - self.low

    def holds(self, values: Floats) -> Block:
        if self.high == 1:
            return values >= self.low
        return values < self.high if self.low == 0 else (values >= self.low) & (values < self.high)

    def __str__(self) -> str:
        return f"[{self.low:g}, {self.high:g})"


def window(low: float, high: float) -> Window:
    target = Window(checks.real("low", low, 0, 1), checks.real("high", high, 0, 1))
    if not 0 < target.chance < 1:
        raise ValueError(f"low and high must mark out part of [0, 1], but not all, got {target}")
    return target


def zeros(size: int) -> Callable[[], Ints]:
    return lambda: np.zeros(size, np.int64)


def tally(counts: Ints, cells: Ints) -> Ints:
    np.add.at(counts, cells, 1)
    return counts


def _shown(
    labels: Callable[[int], str], observed: Ints, expected: Floats, null: str, estimated: int
) -> Table:
    terms = _terms(observed, expected)
    columns = (observed.tolist(), expected.tolist(), terms.tolist())
    rows: list[Sequence[object]] = list(zip(map(labels, range(len(terms))), *columns, strict=True))
    if len(rows) > 200:
        rows[100:-100] = [(f"({len(rows) - 200} more)", None, None, None)]
    rows.append(("total", int(observed.sum()), float(expected.sum()), float(terms.sum())))
    lost = f" - {estimated} estimated" if estimated else ""
    notes = [
        f"H0: {null}",
        f"X^2 = sum of (O - E)^2 / E = {terms.sum():.6g}",
        f"degrees of freedom = {len(terms)} - 1{lost} = {len(terms) - 1 - estimated}",
    ]
    return Table(("cell", "observed O", "expected E", "(O - E)^2 / E"), rows, notes=notes)


def _terms(observed: Ints, expected: Floats) -> Floats:
    gaps: Floats = observed - expected
    gaps[np.abs(gaps) <= 1e-13 * expected] = 0  # only the rounding of `expected`
    return gaps**2 / expected


def pearson(
    observed: Ints,
    expected: Floats,
    labels: Callable[[int], str] = str,
    null: str = "the values are independent and uniform on [0, 1]",
    estimated: int = 0,
) -> Finding:
    """The chi-square test on these very cells. `labels` names a cell by its index."""
    degrees = len(observed) - 1 - estimated
    if degrees < 1:
        raise Inconclusive(f"The sample is too small to expect enough in {2 + estimated} cells.")
    least = float(expected.min())
    finding = chi_square_finding(float(_terms(observed, expected).sum()), degrees, least)
    counts = {"observed": tuple(observed.tolist()), "expected": tuple(expected.tolist())}
    caution = (
        f"Expected counts are below {TEXTBOOK_LEAST}, so the p-value is rough: "
        "use more values or fewer cells."
    )
    return replace(
        finding,
        details=finding.details | counts,
        steps=partial(_shown, labels, observed.copy(), expected, null, estimated),
        caution=caution if least < TEXTBOOK_LEAST * (1 - 1e-9) else "",
    )


def equally_likely(counts: Ints) -> Floats:
    return np.full(len(counts), counts.sum() / len(counts))


def even_fit(counts: Ints) -> Finding:
    return pearson(counts, equally_likely(counts))


def merged(counts: Ints, chances: Floats, least: int) -> tuple[Ints, Floats, list[range]]:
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


def span_text(low: float, high: float) -> str:
    """A name for the whole numbers from `low` to `high`."""
    if high == np.inf:
        return f"{low:.15g} or more"
    if low == -np.inf:
        return f"{high:.15g} or less"
    return f"{low:.15g}" if low == high else f"{low:.15g} to {high:.15g}"


def _span_label(spans: list[range], index: int) -> str:
    return span_text(spans[index][0], np.inf if index == len(spans) - 1 else spans[index][-1])


def fit_of_counts(counts: Ints, chances: Floats) -> Finding:
    """The chi-square test of how often each of 0, 1, 2 ... came up, given their chances."""
    observed, expected, spans = merged(counts, chances, STRICT_LEAST)
    return pearson(observed, expected, partial(_span_label, spans))

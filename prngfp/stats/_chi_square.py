"""Pearson's test of fit, against a continuous distribution, a table or whole numbers."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from prngfp._core.fold import Fold
from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats, items
from prngfp._support.display import brief
from prngfp.stats._against import Against, Reference, label_with, reference, refuse_atoms
from prngfp.stats._cells import (
    MAX_CELLS,
    TEXTBOOK_LEAST,
    Ints,
    binned,
    equally_likely,
    merged,
    pearson,
    span_text,
    tally,
    zeros,
)
from prngfp.stats._frame import Collector, Question, asking
from prngfp.stats._outcome import Finding, Outcome

_Pearson = Callable[[Ints, Floats, Callable[[int], str]], Finding]
_Parts = tuple[Collector[Ints], Callable[[_Pearson, Ints], Finding]]

_MOST_WHOLE_NUMBERS = 1000
_NEGLIGIBLE = 1e-9
_SECONDS_PER_VALUE = 2e-9
_FEW_BINS = 12  # up to here, one pass per edge beats computing each value's bin


@kernel
def _count_compiled(counts: Ints, values: Floats) -> None:
    bins = len(counts)
    found = np.empty(len(values), np.uint32)
    for at in range(len(values)):  # apart from the counting, this loop vectorises
        whole = np.floor(values[at] * (bins * (1 + 2.0**-50)))
        whole -= 1.0 if values[at] < whole / bins else 0.0
        found[at] = np.int32(min(whole, bins - 1.0) if whole > 0 else 0.0)
    for index in found:
        counts[index] += 1


def _count_in_bins(counts: Ints, values: Floats) -> Ints:
    bins = len(counts)
    if _count_compiled.repays(len(values) * _SECONDS_PER_VALUE):
        _count_compiled(counts, values)
        return counts
    if bins > _FEW_BINS:
        return tally(counts, binned(values, bins))
    below = [int(np.count_nonzero(values < i / bins)) for i in range(1, bins)]
    counts += np.diff([0, *below, len(values)])
    return counts


def _interval(edges: Floats, index: int) -> str:
    low, high = edges[index : index + 2]
    opening = "[" if low > -np.inf else "("
    closing = "]" if index == len(edges) - 2 and high < np.inf else ")"
    return f"{opening}{low:.6g}, {high:.6g}{closing}"


def _continuous(law: Reference, bins: int) -> _Parts:
    refuse_atoms(law)
    edges = np.asarray(law.quantile(np.linspace(0, 1, bins + 1)), dtype=np.float64)

    def feed(counts: Ints, values: Floats) -> Ints:
        return _count_in_bins(counts, law.cdf(values))

    def judge(compare: _Pearson, counts: Ints) -> Finding:
        return compare(counts, equally_likely(counts), partial(_interval, edges))

    return law.collector(zeros(bins), feed), judge


def _judge_merged(
    chances: Floats, name: Callable[[range], str], compare: _Pearson, counts: Ints
) -> Finding:
    observed, expected, spans = merged(counts[: len(chances)], chances, TEXTBOOK_LEAST)
    labels = tuple(map(name, spans))
    finding = compare(observed, expected, labels.__getitem__)
    return replace(finding, details=finding.details | {"cells": labels})


def _whole_numbers(law: Reference, bins: int) -> _Parts:
    """Cell i ends at `ends[i]`, inclusive. The first and last cells take in the tails."""
    first = float(law.quantile(np.array([_NEGLIGIBLE]))[0])
    ends: Floats = first + np.arange(_MOST_WHOLE_NUMBERS, dtype=np.float64)
    if law.cdf(ends[-1:])[0] < 0.999:
        ends = np.unique(law.quantile(np.arange(1, bins) / bins)).astype(np.float64)
    chances = np.diff(law.cdf(ends), prepend=0, append=1).clip(0)

    def name(span: range) -> str:
        low = ends[span[0] - 1] + 1 if span[0] else law.support[0]
        return span_text(low, ends[span[-1]] if span[-1] < len(ends) else law.support[1])

    def impossible(values: Floats) -> Block:
        marks: Block = law.outside(values) | ((values - first) % 1 != 0)
        return marks

    def feed(counts: Ints, values: Floats) -> Ints:
        return tally(counts, np.searchsorted(ends, values))

    collector = replace(law.collector(zeros(len(chances)), feed), impossible=impossible)
    return collector, partial(_judge_merged, chances, name)


def _finder(values: Sequence[Any]) -> Callable[[Any], int]:
    """The index of a value in `values`, or their length. Unhashable values are allowed."""
    hashed: dict[Any, int] = {}
    others = []
    for index, value in enumerate(values):
        try:
            hashed[value] = index
        except TypeError:
            others.append((index, value))

    def find(x: Any) -> int:
        try:
            return hashed.get(x, len(values))
        except TypeError:
            pass
        if isinstance(x, np.ndarray):  # `to_array` turns tuples and lists into rows
            found = (at for at, value in enumerate(values) if np.array_equal(x, value))
        else:
            found = (at for at, value in others if not isinstance(value, np.ndarray) and x == value)
        return next(found, len(values))

    return find


def _table(listed: Sequence[Any], listed_chances: Floats) -> _Parts:
    values = [value for value, chance in zip(listed, listed_chances, strict=True) if chance > 0]
    find, unknown = _finder(values), len(values)

    def read(block: Block, label: str, start: int) -> Ints:
        if block.ndim == 1 and block.dtype != object:
            distinct, inverse = np.unique(block, return_inverse=True)
            found = np.fromiter(map(find, distinct.tolist()), np.int64)[inverse]
        else:
            found = np.fromiter(map(find, items(block)), np.int64)
        for at in np.flatnonzero(found == unknown).tolist():
            if isinstance(block[at], float | np.floating) and np.isnan(block[at]):
                raise ValueError(f"{label} needs values to count, got nan at position {start + at}")
        return found

    def name(span: range) -> str:
        first, last = brief(values[span[0]]), brief(values[span[-1]])
        return first if len(span) == 1 else f"{first}{', ' if len(span) == 2 else ' to '}{last}"

    collector = Collector(zeros(unknown + 1), tally, read, impossible=lambda at: at == unknown)
    return collector, partial(_judge_merged, listed_chances[listed_chances > 0], name)


def chi_square(
    bins: int = 10, against: Against | None = None, estimated: int = 0
) -> Fold[Any, Outcome]:
    """Pearson's test that the values follow `against`, by default uniform on [0, 1].

    A continuous distribution is cut into `bins` equally likely cells. A discrete one gets a cell
    per value, and neighbours are merged until each expects 5; it uses `bins` only when it spreads
    over more than 1,000 whole numbers. `details` has "observed" and "expected".
    Each parameter of `against` that was `estimated` from this sample costs a degree of freedom.

    >>> outcome = chi_square(bins=2)([0.1, 0.2, 0.3, 0.9] * 5)
    >>> outcome.details["observed"], outcome.statistic, outcome.passed(0.05)
    ((15, 5), 5.0, False)

    See also: `kolmogorov_smirnov`, `serial`.
    """
    bins = checks.integer("bins", bins, 2, MAX_CELLS)
    law = reference(against)
    estimated = checks.integer("estimated", estimated, 0, None if law.is_discrete else bins - 2)
    if law.table is not None:
        collector, judge = _table(*law.table())
    else:
        collector, judge = (_whole_numbers if law.is_discrete else _continuous)(law, bins)
    meaning = "Some values come up more often than they should, and others less."
    fitted = [f"estimated={estimated}"] if estimated else []
    label = label_with("chi_square", against, f"bins={bins}", *fitted)
    compare = partial(pearson, null=law.hypothesis, estimated=estimated)
    collector = replace(collector, discrete=law.is_discrete)
    return asking(label, collector, Question("chi-square", meaning, partial(judge, compare)))

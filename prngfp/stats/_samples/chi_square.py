"""Pearson's test of fit, against a continuous distribution, a table or whole numbers."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from prngfp._core.fold import Fold, block_fold
from prngfp._core.settings import settings_first
from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats, items
from prngfp._support.call import call
from prngfp._support.data import is_missing
from prngfp._support.display import brief
from prngfp._workings.text import Text, join
from prngfp.stats._outcome import Outcome
from prngfp.stats._toolkit import against as fit
from prngfp.stats._toolkit.counting import MAX_CELLS, bin_numbers, count_cells, tally, zeros
from prngfp.stats._toolkit.edges import as_typed, lift
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.folds import Check, Marks, finite, verdict
from prngfp.stats._toolkit.pearson import TEXTBOOK_LEAST, compare_counts, merge_cells, span_text
from prngfp.variates import Distribution

_Pearson = Callable[..., Finding]  # `compare_counts`, with the hypothesis filled in
_Parts = tuple[Fold[Any, Finding], Check, Marks | None]

_MOST_WHOLE_NUMBERS = 1000
_NEGLIGIBLE = 1e-9
_SECONDS_PER_VALUE = 2e-9
_FEW_BINS = 12  # up to here, one pass per edge beats computing each value's bin


def _continuous(dist: Distribution[Any], bins: int, compare: _Pearson) -> _Parts:
    fit.refuse_atoms(dist)
    edges = fit.from_uniforms(dist, np.arange(bins + 1) / bins)
    margin = 0.0 if dist is fit.UNIFORM else lift(dist, edges)

    def step(counts: Block, values: Floats) -> Block:
        return _count_in_bins(counts, dist.cdf(values).clip(0, 1) + margin if margin else values)

    finish = partial(compare, labels=partial(_interval, edges))
    return block_fold(step, zeros(bins), finish), *fit.input_checks(dist, edges)


@settings_first("sample")
def chi_square(
    bins: int = 10, against: fit.Against | None = None, estimated: int = 0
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
    dist = fit.distribution_of(against)
    estimated = checks.integer("estimated", estimated, 0, None if dist.is_discrete else bins - 2)
    null = Text("the values follow {law}", law=fit.describe(dist))
    compare = partial(compare_counts, null=null, estimated=estimated)
    if dist.values is not None:
        parts = _table(*fit.table(dist), compare)
    elif dist.is_discrete:
        parts = _whole_numbers(dist, bins, compare)
    else:
        parts = _continuous(dist, bins, compare)
    meaning = "Some values come up more often than they should, and others less."
    fitted = {"estimated": estimated} if estimated else {}
    origin = call(chi_square, bins=bins, **fitted, **fit.keyword(dist))
    return verdict(origin, "chi-square", meaning, *parts, discrete=dist.is_discrete)


def _whole_numbers(dist: Distribution[Any], bins: int, compare: _Pearson) -> _Parts:
    """Cell i ends at `ends[i]`, inclusive. The first and last cells take in the tails."""
    first = float(dist.quantile(np.array([_NEGLIGIBLE]))[0])
    ends: Floats = first + np.arange(_MOST_WHOLE_NUMBERS, dtype=np.float64)
    if dist.cdf(ends[-1:])[0] < 0.999:
        ends = np.unique(dist.quantile(np.arange(1, bins) / bins)).astype(np.float64)
    chances = np.diff(dist.cdf(ends), prepend=0, append=1).clip(0)

    def name(span: range) -> str:
        low = ends[span[0] - 1] + 1 if span[0] else dist.support[0]
        return span_text(low, ends[span[-1]] if span[-1] < len(ends) else dist.support[1])

    finish = partial(_finish_merged, chances, name, compare)
    fold = count_cells(len(chances), ends.searchsorted, finish)
    return fold, finite, lambda xs: fit.outside(dist, xs) | ((xs - first) % 1 != 0)


def _table(listed: Sequence[Any], chances: Floats, compare: _Pearson) -> _Parts:
    values = [value for value, chance in zip(listed, chances, strict=True) if chance > 0]
    indices, unknown = table_indices(values), len(values)

    def name(span: range) -> str:
        first, last = brief(values[span[0]]), brief(values[span[-1]])
        if len(span) > 2:
            return Text("{low} to {high}", low=first, high=last)
        return join(", ", [first, last][: len(span)])

    finish = partial(_finish_merged, chances[chances > 0], name, compare)
    return block_fold(tally, zeros(unknown + 1), finish), indices, lambda at: at == unknown


def table_indices(values: Sequence[Any]) -> Check:
    """The check that turns each value into its index in `values`, or else into their length."""
    find, unknown = _finder(values), len(values)
    fractions = sorted(value for value in values if isinstance(value, float))

    def indices(block: Block, label: str, start: int) -> Block:
        block = as_typed(block, fractions)
        if block.ndim == 1 and block.dtype != object:
            distinct, inverse = np.unique(block, return_inverse=True)
            found = np.fromiter(map(find, distinct.tolist()), np.int64)[inverse]
        else:
            found = np.fromiter(map(find, items(block)), np.int64)
        for at in np.flatnonzero(found == unknown).tolist():
            if is_missing(block[at]):
                got = f"{block[at]} at position {start + at}"
                raise ValueError(f"{label} needs values to count, got {got}")
        return found

    return indices


def _finish_merged(
    chances: Floats, name: Callable[[range], str], compare: _Pearson, counts: Block
) -> Finding:
    observed, expected, spans = merge_cells(counts[: len(chances)], chances, TEXTBOOK_LEAST)
    labels = tuple(map(name, spans))
    finding = compare(observed, expected, labels.__getitem__)
    return replace(finding, details=finding.details | {"cells": tuple(map(str, labels))})


def hashable(x: Any) -> Any:
    """`x` with tuples for its lists and arrays, so that [1, 2] counts as (1, 2)."""
    if isinstance(x, np.ndarray):
        return hashable(x.tolist())
    return tuple(map(hashable, x)) if isinstance(x, list | tuple) else x


def _finder(values: Sequence[Any]) -> Callable[[Any], int]:
    """The index of a value in `values`, or their length. Unhashable values are allowed."""
    hashed: dict[Any, int] = {}
    lists: dict[Any, int] = {}  # apart, since a table may hold both [1] and (1,)
    others = []
    for index, value in enumerate(values):
        try:
            (lists if isinstance(value, list | np.ndarray) else hashed)[hashable(value)] = index
        except TypeError:
            others.append((index, value))
    for_lists, for_others = hashed | lists, lists | hashed

    def find(x: Any) -> int:
        try:
            return for_lists[tuple(x)] if type(x) is list else for_others[x]
        except (KeyError, TypeError):
            key = hashable(x)
        try:
            return for_lists.get(key, len(values))
        except TypeError:
            return next((at for at, value in others if key == hashable(value)), len(values))

    return find


def _interval(edges: Floats, index: int) -> str:
    low, high = edges[index : index + 2]
    opening = "[" if low > -np.inf else "("
    closing = "]" if index == len(edges) - 2 and high < np.inf else ")"
    return f"{opening}{low:.6g}, {high:.6g}{closing}"


def _count_in_bins(counts: Block, values: Floats) -> Block:
    bins = len(counts)
    if _count_compiled.repays(len(values) * _SECONDS_PER_VALUE):
        _count_compiled(counts, values)
        return counts
    if bins > _FEW_BINS:
        return tally(counts, bin_numbers(values, bins))
    below = [int(np.count_nonzero(values < i / bins)) for i in range(1, bins)]
    counts += np.diff([0, *below, len(values)])
    return counts


@kernel
def _count_compiled(counts: Block, values: Floats) -> None:
    bins = len(counts)
    found = np.empty(len(values), np.uint32)
    for at in range(len(values)):  # apart from the counting, this loop vectorises
        whole = np.floor(values[at] * (bins * (1 + 2.0**-50)))
        whole -= 1.0 if values[at] < whole / bins else 0.0
        found[at] = np.int32(min(whole, bins - 1.0) if whole > 0 else 0.0)
    for index in found:
        counts[index] += 1

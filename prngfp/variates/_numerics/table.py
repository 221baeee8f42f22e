"""The distribution of a finite table of values and weights. The values may be any objects."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, cached_property, partial
from itertools import compress
from numbers import Real
from typing import Any, NoReturn

import numpy as np

from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Block, Floats, items
from prngfp._support.call import Call
from prngfp._support.data import is_series
from prngfp._support.display import brief
from prngfp.variates._distribution import Discrete, Distribution, Probabilities, Quantiles
from prngfp.variates._numerics.arguments import as_block
from prngfp.variates._numerics.curves import HIGHEST
from prngfp.variates._worked import by_lookup

_Table = Callable[..., Distribution[Any]]  # `Distribution`, with its call and quantiles given


def from_table(origin: Call, values: tuple[Any, ...], weights: Floats) -> Distribution[Any]:
    """Weights are finite and not negative, and some are positive."""
    possible = weights > 0
    values, weights = tuple(compress(values, possible.tolist())), _summable(weights[possible])
    lookup = Lookup(as_block(values), _cumulative(weights))
    method = partial(by_lookup, lookup.one, lookup.bracket)
    table: _Table = partial(Distribution, origin, Quantiles(lookup.many, lookup.one), method=method)
    numeric = _of_numbers(table, values, weights, lookup.values) if are_numbers(values) else None
    return numeric or _of_objects(table, values, weights)


def are_numbers(values: tuple[Any, ...]) -> bool:
    return all(issubclass(kind, Real | Decimal | np.bool_) for kind in set(map(type, values)))


def weighted_moments(points: Block, weights: Floats) -> tuple[float, float]:
    mean = np.average(points, weights=weights)
    return float(mean), float(np.average((points - mean) ** 2, weights=weights))


def _summable(weights: Floats) -> Floats:
    """Weights in the same ratios, as whole numbers where they have at most nine decimals.

    Their sums are then exact, so that 0.7 + 0.1 reaches u = 0.8 as it does on paper.
    """
    for scale in (1.0, 1e9):
        if weights.max() < 2**53 / scale / len(weights):
            whole = np.rint(weights * scale)
            if np.array_equal(whole / scale, weights):
                return whole
    scaled: Floats = weights / weights.max()
    return scaled


def _cumulative(weights: Floats) -> Floats:
    sums = np.cumsum(weights)
    cumulative: Floats = np.minimum(sums / sums[-1], HIGHEST)
    cumulative[-1] = 1.0  # only the last value, however light, answers u = 1
    return cumulative


def _merge(places: Block, weights: Floats) -> tuple[Floats, Floats]:
    """The probabilities of the distinct values, and their running totals."""
    totals = np.bincount(places, weights).astype(float)
    return totals / totals.sum(), _cumulative(totals)


def _of_numbers(table: _Table, values: tuple[Any, ...], weights: Floats, block: Block) -> Any:
    """None where floats cannot stand for the values: one is infinite, or two round alike."""
    try:
        points, places = np.unique(block.astype(np.float64), return_inverse=True)
    except OverflowError:
        return None
    if np.isnan(points[-1]):
        raise ValueError(f"values must not be missing, got nan among {brief(values)}")
    distinct = tuple(dict.fromkeys(values))
    if len(points) < len(distinct) or np.isinf(points).any():
        return None
    probabilities, cumulative = _merge(places, weights)

    def place(x: Floats) -> Block:
        return np.searchsorted(points, x, side="right") - 1

    return table(
        Probabilities(
            cdf=lambda x: cumulative[place(x)],
            density=lambda x: np.where(points[place(x)] == x, probabilities[place(x)], 0.0),
        ),
        support=(min(distinct), max(distinct)),
        moments=lambda: weighted_moments(points[places], weights),
        discrete=Discrete(lambda: distinct),
    )


def _of_objects(table: _Table, values: tuple[Any, ...], weights: Floats) -> Distribution[Any]:
    # Sampling needs neither of these, and unhashable values must be compared pair by pair.
    distinct = cache(lambda: _distinct(values))
    columns = cache(lambda: _merge(np.array(list(map(distinct()[1], values))), weights))

    def over(column: int, missing: Callable[[Any], float]) -> Callable[[Any], Any]:
        def at(x: Any) -> Any:
            _, place = distinct()
            if (found := place(x)) is not None:
                return float(columns()[column][found])
            if isinstance(x, list | range | np.ndarray) or is_series(x):
                return np.array([at(y) for y in (items(x) if isinstance(x, np.ndarray) else x)])
            return missing(x)

        return at

    def no_place(x: Any) -> NoReturn:
        raise ValueError(f"x must be one of the possible values {brief(values)}, got {brief(x)}")

    def moments() -> NoReturn:
        raise TypeError(f"a mean or a variance needs numbers that floats hold, got {brief(values)}")

    return table(
        Probabilities(cdf=over(1, no_place), density=over(0, lambda x: 0.0)),
        support=(values[0], values[-1]),
        moments=moments,
        discrete=Discrete(lambda: distinct()[0], is_numeric=False),
    )


def _distinct(values: tuple[Any, ...]) -> tuple[tuple[Any, ...], Callable[[Any], int | None]]:
    """The values without repeats, and a function that gives a value's place among them."""
    distinct: list[Any] = []
    hashed: dict[Any, int] = {}
    unhashable: list[int] = []

    def place(x: Any) -> int | None:
        try:
            return hashed.get(x)
        except TypeError:
            return next((at for at in unhashable if _same(distinct[at], x)), None)

    for value in values:
        if place(value) is None:
            try:
                hashed[value] = len(distinct)
            except TypeError:
                unhashable.append(len(distinct))
            distinct.append(value)
    return tuple(distinct), place


def _same(a: Any, b: Any) -> bool:
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return np.array_equal(a, b)
    return a is b or bool(a == b)


@dataclass(frozen=True, eq=False)
class Lookup:
    """Finds the first of `values` whose cumulative probability is at least u. The last is 1."""

    values: Block
    cumulative: Floats

    @cached_property
    def _lists(self) -> tuple[list[Any], list[float]]:
        return self.values.tolist(), self.cumulative.tolist()

    @cached_property
    def _guide(self) -> Block:
        # A power of two, so that u * cells is exact. Spare cells make the search's branch rare.
        size = len(self.cumulative)
        cells = 1 << max(size, min(64 * size, 2**15)).bit_length()
        return np.searchsorted(self.cumulative, np.arange(cells + 1) / cells).astype(np.uint32)

    def one(self, u: float) -> Any:
        values, cumulative = self._lists
        return values[bisect_left(cumulative, u)]

    def bracket(self, u: float) -> tuple[float, float]:
        """The cumulative probabilities just before the value that answers u, and at it."""
        _, cumulative = self._lists
        at = bisect_left(cumulative, u)
        return cumulative[at - 1] if at else 0.0, cumulative[at]

    def many(self, u: Floats) -> Block:
        if len(u) >= 256 and _search_by_guide.repays(len(u) * 3e-8):
            return self.values.take(_search_by_guide(u, self.cumulative, self._guide))
        return self.values.take(np.searchsorted(self.cumulative, u))


@kernel
def _search_by_guide(u: Floats, cumulative: Floats, guide: Block) -> Block:
    """Chen and Asau's guide table (1974): `guide[j]` is the answer for u = j / cells."""
    cells = float(len(guide) - 1)
    found = np.empty(len(u), np.int64)
    for i in range(len(u)):
        at = np.uint64(guide[np.uint32(u[i] * cells)])
        while cumulative[at] < u[i]:
            at += np.uint64(1)
        found[i] = at
    return found

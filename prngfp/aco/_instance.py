"""Travelling-salesman instances, from coordinates or from a matrix."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from prngfp._support import checks
from prngfp._support.arrays import Floats, floats, objects
from prngfp._support.display import brief
from prngfp.aco._engine.dispatch import TABULATED_CITIES
from prngfp.aco._engine.metrics import (
    EXPLICIT,
    METRICS,
    NOTHING,
    Costs,
    distance,
    freeze,
    points_for,
)
from prngfp.aco._io.data_frames import coordinates_of, costs_of
from prngfp.aco._tour import Tour, check_order

MAX_CITIES = 200_000
MAX_MATRIX_CITIES = 5_000
LARGEST = 1e90  # of a coordinate or a distance, so that no square or sum overflows


@dataclass(frozen=True, repr=False, eq=False)
class Instance:
    """Cities, counted from 0, and the distances between them.

    Build one with `load`, `from_coordinates` or `from_matrix`. Instances are equal when all
    their parts are, whatever was assumed in reading them. They hash and pickle.

    >>> triangle = from_coordinates([(0, 0), (3, 0), (0, 4)], name="triangle")
    >>> triangle
    <instance 'triangle': 3 cities, euclidean>
    >>> len(triangle), triangle.distance(1, 2), triangle.length([0, 1, 2])
    (3, 5.0, 12.0)
    """

    name: str
    metric: str  # "euclidean", "lonlat", one of TSPLIB's such as "EUC_2D", or "EXPLICIT"
    labels: tuple[str, ...] | None  # the cities' names, if they have any
    _positions: Floats | None
    _matrix: Floats | None
    assumptions: tuple[str, ...] = ()  # what `load` had to judge, in sentences

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise TypeError(f"name must be text, got {brief(self.name)}")
        for array in (self._positions, self._matrix):
            if array is not None:
                array.flags.writeable = False

    def __len__(self) -> int:
        return max(len(self._costs.points), len(self._costs.matrix))

    @property
    def coordinates(self) -> Floats | None:
        """Each city's first two coordinates as a read-only n x 2 array, or None if it has none."""
        return None if self._positions is None else self._positions[:, :2]

    @cached_property
    def symmetric(self) -> bool:
        """Whether every edge costs the same in both directions."""
        return self._matrix is None or np.array_equal(self._matrix, self._matrix.T)

    @cached_property
    def _costs(self) -> Costs:
        if self._matrix is not None:
            return Costs(EXPLICIT, NOTHING, self._matrix, math.inf)
        assert self._positions is not None
        formula, _ = METRICS[self.metric]
        return Costs(formula, points_for(formula, self._positions), NOTHING, math.inf)

    def distance(self, a: int, b: int) -> float:
        """The cost of going from city `a` to city `b`: `inf` if there is no such edge."""
        a, b = checks.integer("a", a, 0, len(self) - 1), checks.integer("b", b, 0, len(self) - 1)
        return float(distance.plain(self._costs, a, b))

    def matrix(self) -> Floats:
        """All distances as a read-only n x n array, for up to 5,000 cities."""
        if self._matrix is not None:
            return self._matrix.view()
        cities = np.arange(checks.integer("the number of cities", len(self), 1, MAX_MATRIX_CITIES))
        blocks = np.array_split(cities[:, None], len(self) // 256 + 1)
        return freeze(np.vstack([distance.plain(self._costs, rows, cities) for rows in blocks]))

    def length(self, order: Tour | Iterable[int], round_trip: bool | None = None) -> float:
        """The length of visiting every city in `order`, and returning unless `round_trip=False`.

        A `Tour` is by default measured as it was found, open or closed.
        """
        if round_trip is None:
            round_trip = order.round_trip if isinstance(order, Tour) else True
        stops = np.array(check_order(order, len(self)))
        legs = distance.plain(self._costs, stops, np.roll(stops, -1)).tolist()
        return math.fsum(legs if checks.flag("round_trip", round_trip) else legs[:-1])

    def _parts(self) -> tuple[Any, ...]:
        return self.name, self.metric, self.labels, self._positions, self._matrix

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and all(
            map(np.array_equal, self._parts(), other._parts())
        )

    def __hash__(self) -> int:
        return hash((self.name, self.metric, len(self)))

    def __reduce__(self) -> tuple[Any, ...]:
        return Instance, (*self._parts(), self.assumptions)

    def __repr__(self) -> str:
        name = f" {brief(self.name)}" if self.name else ""
        kind = "symmetric matrix" if self.symmetric else "asymmetric matrix"
        size = "1 city" if len(self) == 1 else f"{len(self):,} cities"
        return f"<instance{name}: {size}, {kind if self._matrix is not None else self.metric}>"


def check_instance(instance: Instance) -> Instance:
    if not isinstance(instance, Instance):
        raise TypeError(
            "instance must come from aco.load, aco.from_coordinates or aco.from_matrix, "
            f"got {brief(instance)}"
        )
    return instance


def search_costs(instance: Instance) -> Costs:
    """Missing edges get a finite cost, so that tours with fewer of them count as better."""
    costs = instance._costs
    if costs.formula != EXPLICIT:
        small = len(instance) <= TABULATED_CITIES
        return costs._replace(formula=EXPLICIT, matrix=instance.matrix()) if small else costs
    present = np.isfinite(costs.matrix)
    if present.all():
        return costs
    missing = 2 * len(instance) * (float(costs.matrix[present].max()) or 1.0)
    return costs._replace(matrix=freeze(np.minimum(costs.matrix, missing)), missing=missing)


def _as_list(name: str, values: Any, most: int) -> list[Any]:
    if not isinstance(values, Iterable) or isinstance(values, str | bytes | dict | set):
        raise TypeError(f"{name} must be a sequence, got {brief(values)}")
    listed = list(islice(values, most + 1))
    if not 1 <= len(listed) <= most:
        got = "more" if listed else "none"
        raise ValueError(f"{name} must have from 1 to {most:,} entries, got {got}")
    return listed


def _grid(name: str, rows: Any, most: int) -> Floats:
    def numbers(at: int, row: Any) -> Floats:
        where = f"{name}[{at}]"
        if not isinstance(row, np.ndarray) or row.ndim != 1:
            row = objects(_as_list(where, row, MAX_MATRIX_CITIES))
        return floats(row, where, 0)

    if hasattr(rows, "toarray") or (hasattr(rows, "filled") and np.ma.is_masked(rows)):
        raise TypeError(
            f"{name} must have every entry, got a masked or sparse array: "
            "fill it in, with inf for a missing edge"
        )
    plain = type(rows) is np.ndarray and rows.dtype == np.float64 and rows.ndim == 2
    if plain and 0 < len(rows) <= most:
        return np.array(rows, order="C")
    listed = _as_list(name, np.asarray(rows) if hasattr(rows, "__array__") else rows, most)
    grid = [numbers(at, row) for at, row in enumerate(listed)]
    for at, row in enumerate(grid):
        if len(row) != len(grid[0]):
            raise ValueError(
                f"{name} is ragged: {name}[0] has length {len(grid[0])} "
                f"and {name}[{at}] has length {len(row)}"
            )
    return np.array(grid)


def _require(name: str, grid: Floats, sound: Any, allowed: str) -> None:
    if not sound.all():
        row, column = np.argwhere(~sound)[0]
        got = "NaN" if np.isnan(grid[row, column]) else repr(float(grid[row, column]))
        raise ValueError(f"{name}[{row}][{column}] must be {allowed}, got {got}")


def _labels(labels: Iterable[object] | None, n: int) -> tuple[str, ...] | None:
    names = None if labels is None else tuple(map(str, _as_list("labels", labels, MAX_CITIES)))
    if names is not None and len(names) != n:
        raise ValueError(f"labels must name each of the {n} cities, got {len(names)} labels")
    return names


def from_coordinates(
    points: Iterable[Iterable[float]],
    *,
    metric: str = "euclidean",
    name: str = "",
    labels: Iterable[object] | None = None,
) -> Instance:
    """An instance from (x, y) or (x, y, z) points, at most 200,000.

    Distances are straight lines, not rounded, unless `metric` names one of TSPLIB's, or is
    "lonlat": kilometres over the globe, between (longitude, latitude) points in degrees.
    A data frame's columns are chosen and ordered by their names.

    >>> from_coordinates([(0, 0), (1, 1)]).distance(0, 1)
    1.4142135623730951
    >>> from_coordinates([(0, 0), (1, 1)], metric="EUC_2D").distance(0, 1)
    1.0

    See also: `from_matrix`, `load`.
    """
    _, widths = METRICS[checks.one_of("metric", metric, METRICS)]
    grid = _grid("points", coordinates_of(points, metric), MAX_CITIES)
    if grid.shape[1] not in widths:
        raise ValueError(
            f"points must have {' or '.join(map(str, widths))} coordinates each "
            f"for metric {metric!r}, got {grid.shape[1]}"
        )
    _require("points", grid, np.abs(grid) <= LARGEST, f"finite, and at most {LARGEST:g} in size")
    if metric == "lonlat":
        allowed = "a longitude within 360 degrees, and then a latitude within 90"
        _require("points", grid, np.abs(grid) <= [360, 90], allowed)
    return Instance(name, metric, _labels(labels, len(grid)), grid, None)


def from_matrix(
    rows: Iterable[Iterable[float]], *, name: str = "", labels: Iterable[object] | None = None
) -> Instance:
    """An instance whose `rows[a][b]` is the cost from a to b, for at most 5,000 cities.

    Costs may differ by direction, and `inf` marks a missing edge. The diagonal counts as 0.
    A data frame's columns are matched to its rows by their labels.

    >>> one_way = from_matrix([[0, 1, 9], [9, 0, 1], [1, 9, 0]])
    >>> one_way.length([0, 1, 2]), one_way.length([2, 1, 0])
    (3.0, 27.0)

    See also: `from_coordinates`, `load`.
    """
    costs, cities = costs_of(rows)
    labels = cities if labels is None else labels
    return from_costs(_grid("rows", costs, MAX_MATRIX_CITIES), name, labels)


def from_costs(grid: Floats, name: str, labels: Iterable[object] | None) -> Instance:
    """`from_matrix` for an array that nobody else holds, which is kept and not copied."""
    if grid.shape[0] != grid.shape[1]:
        raise ValueError(f"rows must form a square matrix, got {len(grid)} x {grid.shape[1]}")
    _require("rows", grid, grid >= 0, "a number that is not negative")
    np.fill_diagonal(grid, 0.0)
    _require("rows", grid, (grid <= LARGEST) | np.isinf(grid), f"at most {LARGEST:g}, or inf")
    return Instance(name, "EXPLICIT", _labels(labels, len(grid)), None, grid)

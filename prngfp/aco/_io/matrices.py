"""Tables of costs: a square, of which one half may be empty."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from prngfp._io.delimited import SPACES, Row
from prngfp._io.headings import find_names
from prngfp._io.numerals import (
    DASHES,
    is_count,
    is_number,
    value_of,
)
from prngfp._io.readings import Assumption, Fit, Reading, choose
from prngfp._io.sheet import Sheet
from prngfp._io.text import line_error
from prngfp._support.arrays import Floats
from prngfp._support.display import brief
from prngfp.aco._instance import MAX_MATRIX_CITIES
from prngfp.aco._io.column_names import LONGITUDE, X

_NO_EDGE = re.compile(r"\+?inf(inity)?|\N{INFINITY}", re.IGNORECASE)
_NO_VALUE = re.compile(r"nan?|n/a|null|none|[x*m]", re.IGNORECASE)
# While a matrix is read, these stand for the cells that hold no number.
_BLANK, _UNKNOWN = -math.inf, math.nan
_DEFAULT_NAME = re.compile(r"[VX]?\d+|\[\d*,\d*\]")


class Square(NamedTuple):
    """Where in a sheet each city's costs are, and the cities' names."""

    columns: Sequence[int]
    labels: Sequence[str] | None


class Matrix(NamedTuple):
    costs: Floats
    labels: Sequence[str] | None
    assumptions: tuple[Assumption, ...]


def refuse_wide(rows: Sequence[Row]) -> None:
    """The first row shows that a matrix is too large, before any other is parsed."""
    for row in rows:
        if len(row.cells) > MAX_MATRIX_CITIES and not row.comment:
            costs = sum(map(is_number, row.cells))
            on_diagonal = value_of(row.cells[0]) == 0 != value_of(row.cells[1])
            if costs > MAX_MATRIX_CITIES + (not on_diagonal):
                raise line_error(row.line, too_many(costs))
            if costs:
                return


def too_many(cities: int) -> str:
    return f"the matrix has {cities:,} columns, past the limit of {MAX_MATRIX_CITIES:,} cities"


def meaning_of(cell: str) -> float | None:
    """What a cell that holds no number stands for, or None if it is a fault."""
    if not cell or cell in DASHES:
        return _BLANK
    return math.inf if _NO_EDGE.fullmatch(cell) else _UNKNOWN if _NO_VALUE.fullmatch(cell) else None


def is_nothing(cell: str) -> bool:
    return meaning_of(cell) is not None or value_of(cell) == 0


def fills_diagonal(diagonal: Sequence[str], others: Iterator[str]) -> bool:
    """Whether a diagonal holds nothing, or one value that no edge could have, as -1 or 9999."""
    if all(map(is_nothing, diagonal)):
        return True
    filler = value_of(diagonal[0])
    if len(set(diagonal)) > 1 or math.isnan(filler):
        return False
    costs = [cost for cost in map(value_of, others) if cost != filler and math.isfinite(cost)]
    return bool(costs) and min(costs) >= 0 and (filler < 0 or filler > max(costs))


def city_names(names: Sequence[str]) -> Sequence[str] | None:
    """The names, unless they only count the cities, as 1, V1 and [1,] do."""
    default = all(map(_DEFAULT_NAME.fullmatch, names))
    counted = default and is_count([value_of(name.strip("VX[,]")) for name in names])
    return None if counted or not all(names) else names


def _header_names(sheet: Sheet, n: int) -> Sequence[str] | None:
    """The last names of the header, unless it is a title that has as many words."""
    names = sheet.header[-n:]
    if len(sheet.header) != sheet.width or len(set(names)) != n:
        return None
    mixed = len({name[:1].islower() for name in names}) > 1
    title = mixed or find_names(names, r"distanc\w+|matri\w+|cost\w?s?|tabl[ae]")
    return None if title and sheet.delimiter == SPACES else city_names(names)


def named_square(sheet: Sheet) -> Square | None:
    """The matrix whose header repeats the names that one column lists."""
    places = {name: at for at, name in enumerate(sheet.header) if name}
    numbered = 0 in sheet.numeric and set(sheet.sample(0)) <= set(sheet.header[1:])
    for column in [0] * numbered + sheet.texts():
        if sum(name in places for name in sheet.sample(column)) < 2:
            continue
        names = sheet.cells(column)
        # pandas numbers the rows and the columns of any frame, and two of each may be two points.
        if len(set(names)) < len(names) or (numbered and len(names) != sheet.width - 1):
            continue
        for at, name in enumerate(names):
            if name not in places:
                problem = f"the matrix has no column for {brief(name)}"
                raise line_error(sheet.row(at).line, problem)
        square = Square([places[name] for name in names], city_names(names) if numbered else names)
        if numbered:
            plain = square.labels is None and sheet.header[1:] == ("0", *names[1:])
            return None if plain else square
        if missing := {*map(sheet.title, sheet.measurements(len(names)))}.difference(names):
            raise ValueError(f"the matrix has no row for {brief(min(missing, key=str))}")
        return square
    return None


def plain_square(sheet: Sheet) -> tuple[Square, Fit] | None:
    """The last columns if they form a square, and how much that looks like a matrix."""
    if len(sheet.rows) > sheet.width or sheet.lines < sheet.width - 1:
        return None
    n = sheet.size
    start = sheet.width - n
    if start not in (0, 1):
        return None
    columns = range(start, sheet.width)
    diagonal = [row.cell(start + at) for at, row in enumerate(sheet.rows)]
    others = (cell for row in sheet.rows for cell in row.cells[start:])
    side = sheet.cells(0) if start else []
    labels = side if start and 0 not in sheet.numeric else _header_names(sheet, n)
    square = Square(columns, labels and (city_names(labels) if labels[0] == "[1,]" else labels))
    if find_names(sheet.header, f"{X}|{LONGITUDE}") or not fills_diagonal(diagonal, others):
        return square, Fit.NONE
    return square, Fit.GOOD if n > 2 else Fit.REMOTE


def mirror(costs: Floats) -> None:
    """Copy the lower triangle onto the upper, a row at a time, to spare memory."""
    for city in range(len(costs)):
        costs[:city, city] = costs[city, :city]


def _all_above(costs: Floats, holds: Callable[[Floats], Any]) -> bool:
    """Whether something holds of every cell above the diagonal."""
    return all(holds(row[city + 1 :]).all() for city, row in enumerate(costs))


def read_square(sheet: Sheet, square: Square, layout: str | None) -> Matrix:
    """An empty cell is a missing edge, unless half of the matrix is empty, as in a road atlas."""
    n = len(square.columns)
    if n > MAX_MATRIX_CITIES:
        raise ValueError(too_many(n))
    costs, done = np.empty((n, n)), 0
    for block in sheet.blocks(square.columns, meaning_of):
        costs[done : done + len(block)] = block
        done += len(block)
    diagonal = costs.diagonal()
    filler = np.isfinite(diagonal) & (diagonal != 0)
    said = [f"The diagonal's {diagonal[filler][0]:g} was read as 0."] if filler.any() else []
    np.fill_diagonal(costs, 0.0)
    for half in (costs, costs.T):
        empty = _all_above(half, lambda row: ~(row > _BLANK))
        zeros = not empty and n > 2 and _all_above(half, lambda row: row == 0)
        zeros = zeros and _all_above(half.T, lambda row: row > 0)
        if zeros and layout is None:
            readings = [
                Reading(True, Fit.GOOD, "they stand for the other half", "layout='triangle'"),
                Reading(False, Fit.GOOD, "those edges cost nothing", "layout='matrix'"),
            ]
            choose("half of the matrix is zeros", readings)
        if n > 1 and ((empty and not np.isposinf(costs).any()) or (zeros and layout == "triangle")):
            mirror(half)
            said.append("Half of the matrix is empty, so each cost holds in both directions.")
            break
    if np.isnan(costs).any():
        row, column = np.argwhere(np.isnan(costs))[0]
        raise sheet.fault(sheet.row(row), square.columns[column])
    if blanks := int((costs == _BLANK).sum()):
        costs[costs == _BLANK] = math.inf
        said.append(f"An empty cell is a missing edge. The matrix has {blanks:,} of them.")
    return Matrix(costs, square.labels, tuple(map(Assumption, said)))

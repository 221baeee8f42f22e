"""Cities in people's own tables: a row of coordinates for each, or a matrix of costs."""

import math
import re
from collections.abc import Sequence

import numpy as np

from prngfp._io.headings import IDENTIFIER, find_names
from prngfp._io.sheet import Sheet
from prngfp._io.text import line_error
from prngfp._support.arrays import Floats
from prngfp._support.display import brief
from prngfp.aco._instance import Instance, from_coordinates, from_matrix
from prngfp.aco._io.column_names import EDGE_LIST, LONGITUDE, X, in_order, named_axes, names_edges

_NOTHING = re.compile(r"-?|[-+]?(0+|0*[.,]0+)(e[-+]?\d+)?|inf(inity)?", re.IGNORECASE)


def _links_cities(sheet: Sheet) -> bool:
    """Whether each row joins two different cities, which two columns draw from one list."""
    texts = sheet.texts()
    if len(texts) < 2 and (sheet.width < 3 or find_names(sheet.header[:1], IDENTIFIER)):
        return False
    starts, ends = map(sheet.cells, texts[:2] if len(texts) > 1 else (0, 1))
    if len(texts) > 1:
        shared = 2 * len(set(starts) & set(ends) - {""}) >= len(set(ends))
    else:  # whole coordinates often coincide with some row numbers, but hardly with all
        shared = len(starts) > 2 and set(starts) == set(ends)
    return shared and all(map(str.__ne__, starts, ends))


def _axes(sheet: Sheet, metric: str | None) -> list[int]:
    """The columns that hold the coordinates: by their names, or because there are no others."""
    if axes := named_axes(sheet.header, metric):
        return axes
    if names_edges(sheet.header) or _links_cities(sheet):
        raise ValueError(f"{EDGE_LIST}, or pass columns=(x, y) if it does hold coordinates")
    measured = sheet.measurements(2)
    if len(measured) != 2:
        raise ValueError(
            f"a table needs two columns of coordinates, and this one has {sheet.listing(measured)}"
            + (": choose them with columns=(x, y)" if len(measured) > 2 else "")
        )
    return measured


def _labels(sheet: Sheet, used: Sequence[int]) -> list[str] | None:
    names = set(sheet.texts()).difference(used)
    return sheet.cells(min(names)) if names else None


def _columns_named_as_rows(sheet: Sheet) -> tuple[list[int], list[str]] | None:
    """Each city's column and name, if the header repeats the names that one column lists."""
    places = {name: at for at, name in enumerate(sheet.header) if name}
    for names in map(sheet.cells, sheet.texts()):
        if len(set(names)) == len(names) and sum(name in places for name in names) > 1:
            for name, row in zip(names, sheet.rows, strict=True):
                if name not in places:
                    raise line_error(row.line, f"the matrix has no column for {brief(name)}")
            for title in map(sheet.title, sheet.measurements(len(names))):
                if title not in names:
                    raise ValueError(f"the matrix has no row for {brief(title)}")
            return [places[name] for name in names], names
    return None


def _square_columns(sheet: Sheet) -> tuple[range, list[str] | None] | None:
    """The last columns, if they form a square of 3 or more with nothing on its diagonal."""
    n = len(sheet.rows)
    columns = range(sheet.width - n, sheet.width)
    if n < 3 or columns.start not in (0, 1) or find_names(sheet.header, f"{X}|{LONGITUDE}"):
        return None
    diagonal = (sheet.cells(column)[at] for at, column in enumerate(columns))
    return (columns, _labels(sheet, columns)) if all(map(_NOTHING.fullmatch, diagonal)) else None


def _costs(sheet: Sheet, columns: Sequence[int]) -> Floats:
    """An empty cell is a missing edge, unless half of the matrix is empty, as in a road atlas."""
    costs = np.array([sheet.numbers(column, blank=math.inf) for column in columns]).T
    below = np.tri(len(costs), k=-1, dtype=bool)
    halved = np.isinf(costs[below]).all() or np.isinf(costs.T[below]).all()
    written = any(cell.lower().startswith("inf") for row in sheet.rows for cell in row.cells[1:])
    return np.minimum(costs, costs.T) if halved and not written else costs


def from_sheet(
    sheet: Sheet, name: str, metric: str | None, columns: Sequence[int | str] | None
) -> Instance:
    matrix = None if columns or metric else _columns_named_as_rows(sheet) or _square_columns(sheet)
    if matrix is not None:
        instance = from_matrix(_costs(sheet, matrix[0]), name=name, labels=matrix[1])
        if sheet.width == len(instance) == 3 and sheet.counts_rows(0) and not instance.symmetric:
            raise ValueError(
                "the table is ambiguous: pass columns=(1, 2) if it holds three numbered cities, "
                "or name its rows and columns if it is a matrix"
            )
        return instance
    axes = _axes(sheet, metric) if columns is None else list(map(sheet.index, columns))
    points = np.column_stack([sheet.numbers(axis) for axis in in_order(axes, sheet.header, metric)])
    labels = _labels(sheet, axes)
    return from_coordinates(points, metric=metric or "euclidean", name=name, labels=labels)

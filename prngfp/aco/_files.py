"""Instances and tours in files: TSPLIB's, and people's own tables."""

import gzip
import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from prngfp._io.headings import IDENTIFIER, named
from prngfp._io.layout import parse_sheet
from prngfp._io.sheet import Sheet
from prngfp._io.text import FilePath, checked_path, line_error, opened_lines
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.display import brief
from prngfp.aco._axes import EDGE_LIST, LONGITUDE, X, in_order, named_axes, names_edges
from prngfp.aco._instance import Instance, from_coordinates, from_matrix
from prngfp.aco._metrics import METRICS
from prngfp.aco._tour import Tour, checked_order
from prngfp.aco._tsplib import is_tsplib, parse_instance, parse_tour, tour_text

_NOTHING = re.compile(r"-?|[-+]?(0+|0*[.,]0+)(e[-+]?\d+)?|inf(inity)?", re.IGNORECASE)


def _links_cities(sheet: Sheet) -> bool:
    """Whether each row joins two different cities, which two columns draw from one list."""
    texts = sheet.texts()
    if len(texts) < 2 and (sheet.width < 3 or named(sheet.header[:1], IDENTIFIER)):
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
    if n < 3 or columns.start not in (0, 1) or named(sheet.header, f"{X}|{LONGITUDE}"):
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


def _from_sheet(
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


def load(
    path: FilePath,
    *,
    metric: str | None = None,
    columns: Sequence[int | str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """An instance from a TSPLIB file or a table, told apart by content. Either may be gzipped.

    A table holds a city's coordinates in each row, or a square matrix of costs. Its distances are
    not rounded unless `metric` says so. `columns`, by name or from 0, and `decimal`, "." or ",",
    settle what a table leaves open. A file that cannot be read raises `ValueError` or `OSError`.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "towns.csv")
    ...     _ = path.write_text("town;x;y\\nA;0;0\\nB;1,5;2\\n")
    ...     towns = load(path)
    >>> towns, towns.labels, towns.distance(0, 1)
    (<instance 'towns': 2 cities, euclidean>, ('A', 'B'), 2.5)

    See also: `from_coordinates`, `from_matrix`, `load_tour`.
    """
    checks.one_of("metric", metric, [None, *METRICS])
    checks.one_of("decimal", decimal, [None, ".", ","])
    if columns is not None and not (isinstance(columns, tuple | list) and len(columns) in (2, 3)):
        raise TypeError(f"columns must be two or three names or indices, got {brief(columns)}")
    name = checked_path(path).name.removesuffix(".gz").rsplit(".", 1)[0]
    with opened_lines(path, encoding) as lines:
        if not is_tsplib(lines):
            return _from_sheet(parse_sheet(lines, decimal, several=True), name, metric, columns)
        if metric or columns or decimal == ",":
            raise ValueError("metric, columns and decimal are for tables, and this is TSPLIB")
        return parse_instance(lines, name)


def load_tour(path: FilePath, *, encoding: str | None = None) -> tuple[int, ...]:
    """The order in a TSPLIB tour file, with cities counted from 0, ready for `Instance.length`.

    See also: `save_tour`, which has an example.
    """
    with opened_lines(path, encoding) as lines:
        return parse_tour(lines)


def save_tour(tour: Tour | Iterable[int], path: FilePath) -> None:
    """Write a tour, or a bare order, in TSPLIB form: gzipped if `path` ends in ".gz".

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_tour([0, 2, 1], pathlib.Path(folder, "best.tour"))
    ...     load_tour(pathlib.Path(folder, "best.tour"))
    (0, 2, 1)
    """
    file, comment = checked_path(path), ""
    if isinstance(tour, Tour):
        comment = f"{'Length' if tour.round_trip else 'Open path, length'} {tour.length:.15g}"
    text = tour_text(checked_order(tour), file.name.removesuffix(".gz"), comment)
    data = text.encode(errors="replace")
    file.write_bytes(gzip.compress(data, mtime=0) if file.suffix == ".gz" else data)

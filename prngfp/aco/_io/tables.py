"""Cities in people's own tables: a row of coordinates for each, or a matrix of costs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from prngfp._io.headings import IDENTIFIER, PLACE, find_names
from prngfp._io.numerals import value_of
from prngfp._io.readings import Assumption, Fit, Reading, choose
from prngfp._io.sheet import Sheet
from prngfp.aco._instance import MAX_CITIES, Instance, from_coordinates, from_costs
from prngfp.aco._io.column_names import (
    EDGE_LIST,
    are_degrees,
    in_order,
    named_axes,
    names_edges,
)
from prngfp.aco._io.matrices import Matrix, named_square, plain_square, read_square

Stated = tuple[Instance, tuple[Assumption, ...]]

_GROUP = (
    r"country|pais|state|estado|provinc\w+|region|county|depart\w+|comunidad|zon[ea]|continente?"
    r"|type|tipo|categor\w+|group|grupo|date|fecha"
)


def from_sheet(
    sheet: Sheet,
    name: str,
    metric: str | None,
    columns: Sequence[int | str] | None,
    layout: str | None,
) -> Stated:
    """The instance in a table, and what was assumed in reading it."""
    if columns or metric or layout == "coordinates":
        return _cities(sheet, name, metric, columns)
    named = named_square(sheet)
    square, fit = (named, Fit.GOOD) if named else plain_square(sheet) or (None, Fit.NONE)
    if square is None and layout:
        raise ValueError(
            f"the matrix must be square, but has {sheet.size:,} rows and {sheet.width:,} columns"
        )
    if square is None or not (fit or layout):
        advice = ", or pass layout='matrix' if it holds costs" if square else ""
        return _cities(sheet, name, None, None, advice)
    matrix = read_square(sheet, square, layout) if layout or fit == Fit.GOOD else None
    numbered = sheet.width == len(sheet.rows) == 3 and sheet.counts_rows(0)
    numbered = numbered and not (matrix and np.array_equal(matrix.costs, matrix.costs.T))
    as_cities = Fit.GOOD if (numbered and not layout) or matrix is None else Fit.NONE
    argument = "columns=(1, 2)" if numbered else "layout='coordinates'"
    readings = [
        Reading(False, as_cities, "each row is a city", argument),
        Reading(True, Fit.GOOD if layout else fit, "it is a matrix of costs", "layout='matrix'"),
    ]
    is_matrix, said = choose("the table in the file is ambiguous", readings)
    sheet = replace(sheet, assumptions=(*sheet.assumptions, *said))
    if matrix is None or not is_matrix:
        return _cities(sheet, name, None, None)
    return from_table_of_costs(matrix, name, sheet.assumptions)


def from_table_of_costs(matrix: Matrix, name: str, said: tuple[Assumption, ...] = ()) -> Stated:
    return from_costs(matrix.costs, name, matrix.labels), (*said, *matrix.assumptions)


def _fit_of_edges(sheet: Sheet) -> Fit:
    """How much each row seems to join two different cities, which two columns draw from."""
    texts = sheet.texts()
    if names_edges(sheet.header):
        return Fit.GOOD
    if len(texts) > 1:
        starts, ends = map(sheet.cells, texts[:2])
        shared = 2 * len(set(starts) & set(ends) - {""}) >= len(set(ends))
        return Fit.GOOD if shared and all(map(str.__ne__, starts, ends)) else Fit.NONE
    if sheet.width < 3 or len(sheet.rows) < 2 or find_names(sheet.header[:1], IDENTIFIER):
        return Fit.NONE
    if not all(value_of(cell).is_integer() for cell in sheet.sample(0) + sheet.sample(1)):
        return Fit.NONE
    tails, heads = ([value_of(cell) for cell in sheet.cells(column)] for column in (0, 1))
    edges, nodes = list(zip(tails, heads, strict=True)), {*tails, *heads}
    if any(a == b for a, b in edges):
        return Fit.NONE
    # Whole coordinates often coincide with some row numbers, but hardly with all, or in order.
    gapless = min(nodes) in (0, 1) and max(nodes) - min(nodes) == len(nodes) - 1
    ordered = len({a < b for a, b in edges}) == 1
    path = set(tails) == set(heads) or all(b == a + 1 for a, b in edges)
    tree = (
        len(edges) > 4
        and len(nodes) <= len(edges) + 1
        and (ordered or len(set(heads)) == len(heads))
    )
    fan = ordered and len(set(tails)) < len(tails)
    if len(edges) > 2 and (path or (gapless and (tree or fan))):
        return Fit.GOOD
    weighted = all(value_of(cell) > 0 for cell in sheet.sample(2))
    alike = gapless and min(heads) >= min(tails) and len(nodes) <= len(edges) + 1
    return Fit.POSSIBLE if alike and weighted else Fit.NONE


def _unnamed_axes(sheet: Sheet, advice: str) -> tuple[list[int], list[Assumption]]:
    """The columns that hold the coordinates because there are no others."""
    as_edges = _fit_of_edges(sheet)
    if as_edges == Fit.GOOD:
        raise ValueError(f"{EDGE_LIST}, or pass columns=(x, y) if it does hold coordinates")
    measured = sheet.measurements(2)
    if len(measured) != 2:
        raise ValueError(
            f"a table needs two columns of coordinates, and this one has {sheet.listing(measured)}"
            + (f": choose them with columns=(x, y){advice}" if len(measured) > 2 else "")
        )
    said = f"The coordinates are the columns {sheet.listing(measured)}"
    if as_edges:
        doubt = f", though each row could be an edge: pass columns={tuple(measured)} to confirm."
        return measured, [Assumption(said + doubt, doubtful=True)]
    return measured, [Assumption(f"{said}.")] if sheet.width > 2 else []


def _labels(sheet: Sheet, used: Sequence[int]) -> tuple[list[str] | None, list[Assumption]]:
    """The column of text that best tells the cities apart."""
    texts = {at: sheet.cells(at) for at in sheet.texts() if at not in used}
    groups, places = find_names(sheet.header, _GROUP), find_names(sheet.header, PLACE)
    if not texts or texts[min(texts)][0] == "[1,]":
        return None, []
    best = max(
        texts, key=lambda at: (at not in groups, at == min(texts) in places, len({*texts[at]}))
    )
    said = Assumption(f"The labels are in the column {sheet.listing([best])[1:-1]}.")
    return texts[best], [said] if len(texts) > 1 else []


def _cities(
    sheet: Sheet,
    name: str,
    metric: str | None,
    columns: Sequence[int | str] | None,
    advice: str = "",
) -> Stated:
    if sheet.has_more_rows_than(MAX_CITIES):
        raise ValueError(f"the file has more rows than the limit of {MAX_CITIES:,} cities")
    names, said = sheet.header if sheet.names_fit else (), list(sheet.assumptions)
    if columns:
        axes = list(map(sheet.index, columns))
    elif not (axes := named_axes(names, metric) or []):
        axes, inferred = _unnamed_axes(sheet, advice)
        said += inferred
        # A heading whose words do not line up with the columns still gives their order.
        words = sheet.caption.split()
        if not any(names) and (mentioned := named_axes(words, "lonlat")):
            heading = dict(zip(axes, sorted(mentioned[:2]), strict=True))
            names = tuple(words[heading[at]] if at in heading else "" for at in range(sheet.width))
            axes = named_axes(names, metric) or axes if metric else axes
    axes = in_order(axes, names, metric)
    degrees = are_degrees([names[at] for at in axes if at < len(names)])
    points = sheet.numbers(axes)
    on_globe = len(axes) == 2 and (np.sort(np.abs(points).max(axis=0)) <= [90, 360]).all()
    if degrees and on_globe and metric is None:
        flat = (
            "Longitudes and latitudes were read as x and y on a plane, so lengths are in degrees: "
            "pass metric='lonlat' for kilometres over the globe, or metric='euclidean' to confirm."
        )
        said.append(Assumption(flat, doubtful=True))
    elif not degrees and not columns and metric in ("lonlat", "GEO"):
        first = "longitude" if metric == "lonlat" else "latitude"
        said.append(Assumption(f"The column {sheet.listing(axes[:1])[1:-1]} is the {first}."))
    labels, chosen = _labels(sheet, axes)
    cities = from_coordinates(points, metric=metric or "euclidean", name=name, labels=labels)
    return cities, (*said, *chosen)

"""Half of a matrix of costs, in rows that each have one cost more than the last, or one fewer."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from prngfp._io.delimited import SPACES, Row, join_names, rows_of
from prngfp._io.numerals import decimal_mark, is_number, is_whole, stands_for_value, values_of
from prngfp._io.readings import Assumption
from prngfp._io.sheet import Sheet
from prngfp._io.text import line_error
from prngfp._support.arrays import Floats
from prngfp._support.display import brief
from prngfp.aco._instance import MAX_MATRIX_CITIES
from prngfp.aco._io.matrices import (
    Matrix,
    city_names,
    fills_diagonal,
    is_nothing,
    meaning_of,
    mirror,
    too_many,
)


class _Triangle(NamedTuple):
    above: Sequence[Row]  # a title, a count or the cities' names
    rows: Sequence[Row]  # those of the sample
    step: int  # 1 if the rows grow, and -1 if they shrink
    named: bool  # whether each row starts with its city

    @property
    def heading(self) -> Sequence[str]:
        return self.above[-1].cells if self.above else ()


def _tidy(row: Row, split: Sheet) -> Row:
    worded = split.delimiter == SPACES and not is_number(row.cells[0])
    return join_names(row) if worded else row


def _find(split: Sheet) -> _Triangle | None:
    rows = [row for row in split.rows if not row.comment]
    for start in range(min(4, len(rows) - 1)):
        body = [_tidy(row, split) for row in rows[start:]]
        steps = {len(b.cells) - len(a.cells) for a, b in pairwise(body)}
        if steps in ({1}, {-1}) and all(any(map(stands_for_value, row.cells)) for row in body):
            first, step = body[0].cells, steps.pop()
            named = (
                len(first) == 2 if step == 1 else not (is_number(first[0]) or is_nothing(first[0]))
            )
            triangle = _Triangle(rows[:start], body, step, named)
            # Under a full header each cell has its place, so the table is a square with gaps.
            full = len(triangle.heading) >= max(len(row.cells) for row in body)
            placed = named and full and split.delimiter != SPACES
            return None if placed or any("" in row.cells for row in body) else triangle
    return None


def _rows(triangle: _Triangle, split: Sheet) -> Iterator[Row]:
    yield from triangle.rows
    for piece in split.rest:
        yield from (_tidy(row, split) for row in rows_of(piece, split.delimiter) if not row.comment)


def _costs_in(row: Row, named: bool, mark: str) -> Floats:
    cells = row.cells[named:]
    if len(cells) > MAX_MATRIX_CITIES:
        raise line_error(row.line, too_many(len(cells)))
    values = np.array(values_of(cells, mark))
    for at in np.flatnonzero(~np.isfinite(values)).tolist():
        meaning = meaning_of(cells[at])
        if meaning is None:
            raise line_error(row.line, f"{brief(cells[at])} is not a cost")
        values[at] = math.fabs(meaning)
    return values


def _labels(triangle: _Triangle, names: Sequence[str], n: int) -> Sequence[str] | None:
    heading = triangle.heading
    if not triangle.named:
        names = [name for name in heading if not is_whole(name)]
    elif len(names) < n:  # the city that has no row is named only above
        names = [*heading[:1], *names] if triangle.step == 1 else [*names, *heading[-1:]]
    return city_names(names) if len(set(names)) == len(names) == n else None


def read_triangle(split: Sheet, layout: str | None) -> Matrix | None:
    """The whole matrix, or None if the table is no such triangle."""
    triangle = _find(split)
    if triangle is None:
        return None
    above, sample, step, named = triangle
    shortest = min(len(row.cells) for row in sample) - named
    if shortest < 1 or (shortest > 1 and (step == 1 or not split.rest)):
        return None
    costs = [row.cells[named:] for row in sample]
    ends = [cells[-1 if step == 1 else 0] for cells in costs]
    diagonal = fills_diagonal(ends, (cell for cells in costs for cell in cells))
    size = len(sample) + (not diagonal)
    counted = any(row.cells == (str(size),) for row in above) or bool(split.rest)
    stated = counted or (named and len(triangle.heading) in (size - 1, size)) or layout
    # Figures above a triangle that are not its size are rows of some other table.
    if not stated and (len(sample) < 3 or any(is_number(row.cells[-1]) for row in above)):
        return None
    cells = ((row.line, cell) for row in sample for cell in row.cells)
    mark = split.decimal or decimal_mark(cells, split.delimiter)
    names, lines = [], list[Floats]()
    for row in _rows(triangle, split):
        if lines and len(row.cells) - named != len(lines[-1]) + step:
            raise line_error(row.line, f"expected {len(lines[-1]) + step} costs in this triangle")
        names.append(row.cells[0])
        lines.append(_costs_in(row, named, mark))
    if step == -1 and len(lines[-1]) != 1:
        raise line_error(row.line, "the triangle ends too soon")
    n = len(lines) + (not diagonal)
    if n > MAX_MATRIX_CITIES:
        raise ValueError(too_many(n))
    matrix = np.zeros((n, n))
    for at, values in enumerate(lines):
        if step == 1:
            matrix[at + (not diagonal), : len(values)] = values
        else:
            matrix[n - len(values) :, at] = values
    mirror(matrix)
    np.fill_diagonal(matrix, 0.0)
    said = (
        f"The rows are one triangle of a matrix, {'with' if diagonal else 'without'} its diagonal, "
        "so each cost holds in both directions."
    )
    return Matrix(matrix, _labels(triangle, names, n), (Assumption(said),))

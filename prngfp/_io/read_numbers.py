"""The numbers in one column of a file, or in every cell of a grid."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, takewhile

import numpy as np

from prngfp._io.delimited import SPACES, Row
from prngfp._io.first_row import settle_first_row
from prngfp._io.header_row import check_lengths, parse_sheet, split_rows
from prngfp._io.headings import IDENTIFIER, find_names
from prngfp._io.notations import open_notation
from prngfp._io.numerals import (
    DASHES,
    is_count,
    is_number,
    is_whole,
    plain_number,
    stands_for_value,
    value_of,
)
from prngfp._io.readings import Assumption, warn_of_doubts
from prngfp._io.sheet import GRID_ADVICE, Sheet
from prngfp._io.text import FilePath, line_error, open_text
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats, narrow, objects

_SEED = r"seed|semilla|x ?0"


def read_numbers(
    path: FilePath,
    column: int | str | None = None,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    grid: str | None = None,
    header: bool | None = None,
) -> Block:
    """One column of a text file, as an array of floats, ready for any fold or stage.

    The delimiter, decimal mark, encoding, title and header are detected. `column` is a name or
    an index from 0, needed only if several columns hold data. `grid`, "rows" or "columns", reads
    every cell in that order. Where a file is ambiguous, the error says which argument settles it.
    Integers too large for a float stay integers.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "draws.csv")
    ...     _ = path.write_text("id;u\\n1;0,25\\n2;0,5\\n")
    ...     read_numbers(path)
    array([0.25, 0.5 ])

    See also: `prngfp.aco.load`, which reads tables alike.
    """
    checks.one_of("decimal", decimal, [None, ".", ","])
    checks.one_of("grid", grid, [None, "rows", "columns"])
    checks.one_of("header", header, [None, True, False])
    if not isinstance(column, str | None):
        checks.integer("column, unless it is a name,", column, 0)
    if grid and column is not None:
        raise ValueError("grid reads every column, so pass either column or grid")
    with (
        open_text(path, encoding) as (text, _),
        open_notation(text, decimal, along=column is None) as listed,
    ):
        if listed:
            sheet = replace(listed, ragged=bool(grid))
        else:
            split = split_rows(text, decimal, several=False)
            sheet = parse_sheet(text, split, header, ragged=bool(grid))
        if grid:
            sheet, columns = _grid_columns(sheet)
            values = _every_cell(sheet, columns, grid)
        else:
            if column is None and not sheet.header and len(sheet.rows) == 1 and sheet.width > 1:
                sheet = _as_column(sheet, False if sheet.assumptions else header)
            values = _one_column(sheet, column)
    warn_of_doubts(path, sheet.assumptions)
    return values


def _exact(values: Floats, sheet: Sheet, columns: Sequence[int], order: str = "rows") -> Block:
    """The values, or the integers that they were rounded from."""
    if max(values.max(), -values.min()) < 2**53:
        return values
    table = list(map(sheet.cells, columns))
    lines = table if order == "columns" or len(table) == 1 else zip(*table, strict=True)
    cells = list(filter(None, chain.from_iterable(lines)))
    if 2**63 < values.max() < 2**64 and all(map(str.isdigit, cells)):  # a generator's words
        return np.fromiter(map(int, cells), np.uint64, len(cells))
    numerals = [cell if cell.isdigit() else plain_number(cell, sheet.mark) or "" for cell in cells]
    whole = all(numeral.lstrip("+-").isdigit() for numeral in numerals)
    return narrow(objects(map(int, numerals))) if whole else values


def _seed_rows(sheet: Sheet) -> int:
    """How many rows of a generator's worksheet come before step 1, and so hold just a seed."""

    def is_seed(row: Row) -> bool:
        step = (
            value_of(row.cells[0]) in (0, -1)
            or row.cells[0] in ("", *DASHES)
            or find_names(row.cells[:1], _SEED)
        )
        given = [cell for cell in row.cells[1:] if cell not in ("", *DASHES)]
        return (
            bool(step and given)
            and all(value_of(cell).is_integer() for cell in given)
            and len(given) < sheet.width - 1
        )

    count = len(list(takewhile(is_seed, sheet.rows[:3])))
    steps = [value_of(cell) for cell in sheet.sample(0)[count:]]
    return count if steps[:1] == [1] and is_count(steps) else 0


def _as_column(sheet: Sheet, header: bool | None) -> Sheet:
    """A table that is one line of numbers, turned on end."""
    row = sheet.rows[0]
    # After a bare word, as in "Run 1 0.25", a number could be part of the label.
    labelled = sheet.delimiter != SPACES or row.cells[0].endswith((":", "="))
    start = int(labelled and not stands_for_value(row.cells[0]))
    # As in "Times: 0.25, 0.5", the first value may share a cell with the label.
    shared = re.findall(r"[\s:=(\[{]([-+.]?\d\S*)$", row.cells[0]) if start else []
    if shared and not re.search("[:=]", row.cells[0]):
        start, shared = 0, []
    column = replace(
        sheet, rows=[row._replace(cells=(cell,)) for cell in (*shared, *row.cells[start:])]
    )
    return replace(column, header=row.cells[:1]) if start else settle_first_row(column, header)


def _one_column(sheet: Sheet, column: int | str | None) -> Block:
    seeds = _seed_rows(sheet)
    steps = replace(sheet, rows=sheet.rows[seeds:])
    check_lengths(steps if sheet.width == 3 else sheet, f". For a grid, pass {GRID_ADVICE}")
    at = _only_column(sheet) if column is None else sheet.index(column)
    if seeds and all(cell in ("", *DASHES) for cell in sheet.sample(at)[:seeds]):
        sheet = steps
    return _exact(sheet.numbers([at])[:, 0], sheet, [at])


def _only_column(sheet: Sheet) -> int:
    columns = sheet.measurements(1) if sheet.width > 1 else [0]
    if not columns:
        raise ValueError("no column holds data: to read one of row numbers, pass column=")
    if len(columns) > 1:
        solid = columns == list(range(columns[0], sheet.width))
        raise ValueError(
            f"the columns of data are {sheet.listing(columns)}: choose one with column="
            + (f", or pass {GRID_ADVICE}" if solid else "")
        )
    return columns[0]


def _grid_columns(sheet: Sheet) -> tuple[Sheet, list[int]]:
    """The columns of a grid, without those that name or number its rows."""
    first, *below = sheet.rows
    if below and len(first.cells) == 1 < len(below[0].cells) and is_whole(first.cells[0]):
        table = replace(sheet, rows=below)
        count = np.isfinite(table.numbers(range(table.width), _absent)).sum()
        sheet = table if int(first.cells[0]) == count else sheet
    named = set(find_names(sheet.header, IDENTIFIER)).union([0] if sheet.has_row_names else [])
    filled = (at for at in range(sheet.width) if at not in named and any(sheet.sample(at)))
    columns = [at for at in filled if any(map(is_number, sheet.sample(at)))]
    if not columns:
        raise ValueError("no column holds data: to read one of row numbers, pass column=")
    if len(columns) > 1 and not named and _numbers_rows(sheet, *columns[:2]):
        said = Assumption("The first column was taken to number the rows, and left out.", True)
        return replace(sheet, assumptions=(*sheet.assumptions, said)), columns[1:]
    return sheet, columns


def _numbers_rows(sheet: Sheet, column: int, neighbour: int) -> bool:
    """Whether a column counts the rows, and is unlike the one beside it."""
    numbers, others = sheet.sample(column), list(filter(None, sheet.sample(neighbour)))
    if len(numbers) < 2 or not all(map(is_whole, numbers)) or not is_count(list(map(int, numbers))):
        return False
    steps = set(np.diff(list(map(value_of, others))).tolist())
    longer = len(numbers) > 2 and min(map(len, others)) > len(numbers[-1]) + 1
    padded = numbers[0].startswith("000")
    return (
        padded or not any(map(is_whole, others)) or (steps != {1} and (longer or len(numbers) > 5))
    )


def _absent(cell: str) -> float | None:
    return None if cell else math.nan


def _every_cell(sheet: Sheet, columns: Sequence[int], order: str) -> Block:
    """A grid may end early, but a gap before its end is a lost value."""
    table = check_lengths(sheet).numbers(columns, _absent)
    present = ~np.isnan(table)
    lengths = present.sum(axis=1)
    holes = (present[:, 1:] > present[:, :-1]).sum(axis=1) > 0
    if order == "columns" or sheet.delimiter != SPACES or (lengths == lengths.max()).mean() > 0.5:
        holes[:-1] |= lengths[:-1] < lengths[1:]
    if holes.any():
        line = sheet.row(int(holes.argmax())).line
        raise line_error(line, "the grid has a gap before its end: fill it in")
    values = table[present] if order == "rows" else table.T[present.T]
    return _exact(values, sheet, columns, order)

"""One column of numbers, from a table as people write them."""

import re
from collections.abc import Sequence

import numpy as np

from prngfp._io.delimited import SAMPLE, SPACES, Row
from prngfp._io.header_row import parse_sheet
from prngfp._io.sheet import Sheet
from prngfp._io.text import FilePath, open_lines
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats, narrow, objects

_BARE = {mark: re.compile(rf" *-?[0-9]+(?:[{mark}][0-9]+)?(?:[eE][-+]?[0-9]+)? *") for mark in ".,"}


def _exact_column(sheet: Sheet, column: int) -> Block:
    values = sheet.numbers(column)
    if np.abs(values).max() < 2**53:
        return values
    numerals = [numeral or "" for numeral in sheet.numerals(column)]
    whole = all(numeral.lstrip("+-").isdigit() for numeral in numerals)
    return narrow(objects(map(int, numerals))) if whole else values


def _long_column(lines: Sequence[str], decimal: str | None) -> tuple[Sheet, Floats] | None:
    """A shortcut for one long column: its first rows as a sheet, and the bare numbers below."""
    head, tail = lines[: 2 * SAMPLE], lines[2 * SAMPLE :]
    if not tail or not any(bare.fullmatch(head[-1]) for bare in _BARE.values()):
        return None
    sheet = parse_sheet(head, decimal, several=False)
    single = sheet.delimiter == SPACES and sheet.width == 1 and len(sheet.rows) > SAMPLE
    if not single or not all(map(_BARE[sheet.mark].fullmatch, tail)):
        return None
    rest = np.fromiter((float(line.replace(",", ".")) for line in tail), np.float64, len(tail))
    values = np.concatenate([sheet.numbers(0), rest])
    return (sheet, values) if np.abs(values).max() < 2**53 else None


def read_numbers(
    path: FilePath,
    column: int | str | None = None,
    *,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Block:
    """One column of a text file, as an array of floats, ready for any fold or stage.

    The delimiter, decimal mark, encoding, title and header are detected. `column` is a name or
    an index from 0, needed only if several columns hold data. Where a file is ambiguous, the
    error says which argument settles it. Integers too large for a float stay integers.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "draws.csv")
    ...     _ = path.write_text("id;u\\n1;0,25\\n2;0,5\\n")
    ...     read_numbers(path)
    array([0.25, 0.5 ])

    See also: `prngfp.aco.load`, which reads tables alike.
    """
    checks.one_of("decimal", decimal, [None, ".", ","])
    if not isinstance(column, str | None):
        checks.integer("column, unless it is a name,", column, 0)
    with open_lines(path, encoding) as lines:
        if long := _long_column(lines, decimal):
            sheet, values = long
            sheet.index(column or 0)  # refuses any other column
            return values
        sheet = parse_sheet(lines, decimal, several=False)
        if column is not None:
            return _exact_column(sheet, sheet.index(column))
        if len(sheet.rows) == 1 and not sheet.header:  # all on one line
            only = sheet.rows[0]
            rows = [Row(only.line, (cell,)) for cell in only.cells]
            return _exact_column(Sheet((), rows, sheet.delimiter, decimal), 0)
        columns = sheet.measurements(1) if sheet.width > 1 else [0]
        if not columns:
            raise ValueError("no column holds data: to read one of row numbers, pass column=")
        if len(columns) > 1:
            raise ValueError(
                f"the columns of data are {sheet.listing(columns)}: choose one with column="
            )
        return _exact_column(sheet, columns[0])

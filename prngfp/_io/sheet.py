"""The data of a table, and what each of its columns holds."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from prngfp._io.delimited import SAMPLE, Row
from prngfp._io.headings import IDENTIFIER, find_names, plain_name
from prngfp._io.numerals import decimal_mark, is_number, plain_number
from prngfp._io.text import line_error
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.display import brief


@dataclass(frozen=True)
class Sheet:
    """The rows of data in a table, and the names above them, if any."""

    header: tuple[str, ...]
    rows: Sequence[Row]
    delimiter: str
    decimal: str | None

    @cached_property
    def width(self) -> int:
        return max(len(self.header), *(len(row.cells) for row in self.rows))

    def cells(self, column: int) -> list[str]:
        return [row.cells[column] if column < len(row.cells) else "" for row in self.rows]

    def title(self, column: int) -> str | int:
        return (column < len(self.header) and self.header[column]) or column

    def listing(self, columns: Sequence[int]) -> str:
        return brief(list(map(self.title, columns))) if columns else "none"

    def index(self, column: int | str) -> int:
        """The place of a column that the user gave by name, or by index from 0."""
        if not isinstance(column, str):
            return checks.integer("column", column, 0, self.width - 1)
        for spelling in (str, str.casefold, plain_name):
            wanted = spelling(column.strip())
            found = [at for at, name in enumerate(self.header) if spelling(name) == wanted]
            if len(found) > 1 and wanted:
                raise ValueError(f"columns {found} are all named {brief(column)}: give an index")
            if found and wanted:
                return found[0]
        names = (
            f"the header has {brief(list(self.header))}" if self.header else "there is no header"
        )
        raise ValueError(f"no column is named {brief(column)}: {names}")

    @cached_property
    def numeric(self) -> list[int]:
        return numeric_columns(self.rows[:SAMPLE])

    def texts(self) -> list[int]:
        return [at for at in range(self.width) if at not in self.numeric and any(self.cells(at))]

    def counts_rows(self, column: int) -> bool:
        cells = self.cells(column)
        counting = set(map(str, range(len(cells) + 1)))
        unused = counting.difference(cells)
        return unused in ({"0"}, {str(len(cells))})

    def measurements(self, wanted: int) -> list[int]:
        """The columns of numbers, less one that only numbers the rows."""
        columns = sorted(set(self.numeric).difference(find_names(self.header, IDENTIFIER)))
        surplus = len(columns) > wanted and columns == self.numeric
        return columns[1:] if surplus and self.counts_rows(columns[0]) else columns

    @cached_property
    def mark(self) -> str:
        cells = (
            (row.line, row.cells[at])
            for row in self.rows
            for at in self.numeric
            if at < len(row.cells)
        )
        return self.decimal or decimal_mark(cells, self.delimiter)

    def numerals(self, column: int) -> list[str | None]:
        return [plain_number(cell, self.mark) for cell in self.cells(column)]

    def numbers(self, column: int, blank: float | None = None) -> Floats:
        """A column's values. They must be finite, unless `blank` gives empty cells a value."""
        values = np.array([float(numeral or "nan") for numeral in self.numerals(column)])
        cells = self.cells(column)
        for at in np.flatnonzero(~np.isfinite(values)).tolist():
            if blank is not None and (cells[at] in ("", "-") or values[at] == math.inf):
                values[at] = blank
            else:
                raise line_error(self.rows[at].line, self._fault(column, cells[at]))
        return values

    def _fault(self, column: int, cell: str) -> str:
        place = f"column {brief(self.title(column))}"
        if not cell:
            return f"{place} is empty"
        if is_number(cell) and plain_number(cell, self.mark) is None:
            return f"{brief(cell)} in {place} does not fit the decimal mark {self.mark!r}"
        return f"{brief(cell)} in {place} is not a finite number"


def numeric_columns(rows: Sequence[Row]) -> list[int]:
    """The columns in which at least half of the filled cells are numbers."""
    votes: Counter[int] = Counter()
    for row in rows:
        for at, cell in enumerate(row.cells):
            if cell:
                votes[at] += 1 if is_number(cell) else -1
    return sorted(at for at, vote in votes.items() if vote >= 0)

"""The data of a table, and what each of its columns holds."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, chain, islice

import numpy as np

from prngfp._io.bulk import fill_gaps, read_bulk, read_cells
from prngfp._io.delimited import COMMENT, SPACES, Row, join_names, rows_of
from prngfp._io.headings import COUNTER, IDENTIFIER, find_names, plain_name
from prngfp._io.numerals import (
    decimal_mark,
    is_count,
    is_number,
    is_whole,
    plain_number,
    value_of,
    values_of,
)
from prngfp._io.readings import Assumption
from prngfp._io.text import Piece, Text, line_error
from prngfp._support import checks
from prngfp._support.arrays import Floats
from prngfp._support.display import brief

GRID_ADVICE = "grid='rows' or grid='columns' to read every cell in that order"

# What a cell that holds no finite number stands for, or None if it is a fault.
Gaps = Callable[[str], float | None]


@dataclass(frozen=True)
class Sheet:
    """A table under one reading: its names, its first rows as cells, and the rest as text."""

    header: tuple[str, ...]
    rows: Sequence[Row]
    rest: Text
    delimiter: str
    decimal: str | None
    joined: bool = False  # whether words in a row make one cell
    ragged: bool = False  # whether rows may differ in length
    names_fit: bool = True  # whether it is known which name goes with which column
    caption: str = ""  # the line above the data, whether or not it is a header
    assumptions: tuple[Assumption, ...] = ()

    @cached_property
    def width(self) -> int:
        return max(len(self.header), *(len(row.cells) for row in self.rows))

    @cached_property
    def usual_width(self) -> int:
        return Counter(len(row.cells) for row in self.rows).most_common(1)[0][0]

    @cached_property
    def size(self) -> int:
        """The number of rows of data."""
        return len(self.rows) + sum(map(self._size_of, self.rest))

    @cached_property
    def lines(self) -> int:
        """A bound on `size` that takes no parsing."""
        last = self.rest[-1].line + self.rest[-1].text.count("\n") + 1 if self.rest else 0
        return len(self.rows) + (last - self.rest[0].line if self.rest else 0)

    def has_more_rows_than(self, limit: int) -> bool:
        """It stops counting rows once the answer is known."""
        sizes = accumulate(map(self._size_of, self.rest), initial=len(self.rows))
        return self.lines > limit and any(size > limit for size in sizes)

    def title(self, column: int) -> str | int:
        return (self.names_fit and column < len(self.header) and self.header[column]) or column

    def listing(self, columns: Sequence[int]) -> str:
        return brief(list(map(self.title, columns))) if columns else "none"

    def index(self, column: int | str) -> int:
        """The place of a column that the user gave by name, or by index from 0."""
        if not isinstance(column, str):
            return checks.integer("column", column, 0, self.width - 1)
        if not self.names_fit:
            raise ValueError(
                f"the header has {len(self.header)} names for {self.width} columns, so it is not "
                f"clear which is {brief(column)}: give its index from 0, or name every column"
            )
        for spelling in (str, str.casefold, plain_name, lambda n: plain_name(n.split(",")[0])):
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
        return numeric_columns(self.rows)

    def texts(self) -> list[int]:
        others = sorted(set(range(self.width)).difference(self.numeric))
        return [at for at in others if any(self.sample(at))]

    def sample(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.rows]

    def counts_rows(self, column: int) -> bool:
        """Whether the column holds each number from 0 or 1 up once, in any order."""
        values = [value_of(cell) for cell in self.sample(column)]
        if len(set(values)) < len(values) or not all(map(float.is_integer, values)):
            return False
        if self.rest and not (len(values) > 100 and is_count(values)):
            values = self.numbers([column], lambda cell: math.nan)[:, 0].tolist()
        return is_count(sorted(values))

    @cached_property
    def has_row_names(self) -> bool:
        """Whether the first column is a frame's index, which R and pandas leave unnamed."""
        names = self.sample(0)
        unnamed = any(self.header) and not self.header[0]
        return unnamed and all(is_whole(name) or not is_number(name) for name in names)

    def measurements(self, wanted: int) -> list[int]:
        """The columns of numbers, less those that only identify the rows."""
        columns = self.numeric
        if len(columns) > wanted and columns[0] == 0 and self.has_row_names:
            columns = columns[1:]
        if named := set(find_names(self.header, IDENTIFIER)).intersection(columns):
            return [at for at in columns if at not in named]
        first = self.header[columns[0] :][:1] if columns else ()
        spare = columns == self.numeric or find_names(first, COUNTER)
        surplus = len(columns) > wanted and spare
        return columns[1:] if surplus and self.counts_rows(columns[0]) else columns

    @cached_property
    def mark(self) -> str:
        """The decimal mark. The first cell that allows only one settles it."""
        comma = re.compile(r',[\d eE+-]*\d"' if self.delimiter == "," else r",\d")
        telling = (
            piece
            for piece in self.rest
            if ("," in piece.text and '"' in piece.text and comma.search(piece.text))
            or (self.delimiter != "," and ("," in piece.text or self._has_doubts(piece)))
        )
        rows = chain(self.rows, chain.from_iterable(map(self.rows_in, telling)))
        cells = ((row.line, row.cell(at)) for row in rows for at in self.numeric)
        return self.decimal or decimal_mark(cells, self.delimiter)

    def _has_doubts(self, piece: Piece) -> bool:
        doubted = self.delimiter == ";" or any("," in row.text for row in self.rows)
        return doubted and "." in piece.text

    def check_length(self, row: Row, advice: str = "") -> Row:
        most = self.width if self.ragged else max(self.usual_width, len(self.header))
        # Without a delimiter to hold its place, a missing cell would shift the rest.
        short = self.delimiter == SPACES and len(row.cells) < self.usual_width and not self.ragged
        if short or any(map(is_number, row.cells[most:])):
            raise self.wrong_length(row, advice)
        return row

    def wrong_length(self, row: Row, advice: str) -> ValueError:
        expected = f"expected {self.usual_width} cells as in other rows"
        return line_error(row.line, f"{expected}, got {brief(list(row.cells))}{advice}")

    def rows_in(self, piece: Piece) -> Iterator[Row]:
        """The rows of a later piece, one by one. This defines what `read_bulk` must give."""
        rows = (row for row in rows_of(piece, self.delimiter) if not row.comment)
        for row in map(join_names, rows) if self.joined else rows:
            numbers = len(row.cells) < self.usual_width and all(map(is_number, row.cells))
            yield self.check_length(row, f". For a grid, pass {GRID_ADVICE}" if numbers else "")

    def row(self, index: int) -> Row:
        later = chain.from_iterable(map(self.rows_in, self.rest))
        return next(islice(chain(self.rows, later), index, None))

    def _size_of(self, piece: Piece) -> int:
        if '"' in piece.text and any(line.count('"') % 2 for line in piece.lines()):
            return sum(1 for _ in self.rows_in(piece))
        empty = f'{self.delimiter}" \t'
        return sum(
            1 for line in piece.lines() if line.strip(empty).strip() and not COMMENT.match(line)
        )

    def cells(self, column: int) -> list[str]:
        cells, shifting = self.sample(column), self.joined and bool(self.texts())
        for piece in self.rest:
            found = None if shifting else read_cells(piece.text, self.delimiter, column)
            cells += found or (row.cell(column) for row in self.rows_in(piece))
        return cells

    def blocks(self, columns: Sequence[int], gaps: Gaps | None = None) -> Iterator[Floats]:
        """The values of these columns, some rows at a time. They are finite, but for `gaps`."""
        yield self._values(self.rows, columns, gaps)
        # A name of two words could take the place of a number that is missing.
        read = {*columns, *(self.numeric if self.joined and self.texts() else ())}
        wanted = [at in read for at in range(self.width)]
        places = np.searchsorted(sorted(read), columns)
        fillers = self._fillers(columns, gaps) if gaps and self.rest else {}
        for piece in self.rest:
            text, filled = (
                fill_gaps(piece.text, self.delimiter, fillers) if fillers else (piece.text, 0)
            )
            bulk = read_bulk(text, self.delimiter, self.mark, wanted)
            if bulk is not None and np.count_nonzero(~np.isfinite(bulk)) == filled:
                yield bulk[:, places]
            else:
                yield self._values(list(self.rows_in(piece)), columns, gaps)

    def _fillers(self, columns: Sequence[int], gaps: Gaps) -> dict[str, float]:
        """The ways in which the sample spells a gap, and what each stands for."""
        cells = {row.cell(at) for row in self.rows for at in columns}
        odd = (cell for cell in cells if not math.isfinite(value_of(cell)))
        meanings = {cell: gaps(cell) for cell in odd if cell or self.delimiter != SPACES}
        known = {cell: value for cell, value in meanings.items() if value is not None}
        return known if len(known) < 4 and len(self.delimiter) == 1 else {}

    def numbers(self, columns: Sequence[int], gaps: Gaps | None = None) -> Floats:
        return np.concatenate(list(self.blocks(columns, gaps)))

    def _values(self, rows: Sequence[Row], columns: Sequence[int], gaps: Gaps | None) -> Floats:
        padding = ("",) * self.width
        padded = (row.cells + padding[len(row.cells) :] for row in rows)
        cells = [row[at] for row in padded for at in columns]
        values = np.array(values_of(cells, self.mark))
        places = np.flatnonzero(~np.isfinite(values))
        odd = [cells[at] for at in places.tolist()]
        meanings = {cell: gaps(cell) if gaps else None for cell in dict.fromkeys(odd)}
        for cell, meaning in meanings.items():
            if meaning is None:
                row, column = divmod(int(places[odd.index(cell)]), len(columns))
                raise self.fault(rows[row], columns[column])
        values[places] = [meanings[cell] for cell in odd]
        return values.reshape(len(rows), len(columns))

    def fault(self, row: Row, column: int) -> ValueError:
        cell, place = row.cell(column), f"column {brief(self.title(column))}"
        if not cell:
            problem = f"{place} is empty"
        elif is_number(cell) and plain_number(cell, self.mark) is None:
            problem = f"{brief(cell)} in {place} does not fit the decimal mark {self.mark!r}"
        else:
            problem = f"{brief(cell)} in {place} is not a finite number"
        if row is self.rows[0] and not self.header and len(self.rows) > 1:
            problem += ": pass header=True if this row names the columns"
        return line_error(row.line, problem)


def numeric_columns(rows: Sequence[Row]) -> list[int]:
    """The columns in which at least half of the filled cells are numbers."""
    votes: Counter[int] = Counter()
    for row in rows:
        for at, cell in enumerate(row.cells):
            if cell:
                votes[at] += 1 if is_number(cell) else -1
    return sorted(at for at, vote in votes.items() if vote >= 0)

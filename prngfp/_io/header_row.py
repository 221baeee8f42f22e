"""How a table is laid out: which rows are its title, its header and its data."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby, islice, pairwise

from prngfp._io.delimited import SAMPLE, SPACES, Row, delimiter_of, rows_of
from prngfp._io.headings import IDENTIFIER, find_names
from prngfp._io.numerals import is_number, plain_number
from prngfp._io.sheet import Sheet, numeric_columns
from prngfp._io.summaries import refuse_summaries
from prngfp._io.text import line_error
from prngfp._support.display import brief

MAX_ROWS = 2 * 10**6

# A cell that stands where a value should: a mistyped number, or a mark for a missing one.
_SPOILT = re.compile(
    r"\W{0,3}\d\S*|#\S+|err:\d+|<?(nan|n[/.]?a\.?|[ns][/.]d\.?|null|none|tb[acd])>?"
    r"|[-*\u2013\u2014\u2026]{1,2}|[?.]{1,3}",
    re.IGNORECASE,
)
_UNDERLINE = re.compile(r"[-=_*+:]{3,}")
_FRACTION = re.compile(r"(?<![\w.,])\d+[.,]\d+(?![\w.,])")
_YEAR = re.compile(r"(19|20)[0-9]{2}")
_CORNER = r"id|name|nombre|city|ciudad|town"
_HEADING = rf"{IDENTIFIER}|{_CORNER}|x|y|lat|latitude?"


def _join_names(row: Row) -> Row:
    """In a table laid out with spaces, words in a row make one cell, as in New York."""
    runs = groupby(row.cells, lambda cell: is_number(cell) or bool(_SPOILT.fullmatch(cell)))
    cells = (cell for value, run in runs for cell in (run if value else [" ".join(run)]))
    return row._replace(cells=tuple(cells))


def _spaced_header(header: Sequence[str], first: Row) -> tuple[str, ...]:
    """Names set off by spaces, joined as the cells below are, and with units such as (deg)."""
    names = re.findall(r"[^\n]+(?:\n[(\[][^\n]*)?", "\n".join(header))
    joined = len(first.cells) - len(_join_names(first).cells)
    if len(names) == len(first.cells) and not is_number(first.cells[0]):
        names[: joined + 1] = [" ".join(names[: joined + 1])]
    return tuple(name.replace("\n", " ") for name in names)


def _first_of_data(rows: Sequence[Row], spaced: bool) -> int:
    """The index of the first row of data. A spoilt one counts, so that it is not lost unseen."""
    tidy = [_join_names(row) if spaced else row for row in rows[:SAMPLE]]
    data = [row for row in tidy if not row.comment and any(map(is_number, row.cells))]
    if not data:
        raise ValueError("the file holds no table of numbers")
    typical = data[len(data) // 2 :]
    numeric = numeric_columns(typical)
    width = Counter(len(row.cells) for row in reversed(typical)).most_common(1)[0][0]

    def values(row: Row) -> list[str]:
        return [row.cells[at] for at in numeric if at < len(row.cells)]

    def whole(row: Row) -> bool:
        return len(values(row)) == len(numeric) and all(map(is_number, values(row)))

    def heads(row: Row) -> bool:
        filled = len(values(row)) == len(numeric) and all(values(row))
        return filled and len(row.cells) >= width and not any(map(is_number, row.cells))

    first = next((row for row in data if whole(row) and len(row.cells) <= width), data[0])
    start = tidy.index(first)
    for at in reversed(range(start)):
        row = tidy[at]
        if row.comment:
            continue
        spoilt = any(is_number(cell) or _SPOILT.fullmatch(cell) for cell in values(row))
        if at and heads(tidy[at - 1]) and len(row.cells) <= width + spaced:
            # Under a header, this is data whose values are missing or have a word beside them.
            worded = any(map(_FRACTION.search, row.cells if spaced else values(row)))
            spoilt = spoilt or worded or not any(values(row))
        title = spaced and len(row.cells) != width and row.cells[0][:1].isalpha() and at == 0
        if not spoilt or (title and (0 in numeric or len(row.cells) < width)):
            break
        start = at
    return start


def _numbers_columns(row: Row) -> bool:
    """Whether this is a header such as ",0,1", which pandas writes for unnamed columns."""
    counts = [tuple(map(str, range(first, first + len(row.cells) - 1))) for first in (0, 1)]
    return not row.cells[0] and row.cells[1:] in counts


def _are_years(row: Row, below: Sequence[Row]) -> bool:
    """Whether the row's numbers are a run of years, over columns that hold none."""
    numbers = {at: cell for at, cell in enumerate(row.cells) if is_number(cell)}
    if len(numbers) < 2 or not all(map(_YEAR.fullmatch, numbers.values())):
        return False
    under = (cell for other in below for at, cell in enumerate(other.cells) if at in numbers)
    close = all(0 < abs(b - a) <= 10 for a, b in pairwise(map(int, numbers.values())))
    return close and not any(map(_YEAR.fullmatch, under))


def _heads_with_numbers(row: Row, below: Sequence[Row]) -> bool:
    """Whether a first row that holds numbers is a header, as id,2023,2024 is. Doubt is an error."""
    if not row.cells[0] and not below[0].cells[0]:
        return False
    numeric, years = numeric_columns(below), _are_years(row, below)
    words = [
        cell
        for at, cell in enumerate(row.cells)
        if at in numeric and cell and not is_number(cell) and not _SPOILT.fullmatch(cell)
    ]
    cornered = bool(find_names(row.cells[:1], _CORNER))
    if find_names(words, IDENTIFIER) or (years and (cornered or not row.cells[0])):
        return True
    numbers = [float(n) for cell in row.cells if (n := plain_number(cell.replace(",", "."), "."))]
    rising = numbers and all(a < b for a, b in pairwise(numbers))
    if years or (rising and (words or cornered)):
        raise line_error(
            row.line,
            f"{brief(list(row.cells))} could be a header or data: "
            "start each name with a letter, or put a header above it",
        )
    return False


def _refuse_second_header(above: Sequence[Row], sheet: Sheet, lines: Sequence[str]) -> None:
    """A row with words for values, such as Depot,ask,ask, must not pass for the header."""
    *upper, last = above
    numeric = sheet.numeric
    values = [cell for at, cell in enumerate(last.cells) if at in numeric]
    if len(values) > 1 and len(set(values)) == 1 and values[0] and not last.comment:
        raise line_error(
            last.line,
            f"{brief(values[0])} is in every column of numbers: mend or remove this row, "
            "or give each column its own name if it is the header",
        )
    if find_names(last.cells, _HEADING):
        return

    def prose(row: Row) -> bool:
        comma = f"{sheet.delimiter} "
        spaced_alone = comma in lines[row.line - 1] and comma not in lines[last.line - 1]
        return sheet.delimiter == SPACES or spaced_alone

    for distance, row in enumerate(reversed(upper), 1):
        full = len(row.cells) == sheet.width and all(row.cells[at] for at in numeric)
        joined = last.line - row.line == distance and not prose(row)
        rival = full and not row.comment and not any(map(is_number, row.cells))
        if rival and (joined or len(find_names(row.cells, _HEADING)) > 1):
            raise line_error(
                last.line,
                f"{brief(list(last.cells))} has no numbers, and line {row.line} seems to be the "
                "header: mend or remove this row, or start that one with # if it is a title",
            )


def _refuse_quoted_gaps(lines: Sequence[str], header_line: int) -> None:
    """In a single column, CSV writers quote an empty cell to tell it from an empty line."""
    for number, line in enumerate(islice(lines, header_line, None), header_line + 1):
        if line.strip() == '""':
            raise line_error(number, "the cell is empty: fill it in, or remove the row")


def parse_sheet(lines: Sequence[str], decimal: str | None, *, several: bool) -> Sheet:
    """Read a table. `several` says that it must have more than one column."""
    delimiter = delimiter_of(lines, decimal, several)
    rows = list(islice(rows_of(lines, delimiter), MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise ValueError(
            f"a table has a limit of {MAX_ROWS:,} rows, unless it is one column of bare numbers"
        )
    if rows and rows[-1].cells == ("EOF",):
        rows.pop()
    start = _first_of_data(rows, delimiter == SPACES)
    data = [row for row in rows[start:] if not row.comment]
    worded = [row for row in rows[:start] if not _UNDERLINE.fullmatch("".join(row.cells))]
    above = [row for row in worded if not row.comment] or worded
    header = above[-1].cells if above else ()
    if len(data) > 1 and _numbers_columns(data[0]) and data[1].cells[0]:
        header, above = data.pop(0).cells, []
    elif len(data) > 1 and data[0].cells == (str(len(data) - 1),) and len(data[1].cells) > 1:
        del data[0]  # the number of rows
    if delimiter == SPACES:
        header = _spaced_header(header, data[0])
        data = [row if len(row.cells) == 1 else _join_names(row) for row in data]
    width = Counter(len(row.cells) for row in data).most_common(1)[0][0]
    headless = len(header) < width and len(data) > 1 and len(data[0].cells) == width > 1
    if headless and _heads_with_numbers(data[0], data[1:SAMPLE]):
        header, above = data.pop(0).cells, []
    if delimiter == SPACES and len(header) != width:
        header = (" ".join(header),) if header and width == 1 else ()
    for row in data:
        # Without a delimiter to hold its place, a missing cell would shift the rest.
        short = delimiter == SPACES and len(row.cells) < width
        # A title such as "1000 draws" must not pass for a value.
        remark = delimiter == SPACES and row is data[0] and len(row.cells) > width
        if short or remark or any(map(is_number, row.cells[max(width, len(header)) :])):
            raise line_error(
                row.line, f"expected {width} cells as in other rows, got {brief(list(row.cells))}"
            )
    sheet = Sheet(header, data, delimiter, decimal)
    if sheet.width == 1:
        _refuse_quoted_gaps(lines, above[-1].line if above else 0)
    elif above:
        _refuse_second_header(above, sheet, lines)
    refuse_summaries(sheet)
    return sheet

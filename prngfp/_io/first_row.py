"""A first row that holds numbers may be data, or it may name the columns or count the rows."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, pairwise, takewhile

from prngfp._io.delimited import SPACES, Row
from prngfp._io.headings import IDENTIFIER, PLACE, find_names
from prngfp._io.numerals import is_count, is_number, is_whole, stands_for_value, value_of
from prngfp._io.readings import Assumption, Fit, Reading, choose
from prngfp._io.sheet import Sheet, numeric_columns
from prngfp._support.display import brief

_YEAR = re.compile(r"(19|20)[0-9]{2}")
_TITLE = r"run|corrida|tabl[ae]|sample|muestra|seed|semilla|n"
_PADDED = re.compile(r"-?\d+[.,]0+(e[-+]\d+)?|-?0?[.,]0*[1-9]\d{15,}|-?[1-9]\d*[.,]\d{15,}")

# Each threshold is where a coincidence stops being the likelier story. A sample on either side of
# each is in tests/io/test_first_row.py.
_CHANCE_RUN = 4  # the longest run such as 1 2 3 4 that a row of distances may hold by chance,
_CHANCE_COUNT = 9  # and the largest first value that may start one, or equal the number of rows
_CHANCE_FRACTIONS = 8  # the most fractions below a row 0,1 that leave it open whether it is data
_APART = 2  # a value this many times larger than others is of another kind
_FAR_APART = 20  # likewise, when nothing else suggests that the value is not data
_MOSTLY = 0.9  # the share of fractions, give or take one, that makes a column one of fractions
_MOST_PREAMBLE = 3  # short rows of figures above a table

# How well the row fits a header, and how well data. None leaves it to other evidence.
Verdict = tuple[Fit, Fit] | None
_HEADER, _DATA, _EITHER = (Fit.GOOD, Fit.NONE), (Fit.NONE, Fit.GOOD), (Fit.GOOD, Fit.GOOD)
_PROBABLY_DATA, _SURELY_DATA = (Fit.POSSIBLE, Fit.GOOD), (Fit.REMOTE, Fit.GOOD)


def _is_fraction(cell: str) -> bool:
    return is_number(cell) and not cell.lstrip("-+").isdigit()


def _columns(rows: Sequence[Row]) -> list[list[str]]:
    return [[row.cell(at) for row in rows] for at in numeric_columns(rows)]


def _is_run(values: Sequence[float]) -> bool:
    return len(values) > 2 and all(b == a + 1 for a, b in pairwise(values))


def _is_square(rows: Sequence[Row], sheet: Sheet, above: int) -> bool:
    """Whether these rows begin a square that has one value all along its diagonal."""
    diagonal = {row.cell(at) for at, row in enumerate(rows)}
    return len(diagonal) == 1 and sheet.size - above == sheet.width > 2


def _by_diagonal(row: Row, below: Sequence[Row], sheet: Sheet) -> Verdict:
    """A matrix has one value all along its diagonal, which starts in this row or in the next."""
    if not all(map(is_number, row.cells[1:])) or len(row.cells) < max(sheet.width, 3):
        return None
    across = [value_of(cell) for cell in row.cells[1:]]
    run = _is_run(across)
    if not _is_square([row, *below], sheet, 0):
        distinct = all(map(is_whole, row.cells)) and len(set(row.cells)) == len(row.cells)
        corner = combinations(range(len(below[:3])), 2)
        symmetric = all(below[i].cell(j) == below[j].cell(i) for i, j in corner)
        plausible = symmetric or _is_run(list(map(value_of, row.cells)))
        named = distinct and plausible and value_of(below[0].cells[0]) == 0
        return _HEADER if named and _is_square(below, sheet, 1) else None
    # Names across and down, with a corner like the diagonal, make such a square too.
    if not all(other.cells[0] == name for other, name in zip(below, row.cells[1:], strict=False)):
        return _DATA
    whole = all(map(is_whole, row.cells[1:]))
    if not row.cells[0]:
        rising = whole and len(across) > 2 and across == sorted(set(across))
        return _HEADER if run else _PROBABLY_DATA if rising else _DATA
    if not run or not whole:
        return _DATA
    # Cities evenly spaced on a line are the one usual matrix that starts with a run.
    on_a_line = value_of(below[0].cell(2)) == 1
    small = len(across) <= _CHANCE_RUN and across[0] <= _CHANCE_COUNT
    return _SURELY_DATA if on_a_line or small else _EITHER


def _by_quotes(row: Row, below: Sequence[Row], sheet: Sheet) -> Verdict:
    """Writers that quote text leave numbers bare."""
    quoted = row.text.count('"') == 2 * len(row.cells) and all(map(is_whole, row.cells[-1:]))
    bare = all(not other.text.rstrip().endswith('"') for other in below)
    return _HEADER if quoted and bare and is_number(below[0].cells[-1]) else None


def _by_row_names(row: Row, below: Sequence[Row], sheet: Sheet) -> Verdict:
    """A matrix lists the same names across as down, and a frame leaves its corner empty."""
    down = [other.cells[0] for other in below]
    short = len(row.cells) == len(below[-1].cells) - 1
    across = row.cells if short else row.cells[1:]
    if not across or not all(down) or (not short and is_number(row.cells[0])):
        return None
    if len(across) > 1 and len(set(down)) == len(down) and set(down) <= set(across):
        return _HEADER if sheet.rest or len(down) == len(across) else None
    if not (short or not row.cells[0]) or not all(map(is_whole, across)):
        return None
    numbered = is_count(list(map(value_of, across)))
    indexed = len(down) > 1 and is_count(list(map(value_of, down)))
    if short:
        alike = indexed and down[0] == across[0]
        return _HEADER if numbered and (alike or not any(map(is_number, down))) else None
    return _HEADER if numbered or (indexed and down[0] == "0") else None


def _by_default_names(row: Row, below: Sequence[Row], sheet: Sheet) -> Verdict:
    """pandas numbers unnamed columns from 0, and printed tables number them from 1."""
    names = list(map(value_of, row.cells))
    if len(names) < sheet.width or not all(map(is_whole, row.cells)) or not is_count(names):
        return None
    if _is_square(below, sheet, 1) or len(numeric_columns(below)) < len(names):
        return _HEADER if len(names) > 1 else None
    counted = is_count([value_of(other.cells[0]) for other in [row, *below]])
    if counted or _is_square([row, *below], sheet, 0) or (names[0] and len(names) < 3):
        return None
    columns = _columns(below)
    fractional = [column for column in columns if all(map(_is_fraction, column))]
    # Whatever wrote 3.0, or all 17 digits of a float, would have written this row's 0 as 0.0.
    if any(_PADDED.fullmatch(cell) for column in fractional for cell in column):
        return _HEADER
    if len(names) == 1:
        values = list(map(value_of, columns[0]))
        apart = _APART * min(values) > max(values) or min(values) > _APART * len(values)
        return _PROBABLY_DATA if fractional or (apart and len(values) > 2) else None
    if fractional:
        many = len(fractional) > 1 and len(fractional) * len(below) > _CHANCE_FRACTIONS
        return _HEADER if many else _EITHER
    # Among larger numbers, a row of 0, 1 and so on is hardly a coincidence.
    alike = any(abs(value_of(cell)) <= len(names) for column in columns for cell in column)
    by_hand = sheet.delimiter == SPACES and not row.text.startswith(" ")
    if alike and (names[0] or (by_hand and len(names) < 3)):
        return _SURELY_DATA
    return _PROBABLY_DATA if names[0] or (len(names) < 3 and (alike or by_hand)) else _EITHER


def _are_years(row: Row, below: Sequence[Row]) -> bool:
    """Whether the row's numbers are a run of years, over columns that hold none."""
    numbers = {at: cell for at, cell in enumerate(row.cells) if is_number(cell)}
    if len(numbers) < 2 or not all(map(_YEAR.fullmatch, numbers.values())):
        return False
    under = (cell for other in below for at, cell in enumerate(other.cells) if at in numbers)
    close = all(0 < abs(b - a) <= 10 for a, b in pairwise(map(int, numbers.values())))
    return close and not any(map(_YEAR.fullmatch, under))


def _by_words(row: Row, below: Sequence[Row], sheet: Sheet) -> Verdict:
    """Numbers can be names beside a word, as in id,2023,2024."""
    if len(row.cells) != sheet.usual_width or len(row.cells) < 2:
        return None
    if not row.cells[0] and not below[0].cells[0]:
        return None
    numeric, years = set(numeric_columns(below)), _are_years(row, below)
    over_numbers = [cell for at, cell in enumerate(row.cells) if at in numeric and cell]
    words = [cell for cell in over_numbers if not stands_for_value(cell)]
    corner_is_named = bool(find_names(row.cells[:1], f"id|{PLACE}"))
    if find_names(words, IDENTIFIER) or (years and (corner_is_named or not row.cells[0])):
        return _HEADER
    numbers = [value_of(cell) for cell in row.cells if is_number(cell)]
    rising = numbers and all(a < b for a, b in pairwise(numbers))
    unlike = all(map(is_whole, over_numbers)) and any(
        all(map(_is_fraction, column)) for column in _columns(below)
    )
    blank = not row.cells[0] and unlike
    return _EITHER if years or blank or (rising and (words or corner_is_named)) else None


def _by_gap(row: Row, below: Sequence[Row], sheet: Sheet) -> Verdict:
    """Above names and values, a title such as "Data for 2024" looks like one more row."""
    if not sheet.joined or sheet.width != 2 or 0 in sheet.numeric or not is_whole(row.cell(1)):
        return None
    apart = below[0].line > row.line + 1 and below[-1].line - below[0].line < len(below)
    dated = _YEAR.fullmatch(row.cells[1]) and not any(
        len(other.cell(1)) == 4 and is_whole(other.cell(1)) for other in below
    )
    titled = find_names([row.cells[0], below[0].cells[0]], _TITLE) == [0]
    return _PROBABLY_DATA if apart or dated or titled else None


def _by_count(row: Row, below: Sequence[Row], sheet: Sheet) -> Verdict:
    """Programs often write how many rows follow, perhaps beside one more figure."""
    if len(row.cells) != sheet.width or sheet.width > 2 or not all(map(is_whole, row.cells)):
        return None
    count = int(row.cells[0])
    if not max(len(below), 2) <= count < sheet.lines or count != sheet.size - 1:
        return None
    cells = [other.cells[0] for other in below]
    values = list(map(value_of, cells))
    fractional = sum(map(_is_fraction, cells)) > len(cells) / 2
    outside = not min(values) <= count <= max(values)
    large = count > _CHANCE_COUNT
    if sheet.width == 1 and fractional and min(values) >= 0 and max(values) <= 1:
        return _HEADER
    if sheet.header:
        return _PROBABLY_DATA if large and fractional else None
    if sheet.width == 2:
        largest = max(value_of(cell) for other in below for cell in other.cells)
        if (fractional and (outside or large)) or int(row.cells[1]) > _APART * largest:
            return _EITHER
        return _PROBABLY_DATA if fractional or row.cells[1] == "2" else _SURELY_DATA
    return _EITHER if (fractional and outside) or large else _PROBABLY_DATA


def _by_size(row: Row, below: Sequence[Row], sheet: Sheet) -> Verdict:
    """A whole number far above a column of small fractions may be a year, a seed or a count."""
    if sheet.width > 1 or sheet.header or len(below) < 3 or not is_whole(row.cells[0]):
        return None
    fractions = [abs(value_of(other.cells[0])) for other in below if _is_fraction(other.cells[0])]
    few = len(fractions) < max(_MOSTLY * len(below) - 1, 3)
    if few or int(row.cells[0]) <= _FAR_APART * max(1, *fractions):
        return None
    return _EITHER if max(fractions) <= 1 else _PROBABLY_DATA


def _counts_above(sheet: Sheet) -> int:
    """How many short rows of figures stand above the table, if one of them counts its rows."""
    width = len(sheet.rows[-1].cells)
    short = list(takewhile(lambda row: len(row.cells) < width, sheet.rows[: _MOST_PREAMBLE + 1]))
    figures = [cell for row in short for cell in row.cells]
    if not 0 < len(short) <= _MOST_PREAMBLE or not all(map(is_number, figures)):
        return 0
    if len(figures) > len(short) and (len(sheet.header) >= width or figures[0] in ("0", "1")):
        return 0
    if not any(is_whole(figure) and int(figure) for figure in figures):
        return 0
    table = replace(sheet, rows=sheet.rows[len(short) :])
    counts = {table.size, *([width] if table.size == 1 and len(figures) == 1 else [])}
    return len(short) if counts.intersection(int(n) for n in figures if is_whole(n)) else 0


def settle_first_row(sheet: Sheet, header: bool | None) -> Sheet:
    """The sheet without its first rows, if they are not data. `header` overrules the evidence."""
    if len(sheet.rows) < 2:
        return sheet
    row, *below = sheet.rows
    if header is not False and (counts := _counts_above(sheet)):
        lines = " and ".join(str(other.line) for other in sheet.rows[:counts])
        said = Assumption(f"The figures above the table, on line {lines}, are not data.")
        return replace(sheet, rows=sheet.rows[counts:], assumptions=(*sheet.assumptions, said))
    headed = len(sheet.header) >= sheet.usual_width
    of_names = [_by_quotes, _by_diagonal, _by_row_names, _by_default_names, _by_words, _by_gap]
    evidence = [*([] if headed else of_names), _by_count, _by_size]
    verdicts = (weigh(row, below, sheet) for weigh in evidence)
    as_header, as_data = next(filter(None, verdicts), _DATA)
    if header is not None:
        as_header, as_data = _HEADER if header and (as_header or not headed) else _DATA
    readings = [
        Reading(True, as_header, "it names the columns or counts the rows", "header=True"),
        Reading(False, as_data, "it is data", "header=False"),
    ]
    subject = f"line {row.line}: {brief(list(row.cells))} could be a header or data"
    is_header, assumptions = choose(subject, readings)
    if not is_header:
        return replace(sheet, assumptions=(*sheet.assumptions, *assumptions))
    stated = [] if header else [Assumption(f"Line {row.line} holds numbers, but is a header.")]
    names = sheet.header if headed else row.cells
    return replace(sheet, header=names, rows=below, assumptions=(*sheet.assumptions, *stated))

"""How a table is laid out: which rows are its title, its header and its data."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from prngfp._io.delimited import SPACES, Row, join_names, rows_of, sample_and_rest, without_end_mark
from prngfp._io.dialects import delimiter_of
from prngfp._io.first_row import settle_first_row
from prngfp._io.headings import COUNTER, HEADING, IDENTIFIER, PLACE, find_names
from prngfp._io.numerals import is_count, is_number, is_whole, stands_for_value, value_of
from prngfp._io.readings import Assumption
from prngfp._io.sheet import Sheet, numeric_columns
from prngfp._io.summaries import refuse_summaries, suspect_lines
from prngfp._io.text import Piece, Text, line_error
from prngfp._support.display import brief

_UNDERLINE = re.compile(r"[-=_*+:]{3,}")
_FRACTION = re.compile(r"(?<![\w.,])(?<!\w[(\[])\d+[.,]\d+(?![\w.,])")
_STRAY_LETTER = re.compile(r"[^\W\d]\d*[.,]\d+")
_NEAR_NUMBER = re.compile(r"\W{0,3}\d\S*( \S+)?")
_LIST_OPENING = re.compile(r"[(\[{][-+.]?\d[\d.]*,?$")
_QUOTED_GAP = re.compile(r'^[ \t]*""[ \t]*$', re.MULTILINE)


def _first_of_data(rows: Sequence[Row], spaced: bool) -> int:
    """The index of the first row of data. A mistyped row counts, so that it is reported."""
    tidy = [join_names(row) if spaced else row for row in rows]
    data = [row for row in tidy if not row.comment and any(map(is_number, row.cells))]
    if not data:
        near = [cell for row in rows for cell in row.cells if _NEAR_NUMBER.fullmatch(cell)]
        cause = f", but cells such as {brief(near[0])}: export plain numbers" if near else ""
        raise ValueError(f"the file holds no table of numbers{cause}")
    typical = data[len(data) // 2 :]
    numeric = numeric_columns(typical)
    width = Counter(len(row.cells) for row in reversed(typical)).most_common(1)[0][0]

    def values(row: Row) -> list[str]:
        return [row.cells[at] for at in numeric if at < len(row.cells)]

    def is_intact(row: Row) -> bool:
        return len(values(row)) == len(numeric) and all(map(is_number, values(row)))

    def heads(row: Row) -> bool:
        filled = len(values(row)) == len(numeric) and all(values(row))
        return filled and len(row.cells) >= width and not any(map(is_number, row.cells))

    intact = list(filter(is_intact, data))
    first = next(chain((row for row in intact if len(row.cells) <= width), intact, data))
    start = tidy.index(first)
    for at in reversed(range(start)):
        row = tidy[at]
        if row.comment:
            continue
        mistyped = any(map(stands_for_value, values(row)))
        if at and heads(tidy[at - 1]) and len(row.cells) <= width + spaced:
            # Under a header, this is data whose values are missing or have a word beside them.
            worded = any(map(_FRACTION.search, row.cells if spaced else values(row)))
            stray = width == 1 and _STRAY_LETTER.fullmatch(row.cells[0]) is not None
            mistyped = mistyped or worded or stray or not any(values(row))
        unlike = len(row.cells) != width or not stands_for_value(row.cells[-1])
        title = spaced and unlike and row.cells[0][:1].isalpha() and at == 0
        if not mistyped or (title and (0 in numeric or len(row.cells) < width)):
            break
        start = at
    return start


def _spaced_names(above: Row | None, data: Sequence[Row]) -> tuple[tuple[str, ...], bool]:
    """The names over a table laid out with spaces, and whether words in a row make one cell."""
    widths = {len(row.cells) for row in data}
    quoted = all('"' in row.text for row in data)
    if above is None:
        return (), not (quoted and len(widths) == 1)
    units = re.findall(r"[^\n]+(?:\n[(\[][^\n,][^\n]*)?", "\n".join(above.cells))
    names = above.cells if '"' in above.text else tuple(n.replace("\n", " ") for n in units)
    width = Counter(len(join_names(row).cells) for row in data).most_common(1)[0][0]
    aligned = tuple(re.split(r"\s{2,}|\t", above.text.lstrip("#/% ").strip()))
    # A printed frame leaves the room above its rows' names empty.
    indent = len(above.text) - len(above.text.lstrip(" "))
    beside = all(row.text.find(row.cells[0]) + len(row.cells[0]) <= indent for row in data)
    offset = len(aligned) == width - 1 and beside and '"' not in above.text
    if len(widths) == 1 and not offset and (quoted or widths == {len(names)}):
        return names, False
    if offset or (len(aligned) == width > 1 and not beside):
        return aligned, True
    if len(names) == len(data[0].cells) > width and not is_number(data[0].cells[0]):
        spare = len(names) - width
        return (" ".join(names[: spare + 1]), *names[spare + 1 :]), True
    return names, True


def _align_names(sheet: Sheet, above: Row | None) -> Sheet:
    """Match names to columns. R and pandas may write none above the names of the rows."""
    names, width, spaced = sheet.header, sheet.usual_width, sheet.delimiter == SPACES
    if not names or len(names) == width or (len(names) > width and not spaced):
        return sheet
    if spaced and width == 1:
        return replace(sheet, header=(" ".join(names),))
    ended = [
        row.text.rstrip(' "').endswith(sheet.delimiter) for row in (above, sheet.rows[0]) if row
    ]
    if not spaced and ended == [True, False]:
        return sheet  # the last names are there, but empty
    firsts = sheet.sample(0)
    counted = is_count(list(map(value_of, firsts)))
    labels = counted or all(is_whole(name) or not is_number(name) for name in firsts)
    labels = labels and len(names) == width - 1
    shifted = replace(sheet, header=("", *names))
    if labels and all(row.text.lstrip().startswith('"') for row in sheet.rows):
        return shifted if above is None or '"' in above.text or spaced else sheet
    labels = labels and len(set(firsts)) == len(firsts)
    if labels:
        # Each name that says what it heads must stand over such a column.
        identifiers = find_names(shifted.header, f"{IDENTIFIER}|{PLACE}")
        ids_fit = all(at not in sheet.numeric or sheet.counts_rows(at) for at in identifiers)
        remarks = width - 1 not in sheet.numeric and 0 in sheet.numeric and not identifiers
        if remarks and not spaced and not find_names(names[:1], f"{IDENTIFIER}|{COUNTER}"):
            return replace(sheet, names_fit=not sheet.counts_rows(0))
        indexed = 0 not in sheet.numeric or counted or set(firsts) <= set(names)
        if ids_fit and (indexed or spaced) and not (remarks and 1 in sheet.numeric and not spaced):
            return shifted
    if spaced:
        return replace(sheet, header=())
    # Decimal commas that were not quoted make more cells than there are names, too.
    split = sheet.delimiter == "," and not any("." in row.text for row in sheet.rows)
    unnamed = any(at >= len(names) for at in sheet.numeric)
    return replace(sheet, names_fit=not (unnamed and (split or (labels and 0 in sheet.numeric))))


def _refuse_second_header(above: Sequence[Row], sheet: Sheet) -> None:
    """A row with words for values, such as Depot,ask,ask, must not pass for the header."""
    *upper, last = above
    numeric = set(sheet.numeric)
    values = [cell for at, cell in enumerate(last.cells) if at in numeric]
    if len(values) > 1 and len(set(values)) == 1 and values[0] and not last.comment:
        raise line_error(
            last.line,
            f"{brief(values[0])} is in every column of numbers: mend or remove this row, "
            "or give each column its own name if it is the header",
        )
    if find_names(last.cells, HEADING):
        return

    def prose(row: Row) -> bool:
        comma = f"{sheet.delimiter} "
        spaced_alone = comma in row.text and comma not in last.text
        return sheet.delimiter == SPACES or spaced_alone

    for distance, row in enumerate(reversed(upper), 1):
        full = len(row.cells) == sheet.width and all(map(row.cell, numeric))
        joined = last.line - row.line == distance and not prose(row)
        rival = full and not row.comment and not any(map(is_number, row.cells))
        if rival and (joined or len(find_names(row.cells, HEADING)) > 1):
            raise line_error(
                last.line,
                f"{brief(list(last.cells))} has no numbers, and line {row.line} seems to be the "
                "header: mend or remove this row, or start that one with # if it is a title",
            )


def _refuse_skipped_values(above: Sequence[Row], sheet: Sheet) -> None:
    """What stands above the header may give a few parameters, but not most of the values."""
    skipped = [row for row in above if not row.comment and all(map(_FRACTION.fullmatch, row.cells))]
    if sum(len(row.cells) for row in skipped) > max(len(sheet.rows) * sheet.width, 2):
        problem = "these numbers stand above the last header: keep one table in a file"
        raise line_error(skipped[0].line, problem)


def _refuse_cut_list(row: Row) -> None:
    """The ends of a list such as [1, 2, 3] must not pass for columns of text."""
    opening = [
        cell for cell in row.cells if _LIST_OPENING.search(cell) and f'{cell}"' not in row.text
    ]
    if opening and re.search(r"\d[)\]}]", row.text):
        raise line_error(row.line, f"{brief(opening[0])} opens a list: remove the brackets")


def _hashed_names(rows: Sequence[Row], sheet: Sheet) -> list[Assumption]:
    """A name such as #ff0000 makes its row look like a comment."""
    hashed = (row for row in rows if row.comment and re.match(r"#\w", row.text))
    return [
        Assumption(f"Line {row.line} was skipped as a comment: quote its # if it is data.", True)
        for row in hashed
        if 0 not in sheet.numeric and all(map(is_number, map(row.cell, sheet.numeric)))
    ][:1]


def _refuse_quoted_gaps(text: Text, header_line: int) -> None:
    """In a single column, CSV writers quote an empty cell to tell it from an empty line."""
    for piece in (piece for piece in text if '"' in piece.text and '""' in piece.text):
        for gap in _QUOTED_GAP.finditer(piece.text):
            if (line := piece.line + piece.text.count("\n", 0, gap.start())) > header_line:
                raise line_error(line, "the cell is empty: fill it in, or remove the row")


def _possible_summaries(sheet: Sheet) -> list[Row]:
    """The first rows, the later ones that could be summaries, and the last."""
    lines = dict(chain.from_iterable(map(suspect_lines, sheet.rest)))
    if lines:
        line, text = next(piece for piece in reversed(sheet.rest) if piece.text.strip())
        lines[line + text.rstrip().count("\n")] = text.rstrip().rpartition("\n")[2]
    later = (row for line in lines.items() for row in rows_of(Piece(*line), sheet.delimiter))
    data = (row for row in later if not row.comment)
    return [*sheet.rows, *(map(join_names, data) if sheet.joined else data)]


def split_rows(text: Text, decimal: str | None, *, several: bool) -> Sheet:
    """A table's first rows as they stand, with its title, header and comments among them."""
    sample, rest = sample_and_rest(without_end_mark(text))
    delimiter, assumptions = delimiter_of(sample, rest, decimal, several)
    return Sheet(
        (), list(rows_of(sample, delimiter)), rest, delimiter, decimal, assumptions=assumptions
    )


def parse_sheet(text: Text, split: Sheet, header: bool | None, *, ragged: bool = False) -> Sheet:
    """Tell the data of a table from what stands above it."""
    rows, spaced = split.rows, split.delimiter == SPACES
    start = _first_of_data(rows, spaced)
    data = [row for row in rows[start:] if not row.comment]
    worded = [row for row in rows[:start] if not _UNDERLINE.fullmatch("".join(row.cells))]
    above = [row for row in worded if not row.comment] or worded
    last = above[-1] if above else None
    names, joined = _spaced_names(last, data) if spaced else (last.cells if last else (), False)
    data = [join_names(row) if len(row.cells) > 1 else row for row in data] if joined else data
    caption = " ".join(last.cells) if last else ""
    found = replace(split, header=names, rows=data, joined=joined, ragged=ragged, caption=caption)
    sheet = _align_names(found, last)
    # What was taken for a header with no name for the first column may be a title.
    unnamed = sheet.header[1:] == names and not (last and '"' in last.text)
    settled = settle_first_row(replace(found, header=()) if unnamed else sheet, header)
    if len(settled.rows) < len(data):
        renamed = settled.header == data[0].cells
        above = [] if renamed else above
        settled = replace(settled, header=settled.header if renamed else names, names_fit=True)
        sheet = _align_names(settled, data[0] if renamed else last)
    else:
        sheet = replace(sheet, assumptions=settled.assumptions)
    if sheet.width == 1:
        _refuse_quoted_gaps(text, above[-1].line if above else 0)
    elif above:
        _refuse_second_header(above, sheet)
    _refuse_skipped_values(above, sheet)
    _refuse_cut_list(sheet.rows[0])
    refuse_summaries(_possible_summaries(sheet))
    return replace(sheet, assumptions=(*sheet.assumptions, *_hashed_names(rows[start:], sheet)))


def check_lengths(sheet: Sheet, advice: str = "") -> Sheet:
    """Refuse a row that is too short or too long, with `advice` if it holds only numbers."""
    for row in sheet.rows:
        if len(row.cells) != sheet.usual_width:
            hint = advice if all(map(is_number, row.cells)) else ""
            sheet.check_length(row, hint)
            # A title such as "1000 draws" must not pass for a value.
            if row is sheet.rows[0] and sheet.delimiter == SPACES and not sheet.ragged:
                raise sheet.wrong_length(row, hint)
    return sheet

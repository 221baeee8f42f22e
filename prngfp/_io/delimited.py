"""From lines to rows of cells, given what separates them."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from prngfp._io.numerals import stands_for_value
from prngfp._io.text import Piece, Text, line_error

SPACES = " "
COMMA_AND_SPACE = ", "  # between numbers that have decimal commas
SAMPLE = 1000  # the rows from which a table's form is judged,
SAMPLE_LETTERS = 2**17  # or fewer if they are longer than this in all,
FEWEST_SAMPLED = 12  # but no fewer than this
MAX_LINE = 2**23
MAX_PREAMBLE = 10**5  # lines, as comments and empty lines do not count towards the sample

DECLARATION = re.compile(r'"?sep=([^"])"?\s*', re.IGNORECASE)
# A spreadsheet's #N/A, #DIV/0! or #### stands for a value, so it is no comment.
COMMENT = re.compile(
    r"\s*(?!#N/[AD]|#\W?[A-Z/0]+[!?]|#{4,}\s*([,;\t]|$))(#(?![\d,;\t])|//|% )"
    r"|(Name: .*, )?dtype: \w+$"
)
_WORD = re.compile(r'"((?:[^"\\]|""|\\.)*+)"|"([^"]*)"|(\S+)')


class Row(NamedTuple):
    line: int
    cells: tuple[str, ...]  # trimmed, and with no empty ones at the end
    comment: bool = False
    text: str = ""  # the row's first line, as written

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def _cut(piece: Piece, count: int) -> list[Piece]:
    """The first `count` lines, and the others if there are any."""
    lines = piece.text.split("\n", count)
    first = Piece(piece.line, "\n".join(lines[:count]))
    return [first, *(Piece(piece.line + count, rest) for rest in lines[count:])]


def _between_rows(pieces: Text) -> list[Piece]:
    """The same text, with no cut inside a quoted cell of several lines."""
    done = list(pieces[:1])
    for piece in pieces[1:]:
        open_quote = '"' in piece.text and done[-1].text.count('"') % 2
        lines = piece.lines() if open_quote else []
        count = next((at for at, line in enumerate(lines, 1) if line.count('"') % 2), 0)
        if count:
            closing, *rest = _cut(piece, count)
            done[-1:] = [Piece(done[-1].line, f"{done[-1].text}\n{closing.text}"), *rest]
        else:
            done.append(piece)
    return done


def sample_and_rest(text: Text) -> tuple[Piece, Text]:
    """A bounded start of the text, from which its layout is judged, and all that follows."""
    if any(
        len(piece.text) > MAX_LINE and max(map(len, piece.lines())) > MAX_LINE for piece in text
    ):
        raise ValueError(f"a row of the file is longer than the limit of {MAX_LINE // 2**20} MiB")
    taken: list[str] = []
    rows = letters = 0
    for at, piece in enumerate(text):
        for count, line in enumerate(piece.text.split("\n"), 1):
            taken.append(line)
            if line.strip(' \t,;"') and not COMMENT.match(line):
                rows, letters = rows + 1, letters + len(line)
            if not rows and len(taken) > MAX_PREAMBLE:
                raise ValueError(f"the file has no row within the limit of {MAX_PREAMBLE:,} lines")
            long = letters > (SAMPLE_LETTERS if rows >= FEWEST_SAMPLED else MAX_LINE)
            if rows >= SAMPLE or long or len(taken) > 2 * MAX_PREAMBLE:
                start = Piece(text[0].line, "\n".join(taken))
                sample, *rest = _between_rows([start, *_cut(piece, count)[1:], *text[at + 1 :]])
                return sample, rest
    return Piece(text[0].line, "\n".join(taken)), []


def _words(line: str) -> list[str]:
    if '"' not in line:
        return line.split()
    return [
        escaped.replace('""', '"').replace('\\"', '"') or quoted or bare
        for escaped, quoted, bare in _WORD.findall(line)
    ]


def _trim(cells: Sequence[str]) -> tuple[str, ...]:
    stripped = list(map(str.strip, cells))
    while stripped and not stripped[-1]:
        stripped.pop()
    return tuple(stripped)


def _records(lines: Sequence[str], delimiter: str, start: int) -> Iterator[tuple[int, list[str]]]:
    """Each record's cells, after the index of its first line."""
    if delimiter == SPACES:
        yield from enumerate(map(_words, lines))
        return
    if delimiter == COMMA_AND_SPACE:
        yield from enumerate(f"{line} ".split(delimiter) for line in lines)
        return
    # A lone quote in a comment must not swallow the lines below it.
    safe = (f"{line}\n".replace('"', "") if COMMENT.match(line) else f"{line}\n" for line in lines)
    reader = csv.reader(safe, delimiter=delimiter, skipinitialspace=True)
    first = 0
    try:
        for cells in reader:
            spanned = lines[first : reader.line_num]
            if len(spanned) > 1 and sum(line.count('"') for line in spanned) % 2:
                raise line_error(start + first, "a quote opens and never closes")
            yield first, cells
            first = reader.line_num
    except csv.Error as error:
        raise line_error(start + first, f"cannot be split into cells: {error}") from None


def rows_of(piece: Piece, delimiter: str) -> Iterator[Row]:
    """The rows that hold anything. A comment's cells follow its marker, as it may be a header."""
    lines = piece.lines()
    for at, record in _records(lines, delimiter, piece.line):
        comment = bool(COMMENT.match(lines[at]))
        if comment:
            first = record[0].lstrip("#/% ")
            record = [first, *record[1:]] if first or delimiter != SPACES else record[1:]
        cells = _trim(record)
        if cells and not (piece.line + at == 1 and DECLARATION.fullmatch(lines[0])):
            yield Row(piece.line + at, cells, comment, lines[at])


def without_end_mark(text: Text) -> Text:
    """Tables copied out of TSPLIB files often keep its last line, EOF."""
    for at in reversed(range(len(text))):
        above, _, last = text[at].text.rstrip().rpartition("\n")
        if last.strip(" \t,;") == "EOF":
            return [*text[:at], text[at]._replace(text=above)]
        if last:
            break
    return text


def join_names(row: Row) -> Row:
    """In a table laid out with spaces, words in a row make one cell, as in New York."""
    runs = groupby(row.cells, stands_for_value)
    cells = (cell for value, run in runs for cell in (run if value else [" ".join(run)]))
    return row._replace(cells=tuple(cells))

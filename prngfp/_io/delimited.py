"""From lines to rows of cells, whatever separates them."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from prngfp._io.numerals import is_number
from prngfp._io.text import line_error
from prngfp._support.display import brief

SPACES = " "
SAMPLE = 1000  # the rows from which a table's form is judged
_DECLARATION = re.compile(r'"?sep=([^"])"?\s*', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r'"([^"]*)"|(\S+)')
# A spreadsheet's #N/A, #DIV/0! or #### stands for a value, so it is no comment.
_COMMENT = re.compile(r"\s*(?!#N/[AD]|#\W?[A-Z/0]+[!?]|#{4,}\s*([,;\t]|$))(#(?![\d,;\t])|//|% )")
_ONE_COMMA = re.compile(r"[-+\u2212]?(\d+|\d{1,3}(?:\.\d{3})+|(?=,))(?:,(\d+)(?:[eE][-+]?\d+)?)?")


class Row(NamedTuple):
    line: int
    cells: tuple[str, ...]  # trimmed, and with no empty ones at the end
    comment: bool = False


def _is_spaced(line: str) -> bool:
    """Whether spaces separate the numbers of this line, and its commas are within numbers."""
    words = line.split()
    within = (is_number(word) and not word.endswith(",") for word in words if "," in word)
    return sum(map(is_number, words)) > 1 and all(within)


def _commas_are_decimal(sample: Sequence[tuple[int, str]], several: bool) -> bool:
    """Whether lines such as 0,25 are one column. It takes evidence to tell them from two."""
    matches = [(number, _ONE_COMMA.fullmatch(line)) for number, line in sample]
    pairs = [(number, match) for number, match in matches if match and match[2]]
    whole = [match for _, match in matches if match and not match[2]]
    if (
        several
        or not pairs
        or 2 * (len(pairs) + len(whole)) < sum(any(map(str.isdigit, line)) for _, line in sample)
    ):
        return False
    above = [line for number, line in sample if number < pairs[0][0] and not is_number(line)]
    if above:
        return "," not in above[-1]
    padded = any(len(match[2]) > 1 and match[2].startswith("0") for _, match in pairs)
    if whole or padded or all(match[1] in ("", "0") for _, match in pairs):
        return True
    number, match = pairs[0]
    raise line_error(
        number,
        f"{brief(match[0])} is ambiguous: pass decimal=',' if it is one number, "
        "or decimal='.' if it is two",
    )


def delimiter_of(lines: Sequence[str], decimal: str | None, several: bool) -> str:
    """What separates the cells. `several` says that one column would make no sense."""
    if declared := _DECLARATION.fullmatch(lines[0]):
        return declared[1]
    filled = (
        (number, _QUOTED.sub("_", line).strip())
        for number, line in enumerate(lines, 1)
        if line.strip() and not _COMMENT.match(line)
    )
    sample = list(islice(filled, SAMPLE))
    data = [line for number, line in sample if any(map(str.isdigit, lines[number - 1]))]

    def mostly(found: Iterator[bool]) -> bool:
        return 2 * sum(found) > len(data)

    for delimiter in ";|":
        if mostly(delimiter in line for line in data):
            return delimiter
    if mostly("\t" in line for line in data):
        # Tabs that merely align columns come in runs, or mixed with spaces.
        ragged = len({line.count("\t") for line in data if is_number(line.split()[-1])}) > 1
        even = len({len(line.split()) for line in data if is_number(line.split()[-1])}) == 1
        if not mostly(",\t" in line for line in data):
            return SPACES if ragged and even else "\t"
    if mostly(map(_is_spaced, data)) or not mostly("," in line for line in data):
        return SPACES
    if decimal is None:
        return SPACES if _commas_are_decimal(sample, several) else ","
    return SPACES if decimal == "," else ","


def _words(line: str) -> list[str]:
    if '"' not in line:
        return line.split()
    return [quoted or bare for quoted, bare in _WORD.findall(line)]


def _trim(cells: Sequence[str]) -> tuple[str, ...]:
    stripped = list(map(str.strip, cells))
    while stripped and not stripped[-1]:
        stripped.pop()
    return tuple(stripped)


def _records(lines: Sequence[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if delimiter == SPACES:
        yield from enumerate(map(_words, lines), 1)
        return
    # A lone quote in a comment must not swallow the lines below it.
    safe = (f"{line}\n".replace('"', "") if _COMMENT.match(line) else f"{line}\n" for line in lines)
    reader = csv.reader(safe, delimiter=delimiter, skipinitialspace=True)
    first = 1
    try:
        for cells in reader:
            spanned = lines[first - 1 : reader.line_num]
            if len(spanned) > 1 and sum(line.count('"') for line in spanned) % 2:
                raise line_error(first, "a quote opens and never closes")
            yield first, cells
            first = reader.line_num + 1
    except csv.Error as error:
        raise line_error(first, f"cannot be split into cells: {error}") from None


def rows_of(lines: Sequence[str], delimiter: str) -> Iterator[Row]:
    """The rows that hold anything. A comment's cells follow its marker, as it may be a header."""
    for number, record in _records(lines, delimiter):
        comment = bool(_COMMENT.match(lines[number - 1]))
        if comment:
            first = record[0].lstrip("#/% ")
            record = [first, *record[1:]] if first or delimiter != SPACES else record[1:]
        cells = _trim(record)
        if cells and not (number == 1 and _DECLARATION.fullmatch(lines[0])):
            yield Row(number, cells, comment)

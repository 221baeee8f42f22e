"""Rows such as Total or Mean, which a spreadsheet keeps among its data."""

import re
from collections import Counter
from collections.abc import Iterator

from prngfp._io.headings import plain_name
from prngfp._io.numerals import is_number
from prngfp._io.sheet import Sheet
from prngfp._io.text import line_error
from prngfp._support.display import brief

_TOTAL = r"(grand? |sub ?)?total(es|s)?( general)?"
_STATISTIC = (
    r"suma?|mean|average|avg|media|promedio|mediana?|count|cuenta|recuento|variance|varianza"
    r"|std|st(d|andard)? ?(dev\w*|err\w*)( [sp])?|desv(io|iacion|est)?( est\w*| tipic[ao])?"
    r"|(min|max)im(um|o)"
)
_SUMMARY = re.compile(rf"{_TOTAL}|{_STATISTIC}")
# These could name a person or a place, but not where the other rows have a number.
_AMONG_NUMBERS = re.compile(rf".*\b({_SUMMARY.pattern}|min|max|sd|var|mode|moda|range)\b.*|n")
_WORD = re.compile(r"[^\W\d_eE]")  # any letter but an exponent's


def _summaries(sheet: Sheet, column: int) -> Iterator[int]:
    """The rows that this column names as summaries."""
    cells = sheet.cells(column)
    counts = Counter(cells)
    names = {cell: plain_name(cell) for cell in counts if _WORD.search(cell)}
    numbered = any(map(is_number, cells[:2]))
    pattern = _AMONG_NUMBERS if numbered else _SUMMARY
    extremes = {"min", "max"} if {"min", "max"} <= set(names.values()) else set()
    suspects = {cell for cell, name in names.items() if pattern.fullmatch(name) or name in extremes}
    for at, cell in enumerate(cells):
        if cell in suspects:
            # Otherwise it is a category, such as a priority of Alta, Media or Baja.
            label = counts[cell] == 1 and not any(sheet.rows[at].cells[:column])
            if label or numbered or at == len(cells) - 1 or re.fullmatch(_TOTAL, names[cell]):
                yield at


def refuse_summaries(sheet: Sheet) -> None:
    found = ((at, column) for column in range(sheet.width) for at in _summaries(sheet, column))
    if first := min(found, default=None):
        row = sheet.rows[first[0]]
        name = brief(row.cells[first[1]])
        raise line_error(
            row.line, f"this row seems to sum up the others, as {name}: remove or rename it"
        )

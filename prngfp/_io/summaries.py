"""Rows such as Total or Mean, which a spreadsheet keeps among its data."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from prngfp._io.delimited import Row
from prngfp._io.headings import plain_name, without_accents
from prngfp._io.numerals import is_number
from prngfp._io.text import Piece, line_error
from prngfp._support.display import brief

_TOTAL = r"(grand? |sub ?)?total(es|s)?( general)?"
_STATISTIC = (
    r"suma?|mean|average|avg|media|promedio|mediana?|count|cuenta|recuento|variance|varianza"
    r"|std|st(d|andard)? ?(dev\w*|err\w*)( [sp])?|desv(io|iacion|est)?( est\w*| tipic[ao])?"
    r"|(min|max)im(um|o)"
)
_SUMMARY = re.compile(rf"{_TOTAL}|{_STATISTIC}")
# These could name a person or a place, but not where the other rows have a number.
_SHORT = "min|max|sd|var|mode|moda|range"
_AMONG_NUMBERS = re.compile(rf".*\b({_SUMMARY.pattern}|{_SHORT})\b.*|n")
_STEMS = re.compile(f" (?=[acdgmnprstv])({_SUMMARY.pattern}|{_SHORT}|n) ".encode())
_LOWER = bytes(code | 32 if bytes([code]).isalpha() else 32 for code in range(256))
_WORD = re.compile(r"[^\W\d_eE]")  # any letter but an exponent's


def _summaries(rows: Sequence[Row], column: int) -> Iterator[int]:
    """The rows that this column names as summaries."""
    cells = [row.cell(column) for row in rows]
    counts = Counter(cells)
    names = {cell: plain_name(cell) for cell in counts if _WORD.search(cell)}
    numbered = any(map(is_number, cells[:2]))
    pattern = _AMONG_NUMBERS if numbered else _SUMMARY
    extremes = {"min", "max"} if {"min", "max"} <= set(names.values()) else set()
    suspects = {cell for cell, name in names.items() if pattern.fullmatch(name) or name in extremes}
    if {"alta", "baja"}.intersection(names.values()):  # priorities, among which Media is one
        suspects = {cell for cell in suspects if names[cell] != "media"}
    for at, cell in enumerate(cells):
        if cell in suspects:
            # Otherwise it is a category, such as a grade of good, average or poor.
            label = counts[cell] == 1 and not any(rows[at].cells[:column])
            if label or numbered or at == len(cells) - 1 or re.fullmatch(_TOTAL, names[cell]):
                yield at


def suspect_lines(piece: Piece) -> Iterator[Piece]:
    """The few lines that could be summaries. Lines that differ only in digits give two at most."""
    shapes = piece.text.encode(errors="replace").translate(None, b"0123456789")
    if not shapes.translate(None, b'eE.,;|+-" \t\n'):
        return
    lines = shapes.split(b"\n")
    distinct = set(lines)
    if _has_summary_word(b" ".join(distinct)):
        allowed = Counter(dict.fromkeys(filter(_has_summary_word, distinct), 2))
        for at, (shape, line) in enumerate(zip(lines, piece.lines(), strict=True)):
            if allowed[shape]:
                allowed[shape] -= 1
                yield Piece(piece.line + at, line)


def _has_summary_word(text: bytes) -> bool:
    letters = text if text.isascii() else without_accents(text.decode()).encode()
    return _STEMS.search(b" ".join([b"", *letters.translate(_LOWER).split(), b""])) is not None


def refuse_summaries(rows: Sequence[Row]) -> None:
    worded = (row for row in rows if _WORD.search("".join(row.cells)))
    columns = {at for row in worded for at, cell in enumerate(row.cells) if _WORD.search(cell)}
    found = ((at, column) for column in columns for at in _summaries(rows, column))
    if first := min(found, default=None):
        row = rows[first[0]]
        name = brief(row.cells[first[1]])
        raise line_error(
            row.line, f"this row seems to sum up the others, as {name}: remove or rename it"
        )

"""Numbers as people write them: with a decimal point or comma, and perhaps grouped digits."""

import re
from collections.abc import Iterable

from prngfp._io.text import line_error
from prngfp._support.display import brief

_SPACERS = (
    " '\N{RIGHT SINGLE QUOTATION MARK}\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}"
)
_OTHER = {".": ",", ",": "."}


def _grammar(mark: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{_OTHER[mark]}{_SPACERS}]\d{{3}})+"
    digits = rf"(?:(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[-+\u2212]?\d+)?"
    return re.compile(rf"[-+\u2212]?(?:{digits}|inf|infinity)", re.ASCII | re.IGNORECASE)


_GRAMMARS = {mark: _grammar(mark) for mark in _OTHER}
_TO_PYTHON = {
    mark: str.maketrans(mark + "\N{MINUS SIGN}", ".-", other + _SPACERS)
    for mark, other in _OTHER.items()
}


def is_number(cell: str) -> bool:
    """Whether `cell` is a number with either decimal mark."""
    return bool(_GRAMMARS["."].fullmatch(cell) or _GRAMMARS[","].fullmatch(cell))


def plain_number(cell: str, mark: str) -> str | None:
    """`cell` as Python writes numbers, or None if it is no number with this decimal mark."""
    return cell.translate(_TO_PYTHON[mark]) if _GRAMMARS[mark].fullmatch(cell) else None


def decimal_mark(cells: Iterable[tuple[int, str]], delimiter: str | None) -> str:
    """The mark of the first of the (line, cell) pairs that can be read in only one way."""
    doubtful = None
    for line, cell in cells:
        if "." in cell or "," in cell:
            marks = [mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(cell)]
            if len(marks) == 1:
                return marks[0]
            # Only semicolons give cause to doubt that the point in 1.234 is a decimal point.
            if marks and ("," in cell or delimiter == ";"):
                doubtful = doubtful or (line, cell)
    if doubtful:
        line, cell = doubtful
        raise line_error(
            line,
            f"{brief(cell)} is ambiguous, as its mark may set off decimals or thousands: "
            "pass decimal='.' or decimal=','",
        )
    return "."

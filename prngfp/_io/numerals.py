"""Numbers as people write them: with a decimal point or comma, and perhaps grouped digits."""

import math
import re
from collections.abc import Iterable, Sequence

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
SWAP_MARKS = str.maketrans(",.", ".,")

_EITHER = re.compile("|".join(g.pattern for g in _GRAMMARS.values()), re.ASCII | re.IGNORECASE)
# A cell that stands where a value should: a mistyped number, or a mark for a missing one.
MISTYPED = re.compile(
    r"(?!\[\d*,\d*\])\W{0,3}\d\S*|#\S+|err:\d+|<?(nan|n[/.]?a\.?|[ns][/.]d\.?|null|none|tb[acd])>?"
    r"|[-+]?(?-i:[OoIl])(\d*[.,]\d\S*|\d{2,})"  # a letter that looks like 0 or 1
    r"|[-*\u2013\u2014\u2026]{1,2}|[?.]{1,3}",
    re.IGNORECASE,
)
DASHES = ("-", "--", "---", "\N{EN DASH}", "\N{EM DASH}")


def is_number(cell: str) -> bool:
    """Whether `cell` is a number with either decimal mark."""
    return _EITHER.fullmatch(cell) is not None


def is_whole(cell: str) -> bool:
    """Whether `cell` is written as a count is: in digits alone."""
    return cell.isascii() and cell.isdigit() and len(cell) < 19


def stands_for_value(cell: str) -> bool:
    return is_number(cell) or MISTYPED.fullmatch(cell) is not None


def plain_number(cell: str, mark: str) -> str | None:
    """`cell` as Python writes numbers, or None if it is no number with this decimal mark."""
    return cell.translate(_TO_PYTHON[mark]) if _GRAMMARS[mark].fullmatch(cell) else None


def value_of(cell: str, mark: str | None = None) -> float:
    """The number in `cell`, or NaN. With no `mark`, whichever fits will do."""
    return float(plain_number(cell, mark or ".") or plain_number(cell, mark or ",") or "nan")


def values_of(cells: Sequence[str], mark: str) -> list[float]:
    """`value_of` each cell. Where Python's own grammar can only agree, its `float` is quicker."""
    joined = "\0".join(cells)
    if cells and joined.isascii() and "_" not in joined:
        written = joined.translate(SWAP_MARKS).split("\0") if mark == "," else cells
        try:
            return [math.nan if cell in ("", "-", "NA") else float(cell) for cell in written]
        except ValueError:
            pass
    return [value_of(cell, mark) for cell in cells]


def is_count(values: Sequence[float]) -> bool:
    """Whether the values are 0, 1, 2... or 1, 2, 3..."""
    return any(list(values) == list(range(first, first + len(values))) for first in (0, 1))


def decimal_mark(cells: Iterable[tuple[int, str]], delimiter: str | None) -> str:
    """The mark of the first of the (line, cell) pairs that can be read in only one way."""
    doubtful, commas = None, False
    for line, cell in cells:
        if "." in cell or "," in cell:
            marks = [mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(cell)]
            if len(marks) == 1:
                return marks[0]
            # Semicolons go with decimal commas: they vouch for 1,234, and cast doubt on 1.234.
            if marks and ("," in cell) != (delimiter == ";"):
                doubtful = doubtful or (line, cell)
            commas = commas or bool(marks and "," in cell)
    if doubtful:
        line, cell = doubtful
        raise line_error(
            line,
            f"{brief(cell)} is ambiguous, as its mark may set off decimals or thousands: "
            "pass decimal='.' or decimal=','",
        )
    return "," if commas else "."

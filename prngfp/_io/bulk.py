"""NumPy's compiled reader, for the pieces of a table that hold nothing unusual."""

from collections.abc import Mapping, Sequence
from itertools import filterfalse, groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from prngfp._io.delimited import COMMENT, SPACES
from prngfp._io.numerals import SWAP_MARKS
from prngfp._support.arrays import Floats


def fill_gaps(text: str, delimiter: str, fillers: Mapping[str, float]) -> tuple[str, int]:
    """The text with inf or nan for each cell that is a key of `fillers`, and how many were."""
    lines, count = [], 0
    for line in text.split("\n"):
        padded = f"{delimiter}{line}{delimiter}"
        for cell, value in fillers.items() if line.strip(f"{delimiter} ") else ():
            gap = f"{delimiter}{cell}{delimiter}"
            for _ in range(2):  # neighbouring gaps share a delimiter
                stretches = padded.split(gap)
                padded = f"{delimiter}{value:+}{delimiter}".join(stretches)
                count += len(stretches) - 1
                if len(stretches) == 1:
                    break
        lines.append(padded[1:-1])
    return "\n".join(lines), count


def _plain_lines(text: str, delimiter: str) -> list[str]:
    """The lines that are not comments, or none if NumPy might split them differently."""
    quoted = '"' in text and (text.count('"') % 2 or "\\" in text)
    if '"' in text and delimiter == SPACES:  # each closing quote must end its cell
        ends = text.count('" ') + text.count('"\n') + text.count('"\t') + text.endswith('"')
        quoted = quoted or 2 * ends != text.count('"')
    if quoted or len(delimiter) > 1 or delimiter == ".":
        return []
    lines = text.split("\n")
    commented = "#" in text or "/" in text or "%" in text or ":" in text
    return list(filterfalse(COMMENT.match, lines)) if commented else lines


def _load(lines: list[str], delimiter: str, **options: Any) -> NDArray[Any] | None:
    """One row for each line that is not empty, or None."""
    if not any(map(str.strip, lines)):
        return None
    separator = None if delimiter == SPACES else delimiter
    try:
        table = np.loadtxt(
            lines, delimiter=separator, comments=None, quotechar='"', ndmin=1, **options
        )
    except ValueError:
        return None
    return table if len(table) == len(lines) or len(table) == len(lines) - lines.count("") else None


def read_bulk(text: str, delimiter: str, mark: str, wanted: Sequence[bool]) -> Floats | None:
    """The `wanted` columns, or None unless each line is a full row with plain numbers in them."""
    if mark == delimiter:
        return None
    lines = _plain_lines(text.translate(SWAP_MARKS) if mark == "," else text, delimiter)
    # Spreadsheets end rows with empty cells. Every line must have as many as the first.
    first = next(filter(None, lines), "")
    ending = len(first) - len(first.rstrip(delimiter)) if delimiter != SPACES else 0
    spare = min(ending, first.count(delimiter) + 1 - len(wanted))
    runs = [("f8" if want else "U1", len(list(run))) for want, run in groupby(wanted)]
    fields = [(str(at), kind, (size,)) for at, (kind, size) in enumerate(runs)]
    table = _load(lines, delimiter, dtype=fields + [("spare", "U1", (spare,))] * (spare > 0))
    if table is None or (spare > 0 and (table["spare"] != "").any()):
        return None
    return np.hstack([table[name] for name, kind, _ in fields if kind == "f8"])


def read_cells(text: str, delimiter: str, column: int) -> list[str] | None:
    """The cells of one column, or None unless each line has a plain one there."""
    lines = _plain_lines(text, delimiter)
    if '"' in text:
        table = _load(lines, delimiter, dtype=object, usecols=column)
        found = [] if table is None or f'{delimiter} "' in text else table.tolist()
    else:  # this stops at the column, where NumPy would split the whole line
        separator = None if delimiter == SPACES else delimiter
        try:
            found = [line.split(separator, column + 1)[column] for line in lines if line]
        except IndexError:
            return None
    cells = list(map(str.strip, found))
    return cells if all(cells) and '"' not in "".join(cells) else None

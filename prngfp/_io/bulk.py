"""NumPy's compiled reader, for the pieces of a table that hold nothing unusual."""

import csv
from collections.abc import Sequence
from itertools import filterfalse, groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from prngfp._io.delimited import COMMENT, SPACES
from prngfp._io.numerals import SWAP_MARKS

NUMBER, TEXT, SKIP = "f8", "O", "U1"  # what to make of a column


def read_bulk(
    text: str, delimiter: str, mark: str, kinds: Sequence[str]
) -> dict[str, NDArray[Any]] | None:
    """The columns of each kind as an array, or None unless every line is a row of those kinds."""
    if len(delimiter) > 1 or (mark == "," and (delimiter == "," or TEXT in kinds)):
        return None
    if ('"' in text and (text.count('"') % 2 or "\\" in text)) or delimiter == ".":
        return None
    lines = (text.translate(SWAP_MARKS) if mark == "," else text).split("\n")
    if "#" in text or "/" in text or "%" in text:
        lines = list(filterfalse(COMMENT.match, lines))
    first = next(filter(str.strip, lines), None)
    if first is None:
        return None
    try:
        # Spreadsheets end rows with empty cells.
        width = 0 if delimiter == SPACES else len(next(csv.reader([first], delimiter=delimiter)))
        spare = ["S1"] * (width - len(kinds))
        runs = [(kind, len(list(run))) for kind, run in groupby([*kinds, *spare])]
        table = np.loadtxt(
            lines,
            dtype=[(str(at), kind, (size,)) for at, (kind, size) in enumerate(runs)],
            delimiter=None if delimiter == SPACES else delimiter,
            comments=None,
            quotechar='"',
            ndmin=1,
        )
    except (ValueError, csv.Error):
        return None
    if len(table) != len(lines) and len(table) != len(lines) - lines.count(""):
        return None
    if spare and (table[str(len(runs) - 1)] != b"").any():
        return None
    return {
        wanted: np.hstack([table[str(at)] for at, (kind, _) in enumerate(runs) if kind == wanted])
        for wanted in {NUMBER, TEXT}.intersection(kinds)
    }

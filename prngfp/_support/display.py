"""How values show themselves: huge integers, abridged arguments, and tables as text or HTML."""

import math
import reprlib
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from numbers import Real
from typing import Any, Self

_PLAIN_BELOW = 10**20
_ALERT = ' style="background:#d6272833;font-weight:bold"'  # translucent, to suit dark themes


def readable(n: int, digits: int = 80) -> str:
    """An integer as people write it, rounded only if it has over `digits` and is near no 2**k.

    >>> readable(4294967296), readable(2**19937 - 1), readable(3**200)
    ('4294967296', '2**19937 - 1', 'about 2**317.0')
    """
    if n < 0:
        return str(n) if -n < _PLAIN_BELOW else f"-({readable(-n)})"
    if n < _PLAIN_BELOW:
        return int.__repr__(n)
    exponent = round(math.log2(n))
    rest = n - (1 << exponent)
    if abs(rest) < 10**6:
        return f"2**{exponent}" + (f" {'+' if rest > 0 else '-'} {abs(rest)}" if rest else "")
    return int.__repr__(n) if n < 10**digits else f"about 2**{math.log2(n):.1f}"


class _Abridged(reprlib.Repr):
    def __init__(self) -> None:
        super().__init__()
        self.maxstring = 60
        self.maxother = 120

    def repr_int(self, x: int, level: int) -> str:
        return readable(x)

    def repr_SeedSequence(self, x: Any, level: int) -> str:
        key = f", spawn_key={x.spawn_key}" if x.spawn_key else ""
        return f"SeedSequence({self.repr1(x.entropy, level)}{key})"

    def repr_function(self, x: Any, level: int) -> str:
        return str(x.__name__)


def brief(value: object) -> str:
    """`repr`, abridged so that it fits in a message whatever the size of `value`."""
    return _Abridged().repr(value)


class Figure(str):
    """A number already written out, which a table sets to the right like any other."""

    value: object  # the number itself, if it is given

    def __new__(cls, written: str, value: object = None) -> Self:
        figure = super().__new__(cls, written)
        figure.value = written if value is None else value
        return figure


class Alert(str):
    """A cell that makes its whole row stand out in HTML. Write it in capitals for plain text."""


def cell_text(value: object) -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return readable(value)
    if isinstance(value, float):
        return f"{value:.6g}"
    # A line break or an escape code in a user's name would wreck the alignment.
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in str(value))


@dataclass(frozen=True)
class Table:
    """Cells are numbers (set to the right), text, bools or None. Notes follow the rows."""

    columns: Sequence[str]
    rows: Sequence[Sequence[object]]
    title: str = ""
    notes: Sequence[str] = ()

    def numeric(self) -> list[bool]:
        def is_number(value: object) -> bool:
            return isinstance(value, Real | Figure) and not isinstance(value, bool)

        return [any(is_number(row[i]) for row in self.rows) for i in range(len(self.columns))]

    def text(self) -> str:
        grid = [[cell_text(value) for value in row] for row in (self.columns, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
        layout = list(zip(widths, self.numeric(), strict=True))
        lines = [
            "  ".join(
                cell.rjust(width) if numeric else cell.ljust(width)
                for cell, (width, numeric) in zip(row, layout, strict=True)
            ).rstrip()
            for row in grid
        ]
        return "\n".join([*filter(None, [self.title]), *lines, *self.notes])

    def html(self) -> str:
        sides = ["right" if numeric else "left" for numeric in self.numeric()]

        def line(tag: str, row: Sequence[object]) -> str:
            cells = (
                f'<{tag} style="text-align:{side}">{html_text(cell_text(value))}</{tag}>'
                for value, side in zip(row, sides, strict=True)
            )
            alert = _ALERT if any(isinstance(value, Alert) for value in row) else ""
            return f"<tr{alert}>{''.join(cells)}</tr>"

        caption = f"<caption>{html_text(self.title)}</caption>" if self.title else ""
        body = "".join(line("td", row) for row in self.rows)
        notes = "".join(f"<p>{html_text(note)}</p>" for note in self.notes if note)
        return (
            f"<table>{caption}<thead>{line('th', self.columns)}</thead>"
            f"<tbody>{body}</tbody></table>{notes}"
        )


def html_text(text: str) -> str:
    # Notebooks typeset whatever stands between two dollar signs in one run of text.
    return escape(text).replace("$", "<span>$</span>")


class Tabular:
    """Shows `_table()` as text in a terminal and as HTML in a notebook.

    A dataclass that inherits this needs `repr=False`.
    """

    def _table(self) -> Table:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._table().text()

    def _repr_html_(self) -> str:
        return self._table().html()


def table_of(value: Tabular) -> Table:
    return value._table()

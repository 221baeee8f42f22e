"""CSV in which numbers are numbers, and no text is a formula to a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterator, Sequence

from prngfp._support.display import Figure, Table, cell_text

# Where a formula could begin: at the start of a cell, or after a mark at which a spreadsheet that
# expects the other separator would start one. Some accept the full-width signs too.
_FORMULA = re.compile(r'^(?=[\s"]*[-+=@\uff0b\uff0d\uff1d\uff20])|(?<=[,;])(?="*-|[\s"]*[+=@])')


def write(title: str, tables: Sequence[Table], decimal: str, notes: bool) -> str:
    sections = [list(_rows(table, notes)) for table in (Table((), (), title), *tables)]
    rows = [row for section in sections if section for row in [[], *section]][1:]
    width = max(map(len, rows), default=0)
    out = io.StringIO()
    writer = csv.writer(out, delimiter=";" if decimal == "," else ",", lineterminator="\n")
    writer.writerows([_cell(x, decimal) for x in row] + [""] * (width - len(row)) for row in rows)
    return out.getvalue()


def _rows(table: Table, notes: bool) -> Iterator[Sequence[object]]:
    if notes and table.title:
        yield [table.title]
    if table.columns:
        yield from (table.columns, *table.rows)
    if notes:
        yield from ([note] for note in table.notes)


def _cell(value: object, decimal: str) -> str:
    number = value.value if isinstance(value, Figure) else value
    if isinstance(number, float):
        return repr(float(number)).replace(".", decimal)
    if isinstance(number, int):
        return cell_text(value)
    return "" if value is None else _FORMULA.sub("'", cell_text(value))

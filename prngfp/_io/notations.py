"""Numbers in the notation of a language: JSON, and lists as Python, NumPy and R print them."""

import csv
import io
import json
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from more_itertools import chunked

from prngfp._io.delimited import SAMPLE, rows_of
from prngfp._io.header_row import split_rows
from prngfp._io.headings import HEADING, find_names
from prngfp._io.numerals import is_number
from prngfp._io.sheet import Sheet
from prngfp._io.text import Piece, Text, line_error
from prngfp._support.display import brief

MAX_NOTATION = 2**27  # letters; as Python's objects they take ten times the room

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|-?inf|nan|\.\.\."
_WRAPPER = re.compile(r"np\.\w+\d\(([^()]*)\)")
_ARRAY = re.compile(r"(?:np\.)?array\((.*\])(?:,[^\]]*)?\)", re.DOTALL)
_OPENING = re.compile(r'\s*(\[\s*[-+.\d\[({"\]]|\{\s*[-+.\d{"}]|c?\(\s*[-+.\d(]|\[?(np\.|array\())')
_R_START = re.compile(r'\s*+([>#].*\n\s*+)*?(#[#>]\s*)?\[1\] +"?-?(\d|NA|Inf)')
_R_LINE = re.compile(r"(?:#[#>])?\s*\[(\d{1,9})\]\s(.*)")
# Comments, a title and a name may lead up to a list, as in u = [0.25, 0.5].
_LEAD = re.compile(
    r"(\s*+(#|//).*\n)*+(\s*+[^\W\d][^\n\[({]*\n){0,2}?(\s*+\w+ ?(=|<-|:))?"
    + f"(?={_OPENING.pattern})"
)
_LONG_LINE = re.compile(r"[-+.,;\deE \t]{100000,}")

Table = tuple[Sequence[str], Sequence[Sequence[Any]]]  # the names, if any, and the rows


def _r_vector(text: Text) -> Table:
    """R prints the place of each line's first value before it, as in [4] 0.10."""
    values: list[str] = []
    for number, line in (pair for piece in text for pair in enumerate(piece.lines(), piece.line)):
        match = _R_LINE.fullmatch(line)
        if match or (line.strip() and not line.startswith((">", "#"))):
            if not match or int(match[1]) != len(values) + 1:
                raise line_error(number, f"expected [{len(values) + 1}], got {brief(line)}")
            values += match[2].replace('"', "").split()
    return (), [[value] for value in values]


def _as_json(source: str) -> str | None:
    """Brackets and numbers as JSON, or None if there is anything else."""
    source = _WRAPPER.sub(r"\1", source).removeprefix("c")
    source = array[1] if (array := _ARRAY.fullmatch(source)) else source
    source = source.replace("{", "[").replace("}", "]")
    shape = re.sub(_NUMBER, "0", source)
    # A number alone in round brackets is an accountant's negative, and 0,5 0,7 is two numbers.
    if re.search(r"[^\[\]()0,\s]|00|\(0\)", shape) or ("0,0" in shape and "0 0" in shape):
        return None
    quoted = re.sub(_NUMBER, r'"\g<0>"', source).replace("(", "[").replace(")", "]")
    return re.sub(r'(?<=["\]])\s+(?=["\[])', ",", re.sub(r",\s*(?=\]|$)", "", quoted))


def _parse(source: str) -> Any:
    """The value of JSON, of a value on each line, or of a printed list. Numbers stay text."""
    decode = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str).decode
    try:
        return decode(source)
    except json.JSONDecodeError as error:
        fault = line_error(error.lineno, f"this is not sound JSON: {error.msg}")
    listed = _as_json(source) or ",".join(filter(str.strip, source.split("\n")))
    try:
        values = decode(f"[{listed}]")
    except json.JSONDecodeError:
        # A table may start with a cell in brackets, but then more follows on its line.
        if source[0] == "{" or (source[0] == "[" and not re.search(r"[\])].", source[:200])):
            raise fault from None
        return None
    return values[0] if len(values) == 1 else values


def _all(values: Any, kind: type) -> bool:
    return bool(values) and all(isinstance(value, kind) for value in values)


def _records(records: Sequence[dict[str, Any]]) -> Table:
    names = list(dict.fromkeys(name for record in records for name in record))
    if len(names) * len(records) > MAX_NOTATION // 8:
        raise ValueError("the file holds JSON objects with too many different keys for a table")
    return names, [[record.get(name) for name in names] for record in records]


def _table(value: Any, several: bool) -> Table:
    """The table in a JSON value, in any of the ways in which pandas and others orient it."""
    if isinstance(value, list):
        if _all(value, dict):
            return _records(value)
        return (), value if _all(value, list) else [[item] for item in value]
    if "data" in value and "schema" in value and isinstance(value["data"], list):
        return _table(value["data"], several)
    if isinstance(value.get("columns"), list) and _all(value.get("data"), list):
        index = value.get("index")
        if isinstance(index, list) and len(index) == len(value["data"]):
            rows = [[name, *row] for name, row in zip(index, value["data"], strict=True)]
            return ["", *map(str, value["columns"])], rows
        return list(map(str, value["columns"])), value["data"]
    if _all(value.values(), dict):
        names, cells = _records(list(value.values()))
        crossed = ((value[a].get(b), value[b].get(a)) for a in value for b in value)
        if set(names) == set(value) and any(there != back for there, back in crossed):
            raise ValueError(
                "the file does not show whether its outer keys are rows or columns: "
                "write the matrix as a list of rows, or as CSV"
            )
        # The keys that are numbers belong to the rows. Failing that, so do the more numerous.
        inner, outer = all(map(is_number, names)), all(map(is_number, value))
        if inner > outer or (inner == outer and len(names) >= len(value)):
            return ["", *value], list(zip(names, *cells, strict=True))
        return ["", *names], [[key, *row] for key, row in zip(value, cells, strict=True)]
    lists = {name: item for name, item in value.items() if isinstance(item, list)}
    tables = [item for item in lists.values() if _all(item, list) or _all(item, dict)]
    if len(tables) == 1 == len(lists):
        return _table(tables[0], several)
    if not lists and all(map(is_number, value)):
        return (), [[item] for item in value.values()]
    if not lists or tables or len(set(map(len, lists.values()))) > 1:
        raise ValueError(f"the file holds no single table, but the keys {brief(list(value))}")
    if several and len(lists) > 2 and not find_names(list(lists), HEADING):
        return (), [[name, *item] for name, item in lists.items()]  # a row for each name
    return list(lists), list(zip(*lists.values(), strict=True))


def _notation(text: Text, decimal: str | None, along: bool, several: bool) -> Table | None:
    text = [piece for piece in text if piece.text and not piece.text.isspace()]
    start = "\n".join(piece.text[:4096] for piece in text[:2])[:4096]
    printed = _R_START.match(start)
    single = len(text) == 1 and along and _LONG_LINE.fullmatch(text[0].text.strip())
    lead = _LEAD.match(start)
    if not (printed or single or lead):
        return None
    if sum(len(piece.text) for piece in text) > MAX_NOTATION:
        raise ValueError(f"the file is a list or JSON past the limit of {MAX_NOTATION >> 20} MiB")
    if printed:
        return _r_vector(text)
    if single:
        delimiter = split_rows([Piece(1, start)], decimal, several=False).delimiter
        return (), [[cell] for row in rows_of(text[0], delimiter) for cell in row.cells]
    source = "\n".join(piece.text for piece in text)
    try:
        value = _parse(source[lead.end() if lead else 0 :].strip())
    except RecursionError:
        raise ValueError("the file nests its brackets too deeply for a table") from None
    return _table(value, several) if isinstance(value, list | dict) else None


def _cell(value: Any) -> str:
    if isinstance(value, list | dict):
        return "[...]"
    return "null" if value is None or value == "" else " ".join(str(value).split())


def _sheet(names: Sequence[str], rows: Sequence[Sequence[Any]], decimal: str | None) -> Sheet:
    """The table as a sheet, in which each item's number stands for its line."""
    if not rows or not all(rows):
        raise ValueError("the file holds an empty list")
    if not names and len(rows) > 1 and not any(is_number(_cell(cell)) for cell in rows[0]):
        headed = len(rows[0]) > 1 and _all(rows[0], str) and len(set(rows[0])) == len(rows[0])
        names, rows = (rows[0], rows[1:]) if headed else (names, rows)

    def piece(at: int, items: Sequence[Sequence[Any]]) -> Piece:
        file = io.StringIO()
        writer = csv.writer(file, delimiter="\t", quoting=csv.QUOTE_ALL, lineterminator="\n")
        writer.writerows(map(_cell, row) for row in items)
        return Piece(1 + at * SAMPLE, file.getvalue()[:-1])

    first, *rest = (piece(at, items) for at, items in enumerate(chunked(rows, SAMPLE)))
    sample = list(rows_of(first, "\t"))
    if not sample:
        raise ValueError("the file holds no table of numbers")
    return Sheet(tuple(names), sample, rest, "\t", decimal)


@contextmanager
def open_notation(
    text: Text, decimal: str | None, *, along: bool = False, several: bool = False
) -> Iterator[Sheet | None]:
    """The table that `text` spells in such a notation, if it does. Its errors count items.

    `along` says that one long line of numbers is a list too, and `several` that the table must
    have more than one column.
    """
    table = _notation(text, decimal, along, several)
    if table is None:
        yield None
        return
    try:
        yield _sheet(*table, decimal)
    except ValueError as error:
        message = re.sub(r"^line (?=\d)", "the file is a list, and at item ", str(error))
        raise ValueError(message.partition(": pass header=")[0]) from None

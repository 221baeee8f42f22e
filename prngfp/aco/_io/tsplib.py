"""TSPLIB's instances and tours, as in Reinelt, "TSPLIB 95"."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from prngfp._io.numerals import values_of
from prngfp._io.text import line_error
from prngfp._support.arrays import Floats
from prngfp._support.display import brief
from prngfp.aco._engine.metrics import METRICS
from prngfp.aco._instance import (
    LARGEST,
    MAX_CITIES,
    MAX_MATRIX_CITIES,
    Instance,
    from_coordinates,
    from_costs,
)

_KEYWORD = re.compile(r"([A-Za-z][A-Za-z0-9_]*)\s*(:?)\s*(.*)")
_SIGNATURE = re.compile(
    r"\s*((DIMENSION|EDGE_WEIGHT_TYPE)\s*:|TYPE\s*:\s*(A?TSP|TOUR)\b|[A-Z_]+_SECTION[\s:]*$)", re.I
)
_FIELDS = {
    "NAME",
    "TYPE",
    "DIMENSION",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
}
_INSTANCE_SECTIONS = ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION")

# format: (whether its numbers run as the rows of the upper triangle, whether with the diagonal)
_TRIANGLES = {
    "UPPER_ROW": (True, False),
    "LOWER_ROW": (False, False),
    "UPPER_DIAG_ROW": (True, True),
    "LOWER_DIAG_ROW": (False, True),
    "UPPER_COL": (False, False),
    "LOWER_COL": (True, False),
    "UPPER_DIAG_COL": (False, True),
    "LOWER_DIAG_COL": (True, True),
}


@dataclass(frozen=True)
class _Entry:
    """A keyword's line, with its value if it is a field and its numbered lines if a section."""

    key: str
    line: int
    value: str
    rows: list[tuple[int, str]]


def is_tsplib(lines: Iterable[str]) -> bool:
    return any(map(_SIGNATURE.match, lines))


def _entries(lines: Iterable[str]) -> dict[str, _Entry]:
    entries: dict[str, _Entry] = {}
    section, ended = None, False
    for number, line in enumerate(map(str.strip, lines), 1):
        if not line or line.startswith("#"):
            continue
        match = _KEYWORD.fullmatch(line)
        key, colon, value = (match[1].upper(), match[2], match[3]) if match else ("", "", "")
        if key == "EOF":
            ended = True
        elif ended:
            raise line_error(number, f"{brief(line)} follows EOF: a file holds one problem")
        elif key in _FIELDS or key.endswith("_SECTION"):
            if key in entries and (key not in _FIELDS or value != entries[key].value):
                raise line_error(number, f"{key} was already given on line {entries[key].line}")
            entries[key] = _Entry(key, number, value, [(number, value)] if value else [])
            section = None if key in _FIELDS else entries[key]
        elif colon or key == "COMMENT":  # other fields only describe the problem
            continue
        elif section is not None:
            section.rows.append((number, line))
        elif not match:
            raise line_error(number, f"expected a keyword or a section, got {brief(line)}")
    return entries


def _require(entries: dict[str, _Entry], key: str) -> _Entry:
    if key not in entries:
        last = max((entry.line for entry in entries.values()), default=1)
        raise line_error(last, f"this is the last keyword, and the file has no {key}")
    return entries[key]


def _choice(entry: _Entry, supported: Sequence[str]) -> str:
    word = "".join(entry.value.upper().split()[:1])  # some files add a remark
    if word not in supported:
        raise line_error(
            entry.line,
            f"{entry.key} {brief(entry.value)} is not supported here, only {', '.join(supported)}",
        )
    return word


def _refuse_other_sections(entries: dict[str, _Entry], supported: Sequence[str]) -> None:
    for key, entry in entries.items():
        empty = all(text == "-1" for _, text in entry.rows)
        if key not in _FIELDS and key not in supported and not empty:
            raise line_error(entry.line, f"{key} is not supported: it would change the problem")


def _dimension(entry: _Entry, limit: int) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", entry.value) or not 1 <= int(entry.value) <= limit:
        raise line_error(
            entry.line,
            f"DIMENSION must be a whole number from 1 to the limit of {limit:,}, "
            f"got {brief(entry.value)}",
        )
    return int(entry.value)


def _number(line: int, word: str) -> float:
    try:
        value = math.nan if "_" in word else float(word.replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        value = math.nan
    if math.isnan(value):
        hint = ": TSPLIB has decimal points, and spaces between numbers" if "," in word else ""
        raise line_error(line, f"{brief(word)} is not a number{hint}")
    if abs(value) > LARGEST and word.lower() not in ("inf", "infinity"):
        raise line_error(line, f"{brief(word)} is beyond the limit of {LARGEST:g}")
    return value


def _numbers(line: int, words: Sequence[str]) -> list[float]:
    """`_number` of each word, which is called only if the line holds something unusual."""
    row = values_of(words, ".") if "," not in "".join(words) else [math.nan]
    return row if sum(map(abs, row)) <= LARGEST else [_number(line, word) for word in words]


def _wrong_count(section: _Entry, got: int, wanted: int, things: str) -> ValueError:
    last = section.rows[-1][0] if section.rows else section.line
    return line_error(
        last, f"{section.key} ends after {got:,} {things}, but DIMENSION calls for {wanted:,}"
    )


def _points(section: _Entry, n: int, widths: Sequence[int]) -> list[list[float]]:
    """The coordinates in the order of their node numbers, which may count from 0 or 1."""
    nodes: dict[float, tuple[int, list[float]]] = {}
    for line, text in section.rows:
        node, *point = (_number(line, word) for word in text.split())
        if len(nodes) == n:
            raise line_error(line, f"{section.key} has more rows than DIMENSION, {n:,}")
        if len(point) not in widths or math.inf in point:
            raise line_error(
                line, f"expected a node number and {widths[0]} coordinates, got {brief(text)}"
            )
        if node in nodes:
            raise line_error(line, f"node {node:g} was already given on line {nodes[node][0]}")
        nodes[node], widths = (line, point), [len(point)]
    if len(nodes) < n:
        raise _wrong_count(section, len(nodes), n, "rows")
    first = 0 if 0 in nodes else 1
    for node, (line, _) in nodes.items():
        if not (node.is_integer() and first <= node < first + n):
            raise line_error(line, f"nodes must run from {first} to {first + n - 1}, got {node:g}")
    return [nodes[first + city][1] for city in range(n)]


def _weights(section: _Entry, wanted: int) -> Floats:
    values, count = np.empty(wanted), 0
    for line, text in section.rows:
        row = _numbers(line, text.split())
        if count + len(row) > wanted:
            raise line_error(line, f"more than the {wanted:,} weights that DIMENSION calls for")
        if min(row) < 0:
            raise line_error(line, f"a weight must not be negative, got {min(row):g}")
        values[count : count + len(row)] = row
        count += len(row)
    if count < wanted:
        raise _wrong_count(section, count, wanted, "weights")
    return values


def _matrix(entries: dict[str, _Entry], n: int) -> Floats:
    layout = _choice(_require(entries, "EDGE_WEIGHT_FORMAT"), ["FULL_MATRIX", *_TRIANGLES])
    section = _require(entries, "EDGE_WEIGHT_SECTION")
    if layout == "FULL_MATRIX":
        return _weights(section, n * n).reshape(n, n)
    upper, diagonal = _TRIANGLES[layout]
    lower = np.tri(n, k=0 if diagonal else -1, dtype=bool)
    matrix = np.zeros((n, n))
    matrix[lower.T if upper else lower] = _weights(section, int(lower.sum()))
    matrix += matrix.T
    return matrix


def parse_instance(lines: Iterable[str], default_name: str) -> Instance:
    entries = _entries(lines)
    if "TYPE" in entries:
        _choice(entries["TYPE"], ["TSP", "ATSP"])
    _refuse_other_sections(entries, _INSTANCE_SECTIONS)
    name = (entries["NAME"].value if "NAME" in entries else "") or default_name
    kinds = ["EXPLICIT", *filter(str.isupper, METRICS)]
    metric = _choice(_require(entries, "EDGE_WEIGHT_TYPE"), kinds)
    limit = MAX_MATRIX_CITIES if metric == "EXPLICIT" else MAX_CITIES
    n = _dimension(_require(entries, "DIMENSION"), limit)
    if metric != "EXPLICIT":
        _refuse_other_sections(entries, ["NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"])
        points = _points(_require(entries, "NODE_COORD_SECTION"), n, METRICS[metric][1])
        return from_coordinates(points, metric=metric, name=name)
    instance = from_costs(_matrix(entries, n), name, None)
    shown = entries.get("DISPLAY_DATA_SECTION") or entries.get("NODE_COORD_SECTION")
    if shown is None:
        return instance
    return Instance(name, metric, None, np.array(_points(shown, n, (2, 3))), instance.matrix())


def _visits(section: _Entry) -> Iterator[tuple[int, float]]:
    ended = False
    for line, text in section.rows:
        for node in (_number(line, word) for word in text.split()):
            if node == -1:
                ended = True
            elif ended:
                raise line_error(line, "a second tour begins, and a file may hold only one")
            else:
                yield line, node


def parse_tour(lines: Iterable[str]) -> tuple[int, ...]:
    entries = _entries(lines)
    if "TYPE" in entries:
        _choice(entries["TYPE"], ["TOUR"])
    section = _require(entries, "TOUR_SECTION")
    visits = list(_visits(section))
    n = _dimension(entries["DIMENSION"], MAX_CITIES) if "DIMENSION" in entries else len(visits)
    if not visits:
        raise line_error(section.line, "TOUR_SECTION is empty")
    if len(visits) != n:
        raise _wrong_count(section, len(visits), n, "nodes")
    first = 0 if any(node == 0 for _, node in visits) else 1
    seen: dict[int, int] = {}
    for line, node in visits:
        if not (node.is_integer() and first <= node < first + n):
            raise line_error(line, f"nodes must run from {first} to {first + n - 1}, got {node:g}")
        if node in seen:
            raise line_error(line, f"node {node:g} was already given on line {seen[int(node)]}")
        seen[int(node)] = line
    return tuple(node - first for node in seen)


def tour_text(order: Sequence[int], name: str, comment: str) -> str:
    fields = {"NAME": name, "COMMENT": comment, "TYPE": "TOUR", "DIMENSION": str(len(order))}
    header = [f"{key} : {' '.join(value.split())}" for key, value in fields.items() if value]
    return "\n".join([*header, "TOUR_SECTION", *(str(city + 1) for city in order), "-1", "EOF", ""])

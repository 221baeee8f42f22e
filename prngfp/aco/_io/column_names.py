"""What the names of its columns say about a table or a data frame of cities."""

import re
from collections.abc import Sequence

from prngfp._io.headings import find_names, words

X, _Y, _Z = (rf"(coord\w* ?)?{axis}( ?coord\w*)?" for axis in "xyz")
LONGITUDE, _LATITUDE = r"lon(g|gitude?)?|lng", r"lat(itude?)?"
_ENDS = [
    (r"(\w+ )?from( \w+)?", r"(\w+ )?to( \w+)?"),
    (r"(source|src|origin|origen|desde)( \w+)?", r"(target|dst|dest|destin\w+|hasta)( \w+)?"),
    (r"(city|town|node|ciudad|nodo) ?[1a]", r"(city|town|node|ciudad|nodo) ?[2b]"),
    ("i", "j"),
]
EDGE_LIST = "this seems to be a list of edges: give a square matrix of costs or a row for each city"


def _mentions(names: Sequence[str], pattern: str) -> list[int]:
    """The names with such a word in them, as gps_latitude, LatDD and lat1 have."""
    parted = (re.sub(r"(?<=[a-z])(?=[A-Z0-9])|(?i:(?=latitud|longitud))", " ", n) for n in names)
    return [at for at, name in enumerate(parted) if find_names(words(name), pattern)]


def _globe(metric: str | None) -> tuple[str, str]:
    return (_LATITUDE, LONGITUDE) if metric == "GEO" else (LONGITUDE, _LATITUDE)


def named_axes(names: Sequence[str], metric: str | None) -> list[int] | None:
    """The columns whose names make them coordinates, in the order that `metric` takes them."""
    plane = [[find_names(names, axis) for axis in (X, _Y)]]
    globe = [[find(names, axis) for axis in _globe(metric)] for find in (find_names, _mentions)]
    for first, second in globe + plane if metric in ("lonlat", "GEO") else plane + globe:
        if len(first) == len(second) == 1 and first != second:
            return [*first, *second, *find_names(names, _Z)[:1]]
    return None


def in_order(axes: Sequence[int], names: Sequence[str], metric: str | None) -> list[int]:
    """`axes`, swapped if a name shows that a metric on the globe takes them the other way round."""
    if metric not in ("lonlat", "GEO") or len(axes) != 2:
        return list(axes)
    first, second = (set(_mentions(names, axis)) for axis in _globe(metric))
    swapped = axes[0] in second - first or axes[1] in first - second
    return list(axes[::-1] if swapped else axes)


def are_degrees(names: Sequence[str]) -> bool:
    """Whether the names of the coordinates include a longitude and a latitude."""
    return bool(_mentions(names, LONGITUDE) and _mentions(names, _LATITUDE))


def names_edges(names: Sequence[str]) -> bool:
    """Whether two columns are named as the ends of an edge, such as from and to."""
    return any(find_names(names, start) and find_names(names, end) for start, end in _ENDS)

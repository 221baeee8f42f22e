"""Data frames, whose labels say which column is which."""

from typing import Any

import numpy as np

from prngfp._io.headings import IDENTIFIER, find_names
from prngfp._support.display import brief
from prngfp.aco._io.column_names import EDGE_LIST, in_order, named_axes, names_edges


def _names(frame: Any, axis: str) -> list[str]:
    labels = getattr(frame, axis, ()) if hasattr(frame, "columns") else ()
    return [str(label).strip() for label in labels] if hasattr(frame, "__array__") else []


def _is_count(names: list[str]) -> bool:
    return names == list(map(str, range(len(names))))


def coordinates_of(points: Any, metric: str) -> Any:
    """A frame's columns of coordinates, as `metric` takes them. Other points pass unchanged."""
    names = _names(points, "columns")
    if _is_count(names):
        return points
    axes = named_axes(names, metric)
    if axes is None:
        if names_edges(names):
            raise ValueError(f"points has the columns {brief(names)}, so {EDGE_LIST}")
        axes = sorted(set(range(len(names))).difference(find_names(names, IDENTIFIER)))
        if len(axes) != (3 if metric.endswith("3D") else 2):
            raise ValueError(
                f"the columns of points, {brief(names)}, do not show which are the coordinates: "
                "name them x, y and perhaps z, or pass just those as an array"
            )
    return np.asarray(points)[:, in_order(axes, names, metric)]


def costs_of(rows: Any) -> tuple[Any, list[str] | None]:
    """A frame's costs with its columns in the order of its rows, and the cities' names, if any."""
    cities, columns = _names(rows, "index"), _names(rows, "columns")
    if cities == columns:
        return rows, None if _is_count(cities) else cities
    places = {name: at for at, name in enumerate(columns)}
    if len(places) == len(columns) and sorted(cities) == sorted(columns):
        costs = np.asarray(rows)[:, [places[city] for city in cities]]
        return costs, None if _is_count(cities) else cities
    if _is_count(cities) or _is_count(columns) or places.keys().isdisjoint(cities):
        return rows, None
    raise ValueError(
        f"rows has the index {brief(cities)} and the columns {brief(columns)}: "
        "name each city once in both, or pass an array to go by position"
    )

"""Instances and tours in files: TSPLIB's, and people's own tables."""

import gzip
from collections.abc import Iterable, Sequence

from prngfp._io.header_row import parse_sheet
from prngfp._io.text import FilePath, check_path, open_lines
from prngfp._support import checks
from prngfp._support.display import brief
from prngfp.aco._engine.metrics import METRICS
from prngfp.aco._instance import Instance
from prngfp.aco._io.tables import from_sheet
from prngfp.aco._io.tsplib import is_tsplib, parse_instance, parse_tour, tour_text
from prngfp.aco._tour import Tour, check_order


def load(
    path: FilePath,
    *,
    metric: str | None = None,
    columns: Sequence[int | str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """An instance from a TSPLIB file or a table, told apart by content. Either may be gzipped.

    A table holds a city's coordinates in each row, or a square matrix of costs. Its distances are
    not rounded unless `metric` says so. `columns`, by name or from 0, and `decimal`, "." or ",",
    settle what a table leaves open. A file that cannot be read raises `ValueError` or `OSError`.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "towns.csv")
    ...     _ = path.write_text("town;x;y\\nA;0;0\\nB;1,5;2\\n")
    ...     towns = load(path)
    >>> towns, towns.labels, towns.distance(0, 1)
    (<instance 'towns': 2 cities, euclidean>, ('A', 'B'), 2.5)

    See also: `from_coordinates`, `from_matrix`, `load_tour`.
    """
    checks.one_of("metric", metric, [None, *METRICS])
    checks.one_of("decimal", decimal, [None, ".", ","])
    if columns is not None and not (isinstance(columns, tuple | list) and len(columns) in (2, 3)):
        raise TypeError(f"columns must be two or three names or indices, got {brief(columns)}")
    name = check_path(path).name.removesuffix(".gz").rsplit(".", 1)[0]
    with open_lines(path, encoding) as lines:
        if not is_tsplib(lines):
            return from_sheet(parse_sheet(lines, decimal, several=True), name, metric, columns)
        if metric or columns or decimal == ",":
            raise ValueError("metric, columns and decimal are for tables, and this is TSPLIB")
        return parse_instance(lines, name)


def load_tour(path: FilePath, *, encoding: str | None = None) -> tuple[int, ...]:
    """The order in a TSPLIB tour file, with cities counted from 0, ready for `Instance.length`.

    See also: `save_tour`, which has an example.
    """
    with open_lines(path, encoding) as lines:
        return parse_tour(lines)


def save_tour(tour: Tour | Iterable[int], path: FilePath) -> None:
    """Write a tour, or a bare order, in TSPLIB form: gzipped if `path` ends in ".gz".

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_tour([0, 2, 1], pathlib.Path(folder, "best.tour"))
    ...     load_tour(pathlib.Path(folder, "best.tour"))
    (0, 2, 1)
    """
    file, comment = check_path(path), ""
    if isinstance(tour, Tour):
        comment = f"{'Length' if tour.round_trip else 'Open path, length'} {tour.length:.15g}"
    text = tour_text(check_order(tour), file.name.removesuffix(".gz"), comment)
    data = text.encode(errors="replace")
    file.write_bytes(gzip.compress(data, mtime=0) if file.suffix == ".gz" else data)

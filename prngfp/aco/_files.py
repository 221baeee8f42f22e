"""Instances and tours in files: TSPLIB's, and people's own tables."""

import gzip
from collections.abc import Iterable, Sequence
from dataclasses import replace

from prngfp._io.header_row import check_lengths, parse_sheet, split_rows
from prngfp._io.notations import open_notation
from prngfp._io.readings import Assumption, warn_of_doubts
from prngfp._io.text import FilePath, check_path, lines_of, open_text
from prngfp._support import checks
from prngfp._support.display import brief
from prngfp.aco._engine.metrics import METRICS
from prngfp.aco._instance import Instance
from prngfp.aco._io.matrices import refuse_wide
from prngfp.aco._io.tables import from_sheet, from_table_of_costs
from prngfp.aco._io.triangles import read_triangle
from prngfp.aco._io.tsplib import is_tsplib, parse_instance, parse_tour, tour_text
from prngfp.aco._tour import Tour, check_order


def load(
    path: FilePath,
    *,
    metric: str | None = None,
    columns: Sequence[int | str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    layout: str | None = None,
) -> Instance:
    """An instance from a TSPLIB file or a table, told apart by content. Either may be gzipped.

    A table holds a city's coordinates in each row, or a square matrix of costs. Its distances are
    not rounded unless `metric` says so. `columns`, by name or from 0, `decimal`, `header` and
    `layout` ("coordinates", "matrix" or "triangle") settle what a table leaves open, and the
    instance's `assumptions` say what was judged without them. A file that cannot be read raises
    `ValueError` or `OSError`.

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
    checks.one_of("header", header, [None, True, False])
    checks.one_of("layout", layout, [None, "coordinates", "matrix", "triangle"])
    if layout in ("matrix", "triangle") and (metric or columns):
        raise ValueError(f"metric and columns are for coordinates, not for layout={layout!r}")
    if columns is not None and not (isinstance(columns, tuple | list) and len(columns) in (2, 3)):
        raise TypeError(f"columns must be two or three names or indices, got {brief(columns)}")
    name = check_path(path).name.removesuffix(".gz").rsplit(".", 1)[0]
    with open_text(path, encoding) as (text, guess):
        # Keywords come first, but there may be any number of comments among them.
        if is_tsplib(lines_of(text[:2])):
            if metric or columns or decimal == "," or layout or header is not None:
                raise ValueError(
                    "metric, columns, decimal, header and layout are for tables, and this is TSPLIB"
                )
            return parse_instance(lines_of(text), name)
        with open_notation(text, decimal, several=True) as sheet:
            split = sheet or split_rows(text, decimal, several=True)
            refuse_wide(split.rows if not columns else ())
            of_costs = not (columns or metric or layout == "coordinates")
            if triangle := of_costs and read_triangle(split, layout):
                instance, assumptions = from_table_of_costs(triangle, name)
            else:
                sheet = check_lengths(sheet or parse_sheet(text, split, header))
                instance, assumptions = from_sheet(sheet, name, metric, columns, layout)
    if guess and not "".join(instance.labels or ()).isascii():
        said = f"The names were read as {guess}: pass encoding= if they look garbled."
        assumptions = (*assumptions, Assumption(said))
    warn_of_doubts(path, assumptions)
    return replace(instance, assumptions=tuple(assumption.text for assumption in assumptions))


def load_tour(path: FilePath, *, encoding: str | None = None) -> tuple[int, ...]:
    """The order in a TSPLIB tour file, with cities counted from 0, ready for `Instance.length`.

    See also: `save_tour`, which has an example.
    """
    with open_text(path, encoding) as (text, _):
        return parse_tour(lines_of(text))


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

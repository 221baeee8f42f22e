"""A table written in any supported dialect reads back equal, or is refused with a cause.

The cause is tested by following it: one of the arguments that it names must give the table.
"""

import csv
import io
import json
import warnings

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

import prngfp as pf
from tests.io.cases import advised

DIALECTS = [(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ","), (" ", "."), ("|", ".")]
NAMES = ["Lima", "San Luis", "Córdoba", "La Paz, BO", "O'Higgins", 'El "Alto"', "Quito", "Arica"]
NUMBERS = [
    st.floats(-1e6, 1e6),
    st.integers(-999, 99999).map(lambda n: n / 1000),
    st.integers(0, 999),
]


def by_pandas(frame, delimiter, mark, flag):
    return frame.to_csv(sep=delimiter, decimal=mark, index=flag)


def by_r(frame, delimiter, mark, flag):
    """As write.table does, which gives the rows' names no heading, or with `flag` write.csv."""

    def cell(value):
        if isinstance(value, str):
            return '"' + value.replace('"', '""') + '"'
        return repr(value).removesuffix(".0").replace(".", mark)

    rows = ([str(at), *row] for at, row in enumerate(frame.astype(object).to_numpy().tolist(), 1))
    return "\n".join(delimiter.join(map(cell, row)) for row in [[""] * flag + [*frame], *rows])


def by_csv(frame, delimiter, _, flag):
    file = io.StringIO()
    writer = csv.writer(file, delimiter=delimiter, quoting=csv.QUOTE_ALL if flag else 0)
    writer.writerows([list(frame), *frame.astype(object).to_numpy().tolist()])
    return file.getvalue()


def by_savetxt(frame, delimiter, _, flag):
    file = io.StringIO()
    names = delimiter.join("xy")
    np.savetxt(file, frame[["x", "y"]], delimiter=delimiter, header=names, comments="# " * flag)
    return file.getvalue()


def by_json(frame, _, __, flag):
    return json.dumps(frame.to_dict("records" if flag else "list"), indent=1)


@st.composite
def frames(draw):
    n, number = draw(st.integers(2, len(NAMES))), draw(st.sampled_from(NUMBERS))
    columns = {axis: draw(st.lists(number, min_size=n, max_size=n)) for axis in "xy"}
    columns |= draw(st.sampled_from([{}, {"name": NAMES[:n]}, {"id": range(1, n + 1)}]))
    return pd.DataFrame(columns)[draw(st.permutations(list(columns)))]


def outcomes(read):
    """The value read in silence, or else those to which the error or the warning leads."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            return [read()]
        except (ValueError, UserWarning) as doubt:
            remedies = advised(doubt)
    found = []
    for options in remedies:
        try:
            found.append(read(**options))
        except ValueError:
            continue
    return found


@settings(max_examples=5 * settings().max_examples)
@given(
    frame=frames(),
    write=st.sampled_from([by_pandas, by_r, by_csv, by_savetxt, by_json]),
    dialect=st.sampled_from(DIALECTS),
    flag=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "cp1252", "utf-16"]),
)
def test_a_table_reads_back(tmp_path, frame, write, dialect, flag, encoding):
    path = tmp_path / "table"
    path.write_bytes(write(frame, *dialect, flag).encode(encoding))
    assert list(frame.y) in outcomes(lambda **how: pf.read_numbers(path, "y", **how).tolist())
    points = frame[["x", "y"]].to_numpy().tolist()
    assert points in outcomes(lambda **how: pf.aco.load(path, **how).coordinates.tolist())


@settings(max_examples=2 * settings().max_examples)
@given(
    costs=st.integers(3, 6).flatmap(
        lambda n: st.lists(st.integers(1, 999), min_size=n * n, max_size=n * n).map(
            lambda cells: np.reshape(cells, (n, n)) / 4 * (1 - np.eye(n))
        )
    ),
    names=st.sampled_from([NAMES, range(8), range(101, 109)]),
    write=st.sampled_from([by_pandas, by_r]),
    dialect=st.sampled_from(DIALECTS),
    flag=st.booleans(),
)
def test_a_matrix_reads_back(tmp_path, costs, names, write, dialect, flag):
    cities = list(map(str, names[: len(costs)]))
    path = tmp_path / "table"
    path.write_bytes(write(pd.DataFrame(costs, cities, cities), *dialect, flag).encode())
    assert costs.tolist() in outcomes(lambda **how: pf.aco.load(path, **how).matrix().tolist())

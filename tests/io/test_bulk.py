"""Beyond the sample NumPy does the parsing, and nobody can tell."""

import gzip

import numpy as np
import pandas as pd
import pytest

from prngfp._io import delimited, sheet, text

N = 60
VALUES = (np.arange(N) / 7 + 0.01).tolist()
NAMES = [f"Añatuya {'Norte' * (at % 2)}".strip() for at in range(N)]


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr(delimited, "SAMPLE", 8)
    monkeypatch.setattr(text, "PIECE", 202)


def table(delimiter=",", mark=".", **options):
    frame = pd.DataFrame({"name": NAMES, "u": VALUES, "k": 5})
    return frame.to_csv(sep=delimiter, decimal=mark, index=False, **options)


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("dialect", [",.", ";,", "\t,", " ."])
def test_plain_rows_are_not_split_in_python(read, monkeypatch, encoding, end, dialect):
    monkeypatch.setattr(sheet.Sheet, "rows_in", None)
    content = table(*dialect, lineterminator=end).encode(encoding)
    assert read(content, "u") == read(gzip.compress(content), "u") == VALUES


@pytest.mark.parametrize("line", ["", ",,", "# a note, 1, 2", "#B,1,2", '""'])
def test_lines_without_data_are_passed_over(read, line):
    lines = table().split("\n")
    assert read("\n".join([*lines[:40], line, *lines[40:]]), "u") == VALUES


def test_cells_of_several_lines(read):
    assert read(table().replace("Añatuya Norte", '"a\n1,2,3\nb"'), "u") == VALUES


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("B,,5", "is empty"),
        ("B,nan,5", "'nan'"),
        ("B,1e999,5", "'1e999'"),
        ("B,1_0,5", "'1_0'"),
        ("B,1,5,5", "expected 3 cells"),
        ("Total,1,5", "sum up"),
        ("Desviación típica,1,5", "sum up"),
        ('"B,1,5', "(never closes|is empty)"),
        ("B\x01,1,5", "not a text file"),
    ],
)
def test_a_late_fault_is_found_on_its_line(read, line, message):
    lines = table().split("\n")
    with pytest.raises(ValueError, match=f"line 41: .*{message}"):
        read("\n".join([*lines[:40], line, *lines[40:]]), "u")


def test_late_lines_settle_what_the_sample_leaves_open(read):
    assert read("id;u\n" + "7;1.250\n" * N + "7;2,5") == [1250] * N + [2.5]
    assert read("u\n" + "3\n" * N + "2,5") == [3] * N + [2.5]
    assert read("3,5\n" * N + "2,05") == [3.5] * N + [2.05]
    assert read("3,5\n" * N + "2,0.5", 1) == [5] * N + [0.5]
    assert read(f"{N}\n" + "0.5\n" * N) == [0.5] * N


def test_a_long_grid(read):
    content = "\n".join(" ".join(map(repr, VALUES[at : at + 7])) for at in range(0, N, 7))
    assert read(content, grid="rows") == VALUES


def test_one_long_line(read, monkeypatch):
    monkeypatch.undo()
    assert read(", ".join(map(repr, VALUES * 150))) == VALUES * 150


@pytest.mark.parametrize("limit", ["MAX_LINE", "MAX_PREAMBLE"])
def test_limits(read, monkeypatch, limit):
    monkeypatch.setattr(delimited, limit, 20)
    with pytest.raises(ValueError, match="limit"):
        read("# a note\n" * 30 + table())

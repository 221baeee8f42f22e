import gzip

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp._io import text

VALUES = [0.25, 1250.5, -3.0]


@pytest.mark.parametrize(
    "content",
    [
        "0.25\n1250.5\n-3",
        "0.25 1250.5 -3",
        "0.25, 1250.5, -3",
        "0,25\n1250,5\n-3\n",
        "0,25\r1.250,5\r\N{MINUS SIGN}3\r",
        "2.5e-1\n1.2505E+03\n-3.\n\x1a",
        'u\n"0.25"\n"1,250.5"\n"-3"',
        "Results\nSample 1\n\n0.25\n\n1250.5\n-3\n\n\n",
        "# made by hand\n# u\n0.25\n1250.5\n# the last\n-3",
        "id,u\n7,0.25\n8,1250.5\n12,-3",
        "1,0.25\n2,1250.5\n3,-3",
        "id, u\n1, 0.25\n2, 1250.5\n3, -3",
        ",0\n0,0.25\n1,1250.5\n2,-3",
        '"","x"\n"1",0.25\n"2",1250.5\n"3",-3',
        "name\tu\nSan Luis\t0,25\nB\t1 250,5\nC\t-3",
        'name,date,u\n"A, the\nfirst",2024-01-02,0.25\nB,2024-01-03,1250.5\nC,2024-02-13,-3',
        "sep=;\nDatos de 2024;;\n;;\nnº;valor;\n1;0,25;\n;;\n2;1250,5;\n3;-3;\n",
    ],
)
def test_forms_of_one_column(read, content):
    assert read(content) == VALUES


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_spanish_spreadsheet(read, encoding, pack):
    content = "Simulación\r\n\r\nAño;Duración (s)\r\n2020;0,25\r\n2021;1.250,5\r\n2022;-3\r\n"
    for column in (1, "Duración (s)", "duracion"):
        assert read(pack(content.encode(encoding)), column) == VALUES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("u\n", "no table of numbers"),
        ("a,b\n5,0.5\n7,0.25", r"\['a', 'b'\]: choose one with column="),
        ("id,name\n1,A\n2,B", "no column holds data"),
        ("u\n0.5\n#N/A\n0.25", "line 3: '#N/A' in column 'u' is not a finite number"),
        ("u\nnan\n0.5\n0.25", "line 2: 'nan'"),
        ("u\n0.5\ninf", "line 3: 'inf'"),
        ("u\n(0.5)\n0.5\n0.25", r"line 2: '\(0.5\)'"),
        ("0.5x\n0.5\n0.25", "line 1: '0.5x'"),
        ("u\nabout 0.25\n0.5\n0.75", "line 2"),
        ("name,u\nA,about 0.25\nB,0.5\nC,1", "line 2: 'about 0.25'"),
        ("name,u\nA,\nB,0.5\nC,1", "line 2: column 'u' is empty"),
        ("1000 draws\n0.5\n0.25", r"line 1: .*\['1000', 'draws'\]"),
        ("0.1 0.2\n0.3 0.4\n0.5", "line 3: expected 2 cells"),
        ("name,u\nA,1\nB,2\nTotal,3", "line 4: this row seems to sum up"),
        ("id;u\n1;0,5\n2;0.25", "line 3: '0.25' .*does not fit the decimal mark ','"),
        ('name,u\nA,1\n"B,2\nC,3', "line 3: a quote opens and never closes"),
        ("name,u\nCórdoba,1\nNeuquén,2\n".encode() + b"\xff,3", "line 4: this is not utf-8"),
        (b"PK\x03\x04", "save the sheet as CSV"),
        (b"0.5\n\x01\x02", "line 2: .*not a text file"),
        (gzip.compress(b"0.5\n" * 99, mtime=0)[:-9], "gzip data is damaged"),
    ],
)
def test_nothing_is_lost_or_misread_in_silence(read, content, message):
    with pytest.raises(ValueError, match=rf"numbers\.csv: .*{message}"):
        read(content)


@pytest.mark.parametrize("labels", ["123", "ABC"])
@pytest.mark.parametrize("place", [1, 3])
@pytest.mark.parametrize(
    "summary",
    ["Mean,Std dev", "Total,Count", "Media,Desvío", "Subtotal,Subtotal", "Min,Max", "Std. Dev."],
)
def test_a_summary_is_refused_in_any_row(read, labels, place, summary):
    names = [*labels[:place], *summary.split(","), *labels[place:]]
    with pytest.raises(ValueError, match=f"line {place + 2}: this row seems to sum up"):
        read("n,u\n" + "".join(f"{name},0.5\n" for name in names), "u")


@pytest.mark.parametrize(
    "content",
    [
        "name,u\nAnn,0.25\nMedia Luna,1250.5\nMax,-3",
        "priority,u\nMedia,0.25\nMedia,1250.5\nAlta,-3",
        "id,grade,u\n1,good,0.25\n2,average,1250.5\n3,poor,-3",
        "Draws, second run\nrun,u\n1,0.25\n2,1250.5\n3,-3",
        "Author,Unknown\nid,u\n1,0.25\n2,1250.5\n3,-3",
        "Author,Unknown\n\nrun,u\n1,0.25\n2,1250.5\n3,-3",
        'Results\n""\nu\n0.25\n1250.5\n-3',
        '"id","u"\n"1","0.25"\n""\n"",""\n"2","1250.5"\n"3","-3"',
        "u\n-----\n0.25\n1250.5\n-3",
        "error\n0.25\n1250.5\n-3",
    ],
)
def test_what_only_resembles_a_fault_is_read(read, content):
    assert read(content) == VALUES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("u\nErr:502\n0.25\n0.5", "line 2: 'Err:502'"),
        ("u\n--\n<NA>\n0.25\n0.5\n1", "line 2: '--'"),
        ("run,u\nA,pending\nB,0.5\nC,1", "line 2: .*line 1 seems to be the header"),
        ("n,u\n1,0.25\n2,0.5\nMean of u,0.375", "line 4: this row seems to sum up"),
        ("run,10,20\n1,0.25,0.5\n2,0.3,0.6", "line 1: .*could be a header or data"),
        ("country,2023,2024\nA,0.25,0.5\nB,0.3,0.6", "line 1: .*could be a header or data"),
        ("2023,2024,2025\n0.25,0.5,1\n0.3,0.6,1", "line 1: .*could be a header or data"),
    ],
)
def test_no_row_vanishes_or_appears(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content, 0 if content.startswith("u") else 1)


@pytest.mark.parametrize("size", [3, 3000])
@pytest.mark.parametrize("gap", [0, 1, -1])
def test_a_gap_in_a_series_is_refused(read, size, gap):
    series = pd.Series([0.25] * size, name="u")
    series.iloc[gap] = None
    with pytest.raises(ValueError, match=f"line {gap % size + 2}: the cell is empty"):
        read(series.to_csv(index=False))


@pytest.mark.parametrize("title", ["", "Results\n"])
@pytest.mark.parametrize("corner", ["id", "name", ""])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_years_name_columns(read, title, corner, delimiter):
    content = f"{title}{corner},2023,2024\n1,0.25,0.5\n2,0.3,0.6\n".replace(",", delimiter)
    assert read(content, 2) == read(content, "2024") == [0.5, 0.6]


def test_decimals_without_a_leading_zero(read):
    assert read("u\n,5\n,25") == read(",5\n-0\n,25")[::2] == read(".5\n.25") == [0.5, 0.25]


def test_an_ambiguous_mark_is_settled_by_an_argument(read):
    for content, as_comma, as_point in [
        ("id;u\n1;1.234\n2;5.678", [1234, 5678], [1.234, 5.678]),
        ("1,5\n2,7", [1.5, 2.7], [5, 7]),
    ]:
        with pytest.raises(ValueError, match=r"line \d: .* is ambiguous.*decimal="):
            read(content)
        assert read(content, decimal=",") == as_comma
        assert read(content, decimal=".") == as_point


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"column": "c"}, r"no column is named 'c': the header has \['a', 'b', 'b'\]"),
        ({"column": "b"}, r"columns \[1, 2\] are all named 'b'"),
        ({"column": 3}, "column must be an integer from 0 to 2, got 3"),
        ({"column": 1.0}, "column"),
        ({"decimal": ";"}, "decimal"),
        ({"encoding": "rot13"}, "encoding"),
        ({"encoding": "utf-32"}, "not utf-32 text"),
    ],
)
def test_bad_arguments(read, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        read("a,b,b\n1,2,3\n4,5,6", **options)


def test_bad_paths(tmp_path):
    with pytest.raises(FileNotFoundError):
        pf.read_numbers(tmp_path / "absent.csv")
    with pytest.raises(TypeError, match="path"):
        pf.read_numbers(0)


@pytest.mark.parametrize("rows", [0, 3000])
def test_large_integers_stay_exact(read, rows):
    values = [1] * rows + [2**64 - 1, 2**53 + 1]
    assert read("\n".join(map(str, values))) == values


@pytest.mark.parametrize("mark", ".,")
def test_a_long_column_reads_as_a_short_one(read, mark):
    values = pf.to_array(pf.uniforms(pf.pcg64(1)), 3000).tolist()
    content = "\n".join(["u", *map(repr, values)]).replace(".", mark)
    assert read(content) == read(content, "u") == read(content + "\n# end") == values
    with pytest.raises(ValueError, match="line 3002: '1_0'"):
        read(content + "\n1_0")
    with pytest.raises(ValueError, match="no column is named 'v'"):
        read(content, "v")


@pytest.mark.parametrize(("module", "limit"), [(text, "MAX_BYTES"), (text, "MAX_LINES")])
def test_limits_hold_for_gzipped_files_too(read, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 100)
    with pytest.raises(ValueError, match="limit"):
        read(gzip.compress(b"0.5\n" * 200))


@given(
    values=st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=20),
    dialect=st.sampled_from([(",", "."), (";", ","), ("\t", ","), ("\t", "."), (" ", ".")]),
    index=st.booleans(),
)
def test_what_pandas_writes_is_read_back(read, values, dialect, index):
    delimiter, mark = dialect
    frame = pd.DataFrame({"name": "a", "u": values}).rename_axis("id")
    content = frame.to_csv(sep=delimiter, decimal=mark, index=index)
    assert np.array_equal(read(content, decimal=mark), values)


@pytest.mark.parametrize(
    ("above", "line"),
    [("value\nO.5", 2), ("O.5", 1), ("u\nl.25", 2), ("u\nx0.5", 2), ("n\nl23", 2), ("u\n-o.5", 2)],
)
def test_a_typo_in_the_first_value_is_not_taken_for_a_header(read, above, line):
    with pytest.raises(ValueError, match=f"line {line}: '{above.split()[-1]}'"):
        read(f"{above}\n0.7\n0.9\n")


@pytest.mark.parametrize("above", ["Results\nU1", "q0.5", "X.1", "Run\nI"])
def test_a_name_with_digits_is_still_a_header(read, above):
    assert read(f"{above}\n0.7\n0.9\n") == [0.7, 0.9]

"""Coordinates, a matrix or a triangle: which a table holds, and what was assumed."""

import pickle

import numpy as np
import pandas as pd
import pytest

from prngfp import aco
from prngfp._io import delimited, text
from prngfp.aco._io import tables
from tests.io.cases import advised, sample

pytestmark = pytest.mark.filterwarnings("error")
COSTS = [[0, 7, 9], [7, 0, 4], [9, 4, 0]]
POINTS = [[0, 0], [3, 0], [3, 4]]
ABC = ("A", "B", "C")


@pytest.fixture
def load(tmp_path):
    def load_content(content, **options):
        path = tmp_path / "cities.txt"
        path.write_bytes(content.encode())
        return aco.load(path, **options)

    return load_content


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        (sample("numbered-matrix.csv"), ("101", "102", "103")),
        (sample("header-only-matrix.csv"), ABC),
        (sample("large-diagonal.txt"), None),
        (sample("negative-diagonal.txt"), None),
        (sample("triangle.txt"), None),
        (",101,102,103\n101,,7,9\n102,7,,4\n103,9,4,", ("101", "102", "103")),
        (",30,10,20\n10,9,0,7\n20,4,7,0\n30,0,9,4", ("10", "20", "30")),
        ("101,102,103\n0,7,9\n7,0,4\n9,4,0", ("101", "102", "103")),
        ("0,1,2\n0,0,7,9\n1,7,0,4\n2,9,4,0", None),
        ("11,12,13\n11,0,7,9\n12,7,0,4\n13,9,4,0", ("11", "12", "13")),
        ("De/A;1;2;3\n1;0;7;9\n2;7;0;4\n3;9;4;0", None),
        ("0,1,2\n0,7,9\n7,0,4\n9,4,0", None),
        ('"V1" "V2" "V3"\n"1" 0 7 9\n"2" 7 0 4\n"3" 9 4 0', None),
        ("     [,1] [,2] [,3]\n[1,] 0 7 9\n[2,] 7 0 4\n[3,] 9 4 0", None),
        ("Matriz de distancias\n0 7 9\n7 0 4\n9 4 0", None),
        ("3\n0 7 9\n7 0 4\n9 4 0", None),
        *((f"{x} 7 9\n7 {x} 4\n9 4 {x}", None) for x in ["-", "NA", "x", "M", "Inf", "1e9"]),
        *((f"{x}7{x}9\n7{x}{x}4\n9{x}4{x}", None) for x in ",;\t"),
        ("0 7 9\n0 4\n0", None),
        ("3\n7\n9 4", None),
        ("0,7,9\n,0,4\n,,0", None),
        ("0 NA NA\n7 0 NA\n9 4 0", None),
        ("A 0\nB 7 0\nC 9 4 0", ABC),
        ("A B C\n0\n7 0\n9 4 0", ABC),
        ("  A B\nB 7\nC 9 4", ABC),
        ("[[0, 7, 9], [7, 0, 4], [9, 4, 0]]", None),
    ],
)
def test_costs(load, content, labels):
    cities = load(content)
    assert (cities.matrix().tolist(), cities.labels) == (COSTS, labels)


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        (sample("pandas-unnamed.csv"), None),
        (sample("two-counts.txt"), None),
        (sample("two-text-columns.csv"), ("Lima", "Cusco", "Arica")),
        ("pais;ciudad;x;y\nPeru;A;0;0\nChile;B;3;0\nCuba;C;3;4", ABC),
        ("country city x y\nPeru A 0 0\nPeru B 3 0\nChile C 3 4", ABC),
        ("3 12\n1 0 0\n2 3 0\n3 3 4", None),
        ("12.5\n3\n0 0\n3 0\n3 4", None),
        ("City coordinates\n1 0 0\n2 3 0\n3 3 4", None),
        ("y,x\nA,0,0\nB,0,3\nC,4,3", ABC),
        (",0,1\n7,0,0\n2,3,0\n5,3,4", None),
        ("[(0, 0), (3, 0), (3, 4)]", None),
        ('{"A": [0, 0], "B": [3, 0], "C": [3, 4]}', ABC),
    ],
)
def test_coordinates(load, content, labels):
    cities = load(content)
    assert (cities.coordinates.tolist(), cities.labels) == (POINTS, labels)


def test_row_numbers_written_as_floats(load):
    assert load(sample("savetxt-ids.txt")).length(range(4)) == 14


@pytest.mark.parametrize(
    "content",
    [
        sample("r-named-rows.txt"),
        sample("degrees.csv"),
        "Nombre de la ciudad Latitud Longitud\nMadrid 40.417 -3.704\nLisboa 38.722 -9.139",
        "Ciudad;Latitud;Longitud\nMadrid;40,417;-3,704\nLisboa;38,722;-9,139",
    ],
)
def test_degrees(load, content):
    with pytest.warns(UserWarning, match="lonlat") as warned:
        flat = load(content)
    assert warned[0].filename == __file__
    assert any("lonlat" in assumption for assumption in flat.assumptions)
    globe, confirmed = (load(content, **options) for options in advised(warned[0].message))
    assert round(globe.distance(0, 1)) == 502
    assert confirmed.distance(0, 1) == flat.distance(0, 1) == pytest.approx(5.693, abs=1e-3)


@pytest.mark.parametrize(
    ("content", "lengths"),
    [
        ("0 0 0\n1 0 3\n2 4 0", [12, 5]),
        ("0 0 0\n7 0 0\n9 4 0", [20, 9]),
        ("3 12\n0 0\n3 0\n3 4", [12, 3 + 4 + 8 + 153**0.5]),
        ("0,101,102,103\n101,0,7,9\n102,7,0,4\n103,9,4,0", [20, 215]),
        ("5 7 9\n7 6 4\n9 4 2", [20]),
    ],
)
def test_each_argument_that_an_error_names_gives_its_reading(load, content, lengths):
    with pytest.raises(ValueError, match="pass") as error:
        load(content)
    found = [load(content, **options) for options in advised(error.value)]
    assert [cities.length(range(len(cities))) for cities in found] == pytest.approx(lengths)


@pytest.mark.parametrize(
    "content",
    [
        sample("edge-list.txt"),
        "0 1 7\n1 2 4\n2 3 5",
        "1,2,7\n1,3,4\n2,3,5",
        "3 3\n1 2 7\n2 3 4\n3 1 9",
    ],
)
def test_edges_are_not_cities(load, content):
    with pytest.raises(ValueError, match=r"list of edges.*columns=\(x, y\)"):
        load(content)
    assert load(content, columns=(1, 2)).coordinates[0, 1] == 7


def test_numbers_too_large_for_degrees_give_no_warning(load):
    assert load("lat,lon\n11000,42000\n11003,42004").distance(0, 1) == 5


def test_a_guessed_code_page_is_stated(tmp_path):
    path = tmp_path / "cities.csv"
    path.write_bytes("name,x,y\nТула,0,0\nОмск,3,4".encode("cp1251"))  # noqa: RUF001
    assert "pass encoding=" in aco.load(path).assumptions[0]
    cities = aco.load(path, encoding="cp1251")
    assert (cities.labels[1], cities.assumptions) == ("Омск", ())


def test_cities_that_could_be_edges(load):
    content = "1 3 7\n2 4 4\n3 2 5\n4 5 9"
    with pytest.warns(UserWarning, match="could be an edge") as warned:
        cities = load(content)
    assert load(content, **advised(warned[0].message)[0]) == cities


def test_assumptions_are_stated_and_kept_but_not_compared(load):
    assert load("x,y\n0,0\n3,4").assumptions == aco.sample().assumptions == ()
    cities = load(sample("large-diagonal.txt"))
    assert cities.assumptions == ("The diagonal's 9999 was read as 0.",)
    assert pickle.loads(pickle.dumps(cities)).assumptions == cities.assumptions
    assert cities == aco.from_matrix(COSTS, name="cities")
    (said,) = load("0 5\n5 0").assumptions
    distances = [load("0 5\n5 0", **options).distance(0, 1) for options in advised(said)]
    assert distances == [5, 50**0.5]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("0 7 9\n7 0 NA\n9 4 0", {}, "line 2: 'NA'"),
        ("0\n7 0\n9 4,x 0", {}, "line 3"),
        ("4\n0 0\n3 0\n3 4", {}, "line 1: expected 2 cells"),
        ("0 0\n3 0\n3 4", {"layout": "matrix"}, "must be square"),
        ("0 0\n3 0", {"layout": "matrix", "metric": "lonlat"}, "for coordinates"),
        ("0 0\n3 0", {"layout": "edges"}, "layout must be"),
        ('{"A": {"A": 0, "B": 1}, "B": {"A": 2, "B": 0}}', {}, "list of rows"),
        (",".join(["0", *["7"] * 5000]) + "\nnot read", {}, "line 1: .*limit of 5,000"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(load, content, options, message):
    with pytest.raises(ValueError, match=message):
        load(content, **options)


@pytest.mark.parametrize("gap", ["", "-", "inf"])
@pytest.mark.parametrize("dialect", [",.", ";,", "\t."])
def test_tables_longer_than_the_sample(load, monkeypatch, gap, dialect):
    monkeypatch.setattr(delimited, "SAMPLE", 6)
    monkeypatch.setattr(text, "PIECE", 300)
    costs = np.arange(1.0, 401).reshape(20, 20) / 4
    costs[15, 2:5] = costs[range(20), range(20)] = np.nan
    names = [f"City {letter}" for letter in "ABCDEFGHIJKLMNOPQRST"]
    frame, options = pd.DataFrame(costs, names, names), {"sep": dialect[0], "decimal": dialect[1]}
    expected = aco.from_matrix(frame.fillna(np.inf), name="cities")
    assert load(frame.to_csv(na_rep=gap, **options)) == expected
    lower = [[f"{cost:g}" for cost in row[:at]] + ["0"] for at, row in enumerate(np.tri(20) * 3)]
    assert load("\n".join(map(dialect[0].join, lower))).length(range(20)) == 60
    points = frame.iloc[:, 5:7].fillna(1).set_axis(["x", "y"], axis=1)
    assert load(points.to_csv(**options)) == aco.from_coordinates(
        points, name="cities", labels=names
    )
    monkeypatch.setattr(tables, "MAX_CITIES", 19)
    with pytest.raises(ValueError, match="more rows than the limit"):
        load(points.to_csv(**options))

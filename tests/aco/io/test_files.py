import gzip
from itertools import product
from math import inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import prngfp as pf
from prngfp import aco
from tests.aco.cases import EXPECTED, TSP_DIR, needs_tsplib, stream

TRIANGLE = """NAME: triangle
TYPE: TSP
DIMENSION: 3
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 3.2 0
3 0 4
EOF
"""
TOUR = "TYPE: TOUR\nDIMENSION: 3\nTOUR_SECTION\n1\n3\n2\n-1\nEOF\n"


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("files") / "cities.tsp"

    def save(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@needs_tsplib
@pytest.mark.parametrize("name", EXPECTED)
def test_public_instances_and_their_optimal_tours(name):
    cities, expected = aco.load(TSP_DIR / name), EXPECTED[name]
    assert len(cities) == expected["cities"]
    assert cities.length(range(len(cities))) == expected["length_in_file_order"]
    assert cities.symmetric == name.endswith(".tsp")
    if (tour := (TSP_DIR / name).with_suffix(".opt.tour")).exists():
        assert cities.length(aco.load_tour(tour)) == expected["optimum"]


@pytest.mark.parametrize(
    "content",
    [
        TRIANGLE.replace("EOF\n", ""),
        TRIANGLE.replace("TYPE: TSP", "COMMENT: a: b\nCOMMENT : DIMENSION: 9\nTYPE: TSP"),
        TRIANGLE.replace(":", " :"),
        TRIANGLE.replace(": ", ":"),
        TRIANGLE.lower(),
        TRIANGLE.replace(" ", "\t"),
        TRIANGLE.replace("\n", "  \r\n\r\n"),
        TRIANGLE.replace("3.2", "3.2e+00"),
        TRIANGLE.replace("1 0 0\n2 3.2 0", "2 3.2 0\n1 0 0"),
        TRIANGLE.encode("utf-16"),
        TRIANGLE.encode("utf-8-sig"),
        gzip.compress(TRIANGLE.encode(), mtime=0),
    ],
    ids=range(12),
)
def test_tsplib_spellings_load_alike(saved, content):
    points = [(0, 0), (3.2, 0), (0, 4)]
    assert aco.load(saved(content)) == aco.from_coordinates(
        points, metric="EUC_2D", name="triangle"
    )


@pytest.mark.parametrize(
    ("metric", "point", "distance"),
    [
        ("GEO", "0 0.50", 93),
        ("GEO", "0 -0.30", 56),
        ("GEO", "0 0.90", 167),
        ("GEO", "0 1.30", 167),
        ("ATT", "10 0", 4),
        ("EUC_2D", "2.5 0", 3),
        ("EUC_2D", "1 1", 1),
        ("CEIL_2D", "1 1", 2),
        ("MAN_2D", "1.3 -1.3", 3),
        ("MAX_2D", "1.3 -2.6", 3),
        ("EUC_3D", "2 3 6", 7),
        ("MAN_3D", "2 3 -6", 11),
        ("MAX_3D", "2 3 -6", 6),
    ],
)
def test_distances_from_the_origin(saved, metric, point, distance):
    origin = " 0" * len(point.split())
    text = f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n1{origin}\n2 {point}"
    assert aco.load(saved(text)).matrix().tolist() == [[0, distance], [distance, 0]]


def explicit(layout, weights, display=""):
    return (
        f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
        f"EDGE_WEIGHT_SECTION\n{weights}\n{display}EOF"
    )


@pytest.mark.parametrize("display", ["", "DISPLAY_DATA_SECTION\n1 0 0\n2 0 1\n3 1 0\n4 7 8\n"])
@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "9999 1 2 3 1 9999\n4 5 2 4 9999 6 3 5 6 9999"),
        ("UPPER_ROW", "1 2 3\n4 5\n6"),
        ("LOWER_ROW", "1\n2 4\n3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_each_explicit_format(saved, layout, weights, display):
    cities = aco.load(saved(explicit(layout, weights, display)))
    assert cities.matrix().tolist() == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
    assert cities.coordinates[3].tolist() == [7, 8] if display else cities.coordinates is None
    assert aco.solve(cities, stream(), iterations=1).length == 14


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TRIANGLE.replace("N: 3", "N: 4"), "line 8: .*after 3 rows.*calls for 4"),
        (TRIANGLE.replace("N: 3", "N: 2"), "line 8: .*more rows than DIMENSION"),
        (TRIANGLE.replace("N: 3", "N: 1000000000"), "line 3: .*limit of 200,000"),
        (explicit("UPPER_ROW", "1").replace("4", "1000000000"), "line 1: .*limit of 5,000"),
        (TRIANGLE.replace("TSP", "CVRP"), "line 2: TYPE 'CVRP' is not supported"),
        (TRIANGLE.replace("EUC_2D", "XRAY1"), "line 4: EDGE_WEIGHT_TYPE 'XRAY1'"),
        (TRIANGLE.replace("EOF", "FIXED_EDGES_SECTION\n1 2\n-1"), "line 9: FIXED_EDGES_SECTION"),
        (TRIANGLE.replace("3.2", "3,2"), "line 7: '3,2' is not a number"),
        (TRIANGLE.replace("3.2", "nan"), "line 7: 'nan' is not a number"),
        (TRIANGLE.replace("3.2 0", "3.2"), "line 7: expected a node number and 2"),
        (TRIANGLE.replace("2 3.2", "1 3.2"), "line 7: node 1 was already given on line 6"),
        (TRIANGLE.replace("2 3.2", "9 3.2"), "line 7: nodes must run from 1 to 3"),
        (TRIANGLE.replace("DIMENSION: 3\n", ""), "no DIMENSION"),
        (TRIANGLE * 2, "line 10: .*follows EOF"),
        (explicit("UPPER_ROW", "1 2 3 4 5"), "line 5: .*after 5 weights.*calls for 6"),
        (explicit("UPPER_ROW", "1 2 3 4 5 6\n7"), "line 6: more than the 6 weights"),
        (explicit("UPPER_ROW", "1 2 3 4 5 -6"), "line 5: .*negative"),
        (TOUR, "line 1: TYPE 'TOUR'"),
        ("a,b,c\n5,2,3\n4,5,6", r"\['a', 'b', 'c'\]: choose them with columns="),
        (",A,B\nA,0,1\nB,1,0\nC,2,3", "line 4: the matrix has no column for 'C'"),
        (",A,B,C\nA,0,1,2\nB,1,0,3", "the matrix has no row for 'C'"),
        ("name,x,y\nA,,\nB,1,2\nC,3,4", "line 2: column 'x' is empty"),
        ("name,x,y\nDepot,tbd,tbd\nB,3,0\nC,0,4", "line 2: 'tbd'"),
        ("name,x,y\nDepot,ask,later\nB,3,0\nC,0,4", "line 2: .*line 1 seems to be the header"),
        ("name x y\n\nDepot ask later\nB 3 0\nC 0 4", "line 3: .*line 1 seems to be the header"),
        ("Depot,ask,ask\nB,3,0\nC,0,4", "line 1: 'ask' is in every column"),
        ("from to km min\nA B 5 9\nB C 6 8", "list of edges"),
        ("n,x,y\n1,0,0\n2,3,0\nTotal,3,0\nCount,2,2", "line 4: this row seems to sum up"),
        ("from,to,km\n1,2,5\n2,3,6\n3,1,7", "list of edges"),
        ("1,2,5\n2,3,6\n3,1,7", "list of edges"),
        ("Origen;Destino;km;min\nA;B;5;9\nA;C;6;8", "list of edges"),
        ("a,b,km,min\nA,B,5,9\nB,C,6,8\nA,C,7,7", "list of edges"),
        ("0 0 0\n1 0 3\n2 4 0", r"ambiguous: pass columns=\(1, 2\)"),
        ("x;y\n1.234;2\n5;6", "line 2: '1.234' is ambiguous"),
    ],
    ids=lambda value: value[-25:],
)
def test_a_faulty_instance_is_explained(saved, content, message):
    with pytest.raises(ValueError, match=rf"cities\.tsp: .*{message}"):
        aco.load(saved(content))


POINTS = [[0.25, 0.5], [0.75, 0.125], [1, 0], [0, 0.625]]
NAMES = ["Córdoba", "San Luis", "Neuquén", "Añatuya"]


@pytest.mark.parametrize(
    ("delimiter", "mark"), [(",", "."), (";", ","), ("\t", ","), (" ", "."), (" ", ",")]
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_peoples_tables_load_as_the_clean_file(saved, delimiter, mark, encoding):
    firsts = [None, ("nº", "1234"), ("ciudad", NAMES)]
    for first, title, header, end in product(firsts, [0, 1], [0, 1], ["\n", "\r\n", "\r\n\r\n"]):
        rows = [["x", "y"], *([str(x).replace(".", mark) for x in point] for point in POINTS)]
        if first:
            rows = [[cell, *row] for cell, row in zip([first[0], *first[1]], rows, strict=True)]
        lines = ["Ciudades del año"] * title + [delimiter.join(row) for row in rows[1 - header :]]
        cities = aco.load(saved(end.join(lines).encode(encoding)))
        assert cities.coordinates.tolist() == POINTS
        assert cities.distance(0, 1) == 0.625
        assert cities.labels == (tuple(NAMES) if first is firsts[2] else None)


@pytest.mark.parametrize(
    "content",
    [
        "name  x   y\n----  --- ---\nA 0 0\nB 3 0\nC 0 4",
        "A,1950,2010\nB,1953,2010\nC,1950,2014",
        "Towns, roads, and ports\nplace,east,north\nA,0,0\nB,3,0\nC,0,4",
        "town,county,east,north\nA,A,0,0\nB,A,3,0\nC,C,0,4",
        "from,to,x,y\n8,12,0,0\n9,11,3,0\n7,10,0,4",
    ],
)
def test_what_only_resembles_a_fault_is_loaded(saved, content):
    assert aco.load(saved(content)).matrix().tolist() == [[0, 3, 4], [3, 0, 5], [4, 5, 0]]


def test_units_in_a_header_laid_out_with_spaces(saved):
    path = saved("Lat (deg) Lon (deg)\n40.417 -3.704\n38.722 -9.139")
    assert round(aco.load(path, metric="lonlat").distance(0, 1)) == 502


def test_columns_and_metrics_of_a_table(saved):
    path = saved("town,people,lat,lon\nA,500,60,0\nB,70,60,1\n")
    with pytest.warns(UserWarning, match="lonlat"):
        assert aco.load(path).coordinates.tolist() == [[0, 60], [1, 60]]
    assert aco.load(path, metric="GEO").distance(0, 1) == 56
    assert aco.load(path, metric="lonlat").distance(0, 1) == pytest.approx(55.597, abs=1e-3)
    assert aco.load(path, columns=["People", 3]).coordinates.tolist() == [[500, 0], [70, 1]]
    assert aco.load(saved("z,y,x\n0,0,0\n2,3,6")).distance(0, 1) == 7
    with pytest.raises(ValueError, match="are for tables"):
        aco.load(saved(TRIANGLE), metric="ATT")


@pytest.mark.parametrize(
    "content",
    [
        "0 1 2\n1 0 3\n2 3 0",
        "0.0e+00,1,2\n1,0.0e+00,3\n2,3,0.0e+00",
        ",0,1,2\n0,0,1,2\n1,1,0,3\n2,2,3,0",
        "A B C\nA 0 1 2\nB 1 0 3\nC 2 3 0",
        ";A;B;C\nA;-;1;2\nB;1;-;3\nC;2;3;-",
        "from,C,B,A,note\nA,2,1,0,ok\nB,3,0,1,ok\nC,0,3,2,ok",
        ",A,B,C\nA,,1,2\nB,,,3\nC,,,",
        ",A,B,C\nA,0\nB,1,0\nC,2,3,0",
    ],
)
def test_a_table_of_costs(saved, content):
    assert aco.load(saved(content)).matrix().tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


def test_missing_edges_in_a_table(saved):
    gaps = aco.load(saved(",A,B,C\nA,0,1,\nB,-,0,3\nC,2,inf,0"))
    assert gaps.matrix().tolist() == [[0, 1, inf], [inf, 0, 3], [2, inf, 0]]
    downhill = aco.load(saved("0,1,2\ninf,0,3\ninf,inf,0"))
    assert downhill.distance(1, 0) == inf


@given(pf.strategies.instances(min_cities=3), st.sampled_from(",;\t "))
def test_what_numpy_writes_is_read_back(saved, instance, delimiter):
    path = saved("")
    np.savetxt(path, instance.matrix(), delimiter=delimiter)
    assert np.array_equal(aco.load(path).matrix(), instance.matrix())


@pytest.mark.parametrize("name", ["best.tour", "best\nEOF.tour.gz"])
@given(order=st.integers(1, 30).flatmap(lambda n: st.permutations(range(n))))
def test_a_saved_tour_is_read_back(tmp_path, name, order):
    for tour in (order, aco.Tour(tuple(order), 1.5, round_trip=False)):
        aco.save_tour(tour, tmp_path / name)
        assert aco.load_tour(tmp_path / name) == tuple(order)


def test_a_tour_is_written_in_tsplib_form(tmp_path):
    aco.save_tour(aco.Tour((0, 2, 1), 12.0), tmp_path / "a.tour")
    assert (tmp_path / "a.tour").read_text() == (
        "NAME : a.tour\nCOMMENT : Length 12\nTYPE : TOUR\nDIMENSION : 3\n"
        "TOUR_SECTION\n1\n3\n2\n-1\nEOF\n"
    )
    with pytest.raises(ValueError, match="lacks 0"):
        aco.save_tour([1, 2, 3], tmp_path / "a.tour")
    assert aco.load_tour(tmp_path / "a.tour") == (0, 2, 1)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TOUR.replace("2\n", ""), "line 6: .*after 2 nodes"),
        (TOUR.replace("2\n", "3\n"), "line 6: node 3 was already given on line 5"),
        (TOUR.replace("2\n", "4\n"), "line 6: nodes must run from 1 to 3"),
        (TOUR.replace("EOF", "1 2 3 -1"), "line 8: a second tour"),
        (TRIANGLE, "line 2: TYPE 'TSP'"),
    ],
    ids=range(5),
)
def test_a_faulty_tour_is_explained(saved, content, message):
    with pytest.raises(ValueError, match=message):
        aco.load_tour(saved(content))


SOUND = [
    TRIANGLE,
    TOUR,
    explicit("UPPER_ROW", "1 2 3\n4 5\n6", "DISPLAY_DATA_SECTION\n1 0 0\n2 0 1\n3 1 0\n4 7 8\n"),
    "Towns\nname;x;y\nA;1,5;2\nB;3;4\nC;5;6\n",
    ",A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0\n",
    "1 0 0\n2 3 0\n3 0 4\n",
    "u\n0.5\n0.25\n",
]
PIECES = [*' \n\t\r,;|:.-"#019eA\u2028\u0663', "", "inf", "nan", "1e999", "EOF", "-1", "sep=", "x"]


@st.composite
def damaged_files(draw):
    text = draw(st.sampled_from(SOUND))
    for _ in range(draw(st.integers(1, 5))):
        at = draw(st.integers(0, len(text)))
        text = text[:at] + draw(st.sampled_from(PIECES)) + text[at + draw(st.integers(0, 4)) :]
    return text


any_files = st.one_of(
    damaged_files(),
    st.lists(st.sampled_from(PIECES), max_size=40).map("".join),
    st.text(),
    st.builds(bytes.__add__, st.sampled_from([b"", b"\x1f\x8b", b"\xff\xfe"]), st.binary()),
)


@settings(max_examples=12 * settings().max_examples)
@given(any_files)
def test_any_bytes_give_a_sound_value_or_a_clear_error(saved, content):
    path = saved(content)
    for read, sound in [
        (aco.load, lambda cities: (cities.matrix() >= 0).all()),
        (aco.load_tour, lambda order: sorted(order) == list(range(len(order)))),
        (pf.read_numbers, lambda values: len(values) and np.isfinite(values.astype(float)).all()),
    ]:
        try:
            value = read(path)
        except ValueError as error:
            value = str(error)
        if isinstance(value, str):
            assert value.startswith(f"{path}: ")
            assert any(word in value for word in OUR_WORDS), "an error leaked from Python or NumPy"
        else:
            assert sound(value)


OUR_WORDS = ["line ", "the file ", "zip", "column", "the matrix", "points[", "rows["]

"""Files that can be read in more than one way, as R, pandas and textbooks write them."""

import pytest

from tests.io.cases import advised, sample

pytestmark = pytest.mark.filterwarnings("error")
U = [0.25, 0.5, 0.75]
ACROSS = [0.34, 0.83, 0.96, 0.47, 0.79, 0.99, 0.37]
DOWN = [0.34, 0.47, 0.37, 0.83, 0.79, 0.96, 0.99]


@pytest.mark.parametrize(
    ("content", "column"),
    [
        (sample("r-table.csv"), "u"),
        (sample("r-vector.txt"), "x"),
        (sample("r-vector.txt"), None),
        ('"u";"v"\n"7";0,25;1\n"3";0,5;1\n"9";0,75;1', "u"),
        ("u\tv\n1\t0.25\t9\n2\t0.5\t9\n3\t0.75\t9", "u"),
        ("u,v\na,0.25,9\nb,0.5,9\nc,0.75,9", "u"),
        ('"g" "ok" "u"\n"1" "a b" TRUE 0.25\n"2" "c" FALSE 0.5\n"3" "d" NA 0.75', "u"),
        ('"name" "u"\n"1" "A" 0,25\n"2" "B" 0,5\n"3" "C" 0,75', "u"),
        ("   wait time  v\n0       0.25  9\n1       0.50  9\n2       0.75  9", "wait time"),
        (",u\n7,0.25\n3,0.5\n9,0.75", None),
        ('"","id","u"\n"1",1,0.25\n"2",2,0.5\n"3",3,0.75', None),
        ("n,u\n1,0.25,ok\n2,0.5,ok\n3,0.75,ok", "u"),
        ("0,1\n9.0,0.25\n9.0,0.5\n9.0,0.75", "1"),
        ("0    0.25\n1    0.50\n2    0.75\nName: u, dtype: float64", None),
        (sample("count-line.txt"), None),
        ("3\n0,25\n0,5\n0,75", None),
        ("3\n0.25 0.5 0.75", None),
        ("3 0.25 0.5 0.75", None),
        ("u,0.25,0.5,0.75", None),
        (sample("comma-in-brackets.csv"), None),
        ("Tiempo, min\n0,25\n0,5\n0,75", "Tiempo"),
        ("Muestra 1\n0,25\n0,5\n0,75", None),
        ("0,25, 0,5, 0,75", None),
        ("A 0,25\nB 0,5\nC 0,75", None),
        ('id,u\n1,"0,25"\n2,"0,5"\n3,"0,75"', None),
        ("name,tags,u\nA,a;b,0.25\nB,c;d,0.5\nC,e;f,0.75", None),
        ("| i | u |\n|---|---|\n| 1 | 0.25 |\n| 2 | 0.5 |\n| 3 | 0.75 |", None),
        ("p,u\nAlta,0.25\nBaja,0.5\nMedia,0.75", None),
        (sample("list.json"), None),
        ("// exported\n[0.25, 0.5, 0.75]", None),
        ("Results\nu = [0.25, 0.5, 0.75]", None),
        ("u <- c(0.25, 0.5, 0.75)", None),
        ("{0.25, 0.5, 0.75}", None),
        ("Datos: 0.25, 0.5, 0.75", None),
        ("Informe\nU(0,1)\n0,25\n0,5\n0,75", None),
        ("u,v,\n1,0.25,9,\n2,0.5,9,\n3,0.75,9,", "u"),
        ('{"seed": 7, "u": [0.25, 0.5, 0.75]}', None),
        ('{"u":0.25,"v":1}\n{"u":0.5,"v":1}\n{"u":0.75,"v":1}', "u"),
        ("[0.25 0.5\n 0.75]", None),
        ("array([0.25, 0.5 , 0.75], dtype=float32)", None),
        ("[np.float64(0.25), np.float64(0.5), np.float64(0.75)]", None),
        ("c(0.25, 0.5,\n0.75)", None),
        ("> runif(3)\n[1] 0.25 0.50\n[3] 0.75", None),
        ("## [1] 0,25 0,50 0,75", None),
        ("i;Xi;ri\n0;7;\n1;6;0,25\n2;1;0,5\n3;8;0,75", "ri"),
        ("i x u\n0 7 -\n1 6 0.25\n2 1 0.5\n3 8 0.75", "u"),
        ("n,x,x2,u\nsemilla,57,,\n1,24,3249,0.25\n2,57,576,0.5\n3,24,3249,0.75", "u"),
    ],
)
def test_one_reading_survives(read, content, column):
    assert read(content, column) == U


def test_a_worksheet_keeps_its_seed_only_where_it_is_written(read):
    assert read(sample("seed-row.csv"), "u") == [0.375, 0.0625]
    assert read(sample("seed-row.csv"), "x") == [7, 6, 1]


def test_what_r_prints(read):
    assert read(sample("r-print.txt")) == [*U, 0.1]


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("u\n1,250.5\n980.25\n2,000.0", [1250.5, 980.25, 2000]),
        ("u\n1\xa0250,5\n2\xa0100,25", [1250.5, 2100.25]),
        ("id;u\n1;40,417\n2;-3,704", [40.417, -3.704]),
    ],
)
def test_thousands(read, content, values):
    assert read(content) == values


@pytest.mark.parametrize(
    ("content", "column", "outcomes"),
    [
        (sample("comma-in-heading.txt"), "Tiempo", [[2.5, 3.25, 4.75], [2, 3, 4]]),
        ("x\n1,25\n2,37\n3,11", "x", [[1.25, 2.37, 3.11], [25, 37, 11]]),
        ("u\n1,234\n5,678", None, [[1234, 5678], [1.234, 5.678]]),
        ("3\n12.5\n13.5\n20.5", None, [[12.5, 13.5, 20.5], [3, 12.5, 13.5, 20.5]]),
        ("2024\n0.25\n0.5\n0.75", None, [U, [2024, *U]]),
        ("0,1\n0.25,0.5\n0.5,0.1", 0, [[0.25, 0.5], [0, 0.25, 0.5]]),
        ("run,10,20\n1,0.25,0.5\n2,0.5,0.6", 1, [[0.25, 0.5], [10, 0.25, 0.5]]),
        ("1st,2nd\n0.25,0.5\n0.5,0.1", 0, [[0.25, 0.5]]),
        (sample("grid.txt"), None, [ACROSS, DOWN]),
        ("0.25,0.5\n0.75,0.1", None, [[0.25, 0.5, 0.75, 0.1], [0.25, 0.75, 0.5, 0.1]]),
    ],
)
def test_each_argument_that_an_error_names_gives_its_reading(read, content, column, outcomes):
    with pytest.raises(ValueError, match="pass") as error:
        read(content, column)
    assert [read(content, column, **options) for options in advised(error.value)] == outcomes


@pytest.mark.parametrize(
    ("content", "assumed", "other"),
    [
        ("0\n0.25\n0.5", [0, 0.25, 0.5], [0.25, 0.5]),
        ("3\n7\n2\n9", [3, 7, 2, 9], [7, 2, 9]),
        ("u\n1,25\n2,37\n3,11", [1.25, 2.37, 3.11], [25, 37, 11]),
        ("Run 3\nA 5\nB 7", [3, 5, 7], [5, 7]),
        ("Datos de 2024\nA 5\nB 7", [2024, 5, 7], [5, 7]),
    ],
)
def test_a_judgement_is_a_warning_whose_advice_works(read, content, assumed, other):
    with pytest.warns(UserWarning, match="It was assumed") as warned:
        assert read(content) == assumed
    assert warned[0].filename.endswith("conftest.py")
    assert [read(content, **options) for options in advised(warned[0].message)] == [other, assumed]


@pytest.mark.parametrize(
    ("content", "column", "message", "mended", "options"),
    [
        ("a,b\n9,0.25\n7,0.5\n8,0.75", None, "with column=", None, {"column": "b"}),
        ("u,u,v\n9,0.25,1\n7,0.5,1\n8,0.75,1", "u", "give an index", None, {"column": 1}),
        ("u,v\n7,0.25,1\n3,0.5,1\n9,0.75,1", "u", "give its index", None, {"column": 1}),
        ("u,g\n1,0.25,a\n2,0.5,b\n3,0.75,c", "u", "name every column", ("u,g", "n,u,g"), {}),
        ("t,u\ns,m\n1,0.25\n2,0.5\n3,0.75", "u", "remove this row", ("s,m\n", ""), {}),
        ("a,b\nt,u\n1,0.25\n2,0.5\n3,0.75", "u", "start that one with #", ("a,b", "#a,b"), {}),
        ("a,b\n9,0.25\n7,0.5\n8,0.75\nSum,1.5", 1, "remove or rename", ("\nSum,1.5", ""), {}),
        ('u\n0.25\n""\n0.75', None, "fill it in", ('""', "0.5"), {}),
        ("1,(9,0.25,1)\n2,(9,0.5,1)\n3,(9,0.75,1)", 2, "remove the brackets", ("(", ""), {}),
        ("u\n0,25%\n0,5%\n0,75%", None, "export plain numbers", ("%", ""), {}),
        ("0.1 0.2 0.3 0.4\nu\n.25\n.5\n.75", None, "one table", ("0.1 0.2 0.3 0.4\n", ""), {}),
    ],
)
def test_other_advice(read, content, column, message, mended, options):
    with pytest.raises(ValueError, match=message):
        read(content, column)
    assert read(content.replace(*mended or ("", "")), **{"column": column, **options}) == U


def test_advice_to_name_a_column_or_an_encoding(read):
    with pytest.raises(ValueError, match="pass column="):
        read("id,name\n1,A\n2,B")
    assert read("id,name\n1,A\n2,B", "id") == [1, 2]
    content = b"\xef\xbb\xbf#\nA\xf1o\n0.25\n0.5\n0.75"
    with pytest.raises(ValueError, match=r"line 2: .*pass encoding="):
        read(content)
    assert read(content, "Año", encoding="cp1252") == U


def test_a_name_that_looks_like_a_comment(read):
    with pytest.warns(UserWarning, match="Line 3 .*quote its #"):
        assert read("colour,u\nred,0.25\n#ff0,0.5\nblue,0.75") == [0.25, 0.75]
    assert read('colour,u\nred,0.25\n"#ff0",0.5\nblue,0.75') == U


@pytest.mark.parametrize(
    "content",
    [
        sample("grid.txt"),
        "0,34;0,83;0,96\n0,47;0,79;0,99\n0,37;;",
        "Tabla 1. Números aleatorios\n0,34 0,83 0,96\n0,47 0,79 0,99\n0,37",
        "0.34, 0.83, 0.96,\n0.47, 0.79, 0.99,\n0.37",
        ",1,2,3\n1,.34,.83,.96\n2,.47,.79,.99\n3,.37,,",
        "7\n" + sample("grid.txt"),
        "[[0.34, 0.83, 0.96], [0.47, 0.79, 0.99], [0.37]]",
    ],
)
def test_a_grid(read, content):
    assert read(content, grid="rows") == ACROSS
    assert read(content, grid="columns") == DOWN


def test_the_row_numbers_of_a_grid(read):
    with pytest.warns(UserWarning, match="number the rows"):
        assert read("1 .34 .83 .96\n2 .47 .79 .99\n3 .37", grid="rows") == ACROSS
    assert read("1 4 7\n2 5 8\n3 6 9", grid="columns") == list(range(1, 10))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("0.1,,0.3\n0.4,0.5,0.6", {"grid": "rows"}, "line 1: the grid has a gap"),
        ("0.1 0.2\n0.3\n0.4 0.5", {"grid": "columns"}, "line 2: the grid has a gap"),
        ("0.1 0.2 0.3\n0.4 O.5 0.6", {"grid": "rows"}, "line 2: 'O.5'"),
        ("0.1 0.2", {"grid": "rows", "column": 0}, "either column or grid"),
        ("0.1 0.2", {"grid": "across"}, "grid must be"),
        ("0.1 0.2", {"header": 1}, "header must be"),
        ("u,v\n0,25,0,7\n0,5,0,1", {"column": "u"}, "2 names for 4 columns"),
        (",u\n0,\n1,0.5\n2,0.25", {}, "line 2: column 'u' is empty"),
        ("i,x,u\n0,7,\n1,6,\n2,1,0.5", {"column": "u"}, "line 3: column 'u' is empty"),
        ("Datos 0.25, 0.5, 0.75", {}, "'Datos 0.25'"),
        ("$1,250.50\n$2,100.00", {}, "export plain numbers"),
        ("[0.25, null, 0.5]", {}, "item 2: 'null'"),
        ("[0.25, true, 0.5]", {}, "item 2: 'True'"),
        ("[0.1 0.2 ... 0.9]", {}, r"item 3: '\.\.\.'"),
        ("[0.25, 0.5", {}, "not sound JSON"),
        ("[" * 500_000, {}, "too deeply"),
        ("[1] 0.25 0.5\n[7] 0.1", {}, r"line 2: expected \[3\]"),
        (b"\x93NUMPY\x01\x00", {}, "numpy.load"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(read, content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)

"""A sample on either side of each threshold that tells a first row of data from a header."""

import warnings

import pytest

import prngfp as pf


def lines(*rows):
    return "".join(f"{row}\n" for row in rows)


def matrix(first, size):
    """Distances whose first row and first column are 0, first, first + 1 and so on."""
    edge = [0, *range(first, first + size - 1)]
    cells = [
        [edge[i + j] if 0 in (i, j) else 50 * (i != j) for j in range(size)] for i in range(size)
    ]
    return lines(*(",".join(map(str, row)) for row in cells))


def counted(n):
    return lines(n, *[3, 70, 5, 40, 8, 20, 1, 90, 6, 30][:n])


def fractions(rows):
    return lines("0,1", *["0.25,0.75", "0.5,0.125", "0.3,0.9", "0.7,0.2", "0.6,0.4"][:rows])


def preamble(rows):
    return lines(*[7, 77, 88, 99][:rows], *[f"0.{k}5,0.25" for k in range(7)])


SAMPLES = {
    "_CHANCE_RUN": [(matrix(1, 5), "data"), (matrix(1, 6), "refused")],
    "_CHANCE_COUNT, in a run": [(matrix(9, 4), "data"), (matrix(10, 4), "refused")],
    "_CHANCE_COUNT, of rows": [(counted(9), "data, with a warning"), (counted(10), "refused")],
    "_CHANCE_FRACTIONS": [(fractions(4), "refused"), (fractions(5), "not data")],
    "_APART, in a column": [
        (lines(0, 4, 8, 5, 6), "data"),
        (lines(0, 4, 7, 5, 6), "data, with a warning"),
    ],
    "_APART, beside a count": [
        (lines("3 18", "5 9", "7 4", "8 6"), "data"),
        (lines("3 19", "5 9", "7 4", "8 6"), "refused"),
    ],
    "_FAR_APART": [(lines(20, 0.5, 0.2, 0.7), "data"), (lines(21, 0.5, 0.2, 0.7), "refused")],
    "_MOSTLY": [
        (lines(2024, *[0.5] * 16, *[1] * 4), "data"),
        (lines(2024, *[0.5] * 17, *[1] * 3), "refused"),
    ],
    "_MOST_PREAMBLE": [(preamble(3), "not data"), (preamble(4), "data")],
}


def first_row(path):
    with warnings.catch_warnings(record=True) as advice:
        warnings.simplefilter("always")
        try:
            values = pf.read_numbers(path, 0)
        except ValueError:
            return "refused"
    if len(values) < path.read_text().count("\n"):
        return "not data"
    return "data, with a warning" if advice else "data"


@pytest.mark.parametrize("threshold", SAMPLES)
def test_each_threshold_separates_its_samples(threshold, tmp_path):
    path = tmp_path / "table.txt"
    for text, expected in SAMPLES[threshold]:
        path.write_text(text)
        assert first_row(path) == expected, text

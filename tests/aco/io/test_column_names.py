from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from prngfp import aco

LATITUDES, LONGITUDES = [40.417, 38.722], [-3.704, -9.139]  # Madrid and Lisbon
COSTS = pd.DataFrame([[0, 1, 2], [3, 0, 4], [5, 6, 0]], index=list("abc"), columns=list("abc"))


@pytest.mark.parametrize(("metric", "order"), [("lonlat", 1), ("GEO", -1)])
@pytest.mark.parametrize(
    "names",
    [
        ("lat", "lon"),
        ("gps_latitude", "gps_longitude"),
        ("Lat_dd", "Lon_dd"),
        ("decimalLatitude", "decimalLongitude"),
        ("GPSLATITUDE", "GPSLONGITUDE"),
        ("Position (lat)", "Position (lng)"),
        ("lat", "east"),
    ],
)
def test_latitude_and_longitude_follow_their_names(tmp_path, metric, order, names):
    expected = np.column_stack([LONGITUDES, LATITUDES][::order]).tolist()
    frame = pd.DataFrame(dict(zip(names, [LATITUDES, LONGITUDES], strict=True)))
    path = tmp_path / "towns.csv"
    for columns in map(list, permutations(names)):
        frame[columns].to_csv(path, index=False)
        for cities in (
            aco.from_coordinates(frame[columns], metric=metric),
            aco.load(path, metric=metric),
            aco.load(path, metric=metric, columns=names),
            aco.load(path, metric=metric, columns=(0, 1)),
        ):
            assert cities.coordinates.tolist() == expected


def test_a_metric_on_the_globe_prefers_degrees():
    frame = pd.DataFrame({"x": [0, 3], "y": [0, 4], "lat": LATITUDES, "lon": LONGITUDES})
    assert round(aco.from_coordinates(frame, metric="lonlat").distance(0, 1)) == 502
    assert aco.from_coordinates(frame).distance(0, 1) == 5


@pytest.mark.parametrize(
    ("names", "distance"),
    [("id x y", 5), ("demand y x", 5), ("id east north", 5), ("z x y", 13), ("0 1 2", 13)],
)
def test_a_frame_gives_only_its_coordinates(names, distance):
    frame = pd.DataFrame([[1, 0, 0], [13, 3, 4]], columns=names.split())
    assert aco.from_coordinates(frame).distance(0, 1) == distance


@pytest.mark.parametrize(
    ("names", "message"), [("stop east north", "name them x, y"), ("from to km", "list of edges")]
)
def test_a_frame_without_clear_coordinates_is_refused(names, message):
    with pytest.raises(ValueError, match=message):
        aco.from_coordinates(pd.DataFrame([[1, 2, 5], [2, 3, 6]], columns=names.split()))


@pytest.mark.parametrize("columns", list(permutations("abc")))
def test_a_frame_of_costs_is_aligned_as_its_file_is(tmp_path, columns):
    frame = COSTS[list(columns)]
    frame.to_csv(tmp_path / "roads.csv")
    cities = aco.from_matrix(frame, name="roads")
    assert cities.matrix().tolist() == COSTS.to_numpy().tolist()
    assert cities == aco.load(tmp_path / "roads.csv")
    assert aco.from_matrix(frame, labels=[7, 8, 9]).labels == ("7", "8", "9")


@pytest.mark.parametrize("columns", [range(3), [1, 2, 3], list("xyz")])
def test_a_frame_without_common_labels_goes_by_position(columns):
    frame = pd.DataFrame(COSTS.to_numpy(), columns=columns)
    assert aco.from_matrix(frame) == aco.from_matrix(COSTS.to_numpy())


@pytest.mark.parametrize("columns", ["bad", "baa"])
def test_labels_that_match_in_part_are_refused(columns):
    with pytest.raises(ValueError, match="name each city once in both"):
        aco.from_matrix(COSTS.set_axis(list(columns), axis=1))

"""Containers that would be misread in silence."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest

import prngfp as pf
from prngfp import aco, stats

v = pf.variates
XS = pf.to_array(pf.uniforms(pf.pcg64(1)), 1000)
MASKED = np.ma.array([0.1, 0.2, 0.9], mask=[0, 0, 1])
READERS = [stats.moments(), stats.runs(), pf.combine(a=stats.moments())]
READERS += [lambda xs: stats.moments().scan(xs)]


@pytest.mark.parametrize(
    "reader",
    [
        *READERS,
        stats.quick,
        v.empirical,
        pf.plot.histogram,
        v.discrete,
        v.shuffle,
        v.normal().cdf,
        v.normal().quantile,
        lambda row: v.discrete("abc", row),
        lambda row: aco.from_matrix([row] * 3),
    ],
)
def test_a_masked_entry_is_never_read(reader):
    with pytest.raises(ValueError, match="masked entries"):
        reader(MASKED)


@pytest.mark.filterwarnings("ignore::prngfp.stats.SmallSampleWarning")
@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize(
    ("data", "doubt"),
    [
        (dict(enumerate(XS)), "only the keys"),
        (Counter(XS), "elements"),
        (set(XS), "lost its order"),
        (pd.Series(XS.round(1)).value_counts(), "counts of value_counts"),
    ],
)
def test_what_is_probably_not_the_sample_is_warned_of_at_the_call(reader, data, doubt):
    with pytest.warns(UserWarning, match=doubt) as caught:
        reader(data)
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "data",
    [
        np.ma.array(XS),
        dict.fromkeys(XS).keys(),
        pd.Series(XS, index=range(1000, 0, -1), name="count"),
        pd.Series(XS, index=[f"row {k % 7}" for k in range(1000)]),
        pd.Series(XS, dtype="Float64"),
    ],
)
def test_a_sound_container_is_read_in_its_own_order(data):
    assert stats.autocorrelation()(data).statistic == stats.autocorrelation()(XS).statistic


@pytest.mark.parametrize(
    "data",
    [
        [1.5, None, 2],
        pd.Series([1, None, 2], dtype="Int64"),
        pd.Series(["a", None, "b"], dtype="string"),
        pd.Series(["a", np.nan, "b"]),
        pd.Series(pd.to_datetime(["2020-01-01", None])),
    ],
)
def test_a_missing_observation_is_never_drawn(data):
    with pytest.raises(ValueError, match=r"no missing value, got .* at position 1"):
        v.empirical(data)


def test_counts_are_no_observations():
    with pytest.warns(UserWarning, match="empirical reads only the keys") as caught:
        v.empirical(Counter("aaab"))
    assert caught[0].filename == __file__


@pytest.mark.parametrize("counts", [{1: 30, 2: 20, 3: 10}, {"a": 30, "b": 20, "c": 10}])
def test_the_advice_on_a_dict_of_counts_works(counts):
    with pytest.warns(UserWarning, match="write") as caught, pytest.raises((ValueError, TypeError)):
        stats.chi_square()(counts)
    advice = str(caught[0].message).partition("write ")[2]
    imports = "import collections, prngfp as pf; from prngfp.stats import chi_square"
    exec(f"{imports}; outcome = {advice}", names := {"counts": counts})
    assert names["outcome"].statistic == pytest.approx(10)  # (100 + 0 + 100) / 20


def test_a_missing_value_is_no_evidence_against_a_table():
    with pytest.raises(ValueError, match="got <NA> at position 1"):
        stats.chi_square(against=v.discrete("ab"))(pd.Series(["a", None], dtype="string"))


def test_labels_in_another_order_are_not_paired_by_position():
    weights = pd.Series({"b": 1.0, "a": 0.0})
    covariance = pd.DataFrame(np.diag([1, 4]), index=["a", "b"], columns=["a", "b"])
    for mistake in [
        lambda: v.discrete("ab", weights),
        lambda: v.discrete(pd.Series({"a": 5, "b": 6}), weights),
        lambda: v.multivariate_normal(weights, covariance),
        lambda: v.multivariate_normal([0, 0], covariance.loc[["b", "a"]]),
    ]:
        with pytest.raises(ValueError, match="in another order"):
            mistake()
    assert v.discrete([1, 0], pd.Series([3, 1])).pmf(1) == 0.75


def test_a_series_of_shares_is_not_taken_for_the_values():
    with pytest.raises(TypeError, match="to_dict"):
        v.discrete(pd.Series({1: 0.2, 5: 0.8}))


def test_a_series_of_names_is_many_points():
    assert v.discrete("aab").pmf(pd.Series(["b", "c"])).tolist() == [1 / 3, 0]


def test_a_large_numpy_integer_among_floats_keeps_its_digits():
    assert pf.to_array([np.int64(2**62 + 1), 0.5])[0] == 2**62 + 1

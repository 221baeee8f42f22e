"""The combinators, on tests that the library does not have."""

import pickle

import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st
from more_itertools import chunked

from prngfp import stats
from prngfp._core.fold import block_fold
from prngfp._support.call import call
from prngfp.stats._toolkit.counting import count_cells
from prngfp.stats._toolkit.folds import in_groups, verdict
from prngfp.stats._toolkit.pearson import compare_counts
from tests.stats.catalogue import good, units


def rising_pairs():
    fold = count_cells(2, lambda pairs: (pairs[:, 0] < pairs[:, 1]).astype(int), compare_counts)
    return verdict(call(rising_pairs), "rising pairs", "Pairs slope.", in_groups(2, fold))


def test_a_new_test_gets_the_whole_frame():
    fold, sample = pickle.loads(pickle.dumps(rising_pairs())), good(1001)
    rises = sum(sample[:-1:2] < sample[1::2])
    assert fold(sample).p_value == pytest.approx(scipy.stats.chisquare([500 - rises, rises]).pvalue)
    assert fold([0.5] * 100).note == "Every value is the same."
    with pytest.raises(ValueError, match=r"rising_pairs\(\) needs uniforms.*position 1"):
        fold([0.5, 2])


@pytest.mark.parametrize("fold", [rising_pairs(), stats.chi_square()], ids=repr)
def test_a_warning_points_at_the_caller(fold):
    with pytest.warns(stats.SmallSampleWarning) as caught:
        fold([0.5])
    assert [warning.filename for warning in caught] == [__file__]


def listing(needs=None):
    return block_fold(lambda seen, rows: seen + rows.tolist(), list, list, needs)


@given(st.lists(units, min_size=5), st.integers(1, 5), st.integers(5, 9))
def test_groups_do_not_depend_on_the_cut_into_blocks(xs, size, every):
    *_, found = in_groups(size, listing()).scan(xs, every)
    assert found == [group for group in chunked(xs, size) if len(group) == size]


@given(st.integers(1, 5), st.integers(1, 9), st.integers(5, 9))
def test_groups_stop_where_their_fold_does(size, wanted, every):
    source = iter(range(100))
    *_, found = in_groups(size, listing(lambda seen: wanted - len(seen))).scan(source, every)
    assert (len(found), next(source)) == (wanted, size * wanted)

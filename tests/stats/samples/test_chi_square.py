import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

from prngfp import stats
from tests.stats.catalogue import good, small_samples


def test_chi_square_agrees_with_scipy():
    ours = stats.chi_square(17)(good(5000))
    theirs = scipy.stats.chisquare(np.histogram(good(5000), 17, (0, 1))[0])
    assert (ours.statistic, ours.p_value) == pytest.approx(tuple(theirs))


@small_samples
@pytest.mark.usefixtures("either_path")
@given(st.integers(2, 1500))
def test_a_bin_holds_its_left_edge_and_not_its_right(bins):
    edges = np.arange(bins + 1) / bins
    fold = stats.chi_square(bins)
    assert fold(edges[:-1]).details["observed"] == (1,) * bins
    assert fold(np.nextafter(edges[1:], 0)).details["observed"] == (1,) * bins
    assert fold([0.0, 1.0]).details["observed"] == (1, *[0] * (bins - 2), 1)


@pytest.mark.usefixtures("either_path")
def test_hundredths_fall_one_to_a_bin_with_a_warning():
    with pytest.warns(stats.SmallSampleWarning, match="Expected counts are below 5"):
        outcome = stats.chi_square(100)(k / 100 for k in range(100))
    assert outcome.details["observed"] == (1,) * 100
    assert "below 5" in outcome.note

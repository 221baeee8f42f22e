"""The tests that set words against earlier ones, by their plain definitions."""

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

from prngfp import stats
from prngfp._core.fold import feed
from prngfp.stats._words.distant_pairs import difference_patterns, ends_of, xor_correlations
from tests.stats.word_catalogue import sound


@given(st.integers(1, 40), st.integers(1, 40), st.integers(0, 200), st.integers(0, 200))
def test_the_ends_of_periods_are_kept_wherever_a_block_starts(period, run, position, n):
    run, places = min(run, period), np.arange(position, position + n)
    expected = places[places % period >= period - run]
    assert ends_of(period, run, places, position).tolist() == expected.tolist()


@pytest.mark.parametrize(("lag", "run"), [(1, 1), (12, 12), (5000, 4096)])
def test_distant_pairs_are_ordinary_tests_of_the_paired_words(lag, run):
    words = sound(2 * lag * -(-(2**14) // run))
    earlier, later = (words.reshape(-1, 2, lag)[:, half, -run:].ravel() for half in (0, 1))
    expected = stats.bit_correlations(32, 1)(earlier ^ later)
    assert xor_correlations(32, lag, run)(words).p_value == expected.p_value
    expected = stats.float_patterns(4)((later - earlier) % 16)
    assert difference_patterns(32, lag, run)(words).p_value == expected.p_value


@pytest.mark.parametrize(("bits", "block"), [(1, 1), (7, 9), (32, 2)])
def test_xor_weights_counts_the_bits_that_differ(bits, block):
    words, fold = sound(4000 * block) >> 32 - bits, stats.xor_weights(bits, block)
    pairs = words.reshape(-1, 2, block).tolist()
    weights = [sum((a ^ b).bit_count() for a, b in zip(*pair, strict=True)) for pair in pairs]
    (counts,) = fold.finish.summary(feed(fold, fold.initial, words))[0].values()
    assert counts.tolist() == np.bincount(weights, minlength=bits * block + 1).tolist()
    assert fold(words).passed(1e-4)


def test_xor_weights_of_single_bits_is_the_test_of_a_fair_coin():
    words = sound(4000) >> 31
    z = (2 * np.count_nonzero(words[::2] != words[1::2]) - 2000) / 2000**0.5
    assert stats.xor_weights(1)(words).p_value == pytest.approx(2 * scipy.stats.norm.sf(abs(z)))

"""The laws by which the states of the tests on words merge."""

from functools import reduce

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prngfp import stats
from prngfp._core.fold import feed
from prngfp.stats._toolkit.merging import compact, merge, widened
from tests.stats.word_catalogue import WORD_CASES, sound

each = pytest.mark.parametrize("case", WORD_CASES, ids=lambda case: repr(case.fold))


def summary(fold, words):
    return fold.finish.summary(feed(fold, fold.initial, words))


@each
@settings(max_examples=4)
@given(data=st.data())
def test_merging_is_associative_to_the_last_bit(case, data):
    lengths = data.draw(st.tuples(*[st.integers(1, 9) | st.integers(case.n, case.n + 999)] * 3))
    a, b, c = (summary(case.fold, sound(n, seed)) for seed, n in enumerate(lengths))
    whole = merge(merge(a, b), c)
    np.testing.assert_equal(merge(a, compact(merge(b, c))), whole)
    np.testing.assert_equal(merge(compact(a), merge(compact(b), compact(c))), whole)
    assert case.fold.finish.judge(compact(whole)) == case.fold.finish.judge(whole)
    assert case.fold.finish.judge(whole).n == sum(lengths)


# Tests that read frames, with a number of words that is a whole number of them.
FRAMED = [
    (stats.binary_rank(size=64), 128),
    (stats.bit_correlations(), 8192),
    (stats.byte_frequencies(), 200),
    (stats.differences(stride=3), 3 * 128),
    (stats.lagged_sums(lags=128), 132),
    (stats.linear_complexity(length=128), 128),
    (stats.weight_autocorrelation(lags=1024), 4096),
    (stats.word_repeats(bits=16), 2**12),
    (stats.word_spacings(dimensions=2, width=16), 8192),
]


@pytest.mark.parametrize(("fold", "frame"), FRAMED, ids=repr)
@settings(max_examples=3)
@given(frames=st.lists(st.integers(1, 2), min_size=2, max_size=3))
def test_whole_frames_merge_into_the_test_of_all_of_them(fold, frame, frames):
    shift = 16 * ("bits=16" in repr(fold))
    parts = [sound(count * frame, seed) >> shift for seed, count in enumerate(frames)]
    merged = fold.finish.judge(reduce(merge, (summary(fold, part) for part in parts)))
    whole = fold(np.concatenate(parts))
    rounded = "differences" in whole.name or "autocorrelation" in whole.name
    assert merged.statistic == pytest.approx(whole.statistic, abs=0.05 if rounded else 0)
    assert (merged.n, merged.conclusive) == (whole.n, True)


@pytest.mark.parametrize(
    ("fold", "counts", "lost"),
    [
        (stats.float_patterns(), lambda summary: summary[2], 4),
        (stats.weight_patterns(levels=1), lambda summary: summary[0], 8),
        (stats.residue_patterns(levels=1), lambda summary: summary[0], 8),
    ],
)
@settings(max_examples=5)
@given(pairs=st.tuples(st.integers(10, 5000), st.integers(10, 5000)))
def test_overlapping_patterns_lose_only_those_across_the_cut(fold, counts, lost, pairs):
    a, b = sound(2 * pairs[0], 1), sound(2 * pairs[1], 2)
    merged = counts(merge(summary(fold, a), summary(fold, b))[0])
    missing = counts(widened(summary(fold, np.concatenate([a, b])))[0]) - merged
    assert (missing.min(), missing.sum()) == (0, lost)


@each
def test_a_flaw_is_found_in_merged_stretches_and_none_is_made(case):
    def judged(spoil):
        parts = (summary(case.fold, spoil(sound(case.n, seed))) for seed in range(3))
        return case.fold.finish.judge(reduce(merge, parts))

    assert judged(np.asarray).p_value > 1e-4
    assert judged(case.defect).p_value < 1e-9


def test_counts_do_not_overflow():
    full = np.array([255, 2**32 - 1], np.uint32)
    assert merge(full, full).tolist() == [510, 2**33 - 2]
    assert merge(np.uint8(200), np.int64(2**63 - 1)) == 2**63 + 199
    assert compact(np.array([-1, 5])).tolist() == [-1, 5]

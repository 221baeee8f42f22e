"""The tests on words: their laws as folds, their null laws, and their kernels by brute force."""

import pickle
from collections import Counter
from functools import reduce
from itertools import product

import numpy as np
import pytest
import scipy.stats
from hypothesis import given, settings
from hypothesis import strategies as st

from prngfp import stats
from prngfp._core.fold import feed
from prngfp.stats._outcome import tails
from prngfp.stats._toolkit.scores import parity_scores, two_sided_count
from prngfp.stats._toolkit.words import pack
from prngfp.stats._words.binary_rank import rank
from prngfp.stats._words.linear_complexity import shortest_recurrence
from tests.stats.word_catalogue import WORD_CASES, sound

each = pytest.mark.parametrize("case", WORD_CASES, ids=lambda case: repr(case.fold))


@each
def test_each_finds_its_flaw(case):
    assert case.fold(sound(case.n)).p_value > 1e-4
    assert case.fold(case.defect(sound(case.n))).p_value < 1e-9


@each
def test_p_values_are_uniform(case):
    rng, runs = np.random.default_rng(0), 40 if case.n > 2**16 else 120
    both = (tails(case.fold(sound(case.n, seed))) for seed in range(runs))
    # The p-value of a count takes few values, so each is spread over its step.
    spread = [rng.uniform(min(1 - as_good, as_bad), as_bad) for as_bad, as_good in both]
    assert scipy.stats.kstest(spread, "uniform").pvalue > 1e-4


@each
@settings(max_examples=4)
@given(data=st.data())
def test_blocks_and_early_results_cannot_be_observed(case, data):
    words, fold = sound(case.n + 77), case.fold
    cuts = sorted(data.draw(st.lists(st.integers(70, case.n), min_size=1, max_size=4)))
    state = reduce(fold.step, words[:70].tolist(), fold.initial)
    for block in np.split(words, [70, *cuts])[1:]:
        fold.finish(state)
        state = feed(fold, pickle.loads(pickle.dumps(state)), block)
    assert fold.finish(state) == pickle.loads(pickle.dumps(fold))(words.astype(np.int64))
    assert (words == sound(case.n + 77)).all()


@each
def test_bad_words_are_named_and_too_few_do_not_pass(case):
    assert not case.fold([5]).conclusive
    assert not case.fold([5]).passed()
    with pytest.raises(ValueError, match="from 0 to 4294967295, got 4294967296 at position 1"):
        case.fold([1, 2**32])
    with pytest.raises(ValueError, match="got -1 at position 2"):
        case.fold(np.array([1, 2, -1]))
    with pytest.raises(TypeError, match=r"needs integers, got 0\.5"):
        case.fold([0.5])
    with pytest.raises(ValueError, match="empty"):
        case.fold([])


@pytest.mark.parametrize(
    ("make", "options", "named"),
    [
        (stats.binary_rank, {"size": 100}, "size"),
        (stats.linear_complexity, {"length": 100}, "length"),
        (stats.linear_complexity, {"positions": [32]}, "position"),
        (stats.linear_complexity, {"positions": []}, "positions"),
        (stats.word_spacings, {"points": 2**14}, "points"),
        (stats.word_spacings, {"dimensions": 3}, "dimensions"),
        (stats.word_spacings, {"modulus": 10**9 + 7, "width": 30, "lowest": True}, "modulus"),
        (stats.word_repeats, {"zeros": 30}, "zeros"),
        (stats.word_gaps, {"bits": 65}, "bits"),
    ],
)
def test_bad_settings_are_named(make, options, named):
    with pytest.raises(ValueError, match=named):
        make(**options)


def as_number(words, width=64):
    return sum(int(word) << width * i for i, word in enumerate(words))


@given(st.lists(st.integers(0, 2**64 - 1), max_size=200), st.integers(1, 64), st.integers(0, 63))
def test_packing_lays_fields_end_to_end(words, width, shift):
    shift = min(shift, 64 - width)
    packed = pack(np.array(words, np.uint64), shift, width)
    assert len(packed) == len(words) * width // 64
    fields = [(word >> shift) % 2**width for word in words]
    assert as_number(packed) == as_number(fields, width) % 2 ** (64 * len(packed))


def rank_by_hand(rows):
    pivots = []
    for row in rows:
        if row := reduce(lambda row, pivot: min(row, row ^ pivot), pivots, row):
            pivots.append(row)
    return len(pivots)


@given(st.integers(0, 2**32), st.integers(1, 6), st.integers(0, 7))
def test_rank_agrees_with_plain_elimination(seed, width, sparseness):
    shape = (sparseness + 1, 64 * width, width)
    layers = np.random.default_rng(seed).integers(2**64, size=shape, dtype=np.uint64)
    matrix = np.bitwise_and.reduce(layers)
    assert rank(matrix) == rank_by_hand(map(as_number, matrix))


def complexity_by_hand(bits):
    """The least order for which the equations of a recurrence can be solved."""

    def solvable(order):
        rows = [as_number(bits[i : i + order + 1], 1) for i in range(len(bits) - order)]
        return rank_by_hand(rows) == rank_by_hand(row % 2**order for row in rows)

    return next(filter(solvable, range(len(bits) + 1)))


@settings(max_examples=10)
@given(st.lists(st.integers(0, 2**64 - 1) | st.just(0), min_size=1, max_size=2))
def test_linear_complexity_agrees_with_linear_algebra(words):
    bits = [word >> i & 1 for word in words for i in range(64)]
    assert shortest_recurrence(np.array(words, np.uint64)) == complexity_by_hand(bits)


@pytest.mark.parametrize("bits", [1, 4, 7, 10])
def test_parity_scores_are_the_walsh_transform(bits):
    counts = sound(2**bits) % 50 + 1
    expected = scipy.linalg.hadamard(2**bits) @ counts / np.sqrt(counts.sum())
    assert parity_scores(counts) == pytest.approx(expected)


def test_bit_correlations_agree_with_a_plain_count():
    words = sound(2**13) % 32
    runs = (words.reshape(64, 128)[..., None] >> np.arange(5) & 1) * 2.0 - 1
    scores = [
        abs((runs[:, lag:, late] * runs[:, : 128 - lag, early]).sum()) / np.sqrt(64 * (128 - lag))
        for lag, late, early in product(range(3), range(5), range(5))
        if lag or early < late
    ]
    expected = 1 - (1 - 2 * scipy.stats.norm.sf(max(scores))) ** len(scores)
    assert stats.bit_correlations(5, 2)(words).p_value == pytest.approx(expected)


def test_spacings_and_repeats_agree_with_a_plain_count():
    words = sound(2 * 8000)
    days = sorted(int(a) >> 16 << 16 | int(b) >> 16 for a, b in words.reshape(-1, 2))
    spacings = Counter((b - a) % 2**32 for a, b in zip(days, [*days[1:], days[0]], strict=True))
    assert stats.word_spacings(32, 2, 16, 8000)(words).details["count"] == 8000 - len(spacings)
    kept = [word for word in (words % 2**22).tolist() if word % 4 == 0]
    assert stats.word_repeats(22, 2)(words % 2**22).details["count"] == len(kept) - len(set(kept))


@pytest.mark.parametrize(
    "fold",
    [stats.word_spacings(24, 1, 24, 512), stats.word_repeats(13)],
    ids=repr,
)
def test_counts_have_their_stated_mean_at_the_densest_setting(fold):
    details = fold(sound(2**22) >> (8 if "spacings" in repr(fold) else 19)).details
    assert abs(details["count"] - details["expected"]) < 4 * details["expected"] ** 0.5


@given(st.integers(0, 200))
def test_counts_are_judged_by_exact_tails(count):
    for law in scipy.stats.poisson(50), scipy.stats.binom(500, 0.1):
        expected = min(2 * min(law.sf(count - 1), law.cdf(count)), 1)
        found = two_sided_count(count, law.mean(), law.var())
        assert found.p_value == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("modulus", [10**9, 2**24, 2**61 - 1])
def test_lagged_sums_names_the_lags_for_any_modulus(modulus):
    xs, borrow = np.random.default_rng(1).integers(modulus, size=700).tolist(), 0
    while len(xs) < 1100:
        borrow, x = divmod(xs[-273] - xs[-607] + borrow, modulus)
        xs.append(x)
    outcome = stats.lagged_sums(modulus=modulus)(xs)
    assert outcome.details["where"] == "x[n] is near x[n - 273] - x[n - 607]"
    assert outcome.p_value < 1e-12

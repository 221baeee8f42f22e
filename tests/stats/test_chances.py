"""The chances of the counting tests, against a full enumeration."""

from itertools import product

import numpy as np
import pytest

from prngfp import stats
from tests.stats.catalogue import small_samples

pytestmark = small_samples


def every_sequence(symbols, length, times=10):
    """The chances of the counting tests, against a full enumeration."""
    sequences = np.array(list(product(range(symbols), repeat=length)))
    return np.tile((sequences.ravel() + 0.5) / symbols, times)


@pytest.mark.usefixtures("either_path")
@pytest.mark.parametrize(
    ("fold", "symbols", "length", "cell_count"),
    [
        (stats.poker(5, 4), 5, 4, 4),
        (stats.poker(3, 6), 3, 6, 3),
        (stats.weight_distribution(5, 0.25, 1), 4, 5, 6),
        (stats.matrix_rank(3, 4, bits=2), 4, 6, 4),
        (stats.matrix_rank(4, 3, bits=3), 8, 4, 4),
        (stats.hamming_independence(4, bits=2), 4, 4, 25),
        (stats.random_walk(12, 3, "right_steps"), 8, 4, 13),
        (stats.random_walk(12, 3, "maximum"), 8, 4, 13),
        (stats.random_walk(12, 3, "time_positive"), 8, 4, 7),
        (stats.random_walk(12, 3, "returns"), 8, 4, 7),
        (stats.random_walk(12, 3, "crossings"), 8, 4, 6),
    ],
    ids=repr,
)
def test_chances_match_a_full_enumeration(fold, symbols, length, cell_count):
    details = fold(every_sequence(symbols, length, times=11)).details
    assert len(details["observed"]) == cell_count
    assert details["observed"] == pytest.approx(details["expected"])

from hypothesis import given
from hypothesis import strategies as st

from prngfp import stats
from tests.stats.catalogue import read_from, reads, units


@given(st.lists(units), st.integers(0, 52), reads)
def test_low_bits_is_a_shift(xs, skip, plan):
    source = iter(xs)
    found = read_from(stats.low_bits(skip)(source), plan)
    wanted = sum(1 if n is None else n for n in plan)
    assert found == [x * 2**skip % 1 for x in xs[:wanted]]
    assert list(source) == xs[wanted:]

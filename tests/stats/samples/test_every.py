from itertools import count, islice

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp import stats
from tests.stats.catalogue import read_from, reads


@given(st.integers(1, 7), st.integers(0, 80), reads, st.sampled_from([list, np.array]))
def test_every_is_a_slice_and_reads_no_further(k, length, plan, container):
    source = pf.take(length)(container(range(length)))
    stream = stats.every(k)(source)
    wanted = sum(1 if n is None else n for n in plan)
    assert read_from(stream, plan) == list(range(length))[::k][:wanted]
    assert list(source) == list(range(max((wanted - 1) * k + 1, 0), length))


@given(st.integers(1, 7), st.integers(0, 40), st.integers(0, 3))
def test_every_knows_how_many_are_left(k, length, taken):
    stream = stats.every(k)(np.arange(length))
    list(islice(stream, taken))
    expected = list(range(length))[::k][taken:]
    assert f"{len(expected)} left" in repr(stream)
    assert pf.to_array(stream).tolist() == expected


def test_every_over_many_blocks():
    assert pf.to_array(stats.every(1000)(count()), 100).tolist() == list(range(0, 100_000, 1000))

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp import stats
from tests.stats.catalogue import good, small_samples

pytestmark = small_samples


def test_gap():
    sample = good(50_000)
    lengths = np.diff(np.flatnonzero((sample >= 0.3) & (sample < 0.6)), prepend=-1) - 1
    details = stats.gap(0.3, 0.6)(sample).details
    last = details["degrees_of_freedom"]
    law = scipy.stats.geom(0.3, loc=-1)
    assert details["observed"] == tuple(np.bincount(np.minimum(lengths, last)))
    chances = np.append(law.pmf(range(last)), law.sf(last - 1))
    assert details["expected"] == pytest.approx(len(lengths) * chances)


@given(st.integers(0, 2**32), st.integers(1, 60))
def test_gap_stops_on_its_last_hit(seed, gaps):
    stream = pf.uniforms(pf.pcg64(seed))
    sample = good(2000, seed)
    last = np.flatnonzero(sample < 0.2)[gaps - 1]
    assert stats.gap(gaps=gaps)(stream).n == last + 1
    assert next(stream) == sample[last + 1]

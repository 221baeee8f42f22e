import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

import prngfp as pf
from tests.variates.catalogue import STAGES, UNIFORMS

v = pf.variates


def test_multivariate_normal_is_the_cholesky_factor_times_normals(either_path):
    stage = STAGES["multivariate_normal"]
    z = special.ndtri(np.reshape(UNIFORMS, (-1, 3)))
    expected = stage.mean + z @ np.linalg.cholesky(stage.covariance).T
    np.testing.assert_allclose(pf.to_array(stage(UNIFORMS)), expected, atol=1e-12)
    peer = stats.multivariate_normal(stage.mean, stage.covariance)
    np.testing.assert_allclose(stage.pdf(expected), peer.pdf(expected))


@given(st.integers(1, 5), st.integers(1, 5), st.data())
def test_any_covariance_is_reproduced_even_if_singular(size, rank, data):
    entries = st.lists(st.integers(-4, 4), min_size=size * rank, max_size=size * rank)
    units = 10.0 ** np.array(data.draw(st.tuples(*[st.integers(-8, 8)] * size)))
    root = np.reshape(data.draw(entries), (size, rank)) * units[:, None]
    stage = v.multivariate_normal([0] * size, root @ root.T)
    columns = pf.to_array(stage(special.ndtr(np.eye(size)).ravel())) / units
    np.testing.assert_allclose(
        columns.T @ columns, root @ root.T / np.outer(units, units), atol=1e-8
    )

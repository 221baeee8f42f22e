import numpy as np
import pytest

from prngfp.variates._numerics.curves import inside
from prngfp.variates._numerics.normal_scores import standard_normal
from prngfp.variates._numerics.normal_table import quick_normals

EDGES = np.outer(0.5 ** np.arange(2, 16), 1 + np.arange(65) / 64).ravel()
LOWER = np.concatenate(
    [[0, 1e-300], np.geomspace(1e-17, 0.5, 30_000), EDGES, np.nextafter(EDGES, 0)]
)
U = np.concatenate([LOWER, 1 - LOWER, np.linspace(0, 1, 50_001)])
Z = np.array([standard_normal(inside(u)) for u in U.tolist()])


def test_the_table_follows_wichura_in_every_piece(either_path):
    np.testing.assert_allclose(quick_normals(U, 0.0, 1.0), Z, rtol=2e-15, atol=0)


@pytest.mark.parametrize("mean", [1e-9, 0.01, -1.0, 2.0, 4.5, -7.0, 30.0, 1e300])
def test_and_still_where_the_mean_cancels(mean, either_path):
    np.testing.assert_allclose(quick_normals(U, mean, 2.0), mean + 2.0 * Z, rtol=5e-13, atol=0)

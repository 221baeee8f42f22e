import numpy as np

from prngfp.variates._numerics import normal_scores


def test_every_form_of_the_normal_quantile_has_the_same_bits(either_path):
    tail = np.geomspace(1e-320, 0.5, 2000)
    u = np.concatenate([tail, np.linspace(0, 1, 2001)[1:-1], 1 - tail[tail > 1e-16]])
    expected = list(map(normal_scores.wichura.plain, u.tolist()))
    assert list(map(normal_scores.standard_normal, u.tolist())) == expected
    assert normal_scores.normals(u).tolist() == expected

import pytest

import prngfp as pf
from tests.variates.catalogue import ALPHA, NUMERIC, draws

v = pf.variates


@pytest.mark.parametrize(
    ("dist", "width", "least"),
    [
        (v.gamma(1), 2, 0.95),
        (v.gamma(1e-3), 3, 0.95),
        (v.beta(1, 1e4), 2, 0.66),
        (v.beta(1e-3, 1e4), 2, 0.245),
    ],
    ids=repr,
)
def test_the_stated_shares_of_trials_are_accepted_in_the_worst_cases(dist, width, least):
    n = 200_000
    assert len(pf.to_array(dist(pf.take(width * n)(pf.uniforms(pf.pcg64(1)))))) >= least * n


FITTED = [
    *NUMERIC.values(),
    *(v.gamma(shape) for shape in (0.05, 1, 1e5)),
    *(v.beta(*shapes) for shapes in [(1, 1), (0.3, 40), (1e6, 3), (1e5, 1e5)]),
]


@pytest.mark.parametrize("dist", FITTED, ids=repr)
def test_variates_follow_their_distribution(dist):
    sample = draws(dist, 20_000)
    fit = pf.stats.chi_square if dist.is_discrete else pf.stats.kolmogorov_smirnov
    assert fit(against=dist)(sample).passed(ALPHA)
    assert pf.stats.mean_test(against=dist)(sample).passed(ALPHA)
    assert sample.std() == pytest.approx(dist.std, rel=0.15)

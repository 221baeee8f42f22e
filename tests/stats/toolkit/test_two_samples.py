import pickle

import pytest
import scipy.stats

import prngfp as pf
from prngfp.stats import kolmogorov_smirnov
from tests.stats.catalogue import good


@pytest.mark.parametrize(("n", "m", "digits"), [(5, 9, 9), (300, 200, 9), (300, 200, 1)])
def test_two_samples_agree_with_scipy(n, m, digits):
    values = good(n + m).round(digits)
    xs, ys = values[:n], values[n:] ** 1.3
    test = pickle.loads(pickle.dumps(kolmogorov_smirnov(against=iter(ys))))
    found, expected = test(xs), scipy.stats.ks_2samp(xs, ys)
    assert (found.statistic, found.p_value) == pytest.approx(expected[:2])
    assert found.details["d_plus"] == pytest.approx(scipy.stats.ks_2samp(xs, ys, "greater")[0])
    assert "ambas muestras" in str(found.working(language="es"))


def test_a_constant_sample_may_match_another():
    assert kolmogorov_smirnov(against=[0] * 99 + [1])([0] * 50)
    assert not kolmogorov_smirnov(against=[0] * 50)([1] * 50)


def test_a_sample_in_the_place_of_the_settings_is_still_an_error():
    with pytest.raises(TypeError, match=r"against=.*kolmogorov_smirnov\(\)\(sample\)"):
        kolmogorov_smirnov([0.1, 0.5])
    with pytest.raises(ValueError, match="endless"):
        kolmogorov_smirnov(against=pf.uniforms(pf.pcg64(1)))


def test_a_family_without_parameters_says_how_it_is_read():
    with pytest.warns(UserWarning, match=r"read as expon\(0, 1\)"):
        kolmogorov_smirnov(against=scipy.stats.expon)

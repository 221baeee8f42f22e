"""The course's worked examples of the three textbook tests."""

import numpy as np
import pytest

import prngfp as pf
from prngfp import stats
from tests.stats.catalogue import good, small_samples

S = [0.84, 0.87, 0.89, 0.42, 0.11, 0.64, 0.77, 0.53, 0.9, 0.1, 0.0]


def orbit(g, scale):
    return np.fromiter(pf.orbit(g), float) / scale


SAMPLES = {
    "S": lambda: S,
    "G1": lambda: orbit(pf.lcg(a=127, c=52711, m=87803, seed=111), 87803),
    "G2": lambda: orbit(pf.lcg(a=5, c=7, m=128, seed=4), 128),
    "G3": lambda: orbit(pf.dependent(2**20 - 1), 2**20 - 1),
}


@small_samples
@pytest.mark.usefixtures("either_path")
@pytest.mark.parametrize(
    ("name", "bins", "chi", "d", "p", "d_plus", "z", "banks"),
    [
        ("S", 4, 3.1818181818, 0.2245454545, 0.5620, 0.1627272727, -0.2916059218, 0.0291605922),
        ("G1", 11, 3.9533951391, 0.0036839243, 0.5892, 0.0005467484, 0.7588248713, 0.8608174615),
        ("G2", 11, 0.21875, 0.0078125, 1.0, 0.0078125, -1.7747680376, -1.6860296357),
        ("G3", 11, 9.5367e-06, 9.5367e-07, 1.0, 9.5367e-07, -9.8498730956, -9.7493641865),
    ],
)
def test_worked_examples(name, bins, chi, d, p, d_plus, z, banks):
    sample = SAMPLES[name]()
    first = sample[:100] if name in ("G1", "G3") else sample
    ks = stats.kolmogorov_smirnov()(sample)
    found = [
        stats.chi_square(bins)(sample).statistic,
        ks.statistic,
        ks.details["d_plus"],
        stats.runs()(first).statistic,
        stats.runs(correction="banks")(first).statistic,
    ]
    assert found == pytest.approx([chi, d, d_plus, z, banks], abs=1e-10)
    assert ks.p_value == pytest.approx(p, abs=5e-5)
    assert ks.passed()


def test_critical_values():
    assert stats.chi_square(11)(good(100)).critical_value(0.01) == pytest.approx(23.2093, abs=5e-5)
    assert stats.kolmogorov_smirnov()(S).critical_value(0.10) == pytest.approx(0.35242, abs=5e-6)
    g1 = stats.kolmogorov_smirnov()(SAMPLES["G1"]())
    assert g1.critical_value(0.01) == pytest.approx(0.007764, abs=5e-7)
    assert stats.runs()(S).critical_value(0.05) == pytest.approx(1.959964)
    # Marsaglia and Marsaglia (2004) give these percentiles of the limiting law.
    tails = stats.anderson_darling()(good(100_000))
    found = [tails.critical_value(alpha) for alpha in (0.1, 0.05, 0.01)]
    assert found == pytest.approx([1.93296, 2.49237, 3.87813], abs=1e-3)


@pytest.mark.parametrize("name", ["G2", "G3"])
def test_a_battery_flags_a_fit_that_is_too_good(name):
    rows = {row["name"]: row for row in stats.quick(SAMPLES[name]()).rows}
    assert "too good" in rows["Kolmogorov-Smirnov"]["fault"]

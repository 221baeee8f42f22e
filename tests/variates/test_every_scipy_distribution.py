"""`from_scipy` and `against=` on a sample of SciPy's distributions, or all if run thoroughly."""

import os
import signal
from contextlib import contextmanager

import numpy as np
import pytest
from scipy import stats

import prngfp as pf
from tests.variates.scipy_catalogue import EVERY

END = 2**-53
SECONDS = 150  # of CPU for each distribution. SciPy integrates each density of the slowest two
SAMPLE = ["abs", "cube", "truncated tail", "mixture with a gap", "Binomial", "moved by a half"]
SAMPLE += [
    "kappa3(1.0,)",
    "halfnorm()",
    "levy_l()",
    "made wald()",
    "made zipf(6.6,)",
    "made mielke(10.4, 4.6)",
]
THOROUGH = os.environ.get("HYPOTHESIS_PROFILE") == "thorough"
# SciPy's newer interface gained its discrete distributions together with Binomial.
TOO_NEW = [] if hasattr(stats, "Binomial") else ["Binomial", "made zipf(6.6,)"]
NAMES = [name for name in (EVERY if THOROUGH else SAMPLE) if name not in TOO_NEW]


@contextmanager
def time_cap():
    signal.signal(signal.SIGPROF, lambda *_: pytest.fail(f"it took over {SECONDS} s"))
    signal.setitimer(signal.ITIMER_PROF, SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


@pytest.mark.skipif(not hasattr(signal, "SIGPROF"), reason="the time cap needs POSIX signals")
@pytest.mark.filterwarnings("ignore::prngfp.stats.SmallSampleWarning")
@pytest.mark.parametrize("name", NAMES)
def test_it_reaches_both_ends_and_judges_its_own_sample(name):
    peer = EVERY[name]()
    with time_cap():
        dist = pf.variates.from_scipy(peer)
        first, median, last = ends = list(dist([0.0, 0.5, 1.0]))
        assert pf.to_array(dist(np.array([0.0, 0.5, 1.0]))).tolist() == pytest.approx(ends)
        assert np.isfinite(ends).all()
        assert peer.support()[0] <= first <= median <= last <= peer.support()[1]
        with np.errstate(all="ignore"):
            before = peer.cdf(np.array([first, median]) - dist.is_discrete)
            up_to = peer.cdf(np.array([median, last]))
        assert before[0] < 1e-9
        assert before[1] - 1e-8 <= 0.5 <= up_to[0] + 1e-8
        assert up_to[1] > 1 - 1e-9
        even = pf.to_array(dist((np.arange(120) + 0.5) / 120))
        assert pf.stats.chi_square(4, against=peer)(even).p_value > 0.9
        if not dist.is_discrete:
            outcome = pf.stats.kolmogorov_smirnov(peer)(even[2::5])
            assert outcome.statistic == pytest.approx(1 / 48, abs=1e-6)


@pytest.mark.parametrize(
    ("peer", "u", "exact"),
    [
        (stats.abs(stats.Normal()), 0.5, stats.norm.ppf(0.75)),
        (stats.halfnorm(), 1.0, stats.norm.isf(END / 2)),
        (stats.burr(10.5, 4.3), 1.0, (4.3 / END) ** (1 / 10.5)),
        (stats.kappa3(1.0), 1.0, 1 / END),
        (stats.levy_l(), 0.0, -2 / np.pi / END**2),
        (stats.powernorm(4), 0.0, stats.norm.ppf(END / 4)),
        (stats.pareto(0.01), 1.0, np.finfo(float).max),
    ],
)
def test_an_end_against_its_closed_form(peer, u, exact):
    assert next(pf.variates.from_scipy(peer)([u])) == pytest.approx(exact, rel=1e-9)


def test_a_tail_too_heavy_for_scipys_search_can_judge():
    peer = stats.zipf(1.1)
    sample = pf.variates.from_scipy(peer)((np.arange(500) + 0.5) / 500)
    assert pf.stats.chi_square(against=peer)(sample).p_value > 0.9


def test_an_error_in_a_users_density_comes_through():
    class Broken(stats.rv_continuous):
        def _pdf(self, x):
            raise ValueError("my own mistake")

    with pytest.raises(ValueError, match="my own mistake"):
        next(pf.variates.from_scipy(Broken()())([0.5]))

import io
import sys

import numpy as np
import pytest

import prngfp as pf
from prngfp import presets, stats
from tests.stats.catalogue import good


@pytest.mark.parametrize(
    "g",
    [
        presets.randu(1),
        presets.minstd(1),
        presets.numerical_recipes(1),
        pf.lcg(a=127, c=52711, m=87803, seed=111),
        pf.lcg(a=5, c=7, m=128, seed=4),
        pf.dependent(2**20 - 1),
        pf.middle_square(digits=2, seed=84),
        pf.middle_square(digits=4, seed=5735),
        pf.middle_square(digits=10, seed=5772156649),
    ],
    ids=repr,
)
def test_quick_catches_bad_generators(g):
    report = stats.quick(g)
    assert not report.passed
    assert not report
    assert report.summary.startswith("fails")
    faults = [row["fault"] for row in report.rows if not row["passed"]]
    assert len(faults) == len(report.failures) > 0
    assert all(fault and fault in str(report) for fault in faults)


@pytest.mark.parametrize("make", [pf.mt19937, pf.pcg64, pf.mrg32k3a, presets.r, pf.lecuyer88])
def test_quick_passes_good_generators(make):
    report = stats.quick(make(1))
    assert report
    assert (report.failures, report.left_out, report.summary) == ((), {}, "passes all 23")


@pytest.mark.parametrize(("g", "bits"), [(presets.msvc(1), 15), (presets.visual_basic(1), 24)])
def test_quick_says_when_a_generator_has_few_bits(g, bits):
    assert f"only {bits} bits" in str(stats.quick(g))


@pytest.mark.parametrize("form", [".2f", ".4f", ".6f", ".9f", ".6g"])
def test_quick_does_not_blame_a_sample_for_being_printed(form):
    report = stats.quick([float(format(u, form)) for u in good(5000)])
    assert report.passed
    assert "rounded" in report.left_out["serial, low bits"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("n", [2, 10, 20, 50, 100, 500, 1000, 2000, 10_000])
def test_quick_runs_what_a_sample_allows_and_names_the_rest(n):
    for size in (n - 1, n):
        report = stats.quick(good(size))
        assert len(report.outcomes) + len(report.left_out) == 23
        assert all(name in str(report) for name in report.left_out)
        assert all("fewer than" in why for why in report.left_out.values())
        assert report.passed == (size > 1)
        assert not stats.quick([0.3] * size).passed
    assert len(report.outcomes) > len(stats.quick(good(n - 1)).outcomes)


def test_quick_reads_any_source_and_no_more_than_it_needs():
    stream = pf.uniforms(pf.pcg64(1))
    assert stats.quick(stream) == stats.quick(pf.pcg64(1)) == stats.quick(good(2**18).tolist())
    assert next(stream) == good(2**18 + 1)[-1]


def test_quick_reads_all_of_a_known_length_or_says_that_it_did_not():
    sample = np.append(good(2**18), good(50_000) / 2)
    assert not stats.quick(sample).passed
    assert "Only the first 262,144" in str(stats.quick(iter(sample)))
    assert "Only the first 1,000" in str(stats.quick(sample, n=1000))


def test_quick_names_bad_input():
    with pytest.raises(ValueError, match="empty"):
        stats.quick([])
    with pytest.raises(ValueError, match="position 40000"):
        stats.quick([*good(40_000), 7])
    with pytest.raises(TypeError, match="read_numbers"):
        stats.quick("numbers.csv")
    with pytest.raises(TypeError, match="from_numpy"):
        stats.quick(np.random.default_rng(1))


def test_a_discrete_statistic_may_fit_perfectly_by_chance():
    sample = np.append(good(10) / 2, 0.5 + good(10, seed=2) / 2)
    report = stats.quick(sample)
    assert report.outcomes[0].p_value == 1
    assert report.passed


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_on_a_terminal_only(terminal, monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr("prngfp._support.progress._QUIET_SECONDS", 0)
    stats.quick(good(1000))
    with pytest.raises(ValueError, match="227 million"):
        stats.small_crush(iter(good(1000)))
    shown = screen.getvalue()
    assert ("quick" in shown and "birthday spacings" in shown) if terminal else not shown


@pytest.mark.parametrize(("decimals", "used"), [(1, 40), (2, 1000), (3, 100_000), (4, 200_000)])
def test_quick_tests_no_more_rounded_values_than_their_digits_bear(decimals, used):
    report = stats.quick(pf.to_array(pf.uniforms(pf.pcg64(1)), 200_000).round(decimals))
    assert (report.passed, report.n) == (True, used)
    assert ("show the rounding" in str(report)) == (used < 200_000)

import io
import sys
from itertools import chain, repeat

import numpy as np
import pytest

import prngfp as pf
from prngfp import presets, stats
from tests.stats.catalogue import good
from tests.stats.recorded import DEGREES, RECORDED


@pytest.mark.parametrize("g", RECORDED, ids=repr)
def test_small_crush_equals_testu01(g):
    stream = pf.uniforms(g)
    report = stats.small_crush(stream)
    p_values, read = zip(*RECORDED[g], strict=True)
    assert [o.p_value for o in report.outcomes] == pytest.approx(p_values, abs=1e-4)
    assert tuple(o.n for o in report.outcomes) == read
    assert [o.details.get("degrees_of_freedom") for o in report.outcomes] == DEGREES
    assert [o in report.failures for o in report.outcomes] == [p in (0, 1) for p in p_values]
    assert report.n == sum(read[:6] + read[7:11])
    (first,) = pf.to_array(stream, 1)
    width = 2 if g == pf.mt19937(5489) else 1  # it makes a uniform of two integers
    assert first == next(pf.uniforms(pf.jump(g, width * report.n)))


def test_small_crush_fails_a_collapsed_generator_without_waiting():
    report = stats.small_crush(pf.lcg(a=1, c=0, m=2**32, seed=2**32 - 1))
    assert report.failures == report.outcomes
    assert report.outcomes[2].n < 20_000


def test_small_crush_names_a_source_that_is_too_short_or_not_uniform():
    for source in (good(1000), list(good(1000)), iter(good(1000))):
        with pytest.raises(ValueError, match="227 million values for small_crush, got 1,000"):
            stats.small_crush(source)
    with pytest.raises(ValueError, match=r"got 2\.0 at position 40000"):
        stats.small_crush(chain(good(40_000), repeat(2)))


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
    assert all(row["fault"] in str(report) for row in report.rows)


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

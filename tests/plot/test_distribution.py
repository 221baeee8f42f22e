import numpy as np
import pytest
import scipy.stats

import prngfp as pf

SAMPLE = pf.to_array(pf.uniforms(pf.pcg64(1)), 1000)
WAIT = pf.variates.exponential(2)


@pytest.mark.parametrize("against", [WAIT, scipy.stats.expon(scale=0.5)])
def test_a_histogram_has_unit_area_under_the_density(ax, against):
    pf.plot.histogram(WAIT(SAMPLE), against, ax=ax)
    heights, edges, _ = ax.patches[0].get_data()
    x, y = ax.lines[0].get_data()
    assert heights @ np.diff(edges) == pytest.approx(1)
    assert y == pytest.approx(2 * np.exp(-2 * x))


@pytest.mark.parametrize("values", [["$\\bad$", "_b", "c"], [0.5, 2.5, 7], [False, True, 2]])
def test_a_histogram_of_a_table(ax, values):
    pf.plot.histogram([values[0]] * 3 + [values[1]], pf.variates.discrete(values, [2, 1, 1]), ax=ax)
    assert [bar.get_height() for bar in ax.patches][:2] == [0.75, 0.25]
    assert list(ax.lines[0].get_ydata()) == [0.5, 0.25, 0.25]


@pytest.mark.parametrize("view", [pf.plot.histogram, pf.plot.ecdf, pf.plot.qq])
def test_the_axis_spans_the_distribution_too(ax, view):
    low, high = view(0.1 + SAMPLE / 10, pf.variates.uniform(), ax=ax).get_xlim()
    assert (low, high) == pytest.approx((0, 1), abs=0.06)


@pytest.mark.parametrize("bins", [None, 3])
@pytest.mark.parametrize("mean", [40, 10**6])
def test_counts_far_from_their_distribution_show_both(ax, mean, bins):
    low, high = pf.plot.histogram([1, 2, 2, 4], pf.variates.poisson(mean), bins, ax=ax).get_xlim()
    assert low < 1 < mean + 2 * mean**0.5 < high


@pytest.mark.parametrize("kind", [np.float64, np.float32])
@pytest.mark.parametrize("start", [0, 20, -7, 1003])
def test_a_value_typed_as_an_edge_is_in_the_bar_that_it_opens(ax, start, kind):
    tenths = (np.arange(start, start + 11) / 10).astype(kind)
    heights = pf.plot.histogram(tenths, bins=10, ax=ax).patches[0].get_data().values
    assert heights * 1.1 == pytest.approx([1] * 9 + [2], rel=1e-3)


def test_the_theory_of_counts_is_binned_as_the_sample_is(ax):
    pf.plot.histogram(range(7), pf.variates.discrete_uniform(0, 6), bins=3, ax=ax)
    sample, theory = (patch.get_data().values for patch in ax.patches)
    assert theory == pytest.approx(sample)


def test_evenly_spread_tenths_give_level_bars(ax):
    heights = (
        pf.plot.histogram(np.arange(20, 50).repeat(60) / 10, ax=ax).patches[0].get_data().values
    )
    assert heights == pytest.approx([1 / 3] * 30)


def test_a_histogram_of_counts(ax):
    pf.plot.histogram([1, 1, 3], pf.variates.poisson(2), ax=ax)
    assert ax.lines[0].get_ydata() == pytest.approx(scipy.stats.poisson(2).pmf(range(7)))


@pytest.mark.parametrize("power", [0.8, 1.2])
def test_the_marked_gap_is_the_ks_statistic(ax, power):
    x, y = pf.plot.ecdf(SAMPLE**power, ax=ax).lines[2].get_data()
    found = scipy.stats.kstest(SAMPLE**power, "uniform")
    assert (x[0], abs(y[1] - y[0])) == pytest.approx((found.statistic_location, found.statistic))


def test_qq_of_a_perfect_sample_is_the_diagonal(ax):
    x, y = pf.plot.qq(WAIT([0.875, 0.125, 0.625, 0.375]), WAIT, ax=ax).lines[0].get_data()
    expected = scipy.stats.expon(scale=0.5).ppf([0.125, 0.375, 0.625, 0.875])
    assert x == pytest.approx(expected)
    assert y == pytest.approx(expected)


@pytest.mark.parametrize("kinds", [1, 40, 120])
def test_evenly_spread_integers_give_level_bars(ax, kinds):
    heights = pf.plot.histogram(list(range(kinds)) * 25, ax=ax).patches[0].get_data().values
    assert heights == pytest.approx([1 / kinds] * min(kinds, 40))


def test_each_fit_on_a_histogram_has_its_own_colour_and_a_short_name(ax):
    values = pf.to_array(pf.variates.gamma(2)(pf.uniforms(pf.pcg64(1))), 200)
    found = pf.stats.fit(pf.variates.gamma, pf.variates.normal, resamples=39)(values)
    pf.plot.histogram(values, pf.variates.exponential(1 / 3), ax=pf.plot.fit(found, ax=ax))
    assert len({line.get_color() for line in ax.lines}) == 3
    names = [text.get_text() for text in ax.get_legend().get_texts()]
    assert (len(names), names[-1]) == (4, "exponential(rate=0.333333)")
    assert sum(bars.get_visible() for bars in ax.patches) == 1

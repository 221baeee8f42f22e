import pytest

import prngfp as pf


def test_a_study(ax):
    study = pf.study.compare_simulation({"$\\bad$": pf.pcg64(1), "b": pf.philox(1)}, next, 5)
    pf.plot.study(study, ax=ax)
    assert tuple(ax.lines[0].get_xdata()) == study.rows["$\\bad$"].values
    assert [label.get_text() for label in ax.get_yticklabels()] == ["\\$\\bad\\$", "b"]


@pytest.mark.parametrize("names", ["abz", "zab", "az"])
def test_a_generator_far_off_does_not_squeeze_the_others(ax, names):
    known = {"a": pf.pcg64(1), "b": pf.philox(1), "z": pf.lcg(a=1, c=0, m=16, seed=15)}
    generators = {name: known[name] for name in names}
    study = pf.study.compare_simulation(generators, lambda us: sum(pf.take(1000)(us)), 10)
    left, right = pf.plot.study(study, ax=ax).get_xlim()
    near = [value for name in names if name != "z" for value in study.rows[name].values]
    assert left < min(near) < max(near) < right < left + 1.5 * (max(near) - min(near))
    (text,) = ax.texts
    assert "mean 937.5" in text.get_text()
    assert text.get_position()[1] == names.index("z")


def test_equal_results_still_have_a_scale(ax):
    study = pf.study.compare_simulation({"a": pf.pcg64(1), "b": pf.philox(1)}, lambda us: 0, 3)
    left, right = pf.plot.study(study, ax=ax).get_xlim()
    assert left < 0 < right


def test_a_difference_that_is_in_doubt_is_not_drawn_as_certain(ax):
    generators = {"a": pf.pcg64(1), "tiny": pf.lcg(a=1, c=0, m=16, seed=15)}
    study = pf.study.compare_simulation(generators, next, 20, exact=0.5)
    pf.plot.study(study, ax=ax)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["a", "tiny (may differ)"]
    assert ax.get_legend().get_texts()[0].get_text() == "exact 0.5"


def test_a_lower_and_a_higher_design_differ_in_colour(ax):
    designs = {k: lambda g, k=k: k * next(pf.uniforms(g)) for k in (2, 1, 3)}
    pf.plot.designs(pf.study.compare_designs(designs, pf.pcg64(1)), ax=ax)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["1\n(lower)", "3\n(higher)"]
    assert len({line.get_color() for line in ax.lines if line.get_marker() == "o"}) == 2

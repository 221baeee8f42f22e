import prngfp as pf


def test_a_study(ax):
    study = pf.study.compare_simulation({"$\\bad$": pf.pcg64(1), "b": pf.philox(1)}, next, 5)
    pf.plot.study(study, ax=ax)
    assert tuple(ax.lines[0].get_xdata()) == study.rows["$\\bad$"].values
    assert [label.get_text() for label in ax.get_yticklabels()] == ["\\$\\bad\\$", "b"]

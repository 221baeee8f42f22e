import pytest

import prngfp as pf


def test_names_label_the_bars_as_text():
    ax = pf.plot.law(pf.theory.law(lambda r: r.choice(["$a$", "b", "b", "b"])))
    assert [bar.get_height() for bar in ax.patches] == [0.25, 0.75]
    assert [x.get_text() for x in ax.get_xticklabels()] == [r"\$a\$", "b"]


def test_a_large_law_is_dots_and_says_what_is_unresolved():
    with pytest.warns(UserWarning, match="not complete"):
        ax = pf.plot.law(pf.theory.law(lambda r: r.randrange(1200), limit=600))
    assert len(ax.lines[0].get_xdata()) == 600
    assert "0.5 is unresolved" in ax.get_title()

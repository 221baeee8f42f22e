import io
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from prngfp._support import progress
from prngfp._support.display import Table, readable


@given(
    st.integers(-(10**79), 10**79)
    | st.builds(lambda e, d: 2**e + d, st.integers(0, 20_000), st.integers(-9, 9))
)
def test_a_readable_integer_evaluates_to_itself(n):
    assert eval(readable(n)) == n


def test_text_is_aligned_whatever_the_cells_hold():
    table = Table(["name", "n"], [("a\nb", 1), ("long name", 1234.5)], "Title", ["Note"])
    lines = ["Title", "name            n", r"a\nb            1", "long name  1234.5", "Note"]
    assert table.text().splitlines() == lines


def test_users_text_stays_text_in_html():
    risky = "<b>$x$ & y</b>"
    html = Table([risky], [(risky,)], risky, [risky]).html()
    assert html.count("&lt;b&gt;<span>$</span>x<span>$</span> &amp; y&lt;/b&gt;") == 4


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_shows_only_on_a_terminal(monkeypatch, terminal):
    stderr = io.StringIO()
    stderr.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stderr)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    with progress.progress("job", 4) as report:
        report(1, "first")
    assert ("1/4 first" in stderr.getvalue()) if terminal else not stderr.getvalue()

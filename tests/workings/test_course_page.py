"""docs/course.md is for pasting, so it has no prompts, and doctest does not see it."""

import re
from pathlib import Path

import prngfp as pf
from tests.stats.catalogue import good, small_samples

PAGE = (Path(__file__).parents[2] / "docs" / "course.md").read_text(encoding="utf-8")


def blocks(kind):
    return "".join(re.findall(rf"```{kind}\n(.*?)```", PAGE, re.DOTALL))


def test_its_python_prints_what_it_shows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(blocks("python"), {})
    assert capsys.readouterr().out == blocks("text")
    assert "Prueba de la media" in (tmp_path / "informe.tex").read_text(encoding="utf-8")


@small_samples
def test_each_call_in_its_table_of_tests_gives_a_decision():
    calls = re.findall(r"\| `(\w+\(.*\))` \|$", PAGE, re.MULTILINE)
    assert len(calls) == 10
    for call in calls:
        working = eval(call, vars(pf.stats).copy())(good(100)).working(language="es")
        assert str(working).endswith("se rechaza H0 con alpha = 0.01.")

"""The page's blocks can be pasted, in order, and print what the page says."""

import re
from code import InteractiveConsole
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[2] / "docs" / "simulation.md"


@pytest.mark.filterwarnings("error::UserWarning")
def test_the_page_works_when_pasted_at_the_prompt(capsys):
    blocks = re.findall(r"```python\n(.*?)```(?:\n\n```text\n(.*?)```)?", PAGE.read_text(), re.S)
    console = InteractiveConsole()
    for code, shown in blocks:
        for line in code.split("\n"):
            console.push(line)
        assert capsys.readouterr() == (shown, "")
    assert len(blocks) == 5

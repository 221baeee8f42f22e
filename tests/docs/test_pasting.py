"""The opening pages are for pasting. They have no prompts, so doctest does not see them."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import prngfp as pf
from tests.stats.catalogue import good, small_samples

ROOT = Path(__file__).parents[2]
# A script, and the prompt, where a blank line ends a definition and every value is echoed.
WAYS = {"script": ["-"], "prompt": ["-q", "-i"]}


def text_of(page):
    return (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")


def blocks(page, kind):
    return re.findall(rf"```{kind}\n(.*?)```", text_of(page), re.DOTALL)


def run(command, folder, typed=""):
    path = os.pathsep.join([str(folder), os.environ["PATH"]])
    env = {**os.environ, "PATH": path, "PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"}
    env.pop("PYTHONSTARTUP", None)
    return subprocess.run(
        command, input=typed, cwd=folder, env=env, capture_output=True, encoding="utf-8"
    )


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("page", ["judge", "sampler", "simulation", "course"])
def test_a_fresh_python_prints_what_the_page_shows(page, way, tmp_path):
    done = run([sys.executable, *WAYS[way]], tmp_path, "".join(blocks(page, "python")))
    assert re.sub(r">>> |\.\.\. ", "", done.stderr).strip() == ""
    assert done.stdout == "".join(blocks(page, "text")) != ""
    if page == "course":
        assert "Prueba de la media" in (tmp_path / "informe.tex").read_text(encoding="utf-8")


@pytest.mark.skipif(not shutil.which("cc"), reason="it needs a C compiler")
def test_the_generator_in_c_fails_as_the_page_says(tmp_path):
    (program,), (commands,) = blocks("judge", "c"), blocks("judge", "sh")
    (tmp_path / "my_rng.c").write_text(program)
    command = f'prngfp() {{ "{sys.executable}" -m prngfp "$@"; }}\n'
    done = run(["sh", "-c", command + commands], tmp_path)
    assert done.returncode == 1, done.stderr
    assert "linear complexity" in done.stdout


@small_samples
def test_each_call_in_the_table_of_classroom_tests_gives_a_decision():
    calls = re.findall(r"\| `(\w+\(.*\))` \|$", text_of("course"), re.MULTILINE)
    assert len(calls) == 10
    for call in calls:
        working = eval(call, vars(pf.stats).copy())(good(100)).working(language="es")
        assert str(working).endswith("se rechaza H0 con alpha = 0.01.")

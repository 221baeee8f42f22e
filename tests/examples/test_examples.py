"""Each example runs from another folder, and prints the figures that it is there to show."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.aco.cases import TSP_DIR, needs_tsplib

ROOT = Path(__file__).parents[2]
DJIBOUTI = TSP_DIR.resolve() / "dj38.tsp"
SHOWN = {
    "course_assignment": ["La muestra, n = 60", "La forma de Good", "el período es 16"],
    "course_overflow": ["46 bits", "values: False", "values: True"],
    "course_exercises": ["El período es 4.", "menor que m / 4 = 16", "0.941631", "[Figura 9]"],
    "djibouti": ["G3 changes the result"],
    "ising": [
        "PCG64 passes the battery of quick tests, and 20 "
        "replications agree with the exact answer, -1.4530649.",
        "PCG64 passes the battery of quick tests, and 20 "
        "replications agree with the exact answer, 1.498705.",
        "standard errors below the exact 1.498705.",
        "R250 gets the wrong answer",
        "PCG64 passes 1",
        "R250 fails at",
    ],
    "mm1_queue": ["theory 1.3333"],
    "multiplier": ["16807  True         0.338"],
    "properties": ["passed test_it_passes_the_battery"],
    "randu": ["one of 15 integers", "quick: fails"],
    "simpy_clinic": ["visit: The best fit is gamma(", "The cheapest: two sharing."],
    "xorshift_triples": ["9 of 930", "(1, 3, 10)", "(1, 27, 27)", "2**128 - 1", "fails at"],
    "your_own": ["length=65535", "quick: fails"],
}
SHORT_FORMS = {"ising": ["5000"], "mm1_queue": ["100000"], "xorshift_triples": ["1"]}


def output(name, folder, *arguments):
    command = [sys.executable, ROOT / "examples" / f"{name}.py", *arguments]
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_an_example(path, tmp_path):
    draws = "[PICTURE]" in path.read_text()
    text = output(path.stem, tmp_path, *SHORT_FORMS.get(path.stem, []), *["picture.png"] * draws)
    assert [line for line in SHOWN[path.stem] if line not in text] == []
    assert (tmp_path / "picture.png").exists() == draws


def test_the_queue_agrees_with_theory_and_common_numbers_help(tmp_path):
    text = output("mm1_queue", tmp_path, "3000000")
    lines = re.findall(r"from (\S+) to (\S+), theory (\S+)", text)
    assert [float(low) < float(theory) < float(high) for low, high, theory in lines] == [True] * 2
    assert float(re.search(r"about (\S+) times as many", text)[1]) > 4


@needs_tsplib
def test_the_djibouti_lengths(tmp_path):
    assert {"6667.03", "6987.76", "11000.70"} < set(output("djibouti", tmp_path, DJIBOUTI).split())

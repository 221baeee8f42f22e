"""The benchmarks compare like with like only if their hold on the instruction set works."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.benchmarks import instructions

REPORT = "from tests.benchmarks.instructions import *; print(of_numba(), of_numpy())"


def test_numba_and_numpy_can_be_held_to_the_next_narrower_set():
    narrower = {"AVX-512": "AVX2", "AVX2": "SSE4.2"}.get(instructions.of_numpy())
    if narrower is None:
        pytest.skip("this processor has no narrower set to be held to")
    assert instructions.of_numba() == instructions.of_numpy()
    command, root = [sys.executable, "-c", REPORT], Path(__file__).parents[1]
    said = subprocess.check_output(command, env=instructions.held_to(narrower), cwd=root, text=True)
    assert said.split() == [narrower, narrower]

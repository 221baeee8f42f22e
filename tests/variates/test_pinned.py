"""The first outputs of every stage. A change here breaks users' reproducible runs."""

import json
from pathlib import Path

import numpy as np
import pytest

import prngfp as pf
from tests.variates.catalogue import STAGES

# For each stage on `pcg64(2024)`: its first four values, and its 1,000th (or its last).
PINNED = json.loads(Path(__file__).with_name("pinned.json").read_text())


@pytest.mark.parametrize("name", STAGES)
def test_outputs_do_not_drift(name, either_path):
    values = list(pf.buffered(pf.take(1000)(STAGES[name](pf.uniforms(pf.pcg64(2024))))))
    got, expected = json.loads(json.dumps([*values[:4], values[-1]])), PINNED[name]
    if isinstance(np.ravel(expected[0])[0], float):
        np.testing.assert_allclose(got, expected, rtol=1e-9 if "from_" in name else 1e-12)
    else:
        assert got == expected


def test_every_constructor_is_pinned():
    made = {repr(STAGES[name]).partition("(")[0] for name in PINNED}
    assert made == {name for name in pf.variates.__all__ if name.islower()} - {"java", "r"}

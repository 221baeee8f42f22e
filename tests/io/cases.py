"""What the tests of both readers share."""

import ast
import re
from pathlib import Path

SAMPLES = Path(__file__).parent / "samples"


def sample(name):
    return (SAMPLES / name).read_text()


def advised(message):
    """Each argument that a message spells out, as keywords ready to pass."""
    found = re.findall(r"\b(\w+)=('[^']+'|True|False|\(\d+, \d+\))", str(message))
    return [{name: ast.literal_eval(value)} for name, value in found]

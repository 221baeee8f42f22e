import importlib
import pkgutil
import re
from pathlib import Path

import pytest

import prngfp
from prngfp._jit.kernels import Kernel
from prngfp._jit.numba import intrinsics
from prngfp._jit.numba.fingerprint import fingerprint

SOURCE = """
import math, types, typing
import numpy as np
from math import sin as wave
from numpy import floor as whole, float32 as real
from prngfp._jit.numba.intrinsics import multiply_high as instruction
from prngfp._jit.kernels import kernel, kernel_with

UNUSED, ZERO, SERIES, TABLE = 100, 0.0, (1, (2, 3)), np.array([[5, 6]], np.int64)
other = types.ModuleType("other")
other.SCALE, other.SPARE = 7, 101

class Point(typing.NamedTuple):
    x: int
    y: int = 8

def scaled(by):
    return kernel(lambda x: by * x)

ninefold = scaled(9)

@kernel_with(fastmath={"contract"})
def inner(x, shift=10):
    return top(x - 11) + shift + ZERO + [TABLE[0, i] for i in SERIES][0] + instruction(x, x)

@kernel
def top(x):
    return inner(x) + ninefold(x) + other.SCALE + Point(x).y + real(wave(whole(math.pi)))
"""


def name(source, path="a.py"):
    scope = {"__name__": "specimen"}
    exec(compile(source, path, "exec"), scope)
    return fingerprint(scope["top"])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("x - 11", "x + 11"),
        ("x - 11", "x - 11.0"),
        ("0.0", "-0.0"),
        ("(2, 3)", "(2, 4)"),
        ("[[5, 6]]", "[[5, 7]]"),
        ("[[5, 6]]", "[[5], [6]]"),
        ("np.int64", "np.uint64"),
        ("= 7", "= 70"),
        ("int = 8", "int = 80"),
        ("scaled(9)", "scaled(90)"),
        ("shift=10", "shift=100"),
        ('"contract"', '"reassoc"'),
        ("sin as", "cos as"),
        ("floor as", "ceil as"),
        ("float32 as", "float64 as"),
        ("multiply_high as", "count_ones as"),
        ("math.pi", "math.e"),
    ],
)
def test_whatever_a_kernel_reaches_changes_its_name(old, new):
    assert name(SOURCE.replace(old, new)) != name(SOURCE)


def test_nothing_else_does():
    edited = "# A remark\n\n" + SOURCE.replace("= 100", "= 0").replace("101", "0")
    assert name(edited, "elsewhere/b.py") == name(SOURCE)


def test_an_intrinsics_native_form_is_part_of_the_name():
    source = Path(intrinsics.__file__).read_text("utf-8") + "top = multiply_high"
    assert name(source.replace("zext", "sext")) != name(source)


def test_a_value_of_unknown_content_has_no_name():
    with pytest.raises(ValueError, match="cannot be named"):
        name(SOURCE.replace("0.0", "object()"))


def test_every_kernel_of_the_package_has_a_name():
    found = pkgutil.walk_packages(prngfp.__path__, "prngfp.")
    modules = [importlib.import_module(each.name) for each in found if "__main__" not in each.name]
    kernels = {k for module in modules for k in vars(module).values() if isinstance(k, Kernel)}
    assert len({fingerprint(each) for each in kernels}) == len(kernels) > 30


def test_only_the_compiled_layer_extends_numba():
    """An overload registered elsewhere would be code that no name covers."""
    extends = re.compile(r"numba\.extending|from numba import .*extending")
    sources = Path(prngfp.__file__).parent.rglob("*.py")
    assert {p.parent.name for p in sources if extends.search(p.read_text("utf-8"))} == {"numba"}

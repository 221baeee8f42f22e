"""The package as a whole: what it loads and exports, and how its modules may use one another."""

import ctypes
import os
import re
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest

import prngfp as pf
from tests.sources import MODULES, ROOT, imports_in

# From the bottom up. A folder may import those of its own layer, and of the layers before it.
LAYERS = [
    {"_io", "_arithmetic", "_support", "_workings"},
    {"_trace"},
    {"_proofs", "_jit"},
    {"_core"},
    {"_generators", "_substreams", "presets", "_interop"},
    {"_adopt", "variates", "aco"},
    {"theory"},
    {"stats"},  # above theory, because a proof can decide the verdict of `stress`
    {"_cli", "study", "plot", "strategies", "testing"},
    {"__init__", "__main__"},
]
RANK = {folder: rank for rank, layer in enumerate(LAYERS) for folder in layer}
NAMESPACES = sorted(name for name in RANK if not name.startswith("_"))


def python(code):
    # Dask leaves a MALLOC_ setting behind, which fixes the allocator's bounds.
    env = {name: x for name, x in os.environ.items() if not name.startswith("MALLOC_")}
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT, env=env
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_first_draws_load_nothing_heavy():
    loaded = python(
        "import sys, prngfp as pf\n"
        "for make in pf.mt19937, pf.pcg64, pf.philox, pf.xoshiro256, pf.mrg32k3a, pf.presets.r:\n"
        "    list(pf.take(10)(pf.uniforms(make(1)))), pf.to_array(pf.integers(make(1)), 10)\n"
        "pf.aco, pf.plot, pf.stats, pf.strategies, pf.study, pf.testing, pf.theory, pf.variates\n"
        "print(*sys.modules)"
    )
    heavy = {"numba", "llvmlite", "scipy", "matplotlib", "flint", "hypothesis", "tqdm"}
    assert {"prngfp.aco", *heavy} & set(loaded.split()) == {"prngfp.aco"}


HAS_MALLINFO = sys.platform == "linux" and hasattr(ctypes.CDLL(None), "mallinfo2")
PROCESS_STATE = """
import atexit, ctypes, decimal, gc, locale, logging, multiprocessing, os, random, signal, sys
import threading, warnings
import numpy as np

def mapped_sizes():
    # glibc maps large allocations from the system, and raises that bound when one is freed.
    libc = ctypes.CDLL(None) if sys.platform == "linux" else None
    if not hasattr(libc, "mallinfo2"):
        return None
    class Counts(ctypes.Structure):
        _fields_ = [("values", ctypes.c_size_t * 10)]
    libc.mallinfo2.restype = Counts
    def is_mapped(size):  # it never frees, which would itself move the bound
        before = libc.mallinfo2().values[3]
        libc.malloc(size)
        return libc.mallinfo2().values[3] > before
    return [size for size in (2**22, 2**23, 2**24, 2**25) if is_mapped(size)]

def state():
    return {
        "allocator": mapped_sizes(),
        "environment": (dict(os.environ), os.getcwd(), locale.setlocale(locale.LC_ALL)),
        "imports": (sys.path[:], sys.meta_path[:]),
        "hooks": (sys.excepthook, sys.unraisablehook, sys.stdout, sys.stderr, atexit._ncallbacks()),
        "limits": (sys.getrecursionlimit(), sys.get_int_max_str_digits(), sys.getswitchinterval()),
        "collector": (gc.isenabled(), gc.get_threshold(), gc.get_freeze_count()),
        "warnings": (warnings.filters[:], warnings.showwarning),
        "logging": (logging.root.level, logging.root.handlers[:]),
        "signals": list(map(signal.getsignal, signal.valid_signals())),
        "threads": (threading.active_count(), multiprocessing.get_start_method(allow_none=True)),
        "arithmetic": (np.geterr(), np.get_printoptions(), repr(decimal.getcontext())),
        "global generators": (random.getstate(), np.random.get_state()[1].tolist()),
    }

before = state()
"""


def changes_made_by(code):
    return python(
        f"{PROCESS_STATE}{code}\nprint(*(k for k, x in state().items() if x != before[k]))"
    )


def test_importing_changes_nothing_in_the_process():
    imports = ", ".join(f"prngfp.{name}" for name in NAMESPACES)
    assert changes_made_by(f"import {imports}\nfrom prngfp import *").strip() == ""


@pytest.mark.skipif(not HAS_MALLINFO, reason="only glibc reports what it maps")
def test_a_change_to_the_allocator_would_be_seen():
    assert changes_made_by("np.empty(2**21)").strip() == "allocator"


def test_a_missing_extra_is_named_and_breaks_nothing_else():
    messages = python(
        "import sys, pydoc, prngfp as pf\n"
        "sys.modules.update(matplotlib=None, hypothesis=None)\n"
        "pydoc.render_doc(pf)\n"
        "for use in lambda: pf.plot.sequence([1]), lambda: pf.strategies.lcgs():\n"
        "    try: use()\n"
        "    except ImportError as error: print(error)"
    )
    assert re.findall(r"prngfp\[(\w+)\]", messages) == ["plot", "hypothesis"]


def test_completion_sees_the_namespaces():
    assert set(NAMESPACES) <= set(dir(pf))


@pytest.mark.parametrize("namespace", ["", *NAMESPACES])
def test_public_names_are_documented_and_safe_from_pytest(namespace):
    module = getattr(pf, namespace, pf)
    manual = " ".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    for name in module.__all__:
        assert getattr(module, name).__doc__, name
        assert re.search(rf"\b{name}\b", manual), name
        assert not name.lower().startswith("test")


def folders_used():
    """Each folder, and the others that it imports. The top level's own names are `__init__`."""
    used = {folder: set() for folder in RANK}
    for module, tree in MODULES.items():
        home = f"{module}.__init__".split(".")[1]
        for package, name, *_ in (f"{dotted}.".split(".") for dotted in imports_in(tree)):
            if package == "prngfp":
                used[home] |= {name if name in RANK else "__init__"} - {home}
    return used


def test_imports_point_one_way():
    used = folders_used()
    for application in LAYERS[-2]:  # these may use the package as a user would
        used[application].discard("__init__")
    assert [(a, b) for a in used for b in used[a] if RANK[b] > RANK[a]] == []
    list(TopologicalSorter(used).static_order())  # raises if folders of one layer form a cycle
    assert "_core" in used["variates"] & used["aco"]
    assert (used["variates"] | used["aco"]) & LAYERS[4] == set()  # stages know no generator


def test_types_flow_through_stages_and_folds(tmp_path):
    from mypy import api

    program = tmp_path / "program.py"
    program.write_text("""
from collections.abc import Iterator
from typing import assert_type
import prngfp as pf

us = pf.uniforms(pf.pcg64(1))
assert_type(pf.take(3)(pf.variates.poisson(2)(us)), Iterator[int])
assert_type(pf.buffered(pf.variates.discrete(["a", "b"])(us)), Iterator[str])
assert_type(pf.stats.runs()(pf.variates.normal(0, 1)(us)).p_value, float)
assert_type(pf.stats.moments().map(lambda m: m.n).scan(us), Iterator[int])
assert_type(next(pf.aco.colony(pf.aco.sample())(us)).best, pf.aco.Tour)
assert_type(pf.replicate(pf.theory.period, pf.pcg64(1), 2), list[pf.theory.Period])
assert_type(pf.Fold(lambda total, x: total + 1, 0)("abc"), int)
pf.statz  # type: ignore[attr-defined]
pf.stats.runs()(["text"])  # type: ignore[list-item]
""")
    options = ["--config-file", ROOT / "pyproject.toml", "--cache-dir", ROOT / ".mypy_cache"]
    report, _, status = api.run([*map(str, options), "--follow-imports=silent", str(program)])
    assert status == 0, report

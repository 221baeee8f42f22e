import io
import os
import re
import resource
import subprocess
import sys
from collections import namedtuple

import numba
import numpy as np
import pytest

from prngfp._jit.kernels import kernel
from prngfp._jit.numba import compiler, store
from prngfp._support import progress
from tests.jit import racers

LIMIT = 3


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return store.folder(str(tmp_path))


def adder(k):
    """A new kernel each time, as a new process would make. It reaches k through another."""
    constant = kernel(lambda: k)
    return kernel(lambda x: x + constant())


def run(f, *args):
    """The result, and whether it came from the cache."""
    return f(*args), not f.compiled.stats.cache_misses


def test_code_is_loaded_until_a_called_kernel_changes():
    results = [run(adder(k), 10) for k in (1, 1, 2, 1, 2)]
    assert results == [(11, False), (11, True), (12, False), (11, True), (12, True)]


def test_named_tuples_that_print_alike_get_their_own_code(monkeypatch):
    for fields, expected in ("a b", 1), ("b a", 2):
        monkeypatch.setitem(globals(), "Pair", pair := namedtuple("Pair", fields))
        assert run(kernel(lambda pair: pair.a), pair(1, 2)) == (expected, False)


def test_an_omitted_argument_is_cached():
    results = [run(kernel(lambda x, by=factor: x * by), 2) for factor in map(float, "334")]
    assert results == [(6, False), (6, True), (8, False)]


def test_a_constant_changed_after_compiling_is_never_stored(cache, monkeypatch):
    inner = kernel(lambda: LIMIT)
    assert inner() == 3
    monkeypatch.setitem(globals(), "LIMIT", 4)
    assert kernel(lambda: inner())() == 3  # Numba's rule: a global is read when compiling
    assert len(list(cache.iterdir())) == 1


def test_code_that_holds_an_address_is_never_stored(cache):
    large = np.arange(200_000.0)
    assert kernel(lambda i: large[i])(7) == 7
    assert not list(cache.iterdir())


@pytest.mark.parametrize("damage", [lambda b: b[: len(b) // 2], lambda b: b[:-99] + bytes(99)])
def test_a_damaged_entry_is_compiled_again(cache, damage):
    adder(1)(10)
    for entry in cache.iterdir():
        entry.write_bytes(damage(entry.read_bytes()))
    assert [run(adder(1), 10) for _ in range(2)] == [(11, False), (11, True)]


def test_a_full_disk_gives_the_result_and_leaves_nothing(cache):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        result = adder(1)(10)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (result, list(cache.iterdir())) == (11, [])


def test_nothing_is_loaded_from_a_folder_that_others_can_write(cache):
    adder(1)(10)
    cache.chmod(0o777)
    assert run(adder(1), 10) == (11, False)


@pytest.mark.parametrize("method", ["_reduce", "_rebuild"])
def test_a_changed_private_interface_means_compiling_uncached(monkeypatch, method):
    monkeypatch.delattr(numba.core.compiler.CompileResult, method)
    assert [run(adder(1), 10) for _ in range(2)] == [(11, False)] * 2


@pytest.mark.parametrize("has_key", [True, False])
def test_remembered_types_are_numbas(monkeypatch, has_key):
    monkeypatch.setattr(compiler, "_entries", {})
    if not has_key:
        monkeypatch.delattr(numba._dispatcher, "compute_fingerprint")

    class Echo:
        compile = tuple

    grid, box = np.ones((2, 2)), namedtuple("Box", "a")
    (frozen := grid.copy()).flags.writeable = False
    values = [1, 1.0, np.uint64(1), True, grid, grid.T, grid[0], frozen, box(1), box(grid), (1,)]
    for value in values * 2:
        assert compiler.entry_of(Echo, (value,)) == (numba.typeof(value),)
    assert bool(compiler._entries) == has_key


@pytest.mark.parametrize("library", [numba, np, compiler.llvmlite])
def test_another_version_compiles_afresh(monkeypatch, library):
    adder(1)(10)
    monkeypatch.setattr(library, "__version__", library.__version__ + ".post1")
    assert run(adder(1), 10) == (11, False)


def test_settings_that_change_the_code_compile_afresh(cache):
    def compiles(**variables):
        code = "from tests.jit.racers import triple as f; assert f(2) == 6\n"
        code += "print(f.compiled.stats.cache_misses.total())"
        env = os.environ | {"NUMBA_CACHE_DIR": str(cache.parent)} | variables
        return int(subprocess.check_output([sys.executable, "-c", code], env=env))

    assert compiles() == 1
    assert compiles(NUMBA_NUM_THREADS="1") == 0
    assert compiles(NUMBA_CPU_NAME="generic") == 1
    assert compiles(NUMBA_BOUNDSCHECK="1") == 1


def test_processes_never_give_one_symbol_to_different_code():
    code = "from tests.jit.test_compiler import adder; f = adder({}); f(0)\n"
    code += "print(f.compiled.inspect_llvm(f.compiled.signatures[0]))"
    env = os.environ | {"NUMBA_CACHE_DIR": numba.config.CACHE_DIR}
    listings = [
        subprocess.check_output([sys.executable, "-c", code.format(k)], env=env) for k in (1, 2)
    ]
    first, second = (set(re.findall(rb"define [^@]*@(\S*adder\S*)\(", each)) for each in listings)
    assert first
    assert not first & second
    assert [run(adder(k), 10) for k in (1, 2)] == [(11, True), (12, True)]


def test_code_with_counted_ids_is_never_stored(cache, monkeypatch):
    f = adder(1)
    monkeypatch.setattr(numba.core.bytecode.FunctionIdentity, "_unique_ids", iter(range(1, 999)))
    assert (f(10), list(cache.iterdir())) == (11, [])


def test_racing_cold_starts_are_right_and_leave_a_whole_cache():
    compiled, later = racers.race(3)
    assert sum(compiled) >= len(racers.TYPES)
    assert later == 0


def test_compiling_says_so_and_loading_does_not(monkeypatch):
    monkeypatch.setattr(progress, "_NOTICE_SECONDS", 0)
    for expected in 1, 0:
        monkeypatch.setattr(sys, "stderr", screen := io.StringIO())
        screen.isatty = lambda: True
        adder(1)(10)
        assert screen.getvalue().count("compiling") == expected

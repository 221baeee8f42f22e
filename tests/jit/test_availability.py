"""Whatever goes wrong in a compiler, the numbers are right, or the error says what to do."""

import ctypes
import gc
import json
import signal
import subprocess
import sys

import numpy as np
import pytest
from llvmlite import binding

import prngfp as pf
from prngfp._jit.availability import compiling
from prngfp._jit.kernels import forced, kernel

JOBS = """
import json, math, warnings
import prngfp as pf
from prngfp._jit.kernels import forced

own = pf.generator(lambda x: (x * 69069 + 1) % 2**32, 1, 2**32)
with forced(True), warnings.catch_warnings(record=True) as caught:
    us = pf.to_array(pf.uniforms(pf.pcg64(1)), 2000)
    cities = pf.aco.from_coordinates(us[:12].reshape(6, 2))
    numbers = [
        us.tolist(),
        pf.to_array(pf.integers(own), 2000).tolist(),
        pf.to_array(pf.variates.inverse(lambda u: math.sqrt(u) if u < 0.5 else u)(us)).tolist(),
        pf.Fold(lambda total, u: total / 2 + u, 0.0)(us),
        next(pf.aco.colony(cities)(us)).best.order,
        pf.theory.period(own).length,
    ]
    reasons = [pf.theory.structure(g).reason for g in (own, pf.pcg64(1))]
    try:
        bridge = pf.as_numpy(pf.xoshiro256(1)).random()
    except RuntimeError as error:
        bridge = str(error)
print(json.dumps([numbers, reasons, bridge, [str(each.message) for each in caught]]))
"""
FORBID = "import ctypes; assert ctypes.CDLL(None).prctl(65, 1, 0, 0, 0) == 0"  # PR_SET_MDWE
CAN_FORBID = sys.platform == "linux" and ctypes.CDLL(None).prctl(66, 0, 0, 0, 0) == 0
needs_mdwe = pytest.mark.skipif(not CAN_FORBID, reason="it needs Linux 6.3")


def after(damage):
    done = subprocess.run([sys.executable, "-c", f"{damage}\n{JOBS}"], capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return json.loads(done.stdout)


@pytest.fixture(scope="module")
def sound():
    return after("")


def test_sound_compilers_give_no_reason_and_no_warning(sound):
    assert (sound[1], sound[3]) == (["", ""], [])


@pytest.mark.parametrize(
    ("damage", "cause", "steps_compile"),
    [
        ("import sys; sys.modules['llvmlite'] = None", "llvmlite", False),
        ("import sys; sys.modules['numba'] = None", "numba", True),
        ("from llvmlite import binding; del binding.create_mcjit_compiler", "mcjit", False),
        pytest.param(FORBID, "executable memory", False, marks=needs_mdwe),
        pytest.param(f"import numba; {FORBID}", "executable memory", False, marks=needs_mdwe),
    ],
)
def test_a_broken_compiler_changes_only_the_speed(damage, cause, steps_compile, sound):
    numbers, (of_step, of_kernel), bridge, warnings = after(damage)
    assert numbers == sound[0]
    assert cause in of_kernel
    assert any(cause in each for each in warnings)
    if steps_compile:
        assert (of_step, bridge) == ("", sound[2])
    else:
        assert cause in of_step
        assert cause in bridge


def test_llvmlite_may_drop_initialize(monkeypatch):
    monkeypatch.delattr(binding, "initialize", raising=False)
    with forced(True):  # a fallback would warn, which is an error here
        assert pf.to_array(pf.integers(pf.generator(lambda x: x + 4321, 0, 2**99)), 2)[1] == 8642


def test_a_kernel_that_numba_rejects_runs_as_python():
    @kernel
    def count(out):
        out[0] += len(json.dumps(1.5))

    with pytest.warns(UserWarning, match="compiling failed"):
        count(out := np.zeros(1))
    assert out[0] == 3
    assert not count.repays(1e9)


def test_a_kernels_own_error_comes_through_and_it_runs_once():
    @kernel
    def fails(out):
        out[0] += 1
        raise ValueError("its own")

    with pytest.raises(ValueError, match="its own"):
        fails(out := np.zeros(1))
    assert (out[0], fails.failure) == (1, "")


def test_a_signals_error_is_not_taken_for_the_compilers():
    def time_is_up(*_):
        raise TimeoutError

    before = signal.signal(signal.SIGINT, time_is_up)
    try:
        with pytest.raises(TimeoutError), compiling():
            signal.raise_signal(signal.SIGINT)
    finally:
        signal.signal(signal.SIGINT, before)


@pytest.mark.skipif(sys.platform != "linux", reason="only glibc counts the bytes in use")
def test_a_compile_frees_its_memory():
    from prngfp._jit.llvm.engine import load

    class Counts(ctypes.Structure):
        _fields_ = (("values", ctypes.c_size_t * 10),)

    (counts := ctypes.CDLL(None).mallinfo2).restype = Counts

    def in_use(factors):
        for k in factors:
            load(f"define i64 @run(i64 %x) {{ %y = mul i64 %x, {k} ret i64 %y }}", optimise=True)
        gc.collect()
        return counts().values[7]

    before = in_use(range(3))
    assert in_use(range(3, 33)) - before < 30 * 10_000

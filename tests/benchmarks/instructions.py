"""Which vector instructions a run uses, and how to hold every side to a narrower set."""

import os
import platform
import re

import llvmlite.binding as llvm
import numpy as np

# NumPy's names for each set, the widest first. They changed in its release 2.4.
_NUMPY = {"AVX-512": "AVX512.*|X86_V4", "AVX2": "AVX2?|F16C|FMA3|X86_V3", "SSE4.2": "SSE42|X86_V2"}
# What to turn off in LLVM, which also turns off all that builds on it, and in NumPy.
NARROWER = {
    "AVX2": ("-avx512f", _NUMPY["AVX-512"]),
    "SSE4.2": ("-avx", f"{_NUMPY['AVX-512']}|{_NUMPY['AVX2']}"),
}


def _numpy_features(pattern):
    simd = np.show_config(mode="dicts")["SIMD Extensions"]
    return [f for f in simd.get("baseline", []) + simd.get("found", []) if re.fullmatch(pattern, f)]


def of_numpy():
    return next((name for name in _NUMPY if _numpy_features(_NUMPY[name])), platform.machine())


def of_numba():
    """Read from the code that Numba makes, so that a setting which it ignores is noticed."""
    import numba

    @numba.njit("(uint64[::1], uint64[::1])")
    def multiply(x, y):
        for i in range(len(x)):
            x[i] = min(x[i] * y[i], y[i])

    code = multiply.inspect_asm(multiply.signatures[0])
    signs = {"vpminuq": "AVX-512", "%ymm": "AVX2"}
    narrow = "SSE4.2" if platform.machine() in ("x86_64", "AMD64") else platform.machine()
    return next((name for sign, name in signs.items() if sign in code), narrow)


def held_to(name):
    """The environment of a process in which Numba, the tracer, NumPy and MKL use no wider set."""
    in_llvm, in_numpy = NARROWER[name]
    return {
        **os.environ,
        "NUMBA_CPU_NAME": llvm.get_host_cpu_name(),
        "NUMBA_CPU_FEATURES": f"{llvm.get_host_cpu_features().flatten()},{in_llvm}",
        "NPY_DISABLE_CPU_FEATURES": " ".join(_numpy_features(in_numpy)),
        "MKL_ENABLE_INSTRUCTIONS": name.replace(".", "_"),
    }

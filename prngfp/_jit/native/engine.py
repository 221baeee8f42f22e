"""LLVM's optimiser and code generator, for this processor."""

import ctypes
import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from llvmlite import binding as llvm

_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_void_p] * 3, ctypes.c_int64)


def compile_module(source: Any) -> Callable[..., int]:
    """The module's function `run`, which holds its machine code for as long as it lives."""
    machine, module = _target_machine(), llvm.parse_assembly(str(source))
    module.triple, module.data_layout = llvm.get_process_triple(), str(machine.target_data)
    module.verify()
    tuning = llvm.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_vectorization, tuning.slp_vectorization = True, False
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
    engine = llvm.create_mcjit_compiler(module, machine)
    engine.finalize_object()
    run: Any = _SIGNATURE(engine.get_function_address("run"))
    run.engine = engine
    compiled: Callable[..., int] = run
    return compiled


def _target_machine() -> Any:
    with suppress(RuntimeError):  # needed before llvmlite 0.45, and refused since
        llvm.initialize()
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    # Numba's settings hold here too, so that one choice of processor covers all compiled code.
    name, features = os.environ.get("NUMBA_CPU_NAME"), os.environ.get("NUMBA_CPU_FEATURES")
    if features is None:
        features = ""
        with suppress(RuntimeError):
            features = "" if name else llvm.get_host_cpu_features().flatten()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    cpu = name or llvm.get_host_cpu_name()
    return target.create_target_machine(cpu=cpu, features=features, opt=2, jit=True)

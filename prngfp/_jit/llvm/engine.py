"""LLVM's optimiser and code generator, for this processor."""

import ctypes
import os
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from llvmlite import binding as llvm

from prngfp._jit.availability import check_executable_memory
from prngfp._jit.llvm.division import HELPERS, add_helpers
from prngfp._trace.graph import Untraceable

_WIDE, _DIVISION = r"\bi\d{3}", r"\b[us](?:div|rem) (?:exact )?i(\d+)"
_HELPER = rb"(__[a-z]+(?:ti|di|df)\d?)\0"
_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_void_p] * 3, ctypes.c_int64)


def compile_module(source: Any) -> Callable[..., int]:
    """The module's function `run`, which holds its machine code for as long as it lives."""
    if re.search(_WIDE, str(source)):
        add_helpers(source)
    engine = load(str(source), optimise=True)
    run: Any = _SIGNATURE(engine.get_function_address("run"))
    run.engine = engine
    compiled: Callable[..., int] = run
    return compiled


def load(text: str, *, optimise: bool) -> Any:
    """An engine that holds the machine code of LLVM's `text`, and nothing else of it."""
    check_executable_memory()
    machine = _target_machine()
    # LLVM's global context would keep every constant for ever.
    with llvm.create_context() as context, llvm.parse_assembly(text, context) as module:
        module.triple, module.data_layout = llvm.get_process_triple(), str(machine.target_data)
        module.verify()
        if optimise:
            _optimise(module, machine)
        if any(int(bits) > 128 for bits in re.findall(_DIVISION, str(module))):
            raise Untraceable("would need a division that this LLVM may not have")
        code = machine.emit_object(module)
    # A call to a missing helper would go to address 0.
    for name in {each.decode() for each in re.findall(_HELPER, code)} - {*HELPERS}:
        if not llvm.address_of_symbol(name):
            raise Untraceable(f"would need {name}, which this process lacks")
    # An engine keeps its machine, and one that has generated code holds 700 KB of tables.
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return engine


def _optimise(module: Any, machine: Any) -> None:
    tuning = llvm.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_vectorization, tuning.slp_vectorization = True, False
    builder = llvm.create_pass_builder(machine, tuning)
    passes = builder.getModulePassManager()
    passes.run(module, builder)
    # `passes.close()` frees nothing: an empty method of its first base class hides the real one.
    with suppress(AttributeError):
        llvm.NewPassManager._dispose(passes)
        passes.detach()


def _target_machine() -> Any:
    with suppress(RuntimeError, AttributeError):  # needed before llvmlite 0.45, and refused since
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

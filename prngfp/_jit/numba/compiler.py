"""Numba, with our cache in place of its index.

Numba's index numbers its files, so racing processes can pair a signature with another's code, and
it overlooks edits to called functions. If a private interface changes, kernels compile uncached.
"""

import os
import pickle
import re
import sys
from contextlib import ExitStack, suppress
from itertools import count
from typing import Any
from weakref import WeakSet

import llvmlite
import numba
import numpy as np
from numba.core import event

from prngfp._jit.availability import check_executable_memory
from prngfp._jit.numba import intrinsics, store
from prngfp._jit.numba.fingerprint import fingerprint
from prngfp._jit.numba.source import KernelSource
from prngfp._support.progress import notice

# Every other setting counts as changing the code, so that a new one errs on the safe side.
_NOT_ABOUT_CODE = re.compile("CACHE|CUDA|THREAD|COLOR")
_SHORT_ID = re.compile(r"B[2-9]v\d")  # in a symbol, an id that `_randomize_ids` did not give

_our_dispatchers: WeakSet[Any] = WeakSet()
_entries: dict[tuple[Any, bytes], Any] = {}


def dispatcher(kernel: KernelSource[..., Any]) -> Any:
    """Numba's dispatcher for a kernel, or None where compiling is turned off."""
    if numba.config.DISABLE_JIT:
        return None
    compiled = numba.njit(**kernel.options)(kernel.function)
    _our_dispatchers.add(compiled)
    with suppress(Exception):
        if _IDS_ARE_RANDOM:
            compiled._cache = _Cache(kernel, compiled._cache)
    return compiled


def entry_of(compiled: Any, args: tuple[Any, ...]) -> Any:
    """The code for these arguments, remembered by Numba's key, as `typeof` is slow on tuples."""
    try:
        key = compiled, numba._dispatcher.compute_fingerprint(args)
    except Exception:
        return compiled.compile(tuple(map(numba.typeof, args)))
    if key not in _entries:
        _entries[key] = compiled.compile(tuple(map(numba.typeof, args)))
    return _entries[key]


class _Cache:
    """What a dispatcher asks before and after it compiles. Any failure counts as a miss."""

    def __init__(self, kernel: KernelSource[..., Any], no_cache: Any) -> None:
        self._kernel, self._no_cache = kernel, no_cache

    def __getattr__(self, name: str) -> Any:
        return getattr(self._no_cache, name)

    def load_overload(self, *args: Any, **_: Any) -> Any:
        check_executable_memory()  # Numba asks only when it is imported, and it can be lost since
        with suppress(Exception):
            signature, context = args
            context.refresh()
            name, folder = self._name(signature, context), store.folder(numba.config.CACHE_DIR)
            if folder and (entry := store.read(folder, name)):
                return numba.core.compiler.CompileResult._rebuild(context, *pickle.loads(entry))
        return None

    def save_overload(self, *args: Any, **_: Any) -> None:
        with suppress(Exception):
            signature, result = args
            library, folder = result.library, store.folder(numba.config.CACHE_DIR)
            # Addresses, and ids counted from 1, mean something else in another process.
            local = result.objectmode or result.lifted or library.has_dynamic_globals
            symbols = " ".join(each.name for each in library.get_defined_functions())
            if folder and not local and not _SHORT_ID.search(symbols):
                name = self._name(signature, result.target_context)
                store.write(folder, name, numba.core.serialize.dumps(result._reduce()))

    def _name(self, signature: Any, context: Any) -> str:
        if _settings() != _SETTINGS:
            raise ValueError("code compiled under the earlier settings may be linked into this")
        types = getattr(signature, "args", signature), getattr(signature, "return_type", None)
        versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
        processor = context.codegen().magic_tuple()  # as NUMBA_CPU_NAME and the like leave it
        return fingerprint(self._kernel, types, versions, processor, _SETTINGS)


def _settings() -> str:
    everything = vars(numba.config).items()
    return repr(
        sorted((k, v) for k, v in everything if k.isupper() and not _NOT_ABOUT_CODE.search(k))
    )


def _randomize_ids() -> bool:
    """Numba numbers functions from 1 in each process, so cached ones could share a symbol."""
    with suppress(Exception):
        identity = numba.core.bytecode.FunctionIdentity
        identity._unique_ids = count(first := 2**80 + int.from_bytes(os.urandom(10)))
        return bool(identity.from_function(_randomize_ids).unique_id >= first)
    return False


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Holds a notice open while a kernel compiles. Numba compiles in one thread at a time."""

    def __init__(self) -> None:
        self._outermost, self._open = None, ExitStack()

    def on_start(self, compiling: Any) -> None:
        if self._outermost is None and compiling.data["dispatcher"] in _our_dispatchers:
            self._outermost = compiling.data
            kept = _IDS_ARE_RANDOM and store.folder(numba.config.CACHE_DIR)
            how = "for this and later runs" if kept else "with no private folder to cache it in"
            self._open.enter_context(notice(f"prngfp: compiling machine code {how}"))

    def on_end(self, compiling: Any) -> None:
        if compiling.data is self._outermost:
            self._outermost = None
            self._open.close()


_SETTINGS = _settings()
_IDS_ARE_RANDOM = _randomize_ids()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_randomize_ids)
intrinsics.register()
event.register("numba:compile", _CompileNotice())

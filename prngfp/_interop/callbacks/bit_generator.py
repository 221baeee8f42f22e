"""Any generator as a NumPy bit generator."""

import ctypes
from functools import partial
from typing import Any

import numpy as np

from prngfp._core.generator import Generator, family_of
from prngfp._core.machinery.buffer import Loan
from prngfp._interop.callbacks.native import address_of
from prngfp._interop.callbacks.position import SharedPosition
from prngfp._interop.callbacks.relay import RelayLock
from prngfp._interop.callbacks.stuck_loops import StuckLoopGuard
from prngfp._support import checks
from prngfp._support.display import brief

# The functions of NumPy's bitgen_t, which give 64 bits, 32 bits, a double and a raw value.
_AS_CPYTHON = "bits64", "bits32", "uniform", "bits64"
_AS_NUMPY = {  # for the families that NumPy has too, by modulus
    2**32: ("pair", "bits32", "uniform", "bits32"),
    2**64: ("bits64", "half", "uniform", "bits64"),
}

_capsule_pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


class CalledBack(np.random.BitGenerator):
    """Machine code serves each value, and calls back into Python for each block of them."""

    def __new__(cls, seed: Any, g: Generator | None = None) -> Any:
        # NumPy and SciPy spawn children as type(self)(seed), and only NumPy's own can be so seeded.
        return np.random.PCG64(seed) if g is None else super().__new__(cls)

    def __init__(self, seed: Any, g: Generator) -> None:
        super().__init__(seed)
        self._keeps_family = family_of(g).numpy is not None
        functions = [*map(address_of, _AS_NUMPY[g.modulus] if self._keeps_family else _AS_CPYTHON)]
        self._position = position = SharedPosition(g)
        self._lock = lock = RelayLock(position.shared)
        guard, shared = StuckLoopGuard(position), position.shared
        self._load = lock.callback(
            lambda: guard.check(shared.wanted, position.load(shared.wanted), lock.calls())
        )
        shared.load = ctypes.c_void_p.from_buffer(self._load).value
        fields = (ctypes.c_void_p * 5).from_address(_capsule_pointer(self.capsule, b"BitGenerator"))
        fields[:] = [ctypes.addressof(shared), *functions]

    def loan(self, *, to_stream: bool) -> Loan:
        """The ways by which others can share this position."""
        position = self._position
        self._keeps_family |= to_stream

        def locked(job: Any, *args: Any) -> Any:
            with self._lock:
                return job(*args)

        read, generator = partial(locked, position.read), partial(locked, position.generator)
        return Loan(self, position.uniforms(self._lock.plain()), read, generator)

    @property
    def lock(self) -> Any:  # type: ignore[override]
        return self._lock

    @property
    def ctypes(self) -> Any:
        self._lock.begin_call()  # Numba asks for this each time that it is passed the generator
        return super().ctypes

    @property
    def state(self) -> Any:
        with self._lock:
            shared = self._position.shared
            half = {"uinteger": shared.half} if shared.has_half else {}
            return {"bit_generator": "prngfp", "state": self._position.generator(), **half}

    @state.setter
    def state(self, value: Any) -> None:
        if not isinstance(value, dict):
            raise TypeError(f"state must be a dict, as reading it gives, got {brief(value)}")
        if value.get("bit_generator", "prngfp") != "prngfp" or "state" not in value:
            raise ValueError(f"state must be for a prngfp bit generator, got {brief(value)}")
        family = family_of(g := value["state"], "the state")
        half = checks.integer("uinteger", value.get("uinteger", 0), 0, 2**32 - 1)
        with self._lock:
            if self._keeps_family and family != family_of(now := self._position.generator()):
                raise ValueError(f"the state must be of the same kind as {now!r}, got {brief(g)}")
            self._position.restart(g)
            shared = self._position.shared
            shared.has_half, shared.half = "uinteger" in value, half

    def random_raw(self, size: Any = None, output: bool = True) -> Any:
        with self._lock:
            return super().random_raw(size, output)  # type: ignore[call-overload]

    def __reduce__(self) -> tuple[Any, ...]:
        state = self.state
        return CalledBack, (self.seed_seq, state["state"]), state

    def __setstate__(self, state: Any) -> None:
        self.state = state

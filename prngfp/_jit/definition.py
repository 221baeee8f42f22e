"""A generator's plain step, and when it is worth tracing and compiling.

Each use traces afresh, since the globals that a step reads may have changed. Machine code is
remembered by what it computes. Every path gives the same bits, so the choice may depend on time.
"""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from time import perf_counter
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from prngfp._jit.kernels import is_worth
from prngfp._support.arrays import Block

if TYPE_CHECKING:
    from prngfp._jit.native.machine import Machine
    from prngfp._jit.tracer.program import Program

SECONDS_PER_STEP = 5e-7  # of Python, until it has been measured
_SECONDS_TO_IMPORT, _SECONDS_TO_COMPILE, _SECONDS_TO_TRACE = 0.1, 0.03, 0.002
_SECONDS_PER_OPERATION = 1e-4  # of compiling
_FIRST_TURNS = 8  # of a loop with no known end, until Python has had to take over too often
_PLAIN_RUN = 512  # steps, before Python asks again whether to hand over


def _same(state: Any) -> Any:
    return state


@dataclass(frozen=True)
class Definition:
    """A generator emits `output(step(state))`, or with `output_first`, `output(state)`."""

    step: Callable[[Any], Any]
    output: Callable[[Any], Any] = _same
    output_first: bool = False
    dropped_bits: int = 0  # a uniform is (x >> dropped_bits) / (modulus >> dropped_bits)
    checked: Callable[[Any], Any] | None = None  # `step` with its checks, for Python to run
    view: Callable[[Any], Any] = _same  # the state as `step` takes it, where `step` is only a model

    @property
    def ledger(self) -> "Ledger":
        return _ledger(getattr(self.step, "__code__", None) or self.step.__class__)

    @property
    def emits_state(self) -> bool:
        return self.output is _same

    def trace(self, state: Any, modulus: int | None = None, turns: int = 0) -> "Program":
        """The program from `state` on. Given a `modulus`, it has the output too."""
        from prngfp._jit.tracer.program import cut_loops, trace_output, trace_step

        program = trace_step(self.step, self.view(state))
        program = cut_loops(program, self.step, turns) if turns else program
        if modulus is None:
            return program
        return trace_output(program, self.output, modulus, self.output_first)


def definition_of(draw: Callable[[Any], tuple[int, Any]], dropped_bits: int = 0) -> Definition:
    """The definition of a family whose `draw` gives an integer and the next state together."""
    return Definition(lambda s: draw(s)[1], lambda s: draw(s)[0], True, dropped_bits)


class Packed(NamedTuple):
    """A state as compiled code holds it."""

    words: Block
    unpack: Callable[[Block], Any]


def unpack_state(state: Any) -> Any:
    return state.unpack(state.words) if type(state) is Packed else state


@dataclass
class Ledger:
    """What one step's code has cost, over all the generators that share it."""

    plain: float = 0.0  # seconds in Python since it was last compiled
    tracing: float = 0.0  # seconds that the last trace took
    proving: float = 0.0  # seconds that the last proof took, or the search for one


@lru_cache(maxsize=256)
def _ledger(code: object) -> Ledger:
    return Ledger()


class Runner:
    """Takes steps for one job: in Python until compiling would pay, and where Python must."""

    def __init__(self, definition: Definition, view: tuple[Any, ...], draw: Any) -> None:
        self._definition, self._view, self._draw = definition, view, draw
        self._ledger = definition.ledger
        self._machine: Machine | None = None
        self._turns = _FIRST_TURNS
        self._rate, self._spent, self._due = SECONDS_PER_STEP, 0.0, _SECONDS_TO_TRACE

    def fill(self, state: Any, n: int, dtype: Any, plain: Any) -> tuple[Block, Any]:
        """`n` values and the state after them, as `plain(state, n)` gives. It may be `Packed`."""
        parts: list[Block] = []
        while n or not parts:
            if fast := self.enter(state, n):
                machine, slots = fast
                parts.append(machine.fill(slots, n, dtype))
                state, n = Packed(slots, machine.layout.unpack), n - len(parts[-1])
            if n or not parts:
                count = n if self._due == math.inf else min(n, _PLAIN_RUN)
                block, state = self.in_python(count, plain, unpack_state(state), count)
                parts, n = [*parts, block], n - count
        return parts[0] if len(parts) == 1 else np.concatenate(parts), state

    def in_python(self, steps: int, job: Any, *args: Any) -> Any:
        began = perf_counter()
        result = job(*args)
        seconds = perf_counter() - began
        self._spent, self._ledger.plain = self._spent + seconds, self._ledger.plain + seconds
        self._rate = seconds / steps if steps >= _PLAIN_RUN else self._rate
        return result

    def enter(self, state: Any, ahead: int) -> "tuple[Machine, Block] | None":
        """The machine and a copy of `state` packed for it, if that pays for `ahead` more steps."""
        machine = self._machine
        # After an error, the caller's state may be packed for an earlier machine.
        if machine and type(state) is Packed and state.unpack == machine.layout.unpack:
            return machine, state.words.copy()
        state = unpack_state(state)
        if machine and self._spent > self._due and machine.program.may_loop_longer(self._turns):
            machine, self._turns = None, 3 * self._turns
        if not (machine and machine.program.covers(state)):
            self._machine = self._compile(state, ahead * self._rate)
        return (self._machine, self._machine.layout.pack(state)) if self._machine else None

    def _compile(self, state: Any, seconds: float) -> "Machine | None":
        ledger, own = self._ledger, self._spent + seconds
        loaded = "llvmlite.binding" in sys.modules
        price = _SECONDS_TO_COMPILE if loaded else _SECONDS_TO_IMPORT
        likely = (loaded and ledger.tracing) or ledger.plain + seconds >= price
        if self._due == math.inf or not is_worth(
            bool(likely) and own >= max(self._due, ledger.tracing)
        ):
            return None
        from prngfp._jit.native import machine
        from prngfp._jit.tracer.graph import Untraceable

        self._due, began = 2 * own, perf_counter()
        try:
            program = self._definition.trace(state, (*self._view, None)[1], self._turns)
            ledger.tracing = perf_counter() - began
            if not machine.is_compiled(program, self._view):
                price += machine.work_of(program) * _SECONDS_PER_OPERATION
                if not is_worth(ledger.plain + seconds >= price):
                    return None
                ledger.plain = 0.0
            self._due = self._spent + ledger.tracing + price
            return machine.machine_for(program, self._view, self._draw, state)
        except Untraceable:
            self._due, ledger.tracing = math.inf, 10 * (perf_counter() - began)
            return None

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

from prngfp._jit.availability import compiling
from prngfp._jit.kernels import is_worth
from prngfp._support.arrays import Block

if TYPE_CHECKING:
    from prngfp._jit.llvm.machine import Machine
    from prngfp._trace.program import Program

SECONDS_PER_STEP = 5e-7  # of Python, until it has been measured
_SECONDS_TO_IMPORT, _SECONDS_TO_COMPILE, _SECONDS_TO_TRACE = 0.1, 0.03, 0.002
_SECONDS_PER_OPERATION = 3e-4  # of compiling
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
    checked: Callable[[Any], Any] | None = None  # `step` with its checks, for Python to run
    view: Callable[[Any], Any] = _same  # the state as `step` takes it, where `step` is only a model
    back: Callable[[Any], Any] | None = None  # undoes `step`, where no proof can
    ignores_pointer: bool = False  # the period of a table leaves out where in it a pointer stands

    @property
    def costs(self) -> "Costs":
        step: Any = self.step
        return _costs(getattr(step, "__code__", None) or step.__class__)

    def trace(self, state: Any, modulus: int | None = None, turns: int = 0) -> "Program":
        """The program from `state` on. Given a `modulus`, it has the output too."""
        from prngfp._trace.program import cut_loops, trace_output, trace_step

        program = trace_step(self.step, self.view(state))
        program = cut_loops(program, self.step, turns) if turns else program
        if modulus is None:
            return program
        return trace_output(program, self.output, modulus, self.output_first)


def definition_of(draw: Callable[[Any], tuple[int, Any]], back: Any = None) -> Definition:
    """The definition of a family whose `draw` gives an integer and the next state together."""
    return Definition(lambda s: draw(s)[1], lambda s: draw(s)[0], output_first=True, back=back)


class Packed(NamedTuple):
    """A state as compiled code holds it."""

    words: Block
    unpack: Callable[[Block], Any]


def unpack_state(state: Any) -> Any:
    return state.unpack(state.words) if type(state) is Packed else state


@dataclass
class Costs:
    """What one step's code has cost, over all the generators that share it."""

    plain: float = 0.0  # seconds in Python since it was last compiled
    tracing: float = 0.0  # seconds that the last trace took
    compiling: float = 0.0  # seconds that the last compiling took, with its trace
    proving: float = 0.0  # seconds that the last proof took, or the search for one
    is_short: bool = True  # the last orbit was, so that the next is worth a short walk first
    is_reused: bool = False  # the last trace ended in machine code, which the next may find again
    patience: int = 1  # doubles while small jobs, each with its own constants, compile in vain


@lru_cache(maxsize=256)
def _costs(code: object) -> Costs:
    return Costs()


class Runner:
    """Takes steps for one job: in Python until compiling would pay, and where Python must."""

    def __init__(self, definition: Definition, view: tuple[Any, ...], draw: Any) -> None:
        self._definition, self._view, self._draw = definition, view, draw
        self._costs = definition.costs
        self._machine: Machine | None = None
        self._turns = _FIRST_TURNS
        self._rate = self._last_rate = SECONDS_PER_STEP
        self._spent = 0.0  # seconds in Python
        self._retry_at = _SECONDS_TO_TRACE  # how many to spend before trying to compile again

    def fill(self, dtype: Any, plain: Any, state: Any, n: int) -> tuple[Block, Any]:
        """`n` values and the state after them, as `plain(state, n)` gives. It may be `Packed`."""
        parts: list[Block] = []
        while n or not parts:
            if fast := self.enter(state, n):
                machine, slots = fast
                parts.append(machine.fill(slots, n, dtype))
                state, n = Packed(slots, machine.layout.unpack), n - len(parts[-1])
            if n or not parts:
                count = n if self._retry_at == math.inf else min(n, _PLAIN_RUN)
                block, state = self.in_python(count, plain, unpack_state(state), count)
                parts, n = [*parts, block], n - count
        return parts[0] if len(parts) == 1 else np.concatenate(parts), state

    def in_python(self, steps: int, job: Any, *args: Any) -> Any:
        began = perf_counter()
        result = job(*args)
        seconds = perf_counter() - began
        self._spent, self._costs.plain = self._spent + seconds, self._costs.plain + seconds
        if steps >= _PLAIN_RUN:  # one slow run may be only a pause of the process
            self._rate, self._last_rate = min(seconds / steps, self._last_rate), seconds / steps
        return result

    def enter(self, state: Any, ahead: int) -> "tuple[Machine, Block] | None":
        """The machine and a copy of `state` packed for it, if that pays for `ahead` more steps."""
        machine = self._machine
        # After an error, the caller's state may be packed for an earlier machine.
        if machine and type(state) is Packed and state.unpack == machine.layout.unpack:
            return machine, state.words.copy()
        state = unpack_state(state)
        if (
            machine
            and self._spent > self._retry_at
            and machine.program.may_loop_longer(self._turns)
        ):
            machine, self._turns = None, 3 * self._turns
        if not (machine and machine.program.covers(state)):
            self._machine = self._compile(state, ahead * self._rate)
        return (self._machine, self._machine.layout.pack(state)) if self._machine else None

    def _compile(self, state: Any, seconds: float) -> "Machine | None":
        costs = self._costs
        own = self._spent + seconds  # what this job would cost in Python
        loaded = "llvmlite.binding" in sys.modules
        price = max(_SECONDS_TO_COMPILE if loaded else _SECONDS_TO_IMPORT, costs.compiling)

        def pays(price: float) -> bool:
            return max(own, (costs.plain + seconds) / costs.patience) >= price

        likely = (costs.is_reused or pays(price)) and own >= max(self._retry_at, costs.tracing)
        if self._retry_at == math.inf or not is_worth(likely):
            return None
        from prngfp._trace.graph import Untraceable

        self._retry_at = 2 * own
        began = perf_counter()
        try:
            with compiling():
                from prngfp._jit.llvm import machine

                began = perf_counter()  # since the import is no cost of this step
                program = self._definition.trace(state, (*self._view, None)[1], self._turns)
                costs.tracing = perf_counter() - began
                if is_new := not machine.is_compiled(program, self._view):
                    price = max(price, machine.work_of(program) * _SECONDS_PER_OPERATION)
                    if not is_worth(pays(price)):
                        costs.is_reused = False
                        self._retry_at = max(self._retry_at, price / 2)
                        return None
                compiled = machine.machine_for(program, self._view, self._draw, state)
        except Untraceable:
            self._retry_at = math.inf
            costs.tracing = 10 * (perf_counter() - began)
            return None
        if is_new:
            costs.plain, costs.compiling = 0.0, perf_counter() - began
        costs.patience = 2 * costs.patience if is_new and own < price else 1
        costs.is_reused = True
        self._retry_at = self._spent + costs.tracing + price
        return compiled

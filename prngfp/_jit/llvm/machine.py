"""A traced step as machine code, trusted only once it has agreed with the plain step."""

import ctypes
import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from prngfp._jit.llvm import loop
from prngfp._jit.llvm.engine import compile_module
from prngfp._jit.llvm.lowering import lower, ratio
from prngfp._jit.llvm.memory import Layout, from_limbs, layout_of, to_limbs
from prngfp._jit.llvm.terms import sizes
from prngfp._support.arrays import Block, objects
from prngfp._support.progress import notice
from prngfp._trace import doubles, graph
from prngfp._trace.graph import Untraceable
from prngfp._trace.program import Program, state_of, trace_step, words_of

MAX_MODULUS = 2**900  # beyond it, a uniform may be too small for a normal double
_MAX_BITS, _MAX_WORK = 4096, 60_000
_REMEMBERED = 128
_WATCHED = 24
_CHECKED_STEPS, _CHECKED_STATES = 64, 12

Draw = Callable[[Any], tuple[Any, Any]]  # state -> (value, next state)
# ("integers", modulus), ("uniforms", modulus, dropped bits), ("floats", 0) or ("states",)
View = tuple[Any, ...]


@dataclass(frozen=True)
class Machine:
    """The code for one view of a program. It works in place on the slots of a packed state."""

    program: Program
    layout: Layout
    task: loop.Task
    _run: Callable[..., int]

    def fill(self, slots: Block, n: int, dtype: Any) -> Block:
        """The next `n` values, or those that come before a step that Python must take."""
        limbs = self.task.limbs if isinstance(self.task, loop.Integers) else 1
        out = np.empty(n, dtype) if limbs == 1 else np.empty((n, limbs), np.uint64)
        out = out if (done := self._advance(slots, out, n)) == n else out[:done].copy()
        return out if limbs == 1 else objects(from_limbs(out))

    def walk(self, slots: Block, n: int, anchor: Any) -> int:
        """Take up to `n` steps, and tell how many. It stops early at what may be `anchor`."""
        assert isinstance(self.task, loop.Watch)
        words = words_of(self.layout.unpack(slots) if anchor is None else anchor)
        watched = to_limbs([words[word] for word in self.task.words], self.layout.limbs)
        return self._advance(slots, np.vstack([watched, watched[:1] * 0 + (anchor is not None)]), n)

    def _advance(self, slots: Block, out: Block, n: int) -> int:
        program = self.program
        before = slots if program.fails == program.output_fails == 0 else slots.copy()
        done = n and self._run(state := _address(slots), state, _address(out), n)
        if done >= 0:
            return done
        slots[:] = before  # the step that failed may have left them half changed
        return self._advance(slots, out, -done - 1)


def _address(array: Any) -> int:
    return ctypes.addressof(ctypes.c_char.from_buffer(array))  # quicker than `array.ctypes`


_machines: dict[tuple[Program, View], Machine] = {}


def machine_for(program: Program, view: View, draw: Draw, state: Any) -> Machine:
    """The machine, remembered or else compiled, and checked against `draw` from `state` on."""
    if (machine := _machines.get((program, view))) is None:
        work_of(program)
        lowered, layout = lower(program), layout_of(program)
        task = _task(lowered, *view)
        with notice("prngfp: compiling the step"):
            machine = Machine(
                program, layout, task, compile_module(loop.build(lowered, layout, task))
            )
        for old in list(_machines)[:-_REMEMBERED]:
            _machines.pop(old, None)
        _machines[program, view] = machine
    # Checked each time, since another step, which the tracer misread, can give the same program.
    if not all(_agrees(machine, draw, start, n) for start, n in _trials(program, state)):
        raise Untraceable("gives other numbers when it is compiled")
    return machine


def try_compiler() -> None:
    """Compile and check the smallest step, so that this raises if nothing can be compiled."""
    machine_for(trace_step(_flip, 0), ("states",), lambda x: (0, _flip(x)), 0)


def _flip(x: int) -> int:
    return x ^ 1


def is_compiled(program: Program, view: View) -> bool:
    return (program, view) in _machines


def work_of(program: Program) -> int:
    """The work of compiling, in operations on one word. Too much is `Untraceable`."""
    low = lower(program)
    widths = sizes([low.fails, low.output, low.output_fails, *low.updates])
    limbs = [(node.op, -(-size // 64)) for node, size in widths.items()]
    work = sum(n * n if op == "mul" else n for op, n in limbs if op not in ("leaf", "cell"))
    if (widest := max(widths.values(), default=0)) > _MAX_BITS or work > _MAX_WORK:
        raise Untraceable(f"is too large to compile: {work:,} operations on up to {widest:,} bits")
    return work


def _task(program: Program, kind: str, modulus: int = 0, dropped: int = 0) -> loop.Task:
    if kind == "integers":
        return loop.Integers(max(-(-(modulus - 1).bit_length() // 64), 1))
    if kind == "uniforms":
        if modulus > MAX_MODULUS:
            raise Untraceable("has a modulus that is too large to compile")
        u, below_one = (
            ratio(graph.shr(program.output, dropped), modulus >> dropped),
            doubles.bits(1 - 2**-53),
        )
        if modulus >> dropped > doubles.EXACT:  # where rounding can reach 1
            u = graph.select(doubles.compare("fless", u, below_one), u, below_one)
        return loop.Doubles(u)
    if kind == "floats":
        return loop.Doubles(program.output)
    spans = [high - low for low, high in program.ranges]
    widest = sorted(range(len(spans)), key=lambda word: -spans[word].bit_length())
    return loop.Watch(tuple(widest[:_WATCHED]))


def _trials(program: Program, state: Any) -> list[tuple[Any, int]]:
    """States to try, each with a number of steps: the generator's own, and some at the edges."""
    chance = random.Random(0)

    def word(low: int, high: int) -> int:
        return chance.randint(low, high) if chance.random() < 0.6 else chance.choice([low, high])

    count = _CHECKED_STATES if len(program.ranges) < 100 else 2
    others = (state_of(program.shape, [word(*x) for x in program.ranges]) for _ in range(count))
    return [(state, _CHECKED_STEPS), *((other, 2) for other in others)]


def _agrees(machine: Machine, draw: Draw, state: Any, n: int) -> bool:
    slots = machine.layout.pack(state)
    watching = isinstance(machine.task, loop.Watch)
    dtype = np.uint64 if isinstance(machine.task, loop.Integers) else np.float64
    values = (
        [0] * machine.walk(slots, n, None) if watching else machine.fill(slots, n, dtype).tolist()
    )
    try:
        for value in values:
            expected, state = draw(state)
            if not watching and value != expected:
                return False
    except Exception:
        return False
    return bool((reached := machine.layout.unpack(slots)) == state or repr(reached) == repr(state))

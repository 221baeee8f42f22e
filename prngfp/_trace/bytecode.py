"""A function's instructions, and the frame of a generator that is suspended among them."""

import dis
import gc
import sys
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from types import CodeType, GeneratorType
from typing import Any

from prngfp._trace.graph import Untraceable

NULL: Any = object()  # an empty place on the stack
LOOP_SLOTS = 2 if sys.version_info >= (3, 15) else 1  # that a loop's iterator takes on the stack
_LATEST_PYTHON = 3, 15
_LAST_OF_A_RUN = ("RETURN_VALUE", "RETURN_CONST", "RAISE", "RERAISE", "JUMP_")


@dataclass(frozen=True, eq=False)
class Function:
    code: CodeType
    scope: dict[str, Any]
    defaults: tuple[Any, ...] = ()
    keyword_defaults: Any = None
    cells: tuple[Any, ...] = ()


@dataclass(frozen=True)
class Bytecode:
    instructions: list[dis.Instruction]
    places: dict[int, int]  # offset -> index
    targets: set[int]
    loop_ends: dict[int, int]  # a loop's first index -> its last
    variables: tuple[str, ...]  # in the order of the frame

    @cached_property
    def pauses(self) -> dict[int, int]:
        """The index after a generator's start, then after each `yield`, with the stack's depth."""
        depths, pending = {0: 0}, [0]
        for at in pending:  # the loop appends to it
            i = self.instructions[at]
            ways = {} if i.opname.startswith(_LAST_OF_A_RUN) else {at + 1: False}
            ways |= {self.places[i.argval]: True} if i.opcode in dis.hasjrel else {}
            for target in ways.keys() - depths.keys():
                effect = dis.stack_effect(i.opcode, i.arg, jump=ways[target])
                depths[target] = depths[at] + (i.opname == "RETURN_GENERATOR" or effect)
                pending.append(target)
        names = ("RETURN_GENERATOR", "YIELD_VALUE")
        found = (at for at in sorted(depths) if self.instructions[at].opname in names)
        return {at + 1: depths[at + 1] - 1 for at in found}  # less the value that is sent in

    @cached_property
    def raising(self) -> set[int]:
        """The indexes from which the code runs straight into a `raise`."""
        found: set[int] = set()
        for at, i in reversed(list(enumerate(self.instructions))):
            goes_on = not (i.opcode in dis.hasjrel or i.opname.startswith(("RE", "YIELD")))
            if i.opname == "RAISE_VARARGS" or (goes_on and at + 1 in found):
                found.add(at)
        return found

    @cached_property
    def catches(self) -> bool:
        """Whether it has an `except` clause."""
        names = [i.opname for i in self.instructions]
        return "CHECK_EXC_MATCH" in names or ("PUSH_EXC_INFO", "POP_TOP") in pairwise(names)


def check_python() -> None:
    name, version = sys.implementation.name, sys.version_info[:2]
    if name != "cpython" or version > _LATEST_PYTHON:
        running = f"{'Python' if name == 'cpython' else name} {version[0]}.{version[1]}"
        raise Untraceable(
            f"runs on {running}, and this prngfp reads only the bytecode of CPython 3.11 to "
            f"3.{_LATEST_PYTHON[1]}: upgrade prngfp, or use one of those"
        )


@lru_cache(maxsize=256)
def decode(code: CodeType) -> Bytecode:
    instructions = list(dis.get_instructions(code))
    places = {each.offset: at for at, each in enumerate(instructions)}
    jumps = [(places[x.argval], at) for at, x in enumerate(instructions) if x.opcode in dis.hasjrel]
    loop_ends = {target: at for target, at in jumps if target <= at}
    variables = tuple(dict.fromkeys((*code.co_varnames, *code.co_cellvars, *code.co_freevars)))
    return Bytecode(instructions, places, {target for target, _ in jumps}, loop_ends, variables)


def read_frame(running: "GeneratorType[Any, Any, Any]") -> tuple[int, dict[str, Any], list[Any]]:
    """Which of its `pauses` a generator is at, its variables, and the iterators on its stack.

    Python has no interface to a frame's cells or its stack, but the garbage collector lists them in
    order, after the code. The list is checked against the variables that Python does show.
    """
    code, frame = running.gi_code, running.gi_frame
    if frame is None or running.gi_running:
        raise Untraceable("has ended" if frame is None else "is running")
    bytecode, shown = decode(code), dict(frame.f_locals)
    offsets = [bytecode.instructions[at - 1].offset for at in bytecode.pauses]
    pause = bisect_right(offsets, frame.f_lasti) - 1
    cells = {*code.co_cellvars, *code.co_freevars}
    names = [name for name in bytecode.variables if name in shown or name in cells]
    held = gc.get_referents(running)[1:]  # the first may be the generator's own link to its code
    held = held[next((at + 1 for at, x in enumerate(held) if x is code), len(held)) :]
    variables, depth = dict(zip(names, held, strict=False)), [*bytecode.pauses.values()][pause]
    stack = [x for x in held[len(names) :] if x is not None]
    agree = all(variables.get(name, NULL) is shown[name] for name in {*names} - cells)
    if not agree or len(stack) * LOOP_SLOTS != depth or not all(map(_is_iterator, stack)):
        where = "a list's loop, " * (LOOP_SLOTS > 1)  # whose index the collector does not list
        raise Untraceable(
            f"is paused inside {where}a `with` or an expression: adopt it before its first value"
        )
    return pause, variables, stack


def _is_iterator(value: Any) -> bool:
    return hasattr(type(value), "__next__")

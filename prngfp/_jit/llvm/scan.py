"""A traced loop over items as machine code: `run(state, inputs, outputs, n)`.

The inputs and the outputs are lists of addresses, one array for each word. It returns how many
items come before the first that Python must take.
"""

import ctypes
import math
from array import array
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from struct import Struct
from typing import Any

import numpy as np
from llvmlite import ir

from prngfp._jit.llvm.engine import compile_module
from prngfp._jit.llvm.floats import DOUBLE
from prngfp._jit.llvm.lowering import lower
from prngfp._jit.llvm.terms import I64, Emitter, full_size, sizes
from prngfp._support.arrays import Block, items, objects
from prngfp._support.rows import rows_of
from prngfp._trace.containers import frozen, has_containers, thawed
from prngfp._trace.graph import Node, Range, Term, nodes
from prngfp._trace.paths import Real
from prngfp._trace.program import Program, Shape, float_words, state_of
from prngfp._trace.scan import fits, words_as

_I32 = ir.IntType(32)
_REMEMBERED = 128


@dataclass
class ScanMachine:
    program: Program
    state_ranges: Sequence[Range]
    item_ranges: Sequence[Range]
    slot: int  # the bytes of each word of the state
    _run: Callable[..., int]
    _last: tuple[Any, bytes | None] = (None, None)  # a state that cannot change, and its words

    def pack(self, state: Any) -> bytes | None:
        """The state as the code holds it, or None if the program does not cover it."""
        if (last := self._last)[0] is state:
            return last[1]
        shape = self.program.shape[1]
        if not fits(shape, state := frozen(state)):
            return None
        words = words_as(shape, state)
        if not all(
            low <= x <= high for x, (low, high) in zip(words, self.state_ranges, strict=True)
        ):
            return None
        return b"".join([x.to_bytes(self.slot, "little", signed=True) for x in words])

    def run(self, packed: bytes, columns: Sequence[Block]) -> tuple[Any, int, Block | None]:
        """The state, the count and the outputs, for as many items as need no Python."""
        _, shape, _, given = self.program.shape
        n, slots = len(columns[0]), ctypes.create_string_buffer(packed)
        width = len(self.program.ranges) - len(self.state_ranges) - len(columns)
        out = [np.empty(n, np.int64) for _ in range(width)]
        addresses = array("Q", [x.ctypes.data for x in (*columns, *out)])
        at = addresses.buffer_info()[0]
        done = self._run(slots, at, at + 8 * len(columns), n)
        reached = slots.raw[:-1]
        # Which NaN comes of two depends on the order of the compiler's operands.
        if any(map(math.isnan, self._floats.unpack(reached))):
            reached, done = packed, 0
        if reached == (last := self._last)[1]:
            state = last[0]
        else:
            words = (reached[at : at + self.slot] for at in range(0, len(reached), self.slot))
            state = state_of(shape, [int.from_bytes(x, "little", signed=True) for x in words])
        if has_containers(shape):
            state = thawed(state)
        else:
            self._last = state, reached
        return (
            state,
            done,
            _block(given, (x[:done] if done < n else x for x in out)) if out else None,
        )

    @cached_property
    def _floats(self) -> Struct:
        """What reads the floats of a packed state."""
        slots = (
            f"d{self.slot - 8}x" if x else f"{self.slot}x"
            for x in float_words(self.program.shape[1])
        )
        return Struct("<" + "".join(slots))


def _block(shape: Shape, columns: Any) -> Block:
    """The block whose items are the values that these words stand for."""
    if isinstance(shape, tuple):
        parts = [_block(part, columns) for part in shape[1:]]
        rows = rows_of(parts)
        return rows if shape[0] is tuple else objects(map(shape[0]._make, items(rows)))
    words: Block = next(columns)
    if shape is not Real:
        return (
            words.view(np.float64)
            if shape is float
            else words.astype(shape or np.int64, copy=False)
        )
    floats, is_int, integers, is_numpy = words.view(np.float64), *(next(columns) for _ in range(3))
    if not (is_int.any() or is_numpy.any()):
        return floats
    values = floats.astype(object)
    ints, numpys = np.flatnonzero(is_int), np.flatnonzero(is_numpy)
    values[ints], values[numpys] = integers[ints], objects(floats[numpys])
    return values


_machines: dict[Program, ScanMachine] = {}


def machine_for(program: Program) -> ScanMachine:
    if (machine := _machines.get(program)) is None:
        count, given = (len(float_words(shape)) for shape in program.shape[1:3])
        held, inputs = program.ranges[:count], program.ranges[count : count + given]
        limbs = max((high.bit_length() // 64 + 1 for _, high in held), default=1)
        code = compile_module(_build(lower(program), count, given, limbs))
        for old in list(_machines)[:-_REMEMBERED]:
            _machines.pop(old, None)
        machine = _machines[program] = ScanMachine(program, held, inputs, 8 * limbs, code)
    return machine


def is_compiled(program: Program) -> bool:
    return program in _machines


def _causes(fails: Term) -> list[Term]:
    """The terms of an `or`. A branch for each, never taken, costs less than joining them."""

    def parts(node: Node) -> tuple[Any, ...]:
        return node.args if node.op == "or" else ()

    return [x for x in nodes([fails], parts) if x.op != "or"]


def _build(program: Program, count: int, given: int, limbs: int) -> Any:
    """The state has `count` words, and an item has `given`."""
    module = ir.Module()
    function = ir.Function(module, ir.FunctionType(I64, [I64.as_pointer()] * 3 + [I64]), "run")
    state, inputs, outputs, n = function.args
    entry, body, end = (function.append_basic_block() for _ in range(3))
    b, is_float = ir.IRBuilder(entry), float_words(program.shape)
    kinds = [DOUBLE if each else I64 for each in is_float]
    for word, leaf in enumerate(program.leaves[:count]):
        kinds[word] = DOUBLE if is_float[word] else ir.IntType(full_size(leaf))

    def element(pointer: Any, at: Any, kind: Any) -> Any:
        return b.bitcast(b.gep(pointer, [at], inbounds=True), kind.as_pointer())

    def variable(first: Any) -> Any:  # which LLVM keeps in a register
        b.store(first, place := b.alloca(first.type))
        return place

    def loader(node: Node) -> Callable[[Emitter], Any] | None:
        return (lambda _: words[node.args[0]]) if node.op == "leaf" else None

    e = Emitter(b, sizes([program.fails, *program.updates]), loader)
    slots = [element(state, I64(word * limbs), ir.IntType(64 * limbs)) for word in range(count)]
    held = []
    for slot, kind in zip(slots, kinds, strict=False):
        first = e.resize(b.load(slot, align=1), getattr(kind, "width", 64))
        held.append(variable(b.bitcast(first, kind)))
    lists = [(inputs, given), (outputs, len(kinds) - count - given)]
    addresses = [b.load(element(each, I64(k), I64)) for each, size in lists for k in range(size)]
    arrays = [b.inttoptr(address, I64.as_pointer()) for address in addresses]
    index, first_failure = variable(I64(0)), variable(b.trunc(n, _I32))
    b.branch(body)

    b.position_at_end(body)
    at = b.load(index)
    cells = [element(array, at, kind) for array, kind in zip(arrays, kinds[count:], strict=True)]
    places = [*held, *cells]
    words = [b.load(place) for place in places[: count + given]]
    here = b.trunc(at, _I32)
    for cause in _causes(program.fails) if count else ():
        with b.if_then(e.bit(cause), likely=False):
            b.store(here, first_failure)
            b.branch(end)
    if not count:  # a loop with no early exit can be vectorised
        failure, least = (
            b.select(e.bit(program.fails), here, _I32(2**31 - 1)),
            b.load(first_failure),
        )
        b.store(b.select(b.icmp_signed("<", failure, least), failure, least), first_failure)
    for word in (*range(count), *range(count + given, len(kinds))):
        term, kind = program.updates[word], kinds[word]
        b.store(e.real(term) if kind == DOUBLE else e.value(term, kind.width), places[word])
    b.store(following := b.add(at, I64(1)), index)
    b.cbranch(b.icmp_signed("<", following, n), body, end)

    b.position_at_end(end)
    for place, slot, (low, _) in zip(held, slots, program.ranges, strict=False):
        last = b.load(place)
        last = b.bitcast(last, I64) if last.type == DOUBLE else last
        b.store(e.resize(last, 64 * limbs, signed=low < 0), slot, align=1)
    b.ret(b.zext(b.load(first_failure), I64))
    return module

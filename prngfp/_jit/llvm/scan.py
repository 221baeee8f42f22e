"""A traced loop over items as machine code: `run(state, inputs, outputs, n)`.

The inputs and the outputs are lists of addresses, one array for each word. It returns how many
items come before the first that Python must take.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from llvmlite import ir

from prngfp._jit.llvm.engine import compile_module
from prngfp._jit.llvm.floats import DOUBLE
from prngfp._jit.llvm.lowering import lower
from prngfp._jit.llvm.terms import I64, Emitter, full_size, sizes
from prngfp._support.arrays import Block, items, objects
from prngfp._support.rows import rows_of
from prngfp._trace.graph import Node, Range
from prngfp._trace.paths import Real
from prngfp._trace.program import Program, Shape, float_words, state_of
from prngfp._trace.scan import fits, frozen, thawed, words_as

_I32 = ir.IntType(32)
_REMEMBERED = 128


@dataclass(frozen=True)
class ScanMachine:
    program: Program
    state_ranges: Sequence[Range]
    item_ranges: Sequence[Range]
    slot: int  # the bytes of each word of the state
    _run: Callable[..., int]

    def pack(self, state: Any) -> bytearray | None:
        """The state as the code holds it, or None if the program does not cover it."""
        shape = self.program.shape[1]
        if not fits(shape, state := frozen(state)):
            return None
        words = words_as(shape, state)
        if not all(
            low <= x <= high for x, (low, high) in zip(words, self.state_ranges, strict=True)
        ):
            return None
        return bytearray().join([x.to_bytes(self.slot, "little", signed=True) for x in words])

    def run(self, packed: bytearray, columns: Sequence[Block]) -> tuple[Any, int, Block | None]:
        """The state, the count and the outputs, for as many items as need no Python."""
        _, shape, _, given = self.program.shape
        n, state = len(columns[0]), np.frombuffer(packed + b"\0", np.uint8)
        out = [np.empty(n, np.int64) for _ in float_words(given)]
        places = np.array([x.ctypes.data for x in (*columns, *out)], np.int64)
        at = places.ctypes.data
        done = self._run(state.ctypes.data, at, at + 8 * len(columns), n)
        slots = state[:-1].reshape(-1, self.slot)
        words = [int.from_bytes(slot.data, "little", signed=True) for slot in slots]
        outputs = _block(given, iter([x if done == n else x[:done] for x in out])) if out else None
        return thawed(state_of(shape, words)), done, outputs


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
    values = floats.astype(object)
    values[is_int != 0] = integers[is_int != 0]
    values[is_numpy != 0] = objects(floats[is_numpy != 0])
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
    fails, here = e.bit(program.fails), b.trunc(at, _I32)
    if count:
        with b.if_then(fails, likely=False):
            b.store(here, first_failure)
            b.branch(end)
    else:  # a loop with no early exit can be vectorised
        failure, least = b.select(fails, here, _I32(2**31 - 1)), b.load(first_failure)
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

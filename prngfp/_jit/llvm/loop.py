"""The loop that repeats a step: `run(slots, slots, out, n)`, as an LLVM module.

It returns the number of steps taken, or -k if step k is one that Python must take.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from llvmlite import ir

from prngfp._jit.llvm.memory import Layout
from prngfp._jit.llvm.terms import I64, Emitter, full_size, sizes
from prngfp._trace import graph
from prngfp._trace.graph import Node, Term, leaf_of
from prngfp._trace.program import Program, float_words

_WORTH_A_BRANCH = 8  # words that change only together, as when a Twister refills its table


class Integers(NamedTuple):
    """Store each output in `out`, as this many 64-bit words."""

    limbs: int


class Doubles(NamedTuple):
    """Store this float in `out`, in place of each output."""

    term: Term


class Watch(NamedTuple):
    """Stop after the step that makes these words of the state equal to the slots of `out`.

    A last slot of 0 in `out` turns the watch off.
    """

    words: tuple[int, ...]


Task = Integers | Doubles | Watch


class _Table(NamedTuple):
    """Words that the step writes at places that the state picks."""

    first: int
    length: int
    writes: tuple[tuple[Term, Term], ...]  # (index, value), in order


def build(program: Program, layout: Layout, task: Task) -> Any:
    module = ir.Module()
    pointer = I64.as_pointer()
    function = ir.Function(module, ir.FunctionType(I64, [pointer] * 3 + [I64]), "run")
    entry, body, failed, ended = (function.append_basic_block() for _ in range(4))
    b, n = ir.IRBuilder(entry), function.args[3]
    memory = _Memory(b, program, layout, *function.args[:2])
    for arg in function.args[:3]:
        arg.add_attribute("noalias")
    first = b.load(function.args[0])
    b.branch(body)
    b.position_at_end(body)
    done = b.phi(I64)
    after, memory.steps = b.add(done, I64(1)), b.add(first, done)

    def leave_if(bit: Any, block: Any) -> None:
        b.cbranch(bit, block, rest := function.append_basic_block()).set_weights([1, 2000])
        b.position_at_end(rest)

    def emit_output(task: Integers | Doubles) -> None:
        output, limbs = (
            (program.output, task.limbs) if isinstance(task, Integers) else (task.term, 1)
        )
        emitter = Emitter(b, sizes([program.output_fails, output]), memory.loader)
        leave_if(emitter.bit(program.output_fails), failed)
        b.store(
            emitter.value(output, 64 * limbs), _element(b, function.args[2], done, limbs), align=8
        )

    if program.output_first and not isinstance(task, Watch):
        emit_output(task)
    emitter = Emitter(b, sizes([program.fails, *program.updates]), memory.loader)
    leave_if(emitter.bit(program.fails), failed)
    _store_state(emitter, program, layout, memory)
    if isinstance(task, Watch):
        for at, bit in enumerate(_matches(b, memory, program, task, function.args[2])):
            if at == 0:  # nearly always false, so that the others are seldom read
                onward, likely = function.append_basic_block(), function.append_basic_block()
                b.cbranch(same := bit, likely, onward).set_weights([1, 2000])
                b.position_at_end(likely)
            same = b.and_(same, bit)
        b.cbranch(same, ended, onward)
        b.position_at_end(onward)
    elif not program.output_first:
        emit_output(task)
    done.add_incoming(I64(0), entry)
    done.add_incoming(after, b.block)
    b.cbranch(b.icmp_signed("<", after, n), body, ended)
    b.position_at_end(failed)
    b.ret(b.neg(after))
    b.position_at_end(ended)
    b.store(b.add(first, after), function.args[0])
    b.ret(after)
    return module


class _Memory:
    """Addresses of the state's words. Those never indexed have a pointer of their own, which
    lets LLVM keep them in registers."""

    def __init__(self, b: Any, program: Program, layout: Layout, plain: Any, indexed: Any) -> None:
        self._b, self._layout, self._pointers = b, layout, (plain, indexed)
        self.slot, self.steps = ir.IntType(64 * layout.limbs), I64(0)
        self.tables = list(_tables(program, layout))
        reads = graph.nodes([program.fails, program.output, program.output_fails, *program.updates])
        self._runs = {node: run for node in reads if (run := _run_of(node, layout))}
        written = (range(table.first, table.first + table.length) for table in self.tables)
        self._indexed = set().union(*self._runs.values(), *written)

    def address(self, word: int, index: Any = None) -> Any:
        b, layout = self._b, self._layout
        base, offset, mask = (int(x[word]) for x in (layout.bases, layout.offsets, layout.masks))
        if mask:
            index = b.and_(b.add(self.steps, I64(offset)), I64(mask))
        pointer = self._pointers[bool(mask) or word in self._indexed]
        return self.slot_in(pointer, I64(base) if index is None else b.add(I64(base), index))

    def slot_in(self, pointer: Any, place: Any) -> Any:
        return _element(self._b, pointer, place, self._layout.limbs)

    def loader(self, node: Node) -> Callable[[Emitter], Any] | None:
        if node.op == "leaf":
            return lambda _: self._b.load(self.address(node.args[0]), align=8)
        if run := self._runs.get(node):
            return lambda e: self._b.load(self.address(run[0], e.value(node.args[0], 64)), align=8)
        return None


def _element(b: Any, pointer: Any, place: Any, limbs: int) -> Any:
    start = b.gep(pointer, [b.mul(place, I64(limbs))], inbounds=True)
    return b.bitcast(start, ir.IntType(64 * limbs).as_pointer())


def _run_of(node: Node, layout: Layout) -> range | None:
    """The words among which `node` picks, if they lie side by side."""
    if node.op != "pick" or (first := leaf_of(node.args[1])) is None:
        return None
    run = range(first, first + len(node.args) - 1)
    side_by_side = list(map(leaf_of, node.args[1:])) == list(run)
    return run if side_by_side and not layout.masks[run].any() else None


def _tables(program: Program, layout: Layout) -> Iterator[_Table]:
    places = defaultdict(list)
    for word, update in enumerate(program.updates):
        writes = []
        while isinstance(update, Node) and update.op == "cell":
            update, index, place, value = update.args
            writes.append((word - place, index, value))
        if writes and leaf_of(update) == word and not layout.masks[word]:
            places[tuple(reversed(writes))].append(word)
    for pattern, words in places.items():
        if {first for first, *_ in pattern} == {words[0]} and words[-1] - words[0] < len(words):
            yield _Table(words[0], len(words), tuple((index, x) for _, index, x in pattern))


def _store_state(e: Emitter, program: Program, layout: Layout, memory: _Memory) -> None:
    """Work out every new word before storing any, then advance the ring buffers."""
    b, value = e.builder, partial(e.value, size=memory.slot.width)
    skip = layout.unwritten.union(*(range(t.first, t.first + t.length) for t in memory.tables))
    changed = {i: x for i, x in enumerate(program.updates) if i not in skip and leaf_of(x) != i}
    condition, rare = _rare_updates(changed, layout)
    values = {word: value(x) for word, x in changed.items() if word not in rare}
    writes = [(t, e.value(at, 64), value(x)) for t in memory.tables for at, x in t.writes]

    def arm(x: Term, whole: Term) -> Any:
        # It is worked out only as widely as the word needs, so the word's range gives its sign.
        narrow = e.value(x, full_size(whole))
        return e.resize(narrow, memory.slot.width, signed=graph.bounds(whole)[0] < 0)

    if rare:
        bit = e.bit(condition[0])
        with b.if_then(bit if condition[1] else b.not_(bit)):
            for word, new in [(word, arm(x, changed[word])) for word, x in rare.items()]:
                b.store(new, memory.address(word), align=8)
    memory.steps = b.add(memory.steps, I64(1))
    for word, new in values.items():
        b.store(new, memory.address(word), align=8)
    for table, index, new in writes:
        with b.if_then(b.icmp_unsigned("<", index, I64(table.length))):
            b.store(new, memory.address(table.first, index), align=8)


def _rare_updates(changed: dict[int, Term], layout: Layout) -> tuple[Any, dict[int, Term]]:
    """The largest group of words that keep their values unless one condition holds."""
    groups: dict[Any, dict[int, Term]] = defaultdict(dict)
    for word, update in changed.items():
        if isinstance(update, Node) and update.op == "select" and not layout.masks[word]:
            bit, *arms = update.args
            for taken, new, old in [(True, *arms), (False, *arms[::-1])]:
                if leaf_of(old) == word:
                    groups[bit, taken][word] = new
    large = [pair for pair in groups.items() if len(pair[1]) >= _WORTH_A_BRANCH]
    return max(large, key=lambda pair: len(pair[1])) if large else (None, {})


def _matches(b: Any, memory: _Memory, program: Program, task: Watch, anchor: Any) -> Iterator[Any]:
    is_float = float_words(program.shape)
    for at, word in enumerate(task.words):
        pair = memory.address(word), memory.slot_in(anchor, I64(at))
        difference = b.xor(*(b.load(each, align=8) for each in pair))
        if is_float[word]:  # 0.0 equals -0.0
            difference = b.and_(difference, memory.slot(2**63 - 1))
        yield b.icmp_unsigned("==", difference, memory.slot(0))
    switch = b.load(memory.slot_in(anchor, I64(len(task.words))), align=8)
    yield b.icmp_unsigned("!=", switch, switch.type(0))

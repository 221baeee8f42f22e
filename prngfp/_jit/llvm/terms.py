"""Terms as LLVM instructions, each only as wide as the bits that something reads from it."""

from collections.abc import Callable, Iterable
from typing import Any

from llvmlite import ir

from prngfp._jit.llvm import floats
from prngfp._jit.llvm.division import divider
from prngfp._jit.llvm.floats import DOUBLE
from prngfp._trace import graph
from prngfp._trace.graph import Node, Term, bounds

I64 = ir.IntType(64)

# The low bits of their results depend only on the low bits of their operands.
_WRAPPING = {"add": "add", "sub": "sub", "mul": "mul", "and": "and_", "or": "or_", "xor": "xor"}


def size_of(bits: int) -> int:
    return 32 if bits <= 32 else -(-bits // 64) * 64


def full_size(*terms: Term) -> int:
    return size_of(graph.width(*graph.hull(map(bounds, terms))))


def sizes(roots: Iterable[Term]) -> dict[Node, int]:
    """The width in which to compute each node. `(a * x + c) % 2**64` needs 64 bits throughout."""
    roots = list(roots)
    needed = {root: full_size(root) for root in roots if isinstance(root, Node)}
    for node in reversed(graph.nodes(roots)):
        size = needed[node] = min(needed[node], full_size(node))
        for arg, read in zip(node.args, _reads(node, size), strict=False):
            if isinstance(arg, Node):
                needed[arg] = max(needed.get(arg, 0), read)
    return needed


def _reads(node: Node, size: int) -> list[int]:
    """How many bits of each argument give `size` bits of the result."""
    args = node.args
    if node.op in floats.OPERATIONS:
        return [64] * len(args)
    if node.op in _WRAPPING or node.op == "same":
        return [size, size]
    if node.op in ("select", "pick"):
        return [64, *[size] * (len(args) - 1)]
    if node.op == "cell":
        return [size, 64, 64, size]
    if node.op == "shl":
        return [size, full_size(args[1])]
    if node.op == "shr":
        return [min(size_of(size + bounds(args[1])[1]), full_size(args[0])), full_size(args[1])]
    return [full_size(*args)] * len(args)


class Emitter:
    """Writes each node once. `load(node)` is a way to read it straight from memory, or None."""

    def __init__(
        self,
        builder: Any,
        sizes: dict[Node, int],
        load: Callable[[Node], Callable[..., Any] | None],
    ) -> None:
        self.builder, self._sizes, self._load = builder, sizes, load
        self.done: dict[Node, Any] = {}

    def value(self, term: Term, size: int) -> Any:
        """The low `size` bits of a term."""
        if isinstance(term, int):
            return ir.IntType(size)(term % 2**size)
        done = self._written(term)
        word = self.builder.bitcast(done, I64) if done.type == DOUBLE else done
        return self.resize(word, size, signed=term.low < 0)

    def real(self, term: Term) -> Any:
        """The float whose bits a term is."""
        if isinstance(term, int):
            return I64(term).bitcast(DOUBLE)
        done = self._written(term)
        return done if done.type == DOUBLE else self.builder.bitcast(self.value(term, 64), DOUBLE)

    def bit(self, term: Term) -> Any:
        return self.builder.trunc(self.value(term, 32), ir.IntType(1))

    def resize(self, value: Any, size: int, signed: bool = False) -> Any:
        b = self.builder
        change = b.trunc if size < value.type.width else b.sext if signed else b.zext
        return change(value, ir.IntType(size))

    def _written(self, term: Node) -> Any:
        if term not in self.done:
            for node in graph.nodes([term], self._pending):
                self.done[node] = self._emit(node, self._sizes[node])
        return self.done[term]

    def _pending(self, node: Node) -> list[Any]:
        args = node.args[:1] if self._load(node) else node.args
        return [arg for arg in args if arg not in self.done]

    def _emit(self, node: Node, size: int) -> Any:
        b, op = self.builder, node.op
        if load := self._load(node):
            loaded = load(self)
            return loaded if loaded.type == DOUBLE else self.resize(loaded, size, node.low < 0)
        if op in floats.OPERATIONS:
            return floats.emit(self, node)
        if op == "select" and size == 64 and any(map(self._is_float, node.args)):
            return b.select(self.bit(node.args[0]), *map(self.real, node.args[1:]))
        reads = _reads(node, size)
        if op == "pick":
            return self._pick(node, size)
        args = [self.value(arg, read) for arg, read in zip(node.args, reads, strict=False)]
        if op in _WRAPPING:
            return getattr(b, _WRAPPING[op])(*args)
        if op == "same":
            return args[0]
        if op == "select":
            return b.select(self.bit(node.args[0]), *args[1:])
        if op == "cell":
            return b.select(b.icmp_signed("==", *args[1:3]), args[3], args[0])
        if op in ("shl", "shr"):
            return self._shift(node, size, *args)
        return self.resize(self._on_full_width(node, *args), size)

    def _is_float(self, term: Term) -> bool:
        return isinstance(term, Node) and self.done[term].type == DOUBLE

    def _on_full_width(self, node: Node, a: Any, other: Any = None) -> Any:
        """The operations that read their arguments whole."""
        b, size = self.builder, a.type.width
        if node.op == "div":
            return b.udiv(a, other) if size <= 64 else b.call(divider(b.module, size), [a, other])
        if node.op == "count":
            return b.ctpop(a)
        if node.op == "length":
            return b.sub(a.type(size), b.ctlz(a, ir.IntType(1)(0)))
        signed = any(bounds(arg)[0] < 0 for arg in node.args)
        compare = b.icmp_signed if signed else b.icmp_unsigned
        return compare("<" if node.op == "less" else "==", a, other)

    def _shift(self, node: Node, size: int, a: Any, count: Any) -> Any:
        b, width = self.builder, a.type.width
        signed = node.op == "shr" and bounds(node.args[0])[0] < 0
        shift = b.shl if node.op == "shl" else b.ashr if signed else b.lshr
        result = shift(a, self.resize(count, width))
        if bounds(node.args[1])[1] >= width:  # which LLVM leaves undefined
            beyond = b.ashr(a, a.type(width - 1)) if signed else a.type(0)
            result = b.select(b.icmp_unsigned("<", count, count.type(width)), result, beyond)
        return self.resize(result, size, signed)

    def _pick(self, node: Node, size: int) -> Any:
        b, (index, *items) = self.builder, node.args
        kind = ir.ArrayType(ir.IntType(size), len(items))
        values = [self.value(item, size) for item in items]
        if all(isinstance(item, int) for item in items):
            table = ir.GlobalVariable(b.module, kind, b.module.get_unique_name("table"))
            table.initializer, table.global_constant, table.linkage = kind(values), True, "private"
        else:
            with b.goto_entry_block():
                table = b.alloca(kind)
            for place, value in enumerate(values):
                b.store(value, b.gep(table, [I64(0), I64(place)]))
        return b.load(b.gep(table, [I64(0), self.value(index, 64)]))

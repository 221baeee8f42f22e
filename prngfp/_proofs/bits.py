"""Each bit of a term as an exclusive or of the state's bits, where it is one.

Such a sum is an integer, whose bit 0 stands for the constant 1. None marks any other bit. A term's
list of bits starts at the lowest and ends with its sign, which repeats for ever.
"""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from prngfp._trace import graph
from prngfp._trace.graph import Node, Term

T = TypeVar("T")
Bit = int | None
Bits = list[Bit]


def bit_sums(terms: Iterable[Term], places: Mapping[int, int]) -> list[Bits]:
    """`places` says which bit of a sum stands for the lowest bit of each word."""
    terms = list(terms)
    found: dict[Any, Bits] = {}

    def of(term: Term) -> Bits:
        return _constant(term) if isinstance(term, int) else found[term]

    for node in graph.nodes(terms):
        size = graph.width(node.low, node.high)
        if node.low == node.high:
            bits = _constant(node.low)
        elif node.op == "leaf":
            first = places.get(node.args[0])
            bits = [None] if first is None else [1 << first + i for i in range(size)]
        else:
            args = list(map(of, node.args))
            bits = _bitwise(node, args, size)
            bits = (None in bits and _of_one_bit(node, args, size)) or bits
        found[node] = extend(bits, size) if node.low < 0 else [*extend(bits, size), 0]
    return list(map(of, terms))


def extend(bits: list[T], size: int) -> list[T]:
    return bits[:size] + bits[-1:] * (size - len(bits))


def _constant(value: int) -> Bits:
    size = value.bit_length() + 1
    return [int(digit) for digit in reversed(f"{value % (1 << size):0{size}b}")]


def _xor(x: Bit, y: Bit) -> Bit:
    return None if x is None or y is None else x ^ y


def _and(x: Bit, y: Bit) -> Bit:
    if x == 0 or y == 0 or _xor(x, y) == 1:
        return 0
    return y if x == 1 else x if y == 1 or x == y else None


def _or(x: Bit, y: Bit) -> Bit:
    return _xor(_and(_xor(x, 1), _xor(y, 1)), 1)


def _add(a: Bits, b: Bits, carry: Bit) -> Bits:
    total = []
    for x, y in zip(a, b, strict=True):
        total.append(_xor(_xor(x, y), carry))
        carry = x if _xor(x, y) == 0 else _xor(_and(x, y), _and(_xor(x, y), carry))
    return total


def _bitwise(node: Node, args: list[Bits], size: int) -> Bits:
    op, k = node.op, node.args[-1]
    if op == "same":
        return args[0]
    if op in ("shl", "shr") and isinstance(k, int):
        return [0] * k + args[0] if op == "shl" else args[0][k:] or args[0][-1:]
    if op == "count":
        parity: Bit = 0
        for bit in args[0]:
            parity = _xor(parity, bit)
        return [parity, None]
    if op == "pick" and all(isinstance(x, int) for x in node.args[1:]):
        return _linear_table(args[0], node.args[1:], size)
    a, b = extend(args[-2 % len(args)], size), extend(args[-1], size)
    if op in _GATES:
        return list(map(_GATES[op], a, b))
    if op in ("add", "sub"):
        return _add(a, b, 0) if op == "add" else _add(a, [_xor(y, 1) for y in b], 1)
    if op == "select":
        return [_xor(y, _and(args[0][0], _xor(x, y))) for x, y in zip(a, b, strict=True)]
    if op == "mul" and isinstance(k, int) and k > 0:
        total: Bits = [0] * size
        for place in (i for i in range(min(k.bit_length(), size)) if k >> i & 1):
            total = _add(total, ([0] * place + a)[:size], 0)
        return total
    return [None]


_GATES = {"xor": _xor, "and": _and, "or": _or}


def _linear_table(index: Bits, table: tuple[int, ...], size: int) -> Bits:
    """A table such as a CRC's, in which each bit of the index flips fixed bits of the entry."""
    total = extend(_constant(table[0]), size)
    if any(table[i] != table[i & i - 1] ^ table[i & -i] ^ table[0] for i in range(len(table))):
        return [None]
    for place, bit in enumerate(index[: (len(table) - 1).bit_length()]):
        flips = extend(_constant(table[1 << place] ^ table[0]), size)
        total = [_xor(x, _and(bit, flip)) for x, flip in zip(total, flips, strict=True)]
    return total


def _of_one_bit(node: Node, args: list[Bits], size: int) -> Bits | None:
    """Whatever depends on a single sum of bits is affine in it, as `-(x & 1)` and `x > 127` are."""
    if node.op == "less" and None not in args[0] and isinstance(k := node.args[1], int) and k > 0:
        zeros = (k & -k).bit_length() - 1  # which cannot matter to x < k
        args = [[0] * zeros + extend(args[0], max(zeros + 1, len(args[0])))[zeros:], args[1]]
    elif node.op == "less" and isinstance(k := node.args[0], int) and k >= 0:
        ones = (k + 1 & ~k).bit_length() - 1
        args = [args[0], [0] * ones + extend(args[1], max(ones + 1, len(args[1])))[ones:]]
    sources = {None if bit is None else bit & ~1 for bits in args for bit in bits} - {0}
    if len(sources) != 1 or (source := sources.pop()) is None or node.op in ("select", "cell"):
        return None
    try:
        off, on = (graph.OPERATIONS[node.op](*(_value(x, bit) for x in args)) for bit in (0, 1))
    except (ArithmeticError, IndexError, ValueError, graph.Untraceable):  # a value out of range
        return None
    pairs = zip(*(extend(_constant(graph.bounds(x)[0]), size) for x in (off, on)), strict=True)
    return [_xor(x, source if x != y else 0) for x, y in pairs]


def _value(bits: Bits, source: int) -> int:
    digits = [(bit or 0) & 1 ^ (source if (bit or 0) > 1 else 0) for bit in bits]
    return sum(digit << i for i, digit in enumerate(digits)) - (digits[-1] << len(digits))

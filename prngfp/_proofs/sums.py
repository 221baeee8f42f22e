"""Terms as exact sums of whole multiples of the state's words, and of parts that stay opaque.

`x % m` is `x - m * (x // m)`, so a step is affine modulo whatever divides the weights of all its
opaque parts. That sees through Schrage's method, masks, folding and `if x < 0: x += m` alike.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from math import gcd
from typing import Any

from prngfp._trace import graph
from prngfp._trace.graph import Node, Term, bounds

ONE = "one"

Sum = dict[Any, int]  # a word's number, ONE, an `Opaque` or a node -> its weight


@dataclass(frozen=True, eq=False)
class Opaque:
    """`inner // divisor`, `inner < 0` or `inner == 0`. Equal ones are made only once."""

    op: str
    inner: frozenset[tuple[Any, int]]
    divisor: int = 1


Make = Callable[..., Opaque]


def is_floor(part: Any) -> bool:
    return type(part) is Opaque and part.op == "floor"


def sums(terms: Iterable[Term]) -> list[Sum]:
    terms = list(terms)
    found: dict[Any, Sum] = {}
    make = cache(lambda *parts: Opaque(*parts))

    def of(term: Term) -> Sum:
        return combine(({ONE: term}, 1)) if isinstance(term, int) else found[term]

    for node in graph.nodes(terms):
        is_fixed = node.low == node.high
        found[node] = of(node.low) if is_fixed else _sum(node, make, *map(of, node.args[:3]))
    return list(map(of, terms))


def combine(*weighted: tuple[Sum, int]) -> Sum:
    total: Sum = {}
    for addend, factor in weighted:
        for part, weight in addend.items():
            total[part] = total.get(part, 0) + weight * factor
    return {part: weight for part, weight in total.items() if weight}


def opaque(total: Sum) -> Sum:
    return {part: weight for part, weight in total.items() if type(part) is not int and part != ONE}


def _sum(node: Node, make: Make, *args: Sum) -> Sum:
    a, b, c = (*args, *args, *args)[:3]
    op, k = node.op, node.args[-1]
    if op == "leaf":
        return {k: 1}
    if op == "same":
        return a
    if op in ("add", "sub") or (op in ("or", "xor") and _are_disjoint(node, a, b)):
        return combine((a, 1), (b, -1 if op == "sub" else 1))
    if op in ("less", "equal"):
        return {make(op, frozenset(combine((a, 1), (b, -1)).items())): 1}
    if op == "select":
        gap = combine((b, 1), (c, -1))
        return combine(
            (c, 1), (a, gap[ONE]) if gap.keys() == {ONE} else ({node: 1}, gcd(*gap.values()))
        )
    if isinstance(k, int) and (known := _with_constant(node, make, a, k)) is not None:
        return known
    return {node: 1}


def _with_constant(node: Node, make: Make, a: Sum, k: int) -> Sum | None:
    op = node.op
    if op in ("mul", "shl"):
        return combine((a, k if op == "mul" else 1 << k))

    def floor(divisor: int) -> Sum:
        low, high = bounds(node.args[0])
        if low < 0 and -divisor <= low and high < divisor:  # a borrow, however it is written
            return {make("less", frozenset(a.items())): -1}
        return {make("floor", frozenset(a.items()), divisor): 1}

    if op == "div" or (op == "shr" and k <= graph.MAX_BITS):
        return floor(k if op == "div" else 1 << k)
    all_ones = k > 0 and k & (k + 1) == 0
    if op == "mod" or (op == "and" and all_ones):
        m = k + (op == "and")
        return combine((a, 1), (floor(m), -m))
    if op == "xor" and all_ones and bounds(node.args[0])[0] >= 0 and bounds(node.args[0])[1] <= k:
        return combine(({ONE: k}, 1), (a, -1))
    return None


def _are_disjoint(node: Node, a: Sum, b: Sum) -> bool:
    """Whether one operand lies wholly in the bits that are zero at the low end of the other."""
    pairs = zip((a, b), map(bounds, node.args[::-1]), strict=True)
    return any(
        low >= 0 and gcd(*x.values()) % (1 << high.bit_length()) == 0 for x, (low, high) in pairs
    )

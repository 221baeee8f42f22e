"""How much of each word of a state ever reaches the output."""

from collections.abc import Iterable, Iterator, Sequence
from math import lcm
from typing import Any

from prngfp._trace.graph import Node, Term, leaf_of, width

ALL = 0  # a value modulo 0 is the value itself
UNBOUNDED = 2**512  # the range that stands for any integer
_WIDE = 384  # bits. A narrower term is bounded by a mask, so all of it is taken to be needed.


def needed_moduli(results: Iterable[Term], updates: Sequence[Term]) -> dict[int, int]:
    """For each word that the `results` ever depend on, the modulus to which they do, or `ALL`.

    A count of the calls is left out, and a word that is only ever read through a mask gets that.

    >>> from prngfp._trace import graph
    >>> x, calls = (Node("leaf", (word,), 0, UNBOUNDED) for word in (0, 1))
    >>> needed_moduli([graph.mod(graph.shr(x, 4), 10)], [graph.mul(x, 5), graph.add(calls, 1)])
    {0: 160}
    """
    needs: dict[Node, int] = {}
    pending: list[tuple[Any, int]] = [(term, ALL) for term in results]
    while pending:
        node, m = pending.pop()
        if not isinstance(node, Node):
            continue
        m = lcm(m, needs.get(node, 1))
        m = m if m.bit_length() < _WIDE < width(node.low, node.high) else ALL
        if m != needs.get(node):
            needs[node] = m
            word = leaf_of(node)
            pending += _of_arguments(node, m) if word is None else [(updates[word], m)]
    return {word: m for node, m in needs.items() if (word := leaf_of(node)) is not None}


def _of_arguments(node: Node, m: int) -> Iterator[tuple[Any, int]]:
    op, (first, *others) = node.op, node.args
    k = others[0] if others and isinstance(others[0], int) and others[0] >= 0 else None
    is_binary = m.bit_count() == 1
    if op in ("and", "mod") and k is not None:
        yield first, k if op == "mod" else 1 << k.bit_length()
    elif op in ("shl", "shr", "div") and k is not None:
        yield first, m if op == "shl" else m * k if op == "div" else m << min(k, _WIDE)
    elif op in ("add", "sub", "mul") or (op in ("and", "or", "xor") and is_binary):
        yield from ((arg, m) for arg in node.args)
    elif op in ("select", "pick"):
        yield from [(first, ALL), *((arg, m) for arg in others)]
    elif op == "cell":
        yield from zip(node.args, (m, ALL, ALL, m), strict=True)
    else:
        yield from ((arg, ALL) for arg in node.args)

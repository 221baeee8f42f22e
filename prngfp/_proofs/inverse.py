"""Undoing a step that is not linear as a whole, as SFC64 and a Feistel round are not.

The new words are known. A known value that is a one-to-one linear function of a single unknown
one, given other known values, makes that one known too. If this reaches every old word, it proves
the step one-to-one.
"""

from collections import defaultdict
from dataclasses import replace
from functools import reduce
from math import gcd
from typing import Any

from prngfp._proofs.bits import bit_sums, extend
from prngfp._proofs.live import live_words, reads
from prngfp._proofs.sums import opaque, sums
from prngfp._trace import graph
from prngfp._trace.graph import Node, Term
from prngfp._trace.program import Program

_MAX_OPERATIONS = 400
_UNKNOWN = -1  # the word that stands for the value being solved for

Known = dict[Node, Term]  # a node of the step -> its value, in terms of the new words


def inverse_of(program: Program) -> Program | None:
    """The step that takes the live words back, and leaves the others as they are."""
    live, new = live_words(program), program.leaves
    pairs = ((program.updates[word], new[word]) for word in live)
    known: Known = {node: value for node, value in pairs if isinstance(node, Node)}
    found = graph.nodes(known)
    operations = [node for node in found if node.op != "leaf"]
    if program.fails != 0 or len(operations) > _MAX_OPERATIONS:
        return None
    known |= {node: node.low for node in found if node.low == node.high}
    while True:
        for node in operations:
            if node not in known and all(x in known for x in node.args if isinstance(x, Node)):
                known[node] = _substitute(node, known)
        solved = (_solve(node, known) for node in operations if node in known)
        if not (more := next(filter(None, solved), None)):
            break
        known |= more
    old = {node.args[0]: known[node] for node in found if node.op == "leaf" and node in known}
    updates = tuple(old.get(word, leaf) for word, leaf in enumerate(new))
    return replace(program, updates=updates, output=0) if old.keys() >= live else None


def _solve(node: Node, known: Known) -> Known | None:
    """The value of some unknown node from which the known `node` is made."""
    below = graph.nodes([node], lambda x: x.args if x is node or x not in known else ())[:-1]
    given = {x: known[x] for x in below if x in known}
    free: Known = {x: Node("leaf", (-2 - i,), x.low, x.high) for i, x in enumerate(given)}
    for x in (x for x in below if x not in known and x.low >= 0):
        form = _substitute(node, free | {x: Node("leaf", (_UNKNOWN,), x.low, x.high)})
        if max(reads([form]), default=0) != _UNKNOWN:  # it still reads an old word
            continue
        if any(y.op == "same" for y in graph.nodes([form])):  # a range that x.low may break
            continue
        at_lowest = _substitute(node, given | {x: x.low})
        value = _by_sum(form, x, graph.sub(known[node], at_lowest))
        if value := value or _by_bits(form, x, graph.xor(known[node], at_lowest)):
            return {x: graph.assume(value, x.low, x.high)}
    return None


def _substitute(node: Node, values: Known) -> Term:
    """The operation of `node`, with `values` for some of the nodes below it."""
    new: dict[Term, Term] = {}
    for x in graph.nodes([node], lambda x: () if x in values else x.args):
        if x in values or x.op == "leaf":
            new[x] = values.get(x, x)
        else:
            operation: Any = graph.select if x.op == "select" else graph.OPERATIONS[x.op]
            new[x] = operation(*(new.get(arg, arg) for arg in x.args))
    return new[node]


def _by_sum(form: Term, x: Node, change: Term) -> Term | None:
    """x, if `form` is a multiple of it plus known values, modulo a number above its range."""
    [total] = sums([form])
    weight, m = total.get(_UNKNOWN, 0), gcd(*opaque(total).values())
    if m == 0 and weight:
        return graph.add(graph.div(change, weight), x.low)
    if m <= x.high - x.low or gcd(weight, m) > 1:
        return None
    return graph.add(graph.mod(graph.mul(change, pow(weight, -1, m)), m), x.low)


def _by_bits(form: Term, x: Node, change: Term) -> Term | None:
    """x, if `form` is linear over GF(2) and no two values of x give the same."""
    places, at = {}, 1
    for leaf in sorted(
        (y for y in graph.nodes([form]) if y.op == "leaf"), key=lambda y: -y.args[0]
    ):
        places[leaf.args[0]], at = at, at + graph.width(leaf.low, leaf.high)
    size = x.high.bit_length()
    rows: dict[int, tuple[int, int]] = {}  # by its top bit: a sum of x's bits, and of the form's
    for i, bit in enumerate(extend(bit_sums([form], places)[0], graph.width(*graph.bounds(form)))):
        own, of_form = (bit or 0) >> 1 & (1 << size) - 1, 1 << i
        while own and (row := rows.get(own.bit_length())):
            own, of_form = own ^ row[0], of_form ^ row[1]
        rows[own.bit_length()] = own, of_form
    diagonals = defaultdict[int, int](int)
    for top in range(1, size + 1):
        if top not in rows:
            return None
        own, of_form = rows[top]
        for lower in (k for k in range(1, top) if own >> k - 1 & 1):
            of_form ^= rows[lower][1]
        rows[top] = 1 << top - 1, of_form
        for i in (i for i in range(of_form.bit_length()) if of_form >> i & 1):
            diagonals[top - 1 - i] |= 1 << i
    moved = (
        (graph.shl if distance > 0 else graph.shr)(graph.and_(change, mask), abs(distance))
        for distance, mask in diagonals.items()
    )
    return graph.xor(reduce(graph.xor, moved), x.low)

"""Steps that move a pointer round a table: one full turn of the pointer is a step without one."""

from dataclasses import replace
from functools import cache

from prngfp._proofs.parts import reads
from prngfp._trace import graph
from prngfp._trace.graph import Node, Term
from prngfp._trace.program import Program

_MAX_NODES = 600_000  # over a whole turn
_MAX_POINTERS, _MAX_PLACES = 4, 5000


def full_turn(program: Program, words: list[int]) -> tuple[Program, int, int] | None:
    """The program of a turn, its number of steps, and the steps before the first turn starts."""
    nodes = graph.nodes([*program.updates, program.fails])
    if not (pointers := pointers_of(program)):
        return None
    order, seen = sorted(pointers), dict[tuple[Term, ...], int]()
    values: list[Term] = list(words)
    while (now := tuple(values[word] for word in order)) not in seen:
        seen[now] = len(seen)
        if len(seen) * len(nodes) > _MAX_NODES:
            return None
        moved = graph.rebuild([program.updates[word] for word in order], values)
        for word, value in zip(order, moved, strict=True):
            values[word] = value
    ranges = [graph.bounds(values[i]) if i in pointers else x for i, x in enumerate(program.ranges)]
    turn = replace(program, ranges=tuple(ranges), fails=0)
    state = [values[i] if i in pointers else leaf for i, leaf in enumerate(turn.leaves)]
    for _ in range(length := len(seen) - seen[now]):
        fails, *state = graph.rebuild([program.fails, *program.updates], state)
        # A write at a place that the pointers leave open, as in RC4, is never linear.
        if fails != 0 or any(isinstance(x, Node) and x.op == "cell" for x in state):
            return None
    return replace(turn, updates=tuple(state)), length, seen[now]


def pointers_of(program: Program) -> set[int]:
    """The small words that move on by themselves, or with a few others that do."""
    live = reads(program, program.updates)
    small = {i for i in live if program.ranges[i][1] - program.ranges[i][0] <= _MAX_PLACES}
    sources = cache(lambda word: reads(program, [program.updates[word]]))
    found: set[int] = set()
    for word in small:
        group = {word}
        for _ in range(_MAX_POINTERS + 1):
            if closed := len(group) <= _MAX_POINTERS and group <= small:
                group = group.union(*map(sources, group))
        found |= group if closed and len(group) <= _MAX_POINTERS and group < live else set()
    return found

"""The live words of a state: those that go on affecting it, where others only hold past values."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from prngfp._trace import graph
from prngfp._trace.graph import Node, Term, Untraceable
from prngfp._trace.paths import as_real, is_real, term
from prngfp._trace.program import Program, apply, state_of


def reads(terms: Sequence[Term]) -> set[int]:
    """The changing words on which the terms depend."""
    leaves = (node for node in graph.nodes(terms) if node.op == "leaf" and node.low < node.high)
    return {node.args[0] for node in leaves}


def live_words(program: Program) -> set[int]:
    """The changing words that some live word reads. The rest are freed by counting references."""

    def key(node: Node) -> Any:  # a word may have several leaves
        return node.args[0] if node.op == "leaf" else node

    used = chain(program.updates, *(node.args for node in graph.nodes(program.updates)))
    uses = Counter(key(x) for x in used if isinstance(x, Node))
    live = reads(program.updates)
    unused = [update for word, update in enumerate(program.updates) if word not in live]
    for node in (x for x in unused if isinstance(x, Node)):  # the loop appends to `unused`
        uses[key(node)] -= 1
        if not uses[key(node)] and node.op != "leaf":
            unused += node.args
        elif not uses[key(node)] and key(node) in live:
            live.remove(key(node))
            unused.append(program.updates[key(node)])
    return live


def with_live_output(program: Program, output: Callable[[Any], Any]) -> tuple[Program, int]:
    """`program`, whose output reads live words only; and how many steps later that is emitted.

    A value that waits in the state to be emitted is thus seen as the expression that made it.
    """
    try:
        value, trace = apply(output, state_of(program.shape, program.leaves))
        terms = [as_real(value).term if is_real(value) else term(value), trace.fails]
    except Untraceable:
        return replace(program, output=0, output_fails=1), 0
    live, delay = live_words(program), 0
    while not reads(terms) <= live:
        terms, delay = graph.rebuild(terms, program.updates), delay + 1
    return replace(program, output=terms[0], output_fails=terms[1]), delay

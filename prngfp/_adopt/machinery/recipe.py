"""An adopted source as plain data, which is all that its generator needs, and what it pickles."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from prngfp._trace import graph
from prngfp._trace.graph import Node, Range, Term
from prngfp._trace.program import Program

FORMAT = "traced 1"  # stored pickles name the graph's operations, so those keep their meanings


class Steps(NamedTuple):
    """The step, with a rejection loop cut to each of `turns`. A term (i,) is the value of row i."""

    ranges: tuple[Range, ...]
    rows: tuple[tuple[Any, ...], ...]  # operation, low, high, *arguments
    variants: tuple[tuple[Any, ...], ...]  # turns, reasons, fails, output, *updates
    limits: Range | None  # of the output, unless it is a float
    failure: str  # what the source may do where it `fails`, and on which line

    @property
    def is_float(self) -> bool:
        return self.limits is None


def to_steps(programs: dict[int, Program], limits: Range | None, failure: str) -> Steps:
    ends = {turns: (p.fails, p.output, *p.updates) for turns, p in programs.items()}
    found = graph.nodes(term for terms in ends.values() for term in terms)
    names: dict[Any, Any] = {node: (at,) for at, node in enumerate(found)}

    def named(terms: Sequence[Any]) -> list[Any]:
        return [names.get(term, term) for term in terms]

    rows = tuple((node.op, node.low, node.high, *named(node.args)) for node in found)
    variants = tuple((turns, programs[turns].reasons, *named(ends[turns])) for turns in ends)
    return Steps(programs[max(programs)].ranges, rows, variants, limits, failure)


def to_programs(steps: Steps) -> dict[int, Program]:
    built: list[Node] = []

    def terms(names: Sequence[Any]) -> tuple[Term, ...]:
        return tuple(built[name[0]] if type(name) is tuple else name for name in names)

    for op, low, high, *args in steps.rows:
        built.append(Node(op, terms(args), low, high))
    shape = (tuple, *[None] * len(steps.ranges)) if len(steps.ranges) > 1 else None

    def program(reasons: Any, fails: Term, output: Term, *updates: Term) -> Program:
        return Program(shape, steps.ranges, updates, fails, output, 0, True, reasons)

    return {turns: program(reasons, *terms(ends)) for turns, reasons, *ends in steps.variants}

"""Steps that guard against a zero state, as with `assert x != 0`, which their orbit never meets."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from prngfp._proofs.live import reads
from prngfp._proofs.parts import MAX_TAIL, Part
from prngfp._trace import graph
from prngfp._trace.graph import Node, Term, bounds
from prngfp._trace.program import Program

_MAX_NODES = 200_000  # that are looked at, over all the tests in a step


def without_guards(program: Program) -> tuple[Program, list[set[int]]]:
    """The program as it is while each of some sets of words is not all zero, and those sets."""
    selects = (x for x in graph.nodes(program.updates) if x.op == "select")
    tests = list(dict.fromkeys([program.fails, *(x.args[0] for x in selects)]))
    answers: dict[Node, int] = {}
    guarded, budget = [], _MAX_NODES
    for test in tests:  # which grows meanwhile, by the parts of each test that stays open
        if not isinstance(test, Node) or bounds(test) != (0, 1):
            continue
        words = reads([test])
        if (budget := budget - len(words) * len(graph.nodes([test]))) < 0:
            break
        if (answer := _answer_unless_zero(program, test, words)) is None:
            tests += [x for x in test.args if isinstance(x, Node) and x not in tests]
        else:
            answers[test] = answer
            guarded.append(words)
    terms = [program.fails, *program.updates]
    fails, *updates = graph.rebuild(terms, program.leaves, known=answers) if answers else terms
    return replace(program, fails=fails, updates=tuple(updates)), guarded


def stays_off_zero(words: set[int], parts: Iterable[Part], start: Sequence[int]) -> bool:
    """Whether `words` are never all zero: they hold a part that never reaches its fixed point 0."""

    def escapes(part: Part) -> bool:
        zero, first = part.encode([0] * len(part.words)), [start[i] for i in part.words]
        algebra = part.algebra
        if algebra is None or algebra.step(zero) != zero:
            return False
        return bool(algebra.jump(part.encode(first), MAX_TAIL) != zero)

    return any(escapes(part) for part in parts if words.issuperset(part.words))


def _answer_unless_zero(program: Program, test: Node, words: set[int]) -> int | None:
    """The value of `test`, if that is the same whichever of `words` is above zero."""
    answer = None
    for word in words:
        leaves = list(program.leaves)
        low, high = program.ranges[word]
        leaves[word] = graph.assume(leaves[word], 1, high)
        [found] = graph.rebuild([test], leaves, graph.OPERATIONS | {"or": _or})
        if low != 0 or not isinstance(found, int) or answer not in (None, found):
            return None
        answer = found
    return answer


def _or(a: Term, b: Term) -> Term:
    """Setting bits makes nothing smaller, which settles a test such as `a | b | c == 0`."""
    either, lows = graph.or_(a, b), (bounds(a)[0], bounds(b)[0])
    return graph.assume(either, max(lows), bounds(either)[1]) if min(lows) >= 0 else either

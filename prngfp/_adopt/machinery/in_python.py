"""A program as a Python function, for the jobs that are too small to compile."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import groupby, takewhile
from typing import Any

from prngfp._trace import graph
from prngfp._trace.graph import Node, Term, leaf_of
from prngfp._trace.program import Program

Conditions = tuple[tuple[Node, bool], ...]  # each bit, and whether it holds
Line = tuple[Conditions, str]

_FORMS = {
    **{"add": "{} + {}", "sub": "{} - {}", "mul": "{} * {}", "div": "{} // {}", "mod": "{} % {}"},
    **{"shl": "{} << {}", "shr": "{} >> {}", "and": "{} & {}", "or": "{} | {}", "xor": "{} ^ {}"},
    **{"less": "+({} < {})", "equal": "+({} == {})", "same": "{}"},
    **{"select": "{1} if {0} else {2}", "cell": "{3} if {1} == {2} else {0}"},
}


def in_python(program: Program) -> Callable[[Any], tuple[int, Any] | None]:
    """`state -> (output, next state)`, or None for a state that fails.

    An operation runs only under the conditions that need it, so a table is not refilled in vain.
    """
    needed: dict[Any, Conditions] = {}

    def use(term: Any, conditions: Conditions = ()) -> str:
        if not isinstance(term, Node):
            return hex(term)  # since `str` refuses a huge int
        if term.op == "leaf":
            return f"s[{term.args[0]}]"
        pairs = zip(needed.get(term, conditions), conditions, strict=False)
        common = takewhile(lambda pair: pair[0] == pair[1], pairs)
        needed[term] = tuple(pair[0] for pair in common)
        return f"t{term.serial}"

    fails, output = use(graph.or_(program.fails, program.output_fails)), use(program.output)
    stores, lines = list(_stores(program, use)), list[Line]()
    for node in reversed(graph.nodes(list(needed))):
        if node in needed:
            known = tuple(takewhile(lambda each: each[0].serial < node.serial, needed[node]))  # noqa: B023
            lines.append((known, f"t{node.serial} = {_expression(node, known, use)}"))
    is_one = program.shape is None
    body = [
        *["s = (s,)"] * is_one,
        *_guarded(lines[::-1]),
        f"if {fails}: return None",
        "n = list(s)",
        *_guarded(stores),
        f"return {output}, {'n[0]' if is_one else 'tuple(n)'}",
    ]
    scope: dict[str, Any] = {"operations": graph.OPERATIONS}
    exec(compile("\n ".join(["def draw(s):", *body]), "<adopted step>", "exec"), scope)
    draw: Callable[[Any], Any] = scope["draw"]
    return draw


def _expression(node: Node, conditions: Conditions, use: Callable[..., str]) -> str:
    first, *others = node.args
    if node.op == "select":
        arms = (
            use(x, (*conditions, (first, taken)))
            for x, taken in zip(others, (True, False), strict=True)
        )
        return _FORMS["select"].format(use(first, conditions), *arms)
    args = [use(arg, conditions) for arg in node.args]
    if node.op == "pick":
        start = leaf_of(others[0])
        if start is not None and all(leaf_of(x) == at for at, x in enumerate(others, start)):
            return f"s[{start} + {args[0]}]"
        return f"({', '.join(args[1:])},)[{args[0]}]"
    if node.op in _FORMS:
        return _FORMS[node.op].format(*args)
    return f"operations[{node.op!r}]({', '.join(args)})"


def _stores(program: Program, use: Callable[..., str]) -> Iterator[Line]:
    """The lines that make `n`, which starts as a copy of the state, into the next state."""
    copies, tables = defaultdict(list), defaultdict(list)
    for word, update in enumerate(program.updates):
        conditions: Conditions = ()
        while isinstance(update, Node) and update.op == "select":
            bit, *arms = update.args
            if word not in map(leaf_of, arms):
                break
            use(bit, conditions)
            taken = leaf_of(arms[1]) == word
            update, conditions = arms[not taken], (*conditions, (bit, taken))
        writes = []
        while isinstance(update, Node) and update.op == "cell":
            update, index, place, value = update.args
            writes.append((word - place, index, value))
        tables[conditions, *reversed(writes)].append(word)
        if (source := leaf_of(update)) is None:
            yield conditions, f"n[{word}] = {use(update, conditions)}"
        elif source != word:
            copies[conditions, source - word].append(word)
    for (conditions, shift), words in copies.items():
        for _, run in groupby(enumerate(words), lambda pair: pair[1] - pair[0]):
            low, *rest = (word for _, word in run)
            high = low + len(rest) + 1
            yield conditions, f"n[{low}:{high}] = s[{low + shift}:{high + shift}]"
    for (conditions, *pattern), words in tables.items():
        for first, index, value in pattern:
            at = f"{first} + {use(index, conditions)}"
            yield conditions, f"if {at} in {set(words)}: n[{at}] = {use(value, conditions)}"


def _guarded(lines: list[Line]) -> Iterator[str]:
    for conditions, group in groupby(lines, lambda line: line[0]):
        tests = [f"{'' if holds else 'not '}{_name(bit)}" for bit, holds in conditions]
        yield from [f"if {' and '.join(tests)}:"] * bool(tests)
        yield from (" " * bool(tests) + text for _, text in group)


def _name(bit: Term) -> str:
    return f"t{bit.serial}" if isinstance(bit, Node) and bit.op != "leaf" else f"s[{leaf_of(bit)}]"

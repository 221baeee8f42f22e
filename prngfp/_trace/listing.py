"""A traced program as text, with one operation on each line."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from prngfp._trace.graph import Node, Range, Term, leaf_of, nodes

_MOST_ARGUMENTS = 6


def listing(ranges: Sequence[Range], results: Mapping[str, Term]) -> Iterator[str]:
    """The ranges of the state `s`, then each operation with its range, then the `results`."""
    for (low, high), group in groupby(range(len(ranges)), ranges.__getitem__):
        first, *others = group
        yield f"s[{first}{f':{others[-1] + 1}' if others else ''}] in [{low}, {high}]"
    steps = [node for node in nodes(results.values()) if leaf_of(node) is None]
    numbers = {node: number for number, node in enumerate(steps)}

    def name(arg: Any) -> str:
        if not isinstance(arg, Node):
            return repr(arg)
        return f"t{numbers[arg]}" if arg in numbers else f"s[{leaf_of(arg)}]"

    for node in steps:
        args = list(map(name, node.args))
        shown = args if len(args) <= _MOST_ARGUMENTS else [*args[:3], "...", args[-1]]
        yield f"{name(node)} = {node.op}({', '.join(shown)}) in [{node.low}, {node.high}]"
    yield from (f"{label} = {name(term)}" for label, term in results.items())

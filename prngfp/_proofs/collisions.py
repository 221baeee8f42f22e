"""Proofs that a function is not one-to-one: two inputs with one result, found by a search.

A search that finds none proves nothing.
"""

import operator
import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import isqrt, prod
from typing import Any

import numpy as np

from prngfp._proofs.inverse import inverse_of
from prngfp._proofs.live import live_words, reads
from prngfp._trace import graph
from prngfp._trace.graph import Node, Range, Term, leaf_of
from prngfp._trace.program import Program

MAX_SAMPLED = 2**34  # inputs, up to which a sample is large enough to hold a chance collision
_MAX_NODES, _MAX_WORDS = 300, 8

_ON_ARRAYS: dict[str, Any] = {
    **{op: getattr(operator, op) for op in ("add", "sub", "mul", "mod", "xor")},
    **{"and": operator.and_, "or": operator.or_, "div": operator.floordiv},
    **{"shl": operator.lshift, "shr": operator.rshift, "select": np.where},
    **{"less": operator.lt, "equal": operator.eq, "same": lambda x, low, high: x},
}


def collides(program: Program, results: dict[int, Term]) -> bool:
    """Whether the `results` are proved to be alike for two values of the words that they key."""
    terms, ranges = (
        list(dict.fromkeys(results.values())),
        {word: program.ranges[word] for word in results},
    )
    found = graph.nodes(terms)
    if len(found) > _MAX_NODES or len(ranges) > _MAX_WORDS:
        return False
    if any(node.op not in _ON_ARRAYS and node.op != "leaf" for node in found):
        return False
    updates = tuple(results.get(word, 0) for word in range(len(program.ranges)))
    alone = replace(program, updates=updates)
    if live_words(alone) == ranges.keys() and inverse_of(alone):  # which spares the search
        return False
    constants = {x for node in found for x in node.args if isinstance(x, int)}
    size = prod(high - low + 1 for low, high in ranges.values())
    # Whatever comes before a stage either loses inputs itself, or reaches all of the stage's.
    for stage in _stages(terms, size) if reads(terms) <= ranges.keys() else ():
        own = {stage: graph.bounds(stage)}
        if stage.high - stage.low + 1 < size or _repeats(terms, own, _suspects(own, constants)):
            return True
    return _repeats(terms, ranges, _suspects(ranges, constants)) or (
        size <= MAX_SAMPLED and _repeats(terms, ranges, _sample(ranges, size))
    )


def _stages(terms: Sequence[Term], size: int) -> Iterator[Node]:
    """The nodes of at most `size` values through which all of the input passes."""
    for node in graph.nodes(terms):
        if node.op != "leaf" and node.high - node.low < size:
            rest = graph.nodes(terms, lambda x, node=node: () if x is node else x.args)  # type: ignore[misc]
            if all(x.op != "leaf" or x.low == x.high for x in rest):
                yield node


def _suspects(ranges: dict[Any, Range], constants: set[int]) -> Any:
    """Inputs that differ as those do which squaring, a rotation or an even factor confuses."""
    chance, spans = random.Random(0), [high - low + 1 for low, high in ranges.values()]
    bases = [[0] * len(spans), *([chance.randrange(n) for n in spans] for _ in range(2))]
    points = {
        (*base[:i], x % n, *base[i + 1 :])
        for base in bases
        for i, n in enumerate(spans)
        for flips in (0, -1, *constants, *(1 << k for k in range(n.bit_length())))
        for x in (base[i] ^ flips, -base[i] - flips)
    }
    return np.array(list(points), object).T


def _sample(ranges: dict[Any, Range], size: int) -> Any:
    count = min(size, max(2**16, 6 * isqrt(size)))  # a random function would collide 18 times
    chosen = np.random.default_rng(0).choice(size, count, replace=False)
    return np.unravel_index(chosen, [high - low + 1 for low, high in ranges.values()])


def _repeats(terms: Sequence[Term], ranges: dict[Any, Range], offsets: Any) -> bool:
    """Whether distinct inputs, given as offsets into the `ranges` of words or nodes, collide."""
    found = graph.nodes(terms, lambda x: () if x in ranges else x.args)
    ends = [end for node in found for x in (node, *node.args) for end in graph.bounds(x)]
    dtype = np.uint64 if min(ends, default=0) >= 0 and max(ends, default=0) < 2**64 else object
    columns = zip(ranges.items(), offsets, strict=True)
    values = {key: column.astype(dtype) + low for (key, (low, _)), column in columns}

    def of(term: Term) -> Any:
        return np.array([term], dtype) if isinstance(term, int) else values[term]

    for node in (x for x in found if x not in values):
        if node.op == "leaf":
            values[node] = values.get(leaf_of(node), of(node.low))
        else:
            values[node] = _ON_ARRAYS[node.op](*map(of, node.args)).astype(dtype)
    results = (np.broadcast_to(of(term), len(offsets[0])).tolist() for term in terms)
    return len(set(zip(*results, strict=True))) < len(offsets[0])

"""Changes to a traced source that leave its values as they are, and its state finite and small."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, cast

from prngfp._adopt.machinery.needs import ALL, UNBOUNDED, needed_moduli
from prngfp._trace import doubles, graph
from prngfp._trace.graph import Node, Range, Term, Untraceable, bounds
from prngfp._trace.interpreter import ENDLESS_LOOP
from prngfp._trace.paths import (
    is_real,
)
from prngfp._trace.program import Program, confine

_LARGEST_STRIDE, _CALLS = 2**128, 2**62  # of a counter that has no mask


def wider(program: Program, growing: set[int]) -> list[Range]:
    """The ranges, with no bound for each word that leaves its own. Those join `growing`."""
    ranges = list(program.ranges)
    for word, ((low, high), update) in enumerate(zip(ranges, program.updates, strict=True)):
        least, most = bounds(update)
        if least < low or most > high:
            growing.add(word)
            ranges[word] = -UNBOUNDED * (min(low, least) < 0), UNBOUNDED
    return ranges


def bounded(program: Program, moduli: dict[int, int], start: list[int]) -> dict[int, Range]:
    """A range for each word that grows: below its modulus, or as far as a counter can get."""
    counters = [word for word, m in moduli.items() if m == ALL]
    ends = (abs(end) for word in counters for end in bounds(program.updates[word]))
    if (stride := max(ends, default=0) - UNBOUNDED) > _LARGEST_STRIDE:
        raise Untraceable("has a state that grows without bound, so a mask or a % may be missing")
    reach = max(stride, 1) * _CALLS + max((abs(start[word]) for word in counters), default=0)
    return {
        word: (0, m - 1) if m else (-reach * (program.ranges[word][0] < 0), reach)
        for word, m in moduli.items()
    }


def pruned(program: Program, kept: dict[int, Range], moduli: dict[int, int]) -> Program:
    blank = replace(program, ranges=tuple(kept.values()))
    leaves = dict(zip(kept, blank.leaves, strict=True))
    terms = [program.fails, program.output, *(program.updates[word] for word in kept)]
    words = [leaves.get(word, 0) for word in range(len(program.ranges))]
    fails, output, *updates = graph.rebuild(terms, words)
    pairs = zip(kept, updates, strict=True)
    updates = [graph.mod(x, m) if (m := moduli.get(word)) else x for word, x in pairs]
    return confine(replace(blank, updates=tuple(updates), fails=fails, output=output))


def queued(program: Program, start: list[int], lead: list[Any]) -> tuple[Program, list[int]]:
    """`program`, giving the values of `lead` first, and the words of its queue."""
    is_float = is_real(lead[0])
    carried, words = program.output, list(map(doubles.bits, lead)) if is_float else lead
    # A float that is a word times a constant waits as that word, so that the modulus stays known.
    if is_float and (scaled := doubles.as_scaled(program.output)):
        x, factor = scaled
        near = [round(u / factor) for u in lead if x.low <= u / factor <= x.high]
        if [
            graph.rebuild([program.output], program.leaves, known={x: n})[0] for n in near
        ] == words:
            carried, words = x, near
    # After `yield x`, the value that waits is in the state already.
    pairs = zip(program.leaves, program.updates, start, strict=True)
    held = [leaf for leaf, update, x in pairs if update is carried and [x] == words]
    if held and ENDLESS_LOOP not in program.reasons:
        return replace(program, output=_with(program, carried, held[0])), []
    span = graph.hull([bounds(carried), *map(bounds, words)])
    longer = replace(program, ranges=(*program.ranges, *[span] * len(words)))
    first, *rest = longer.leaves[len(program.ranges) :]
    updates = (*program.updates, *rest, carried)
    return replace(longer, updates=updates, output=_with(program, carried, first)), words


def _with(program: Program, old: Any, new: Any) -> Term:
    """The output, with `new` in place of the term `old`."""
    if old is program.output:
        return cast(Term, new)
    return graph.rebuild([program.output], program.leaves, known={old: new})[0]


def past_the_end(program: Program, ends: Term) -> Program | None:
    """`program`, going on for ever, if the words that say when it `ends` decide nothing else.

    That is so of the count in `for _ in range(n): yield ...`.
    """
    terms = [program.fails, program.output, *program.updates]
    fails, output, *updates = graph.rebuild(terms, program.leaves, known=dict(_implied(ends, 0)))
    counts = needed_moduli([ends], program.updates).keys()
    if counts & needed_moduli([fails, output], updates).keys():
        return None
    return replace(program, updates=tuple(updates), fails=fails, output=output)


def _implied(bit: Term, value: int) -> Iterator[tuple[Node, int]]:
    """The bits that are known once `bit` has `value`."""
    if not isinstance(bit, Node) or bounds(bit) != (0, 1):
        return
    yield bit, value
    first, *others = bit.args
    if (bit.op, value) in (("and", 1), ("or", 0)):
        yield from (*_implied(first, value), *_implied(others[0], value))
    elif bit.op == "xor" and others == [1]:
        yield from _implied(first, 1 - value)
    elif bit.op == "select" and 1 - value in others:
        taken = others[1] == 1 - value
        yield from (*_implied(first, int(taken)), *_implied(others[not taken], value))

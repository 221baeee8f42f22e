"""Notices when a `while` loop is back in a state that some path has already been in.

A rejection loop with several ways to reject has a tree that doubles at each round. As a chain of
states it is small, and is solved exactly. Two moments are the same state if they are at one
instruction of one call, and agree on all that the call can still read or could have changed.
Whatever cannot be compared is left unmerged, which costs time and never exactness.
"""

import dis
from collections.abc import Callable, Hashable, Iterator
from functools import lru_cache
from itertools import count
from types import CodeType, FrameType
from typing import Any, NamedTuple

from prngfp.theory._paths.draws import Symbolic
from prngfp.theory._paths.snapshot import globals_of, is_library, snapshot

_NO_NEXT = {"JUMP_FORWARD", "JUMP_BACKWARD", "JUMP_BACKWARD_NO_INTERRUPT", "RAISE_VARARGS"}
_NO_NEXT |= {"RERAISE", "RETURN_CONST", "RETURN_VALUE"}
_READS_EVERY_LOCAL = {"locals", "vars", "eval", "exec", "f_locals"}
_PARTS_PER_STEP = 4  # of a snapshot, toward the limit


class Loops(NamedTuple):
    live: dict[int, tuple[str, ...]]  # at each place to compare, the variables yet to be read
    for_lines: frozenset[int]  # of the `for` loops around them, whose iterators cannot be seen


def watcher(draws: Symbolic, constants: set[int]) -> Callable[..., Any]:
    """A function for `sys.settrace` that reports each state of a loop to the path."""
    path, serial = draws.path, count()

    def on_call(frame: FrameType, event: str, arg: object) -> Any:
        module = frame.f_globals.get("__name__")
        if (is_library(module) and module != "random") or not (loops := _loops(frame.f_code)):
            return None
        start: Hashable = None  # where the call began, or its `for` loop last moved on
        exposed: list[Any] | None = None  # all that it could reach there, which others may hold
        draws_seen: dict[int, int] = {}

        def on_line(frame: FrameType, event: str, arg: object) -> Any:
            nonlocal start, exposed
            if event != "line":
                return on_line
            if start is None:
                start = path.last, next(serial)
                roots = [*frame.f_locals.values(), *draws.symbols, _outside(frame)]
                exposed = (seen := snapshot(roots, constants)) and seen.objects
            names = loops.live.get(place := frame.f_lasti)
            if frame.f_lineno in loops.for_lines:
                start = None
            elif names is not None and draws_seen.get(place) != len(draws.made):
                draws_seen[place] = len(draws.made)  # a round without a draw is not worth comparing
                if path.is_new and exposed is not None:
                    bound = frame.f_locals
                    values = {name: bound[name] for name in names if name in bound}
                    if seen := snapshot([*exposed, values, _outside(frame)], constants):
                        path.step(len(seen.key) // _PARTS_PER_STEP)
                        path.reach((start, place, seen.key))
            return on_line

        return on_line

    return on_call


def _outside(frame: FrameType) -> dict[str, Any]:
    return globals_of(frame.f_code, frame.f_globals)


@lru_cache(maxsize=1024)
def _loops(code: CodeType) -> Loops | None:
    steps = {step.offset: step for step in dis.get_instructions(code)}
    # A handler, and a `with` block, keep values on the stack, where they cannot be seen.
    has_handler = any(step.opname == "PUSH_EXC_INFO" for step in steps.values())
    if has_handler or _READS_EVERY_LOCAL & set(code.co_names):
        return None
    real = {at: step for at, step in steps.items() if step.opname != "EXTENDED_ARG"}
    heads = {
        step.argval
        for step in steps.values()
        if "BACKWARD" in step.opname and "NO_INTERRUPT" not in step.opname
        if next(x for at, x in real.items() if at >= step.argval).opname != "FOR_ITER"
    }
    if not heads:
        return None
    onward = dict(_onward(list(steps.values())))
    live = _live(real, onward)
    # Some Pythons test at the top of a loop, where the rejected draw is still to be read.
    places = {
        at
        for head in heads
        for at, depth in _depths(head, onward).items()
        if at == head or (depth == 0 and live[at] < live[head] and head in _depths(at, onward))
    }
    shared = {*code.co_cellvars, *code.co_freevars}
    iterators = {x for at in places for x in live[at] if isinstance(x, int)}
    return Loops(
        {at: tuple(sorted(shared | live[at] - iterators)) for at in places},
        frozenset(
            line or 0 for a, b, line in code.co_lines() if any(a <= x < b for x in iterators)
        ),
    )


def _onward(steps: list[dis.Instruction]) -> Iterator[tuple[int, list[tuple[int, int]]]]:
    """The instructions that can follow each, with the change in the depth of the stack."""
    for step, following in zip(steps, [*steps[1:], None], strict=True):
        ways = [(step.argval, True)] if step.opcode in dis.hasjrel else []
        if following and step.opname not in _NO_NEXT:
            ways.append((following.offset, False))
        yield step.offset, [(at, dis.stack_effect(step.opcode, step.arg, jump=j)) for at, j in ways]


def _depths(start: int, onward: dict[int, list[tuple[int, int]]]) -> dict[int, int]:
    """Each instruction that can be reached, with its depth of stack beyond that at `start`."""
    depths, pending = {start: 0}, [start]
    for at in pending:
        for following, change in onward[at]:
            if following not in depths:
                depths[following] = depths[at] + change
                pending.append(following)
    return depths


def _live(
    steps: dict[int, dis.Instruction], onward: dict[int, list[tuple[int, int]]]
) -> dict[int, set[Any]]:
    """What may be read before it is next set. A `for` loop's iterator is known by its offset."""
    sets: dict[int, set[Any]] = {at: set() for at in onward}
    reads: dict[int, set[Any]] = {at: set() for at in onward}
    for before, (at, step) in zip([0, *steps], steps.items(), strict=False):
        names = step.argval if isinstance(step.argval, tuple) else (step.argval,)
        if step.opname in ("STORE_FAST", "STORE_FAST_STORE_FAST"):
            sets[at] = set(names)
        elif step.opname == "STORE_FAST_LOAD_FAST":
            sets[at], reads[at] = {names[0]}, {names[1]} - {names[0]}
        elif "FAST" in step.opname:
            reads[at] = set(names)
        elif step.opname == "FOR_ITER":
            reads[at] = {at}
            sets[before].add(at)  # a new loop falls into this, and a later round jumps here
    live, changed = dict(reads), True
    while changed:
        changed = False
        for at in reversed(onward):
            now = reads[at] | set().union(*(live[x] for x, _ in onward[at])) - sets[at]
            changed |= now != live[at]
            live[at] = now
    return live

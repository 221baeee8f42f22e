"""Traces a source once and for all. Its own code never runs, so it cannot move."""

import linecache
import os
import sysconfig
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, cast

from prngfp._adopt.machinery.needs import ALL, UNBOUNDED, needed_moduli
from prngfp._adopt.machinery.recipe import Steps, to_steps
from prngfp._adopt.machinery.state import Layout
from prngfp._trace import doubles, graph
from prngfp._trace.bytecode import decode
from prngfp._trace.graph import Range, Term, Untraceable, bounds
from prngfp._trace.interpreter import ENDLESS_LOOP, MAX_TURNS
from prngfp._trace.library import TracedFunction
from prngfp._trace.paths import (
    UNSETTLED,
    Exit,
    Path,
    Raises,
    Trace,
    as_real,
    describe,
    is_integer,
    is_numpy_integer,
    is_real,
    whole,
)
from prngfp._trace.program import Program, apply, confine, state_of, trace_step, words_of

CHECKED_VALUES = 64
MAX_LEAD = 2048
_LEADS = 0, 1, 2, 8, 64, 700, MAX_LEAD
_MOST_LAYOUTS = 100
_LONGEST_QUOTE = 80
_TURNS = 8, 24, 72
_LARGEST_STRIDE, _CALLS = 2**128, 2**62  # of a counter that has no mask


class Extracted(NamedTuple):
    steps: Steps
    start: tuple[int, ...]
    values: list[Any]  # the first ones, by following the source's code on plain numbers


class _NewLayout(Untraceable):
    """Ends a trace that found more of the state."""


@dataclass
class _Source:
    """A source as the tracer sees it, after it has given `values`."""

    function: Callable[[], Any]
    outside: dict[Hashable, Any] = field(default_factory=dict)
    owners: list[Any] = field(default_factory=list)
    values: list[Any] = field(default_factory=list)
    trace: Trace | None = None  # the latest

    def call(self, path: Path, layout: Layout | None = None, state: Any = ()) -> Any:
        self.trace = trace = path.trace
        trace.may_change, trace.outside, trace.owners = True, self.outside, self.owners
        if layout:
            layout.put(path, state)
        return path.call(self.function)

    def give(self, count: int) -> None:
        """Follow the code on plain numbers until there are `count` values."""

        def one_call(path: Path, _: Any) -> Any:
            _as_number(value := self.call(path))
            self.outside.update(path.heap)
            return value

        while len(self.values) < count:
            self.values.append(apply(TracedFunction(one_call), None)[0])

    @contextmanager
    def naming_the_line(self) -> Iterator[None]:
        try:
            yield
        except Untraceable as error:
            exits = self.trace.exits if self.trace else []
            found = next((each for each in exits if each.reason == str(error)), None)
            error.args = (_with_line(found) if found else str(error),)
            raise


def extract(function: Callable[[], Any]) -> Extracted:
    """The step of a source, of which each call gives a value. `Untraceable` says why there is none.

    The first calls may differ from the rest, as when they start a `yield` loop or fill a table.
    Their values then wait in a queue at the end of the state.
    """
    source = _Source(function)
    with source.naming_the_line():
        for lead in _LEADS:
            source.give(lead)
            try:
                steps, start = _steps_from(source)
                break
            except Untraceable as error:
                if str(error) not in UNSETTLED or lead == MAX_LEAD:
                    raise
        source.give(lead + CHECKED_VALUES)
    return Extracted(steps, start, source.values)


def follow(function: Callable[[], Any]) -> Any:
    """The next value, without tracing."""
    with (source := _Source(function)).naming_the_line():
        source.give(1)
    return source.values[0]


def _steps_from(source: _Source) -> tuple[Steps, tuple[int, ...]]:
    layout, lead = Layout(source.outside), list(map(_as_number, source.values))

    def draw(path: Path, state: Any) -> tuple[Any, Any]:
        value = _as_number(source.call(path, layout, state))
        if (after := layout.take(path)) is None:
            raise _NewLayout
        return value, after

    for _ in range(_MOST_LAYOUTS):
        with suppress(_NewLayout):
            start = layout.start()
            found = trace_step(TracedFunction(lambda path, s: draw(path, s)[1]), start)
            return _final(found, draw, words_of(start), lead)
    raise Untraceable(UNSETTLED[0])


def _final(found: Program, draw: Any, start: list[int], lead: list[Any]) -> tuple[Steps, Any]:
    """The step with its output, on only those words that the output needs."""

    def traced(ranges: list[Range], turns: int = MAX_TURNS) -> tuple[Program, Any, list[Exit]]:
        blank = replace(found, ranges=tuple(ranges))
        (value, after), trace = apply(
            TracedFunction(draw), state_of(found.shape, blank.leaves), turns
        )
        output = as_real(value).term if is_real(value) else value
        reasons = tuple(dict.fromkeys(trace.reasons))
        ends = tuple(words_of(after)), trace.fails, output
        return Program(found.shape, blank.ranges, *ends, reasons=reasons), value, trace.exits

    ranges, growing = list(found.ranges), set[int]()
    while True:
        full, value, exits = traced(ranges)
        if (wider := _wider(full, growing)) == ranges:
            break
        ranges = wider
    _refuse_what_was_not_followed(exits)
    limits = (0, 0) if is_real(value) else graph.hull([_limits(full, draw), *map(bounds, lead)])
    programs = {MAX_TURNS: full}
    for turns in _TURNS if ENDLESS_LOOP in full.reasons else ():
        with suppress(Raises):  # as it does if every state needs more turns
            programs[turns] = traced(ranges, turns)[0]
    needs = needed_moduli([full.output, full.fails], full.updates)
    moduli = {word: needs[word] for word in growing & needs.keys()}
    start = [x % m if (m := moduli.get(word)) else x for word, x in enumerate(start)]
    kept = {word: ranges[word] for word in sorted(needs)} | _bounded(full, moduli, start)
    if len(set(map(is_real, [value, *lead]))) > 1:
        raise Untraceable("gives both integers and floats")
    pruned = {turns: _pruned(programs[turns], kept, moduli) for turns in sorted(programs)}
    start = [start[word] for word in kept]
    if lead:
        queued = {turns: _queued(p, start, lead) for turns, p in pruned.items()}
        pruned = {turns: program for turns, (program, _) in queued.items()}
        start += queued[MAX_TURNS][1]
    if not start:  # a constant, whose state needs one word all the same
        start, pruned = [0], {MAX_TURNS: replace(full, ranges=((0, 0),), updates=(0,))}
    failures = [*map(_with_line, exits[:1]), *["may count past 2**62"] * (ALL in moduli.values())]
    return to_steps(pruned, None if is_real(value) else limits, ", or ".join(failures)), tuple(
        start
    )


def _limits(program: Program, draw: Any) -> Range:
    """The output's range. What a rejection loop lets through is narrower than what it draws."""

    def narrowing(path: Path, state: Any) -> Any:
        path.trace.narrows = True
        return draw(path, state)[0]

    low, high = bounds(program.output)
    if ENDLESS_LOOP not in program.reasons and (low, (high + 1).bit_count()) == (0, 1):
        return low, high
    value = apply(TracedFunction(narrowing), state_of(program.shape, program.leaves))[0]
    return max(low, bounds(value)[0]), min(high, bounds(value)[1])


def _wider(program: Program, growing: set[int]) -> list[Range]:
    """The ranges, with no bound for each word that leaves its own. Those join `growing`."""
    ranges = list(program.ranges)
    for word, ((low, high), update) in enumerate(zip(ranges, program.updates, strict=True)):
        least, most = bounds(update)
        if least < low or most > high:
            growing.add(word)
            ranges[word] = -UNBOUNDED * (min(low, least) < 0), UNBOUNDED
    return ranges


def _bounded(program: Program, moduli: dict[int, int], start: list[int]) -> dict[int, Range]:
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


def _pruned(program: Program, kept: dict[int, Range], moduli: dict[int, int]) -> Program:
    blank = replace(program, ranges=tuple(kept.values()))
    leaves = dict(zip(kept, blank.leaves, strict=True))
    terms = [program.fails, program.output, *(program.updates[word] for word in kept)]
    words = [leaves.get(word, 0) for word in range(len(program.ranges))]
    fails, output, *updates = graph.rebuild(terms, words)
    pairs = zip(kept, updates, strict=True)
    updates = [graph.mod(x, m) if (m := moduli.get(word)) else x for word, x in pairs]
    return confine(replace(blank, updates=tuple(updates), fails=fails, output=output))


def _queued(program: Program, start: list[int], lead: list[Any]) -> tuple[Program, list[int]]:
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


def _refuse_what_was_not_followed(exits: list[Exit]) -> None:
    """A generator may raise an error where its source would. Anything else needs Python."""
    for each in exits:
        if not each.is_guard:
            raise Untraceable(each.reason)
        if any(decode(code).catches for code, _ in each.calls):
            raise Untraceable(f"may catch an error, where it {_with_line(each)}")


def _as_number(value: Any) -> Any:
    if is_integer(value) or is_numpy_integer(value):
        return whole(value)
    if not is_real(value):
        raise Untraceable(f"gives {describe(value)}, and not one integer or one float")
    if as_real(value).is_int != 0:
        raise Untraceable("gives both integers and floats")
    return value


def _is_users(file: str) -> bool:
    is_standard = file.startswith(sysconfig.get_path("stdlib")) and "-packages" not in file
    return not (is_standard or file.startswith(os.path.dirname(os.path.dirname(graph.__file__))))


def _with_line(found: Exit) -> str:
    """The reason, with the user's innermost line that led to it."""
    files = [code.co_filename for code, _ in found.calls]
    own = [at for at, file in enumerate(files) if _is_users(file)]
    if not own:
        return found.reason
    (code, instruction), *below = found.calls[own[-1] :]
    reason = f"calls {below[0][0].co_qualname}" if below and not found.is_guard else found.reason
    number = instruction.positions.lineno or code.co_firstlineno
    text = linecache.getline(code.co_filename, number).strip()
    quote = f" (`{text}`)" if 0 < len(text) <= _LONGEST_QUOTE else ""
    return f"{reason}, at line {number} of {os.path.basename(code.co_filename)}{quote}"

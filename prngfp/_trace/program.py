"""A step as a graph, with a range for each word of the state that holds at every later step."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import compress, islice, pairwise
from typing import Any

from toolz import valfilter

from prngfp._trace import doubles, graph, interpreter
from prngfp._trace.graph import Node, Range, Term, Untraceable, bounds, hull, leaf_of
from prngfp._trace.interpreter import ENDLESS_LOOP, MAX_TURNS
from prngfp._trace.library import TracedFunction
from prngfp._trace.listing import listing
from prngfp._trace.operators import is_tuple
from prngfp._trace.paths import (
    UNBOUNDED,
    Boolean,
    Real,
    Trace,
    as_bool,
    as_real,
    describe,
    is_real,
    simplest,
    term,
)

MAX_WORDS = 50_000
_SMALL_WIDENINGS, _ROUNDS = 2, 16

Function = Callable[[Any], Any] | TracedFunction
# None for an int, `bool`, `float`, `Real` for any other number, or a tuple's type followed by the
# shapes of its items. A float is one word, its bits, and a `Real` is four.
Shape = Any


class TracerCrash(Untraceable):
    """A fault in the tracer. Python can still run the step, but the project's tests must fail."""


@dataclass(frozen=True, eq=False)
class Program:
    """For any state within `ranges` that has no `fails`, the next state's words are `updates`.

    They are within `ranges` too. Programs are equal when they compute alike.

    >>> print(trace_step(lambda x: (5 * x + 1) % 97, 0))
    s[0] in [0, 96]
    t0 = mul(s[0], 5) in [0, 480]
    t1 = add(t0, 1) in [1, 481]
    t2 = mod(t1, 97) in [0, 96]
    next s[0] = t2
    """

    shape: Shape
    ranges: tuple[Range, ...]
    updates: tuple[Term, ...]
    fails: Term = 0  # 1 where the step raises an error, or does what only Python can
    output: Term = 0
    output_fails: Term = 0
    output_first: bool = False  # the output is of the state before the step
    reasons: tuple[str, ...] = ()  # why it may fail

    @cached_property
    def leaves(self) -> list[Term]:
        return list(_leaves(self.ranges))

    @cached_property
    def _key(self) -> Any:
        terms = (*self.updates, self.fails, self.output, self.output_fails)
        found = graph.nodes(terms)
        names: dict[Any, Any] = {node: (at,) for at, node in enumerate(found)}
        steps = tuple((node.op, *(names.get(arg, arg) for arg in node.args)) for node in found)
        ends = tuple(names.get(each, each) for each in terms)
        return self.shape, self.ranges, steps, ends, self.output_first

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Program) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __str__(self) -> str:
        changed = {f"next s[{i}]": x for i, x in enumerate(self.updates) if leaf_of(x) != i}
        others = {"fails": self.fails, "output": self.output, "output fails": self.output_fails}
        return "\n".join(listing(self.ranges, changed | valfilter(bool, others)))

    def may_loop_longer(self, turns: int) -> bool:
        """Whether more `turns` of a loop would leave fewer states to Python."""
        return ENDLESS_LOOP in self.reasons and turns < MAX_TURNS

    def covers(self, state: Any) -> bool:
        try:
            same = shape_of(state) == self.shape
        except Untraceable:
            return False
        pairs = zip(words_of(state), self.ranges, strict=True)
        return same and all(low <= word <= high for word, (low, high) in pairs)


def trace_step(step: Function, state: Any) -> Program:
    """The program that holds from `state` on. Its ranges are a fixed point, found by widening."""
    shape, own = shape_of(state), [(word, word) for word in words_of(state)]
    if len(own) > MAX_WORDS:
        raise Untraceable(f"has a state of over {MAX_WORDS:,} words")
    compared: set[int] = set()
    for _ in range(2):  # the second pass can widen to any constant that the first one met
        ranges = own
        for round_ in range(_ROUNDS):
            program, trace = _trace_once(step, shape, ranges)
            if (reached := _grown_ranges(program, ranges)) == ranges:
                tight = _grown_ranges(program, own)
                return program if tight == ranges else _tighten(step, program, tight)
            compared |= trace.compared
            stops = sorted({c + d for c in compared for d in (-1, 0) if c > 2})
            ranges = [
                doubles.ANY
                if is_float and old != new
                else _widen(old, new, stops, to_constant=round_ >= _SMALL_WIDENINGS)
                for old, new, is_float in zip(ranges, reached, float_words(shape), strict=True)
            ]
    return _with_overflow(step, shape, ranges)


def cut_loops(program: Program, step: Function, turns: int) -> Program:
    """`program`, with fewer `turns` of a loop that has no known end, as in rejection.

    Compiled code runs through every turn, whether or not the state needs it.
    """
    if program.may_loop_longer(turns):
        with suppress(Untraceable):  # raised if every state needs more turns
            return confine(_trace_once(step, program.shape, program.ranges, turns)[0])
    return program


def trace_output(program: Program, output: Function, modulus: int, first: bool) -> Program:
    """`program`, emitting `output(state)`, which must be an int below `modulus`.

    With a `modulus` of 0 it must be a float from 0 to 1.
    """
    value, trace = apply(output, state_of(program.shape, program.leaves))
    if modulus and type(value) in (int, Node):
        strays, value = graph.outside(value, 0, modulus - 1), graph.assume(value, 0, modulus - 1)
    elif not modulus and is_real(value) and (x := as_real(value)).is_int == 0:
        ends = (0, x.term), (x.term, doubles.bits(1.0))
        inside = graph.all_of(doubles.compare("fatmost", *pair) for pair in ends)
        strays, value = 0 if 0 <= x.low <= x.high <= 1 else graph.negate(inside), x.term
    else:
        raise Untraceable(f"emits {'a bool' if type(value) is Boolean else describe(value)}")
    fails, reasons = graph.or_(trace.fails, strays), (*program.reasons, *trace.reasons)
    return replace(program, output=value, output_fails=fails, output_first=first, reasons=reasons)


def image_of(program: Program) -> list[Range]:
    """The range of each word after some steps. A word that is a copy has that of its source."""
    image: list[Range] = [bounds(update) for update in program.updates]
    for chain in chains(program.updates):
        for word in chain:
            image[word] = image[chain[-1]]
    return image


def chains(updates: Sequence[Term]) -> list[list[int]]:
    """Lag tables, oldest word first: the last is computed, and each other copies the one after."""
    sources = [leaf_of(update) for update in updates]
    follower = {source: word for word, source in enumerate(sources) if source not in (None, word)}
    found = [[word] for word, source in enumerate(sources) if source is None]
    for chain in found:
        while chain[-1] in follower:
            chain.append(follower[chain[-1]])
    return [chain[::-1] for chain in found]


def shape_of(state: Any) -> Shape:
    kind = type(state)
    if kind is int or kind is Node:
        return None
    if kind is bool or (kind is Boolean and not state.mixed):
        return bool
    if is_real(state):
        return float if as_real(state).is_int == as_real(state).is_numpy == 0 else Real
    if not is_tuple(state):
        what = "what may be a bool or an int" if kind is Boolean else describe(state)
        raise Untraceable(f"keeps {what} in its state, and only numbers and tuples are traced")
    return (kind, *(None if type(x) is int else shape_of(x) for x in state))


def words_of(state: Any) -> list[Any]:
    if is_real(state):
        x = as_real(state)
        return [x.term] if shape_of(x) is float else [x.term, x.is_int, x.integer, x.is_numpy]
    if not isinstance(state, tuple):
        return [term(state) if type(state) in (bool, Boolean) else state]
    if set(map(type, state)) == {int}:
        return list(state)
    return [word for part in state for word in words_of(part)]


def state_of(shape: Shape, words: Sequence[Any]) -> Any:
    def build(shape: Shape, rest: Iterator[Any]) -> Any:
        if shape is None or shape is bool:
            return next(rest) if shape is None else as_bool(term(next(rest)))
        if shape is float or shape is Real:
            word, *types = map(term, islice(rest, 1 if shape is float else 4))
            return simplest(Real(word, *UNBOUNDED, *types))
        kind, *parts = shape
        items = [build(part, rest) for part in parts] if any(parts) else islice(rest, len(parts))
        return tuple.__new__(kind, items)

    return build(shape, iter(words))


def float_words(shape: Shape) -> list[bool]:
    """Whether each word holds the bits of a float."""
    if isinstance(shape, tuple):
        return [each for part in shape[1:] for each in float_words(part)]
    return [True, False, False, False] if shape is Real else [shape is float]


def _leaves(ranges: Sequence[Range]) -> Iterator[Node]:
    return (Node("leaf", (word,), *each) for word, each in enumerate(ranges))


def apply(function: Function, state: Any, turns: int = MAX_TURNS) -> tuple[Any, Trace]:
    path = interpreter.start(turns)
    try:
        return path.call(function, state), path.trace
    except interpreter.TooManyInstructions as error:
        raise Untraceable(str(error)) from None
    except Untraceable:
        raise
    except Exception as error:
        raise TracerCrash(f"could not be traced, with {error!r}") from error


def _trace_once(
    step: Function, shape: Shape, ranges: Sequence[Range], turns: int = MAX_TURNS
) -> tuple[Program, Trace]:
    after, trace = apply(step, state_of(shape, list(_leaves(ranges))), turns)
    if shape_of(after) != shape:
        raise Untraceable("changes the shape of its state")
    updates, reasons = tuple(words_of(after)), tuple(trace.reasons)
    # Which NaN comes of two depends on the order of the compiler's operands.
    computed = (x for x in compress(updates, float_words(shape)) if leaf_of(x) is None)
    fails = graph.any_of([trace.fails, *map(doubles.is_nan, computed)])
    return Program(shape, tuple(ranges), updates, fails, reasons=reasons), trace


def _grown_ranges(program: Program, ranges: Sequence[Range]) -> list[Range]:
    """`ranges`, grown to hold each word's next value, and every newer word of its lag table."""
    reached = [hull(pair) for pair in zip(ranges, map(bounds, program.updates), strict=True)]
    for chain in chains(program.updates):
        for newer, word in pairwise(reversed(chain)):
            reached[word] = hull([ranges[word], reached[newer]])
    return reached


def _widen(old: Range, new: Range, stops: Sequence[int], to_constant: bool = False) -> Range:
    """`new`, rounded out to a power of two, or to a constant that the step compares with."""
    low, high = new
    if old == new:
        return new
    whole = (1 << max(high, 0).bit_length()) - 1
    if high > old[1]:
        stop = next((stop for stop in stops if stop >= high), whole)
        high = stop if to_constant else min(stop, whole)
    return 0 if low >= 0 else -1 << (~low).bit_length(), high


def _tighten(step: Function, program: Program, image: list[Range]) -> Program:
    """The program on narrower ranges, if they too are a fixed point."""
    tight, _ = _trace_once(step, program.shape, image)
    return tight if _grown_ranges(tight, image) == image else program


def _with_overflow(step: Function, shape: Shape, ranges: Sequence[Range]) -> Program:
    """For words that keep growing, as a bare counter does: Python takes over if one overflows."""
    reached = _grown_ranges(_trace_once(step, shape, ranges)[0], ranges)
    ranges = [
        old if old == new else hull([old, (-(2**63) * (new[0] < 0), 2**63 - 1)])
        for old, new in zip(ranges, reached, strict=True)
    ]
    program = confine(_trace_once(step, shape, ranges)[0])
    return replace(program, reasons=(*program.reasons, "has a state that may grow without bound"))


def confine(program: Program) -> Program:
    """`program`, leaving to Python any step that would go out of its ranges."""
    pairs = list(zip(program.updates, program.ranges, strict=True))
    return replace(
        program,
        updates=tuple(graph.assume(update, *each) for update, each in pairs),
        fails=reduce(graph.or_, (graph.outside(x, *each) for x, each in pairs), program.fails),
    )

"""A loop over items as a graph: `state = step(state, item)`, then `output(state, item)`.

It is a `Program` on the triple (state, item, output), whose last part is only ever written.
"""

from collections.abc import Callable, Sequence
from contextvars import copy_context
from functools import partial
from itertools import compress
from types import CodeType
from typing import Any

from prngfp._trace import doubles, graph, reals
from prngfp._trace.containers import MAX_WORDS, frozen, thawed
from prngfp._trace.graph import Node, Range, Untraceable, bounds, hull, leaf_of
from prngfp._trace.interpreter import ENDLESS_LOOP, MAX_TURNS
from prngfp._trace.library import TracedFunction
from prngfp._trace.paths import Path, Real, as_real
from prngfp._trace.program import Program, Shape, apply, float_words, shape_of, state_of, words_of

# The bits that an int may have. With 31 a product fits one word, and with 62 a sum does.
_SIZES = 0, 1, 15, 31, 32, 48, 62, 64, 126, 254, 510
_FIRST_TURNS = 8  # of a loop with no known end. Compiled code runs through all of them

Function = Callable[[Any, Any], Any]


def trace_scan(
    step: Function, output: Function, state: Any, item: Shape, ranges: Sequence[Range], room: int
) -> tuple[Program, set[CodeType]]:
    """The program from `state` on, for items of one shape whose words lie in `ranges`; and the
    code that it follows.

    An int that outgrows its range is left to Python. So are long loops and the ints of huge floats,
    unless there is more `room`. A NaN in the state is the caller's to notice.
    """
    state = frozen(state)
    shape = shape_of(state)
    held: list[Range] = []
    if len(words_of(state)) > MAX_WORDS:
        raise Untraceable(f"has a state of over {MAX_WORDS:,} numbers")
    turn: Any = TracedFunction(partial(_turn, step, output))
    context = copy_context()
    context.run(reals.largest_whole.set, 2**62 if room else 2**31 - 1)
    while True:
        words, is_float = words_as(shape, state), float_words(shape)
        held = held or [
            doubles.ANY if f else range_for(x, x) for x, f in zip(words, is_float, strict=True)
        ]
        leaves = [Node("leaf", (at,), *each) for at, each in enumerate([*held, *ranges])]
        before = state_of((tuple, shape, item), leaves)
        (after, value), trace = context.run(apply, turn, before, _turns(room))
        if (common := _common_shape(shape, shape_of(after))) != shape:
            shape, held = common, []
            continue
        updates = words_as(shape, after)
        wider = list(map(_widened, held, map(bounds, updates)))
        if wider == held:
            break
        held = wider
    outputs = words_as(given := shape_of(value), value)
    limits = [*held, *[doubles.ANY] * len(outputs)]
    pairs = list(zip([*updates, *outputs], limits, strict=True))
    # Which NaN comes of two depends on the order of the compiler's operands.
    floats = compress(outputs, float_words(given))
    fails = graph.any_of(
        [trace.fails, *(graph.outside(x, *each) for x, each in pairs)]
        + [doubles.is_nan(x) for x in floats if leaf_of(x) is None]
    )
    if fails == 1:
        raise Untraceable("gives NaN, or an int that is too large")
    results = [graph.assume(x, *each) for x, each in pairs]
    results[len(held) : len(held)] = leaves[len(held) :]
    every = (*held, *ranges, *limits[len(held) :])
    shapes, reasons = (tuple, shape, item, given), tuple(trace.reasons)
    return Program(shapes, every, tuple(results), fails, reasons=reasons), trace.codes


def may_need_room(reasons: Sequence[str], room: int) -> bool:
    """Whether a trace with more `room` would leave less to Python."""
    return (ENDLESS_LOOP in reasons and _turns(room) < MAX_TURNS) or (
        reals.HUGE_FLOAT in reasons and not room
    )


def _turns(room: int) -> int:
    return int(min(_FIRST_TURNS * 3**room, MAX_TURNS))


def range_for(low: int, high: int) -> Range:
    """The least of a few standard ranges that holds these, so that programs seldom differ."""
    size = max(~low, high, 0).bit_length()
    if size > _SIZES[-1]:
        raise Untraceable(f"keeps an int of over {_SIZES[-1]} bits")
    top = 1 << next(each for each in _SIZES if each >= size)
    return -top * (low < 0), top - 1


def words_as(shape: Shape, value: Any) -> list[Any] | Any:
    """The words of a value, in a shape that is at least as general as its own."""
    if isinstance(shape, tuple):
        return [x for pair in zip(shape[1:], value, strict=True) for x in words_as(*pair)]
    if shape is not Real:
        return words_of(value)
    x = as_real(value)
    unused_is_zero = x.integer if x.integer == 0 else graph.select(x.is_int, x.integer, 0)
    return [x.term, x.is_int, unused_is_zero, x.is_numpy]


def fits(shape: Shape, value: Any) -> bool:
    try:
        return bool(_common_shape(shape, shape_of(value)) == shape)
    except Untraceable:
        return False


def _turn(step: Function, output: Function, path: Path, before: Any) -> tuple[Any, Any]:
    state, item = before
    after = frozen(path.call(step, thawed(state, path), item), path)
    return after, path.call(output, thawed(after, path), item)


def _common_shape(a: Shape, b: Shape) -> Shape:
    if a == b:
        return a
    if all(each in (None, float, Real) for each in (a, b)):
        return Real
    if isinstance(a, tuple) and isinstance(b, tuple) and (a[0], len(a)) == (b[0], len(b)):
        return (a[0], *map(_common_shape, a[1:], b[1:]))
    raise Untraceable("changes the shape of its state")


def _widened(old: Range, new: Range) -> Range:
    """An int gets more than 31 bits only once it has needed them."""
    low, high = hull([old, new])
    top = max(old[1], 2**31 - 1)
    return old if (low, high) == old else range_for(max(low, ~top), min(high, top))

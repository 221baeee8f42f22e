"""A user's functions with their machine code, trusted only once the two have agreed."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING, Any

from prngfp._jit.availability import compiling
from prngfp._jit.loops.columns import Columns
from prngfp._jit.loops.snapshot import snapshot
from prngfp._support.arrays import items as items_of
from prngfp._trace import doubles
from prngfp._trace.graph import Range, Untraceable, hull
from prngfp._trace.interpreter import ENDLESS_LOOP, MAX_TURNS
from prngfp._trace.program import Program
from prngfp._trace.scan import Function, range_for, trace_scan

if TYPE_CHECKING:
    from prngfp._jit.llvm.scan import ScanMachine

_FIRST_TURNS = 8  # of a loop with no known end. Compiled code runs through all of them
_MOST_WIDENINGS = 8
_CHECKED_ITEMS, _SAMPLED_ITEMS = 16, 100


@dataclass(frozen=True)
class Compiled:
    machine: "ScanMachine"
    is_current: Callable[[], bool]  # nothing that the functions read has changed since
    turns: int
    widenings: int  # how often it was compiled again, to leave less to Python
    seconds_to_trace: float

    def entry(self, state: Any, items: Columns) -> Callable[[], Any] | None:
        """The call of the machine, unless it does not cover the state or the items."""
        machine = self.machine
        if items.shape != machine.program.shape[2] or (packed := machine.pack(state)) is None:
            return None
        pairs = zip(_ranges(items), machine.item_ranges, strict=True)
        is_covered = all(hull(pair) == pair[1] for pair in pairs)
        return partial(machine.run, packed, items.words) if is_covered else None

    def can_widen(self, is_entered: bool) -> bool:
        """Whether another trace might leave fewer items to Python."""
        may_help = not is_entered or self.machine.program.may_loop_longer(self.turns)
        return may_help and self.widenings < _MOST_WIDENINGS


def compile_loop(
    step: Function,
    output: Function,
    state: Any,
    items: Columns,
    old: Compiled | None,
    is_affordable: Callable[[int], bool],
) -> Compiled | None:
    """Code that covers more than the `old`, or None if its operations are not affordable."""
    began, ranges = perf_counter(), _ranges(items)
    turns = _FIRST_TURNS if not old else old.turns * (3 if old.entry(state, items) else 1)
    if old and items.shape == old.machine.program.shape[2]:
        ranges = list(map(hull, zip(ranges, old.machine.item_ranges, strict=True)))
    program, turns = _trace(partial(trace_scan, step, output, state, items.shape, ranges), turns)
    is_current, seconds = snapshot(step, output), perf_counter() - began
    with compiling():
        from prngfp._jit.llvm import machine, scan

        if not (scan.is_compiled(program) or is_affordable(machine.work_of(program))):
            return None
        code = scan.machine_for(program)
    new = Compiled(code, is_current, turns, old.widenings + 1 if old else 0, seconds)
    if not _agrees(new, step, output, state, items.part(0, _CHECKED_ITEMS)):
        raise Untraceable("gives other numbers when it is compiled")
    sample = items.part(0, _SAMPLED_ITEMS)
    if new.can_widen(True) and (entry := new.entry(state, sample)) and entry()[1] < sample.size:
        return compile_loop(step, output, state, items, new, is_affordable)
    return new


def is_traceable(function: Callable[[float], Any]) -> bool:
    try:
        trace_scan(lambda *_: (), lambda _, x: function(x), (), float, [doubles.ANY], MAX_TURNS)
    except Untraceable:
        return False
    return True


def _trace(trace: Callable[[int], Program], turns: int) -> tuple[Program, int]:
    try:
        return trace(min(turns, MAX_TURNS)), turns
    except Untraceable as error:
        if str(error) != ENDLESS_LOOP or turns >= MAX_TURNS:
            raise
    return _trace(trace, 3 * turns)


def _ranges(items: Columns) -> list[Range]:
    def of_integers(words: Any) -> Range:
        low, high = range_for(int(words.min()), max(int(words.max()), 2))
        return (
            (max(low, -(2**63)), min(high, 2**63 - 1)) if words.dtype.kind == "i" else (low, high)
        )

    shapes = items.shape[1:] if isinstance(items.shape, tuple) else [items.shape]
    known = {float: doubles.ANY, bool: (0, 1)}
    return [
        known.get(shape) or of_integers(x) for shape, x in zip(shapes, items.words, strict=True)
    ]


def _agrees(
    compiled: Compiled, step: Function, output: Function, state: Any, items: Columns
) -> bool:
    if not (entry := compiled.entry(state, items)):
        return False
    (reached, done, outputs), state, expected = entry(), deepcopy(state), []
    try:
        for item in items.items()[:done]:
            state = step(state, item)
            expected.append(output(deepcopy(state), item))
    except Exception:
        return False
    return repr((reached, expected if outputs is None else items_of(outputs))) == repr(
        (state, expected)
    )

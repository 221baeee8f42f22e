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
from prngfp._trace.program import Program
from prngfp._trace.scan import Function, may_need_room, range_for, trace_scan

if TYPE_CHECKING:
    from prngfp._jit.llvm.scan import ScanMachine

_MOST_WIDENINGS = 8
_CHECKED_ITEMS, _SAMPLED_ITEMS = 16, 100


@dataclass(frozen=True)
class Compiled:
    machine: "ScanMachine"
    is_current: Callable[[], bool]  # nothing that the functions read has changed since
    room: int  # as `trace_scan` takes it
    widenings: int  # how often it was compiled again, to leave less to Python
    seconds_to_trace: float

    def entry(self, state: Any, items: Columns) -> Callable[[], Any] | None:
        """The call of the machine, unless it does not cover the state or the items."""
        machine = self.machine
        if items.shape != machine.program.shape[2] or (packed := machine.pack(state)) is None:
            return None
        pairs = zip(items.words, machine.item_ranges, strict=True)
        is_covered = all(
            x.dtype.kind == "f" or low <= int(x.min()) <= int(x.max()) <= high
            for x, (low, high) in pairs
        )
        return partial(machine.run, packed, items.words) if is_covered else None

    def can_widen(self, is_entered: bool) -> bool:
        """Whether another trace might leave fewer items to Python."""
        may_help = not is_entered or may_need_room(self.machine.program.reasons, self.room)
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
    room = old.room + bool(old.entry(state, items)) if old else 0
    if old and items.shape == old.machine.program.shape[2]:
        ranges = list(map(hull, zip(ranges, old.machine.item_ranges, strict=True)))
    program, codes, room = _trace(
        partial(trace_scan, step, output, state, items.shape, ranges), room
    )
    is_current, seconds = snapshot((step, output), codes), perf_counter() - began
    with compiling():
        from prngfp._jit.llvm import machine, scan

        if not (scan.is_compiled(program) or is_affordable(machine.work_of(program))):
            return None
        code = scan.machine_for(program)
    new = Compiled(code, is_current, room, old.widenings + 1 if old else 0, seconds)
    if not _agrees(new, step, output, state, items.part(0, _CHECKED_ITEMS)):
        raise Untraceable("gives other numbers when it is compiled")
    sample = items.part(0, _SAMPLED_ITEMS)
    if new.can_widen(True) and (entry := new.entry(state, sample)) and entry()[1] < sample.size:
        return compile_loop(step, output, state, items, new, is_affordable)
    return new


def is_traceable(function: Callable[[float], Any]) -> bool:
    try:
        _trace(
            partial(trace_scan, lambda *_: (), lambda _, x: function(x), (), float, [doubles.ANY]),
            0,
        )
    except Untraceable:
        return False
    return True


def _trace(trace: Callable[[int], Any], room: int) -> tuple[Program, Any, int]:
    """The trace with the least room, from this much on, in which some item can get through."""
    try:
        program, codes = trace(room)
    except Untraceable as error:
        if not may_need_room([str(error)], room):
            raise
        return _trace(trace, room + 1)
    return program, codes, room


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

"""A loop of a user's functions over items, in machine code once that pays, and else in Python.

Both give the same values and types, so the choice may depend on time.
"""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from time import perf_counter
from typing import TYPE_CHECKING, Any

from prngfp._jit.kernels import is_worth
from prngfp._jit.loops.columns import Columns, columns_of
from prngfp._support.arrays import Block, objects
from prngfp._support.rows import joined, typed

if TYPE_CHECKING:
    from prngfp._jit.loops.compiled import Compiled

Function = Callable[[Any, Any], Any]
Plain = Callable[[Any, Block], tuple[Any, Any]]  # -> the state after a block, and its outputs

FEW = 200  # items, which Python takes sooner than machine code can be entered
_SECONDS_TO_IMPORT, _SECONDS_TO_COMPILE, _SECONDS_PER_OPERATION = 0.1, 0.02, 2e-4
_SECONDS_TO_UNBOX = 6e-8  # one number in a block of objects
_INTEREST = 20  # seconds of Python, before which a second of compiling in vain is not repeated
_LONGEST_DETOUR = 2**13  # items that Python takes before machine code is tried again

_reasons: ContextVar[dict["Loop", str] | None] = ContextVar("reasons", default=None)


def keep_state(state: Any, item: Any) -> Any:
    return state


def no_output(state: Any, item: Any) -> tuple[()]:
    return ()


@dataclass
class _Costs:
    """What some code has cost, over all the loops that share it."""

    rate: float = 0.0  # seconds for an item in Python
    spent: float = 0.0  # seconds in Python since it was last traced
    price: float = 0.0  # seconds that the next machine code is likely to take, once that is known
    tracing: float = 0.0  # seconds that it takes each loop to find such code again
    debt: float = 0.0  # seconds of compiling that its speed has not yet repaid


@lru_cache(maxsize=256)
def _costs(*codes: object) -> _Costs:
    return _Costs()


class Loop:
    """For each item, `state = step(state, item)`, and then `output(state, item)` is emitted.

    `functions` are the user's own within those two. Loops over the same code share their costs.
    """

    def __init__(self, step: Function, output: Function, functions: tuple[Any, ...]) -> None:
        self.step, self._output, self._functions = step, output, functions
        self._compiled: Compiled | None = None
        self._spent = 0.0  # seconds in Python
        self._missed = 0.0  # seconds of Python for items that the machine code left

    @cached_property
    def _costs(self) -> _Costs:
        functions = (getattr(f, "func", f) for f in (self._output, *self._functions))
        codes: list[Any] = [getattr(f, "__code__", None) or type(f) for f in functions]
        return _costs(*codes)

    def run(self, state: Any, block: Block, plain: Plain, ahead: float = 0) -> tuple[Any, Any]:
        """`plain(state, block)`. It helps to know that `ahead` more items will follow."""
        may_pay = self._may_pay(len(block), ahead) and self._repays_unboxing(block)
        if not (may_pay and (columns := self._columns(block))):
            return self.in_python(len(block), plain, state, block)  # type: ignore[no-any-return]
        parts, at, detour, window = [], 0, 1, len(block)
        while at < len(block):
            rest, done = columns.part(at, at + window), 0
            if entry := self._enter(state, rest, ahead + len(block) - at):
                state, done, outputs = entry()
                parts.append(outputs)
                self._credit(done * self._costs.rate)
                window = max(8 * done, 1024)  # a pass may work on beyond the item that stops it
            elif self.step is keep_state:  # no later item can fare better
                detour = len(block)
            at += done
            if done < rest.size:
                taken = block[at : at + (1 if done >= FEW else detour)]
                began = perf_counter()
                state, outputs = self.in_python(len(taken), plain, state, taken)
                self._missed += perf_counter() - began
                parts.append(outputs)
                at, detour = at + len(taken), min(2 * len(taken), _LONGEST_DETOUR)
        return state, None if self._output is no_output else joined(parts)

    @property
    def has_code(self) -> bool:
        return self._compiled is not None

    def is_compiled(self, n: int) -> bool:
        """Whether `n` items would run in machine code, and so may be read before their turn."""
        compiled = self._compiled  # which another thread may drop
        return _is_wanted(n >= FEW) and compiled is not None and compiled.is_current()

    def prepare(self, state: Any, item: Any, n: int, ahead: float, *, are_boxed: bool) -> bool:
        """Compile if that pays for `n` items like this one and more `ahead`; and tell if it did."""
        if not self._may_pay(n, ahead) or (
            are_boxed and not self._repays_unboxing(objects([item]))
        ):
            return False
        columns = self._columns(objects([item]))
        return bool(columns and self._enter(state, columns, n + ahead))

    def in_python(self, n: int, job: Callable[..., Any], *args: Any) -> Any:
        """`job(*args)`, which is at most `n` turns of this loop."""
        began = perf_counter()
        result = job(*args)
        seconds, costs = perf_counter() - began, self._costs
        costs.spent += seconds
        self._spent += seconds
        if n >= FEW:  # one slow run may be only a pause of the process
            costs.rate = min(seconds / n, 4 * costs.rate or math.inf)
        return result

    def _credit(self, seconds: float) -> None:
        """Machine code has saved these. Against them, a few items left to Python do not count."""
        self._costs.debt = max(self._costs.debt - seconds, 0.0)
        self._missed = max(self._missed - seconds / _INTEREST, 0.0)

    def _may_pay(self, n: int, ahead: float) -> bool:
        return n > 0 and _is_wanted(n >= FEW and (bool(self._compiled) or self._pays(n + ahead)))

    def _pays(self, n: float) -> bool:
        costs, is_loaded = self._costs, "llvmlite.binding" in sys.modules
        price = costs.price or (_SECONDS_TO_COMPILE if is_loaded else _SECONDS_TO_IMPORT)
        saved = min(n, 2**62) * costs.rate
        is_long = self._spent + saved >= 2 * costs.tracing
        return is_long and costs.spent + saved >= price + _INTEREST * costs.debt

    def _repays_unboxing(self, block: Block) -> bool:
        width = len(block[0]) + 2 if type(block[0]) is tuple else 1
        return block.dtype != object or _is_wanted(self._costs.rate > width * _SECONDS_TO_UNBOX)

    def _columns(self, block: Block) -> Columns | None:
        if (columns := columns_of(typed(block))) is None:
            self._report("gets values that are not all ints, all floats, or like tuples of them")
        return columns

    def _enter(self, state: Any, items: Columns, n: float) -> Callable[[], Any] | None:
        """A call that runs the items in machine code as far as it can, if such code pays."""
        costs, old = self._costs, self._compiled
        if old and old.is_current():
            entry, is_slow = old.entry(state, items), self._missed > costs.price
            if not (old.can_widen(bool(entry)) and (is_slow if entry else _is_wanted(is_slow))):
                self._report("")
                return entry
        else:
            old = self._compiled = None
            if not _is_wanted(self._pays(n)):
                return None
        from prngfp._jit.loops.compiled import compile_loop
        from prngfp._trace.graph import Untraceable

        def is_affordable(operations: int) -> bool:
            costs.price = _SECONDS_TO_COMPILE + operations * _SECONDS_PER_OPERATION
            return _is_wanted(bool(old) or self._pays(n))

        began = perf_counter()
        try:
            new = compile_loop(self.step, self._output, state, items, old, is_affordable)
        except Untraceable as error:
            new = old and replace(old, widenings=old.widenings + 1)
            self._report(str(error))
        else:
            if new is None:
                return None
            costs.price = costs.tracing = 2 * new.seconds_to_trace
            self._report("")
        costs.debt = max(costs.debt - costs.spent / _INTEREST, 0.0) + perf_counter() - began
        costs.spent, self._missed, self._compiled = 0.0, 0.0, new
        return new.entry(state, items) if new else None

    def _report(self, reason: str) -> None:
        if (reasons := _reasons.get()) is not None:
            reasons[self] = reason


def _is_wanted(pays: bool) -> bool:
    return _reasons.get() is not None or is_worth(pays)


@contextmanager
def compiling_all() -> Iterator[dict[Loop, str]]:
    """Meanwhile every loop tries to compile, and leaves here why it did not, or else ""."""
    token = _reasons.set(reasons := dict[Loop, str]())
    try:
        yield reasons
    finally:
        _reasons.reset(token)

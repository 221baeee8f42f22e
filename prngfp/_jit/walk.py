"""Walking along a step's states, in compiled code where that pays (Brent 1980)."""

from typing import Any

from prngfp._jit.definition import Definition, Packed, Runner, unpack_state
from prngfp._jit.purity import check_pure
from prngfp._support.progress import progress

_COMPILED_RUN, _PLAIN_RUN = 2**24, 2**12
_TOO_FEW = 100  # steps to be worth timing, or packing a state for
_NOWHERE: Any = object()


def walk(definition: Definition, state: Any, n: int) -> Any:
    """The state `n` steps on."""
    with progress("stepping", n) as report:
        return _Walker(definition, n, report).go(state, n)[0]


def find_cycle(definition: Definition, start: Any, limit: int) -> tuple[int, int] | None:
    """The tail and the cycle length from `start`, or None if there are over `limit` states.

    It keeps a few states only, and takes at most about ten times `limit` steps.
    """
    with progress("walking the cycle", 3 * limit) as report:
        walker = _Walker(definition, 0, report)
        length = _length(walker, start, limit)
        tail = None if length is None else _tail(walker, start, length, limit - length)
        if not walker.is_all_compiled:
            steps = 0 if length is None else limit if tail is None else tail + length
            check_pure(definition, start, lambda: walker.go(start, steps)[0])
    return None if tail is None or length is None else (tail, length)


def _length(walker: "_Walker", start: Any, limit: int) -> int | None:
    anchor, stride, gone = start, 1, 0
    while (found := walker.go(anchor, min(stride, limit), anchor))[0] != anchor:
        if gone >= limit:
            return None
        anchor, gone, stride = found[0], gone + found[1], 2 * stride
    return found[1]


def _tail(walker: "_Walker", start: Any, length: int, limit: int) -> int | None:
    """Where two states `length` apart meet. The strides double until they do, and then halve."""
    tail, behind, ahead = 0, start, walker.go(start, length)[0]
    stride, overshot = 1, False
    while tail <= limit and behind != ahead:
        pair = walker.go(behind, stride)[0], walker.go(ahead, stride)[0]
        if pair[0] != pair[1] or stride == 1:
            (behind, ahead), tail = pair, tail + stride
        overshot = overshot or pair[0] == pair[1]
        stride = max(stride // 2, 1) if overshot else 2 * stride
    return tail if tail <= limit else None


class _Walker:
    def __init__(self, definition: Definition, certain: int, report: Any) -> None:
        self._step = definition.checked or definition.step
        self._certain = certain  # the steps that will surely be taken, or 0 in a search
        self._report, self._done = report, 0
        self.is_all_compiled = False  # for every state, which proves the step pure
        self._runner = Runner(definition, ("states",), lambda state: (0, definition.step(state)))

    def go(self, state: Any, n: int, anchor: Any = _NOWHERE) -> tuple[Any, int]:
        """The state after `n` steps, or after the first step to `anchor`; and the steps taken."""
        if n < _TOO_FEW:
            self._done += n
            return self._plain(state, n, anchor)
        left, python_next = n, False
        while left:
            self._report(self._done + n - left, "states")
            if not python_next and (fast := self._runner.enter(state, self._certain and left)):
                machine, slots = fast
                self.is_all_compiled = machine.program.fails == 0
                watched = anchor if machine.program.covers(anchor) else None
                taken = machine.walk(slots, min(left, _COMPILED_RUN), watched)
                state, python_next = Packed(slots, machine.layout.unpack), not taken
            else:
                count, python_next = min(left, _PLAIN_RUN), False
                state, taken = self._runner.in_python(count, self._plain, state, count, anchor)
            left -= taken
            if taken and anchor is not _NOWHERE and unpack_state(state) == anchor:
                break
        self._done += n - left
        return unpack_state(state), n - left

    def _plain(self, state: Any, n: int, anchor: Any) -> tuple[Any, int]:
        state, step = unpack_state(state), self._step
        for taken in range(1, n + 1):
            state = step(state)
            if anchor is not _NOWHERE and state == anchor:
                return state, taken
        return state, n

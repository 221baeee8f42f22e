"""What the algebra of a step proves about the orbit of one state."""

from bisect import bisect_left
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from math import gcd, lcm
from typing import Any

from toolz import iterate, nth

from prngfp._arithmetic.modular_map import ModularMap
from prngfp._arithmetic.orders import Unsettled
from prngfp._proofs.binary_map import BinaryMap
from prngfp._proofs.guards import stays_off_zero, without_guards
from prngfp._proofs.live import with_live_output
from prngfp._proofs.parts import MAX_TAIL, Part, parts_of
from prngfp._proofs.pointers import Turn, full_turns
from prngfp._trace.graph import Untraceable
from prngfp._trace.program import Program, state_of, words_of

_QUICK_DEGREE, _QUICK_LAG = 1100, 130


@dataclass(frozen=True)
class Proof:
    """The `parts` of the step from `start`, or of its `turn` if it has a pointer."""

    step: Callable[[Any], Any]
    start: Any
    one_step: Program
    turn: Turn
    parts: tuple[Part, ...]

    @property
    def program(self) -> Program:
        return self.turn.program

    @property
    def stride(self) -> int:
        return self.turn.stride

    @property
    def is_complete(self) -> bool:
        return all(part.algebra for part in self.parts)

    @property
    def is_quick(self) -> bool:
        """Whether `period` takes well under a second, as far as sizes can tell."""
        binary = (x.algebra.degree for x in self.parts if isinstance(x.algebra, BinaryMap))
        lags = (len(x.words) for x in self.parts if not isinstance(x.algebra, BinaryMap))
        return max(binary, default=0) <= _QUICK_DEGREE and max(lags, default=0) <= _QUICK_LAG

    @property
    def multipliers(self) -> list[tuple[int, int]]:
        """a and m for each part that follows x -> (a*x + c) % m."""
        maps = (part.algebra for part in self.parts if isinstance(part.algebra, ModularMap))
        return [(x.taps[0], x.m) for x in maps if x.taps and x.size == 1 == self.stride]

    def jump(self, n: int) -> Any:
        """The state `n` steps on. `n` may be negative if each part can be undone."""
        # The last turns are taken by the step itself, which fills the words that are not live.
        changing = sum(low < high for low, high in self.program.ranges)
        stale = changing - sum(len(part.words) for part in self.parts)
        turns = (n - self.turn.lead - stale) // self.stride - 1
        if n >= 0 and turns * self.turn.pace <= len(self.program.ranges):
            return self._plain(self.start, n)
        words = words_of(self._plain(self.start, self.turn.lead))
        for part, algebra, vector in self.vectors():
            moved = part.decode(algebra.jump(vector, turns * self.turn.pace))
            for word, value in zip(part.words, moved, strict=True):
                words[word] = value
        rest = n - self.turn.lead - turns * self.stride
        return self._plain(state_of(self.program.shape, words), rest)

    @cached_property
    def lengths(self) -> tuple[int, int, str]:
        """The cycle's length, and the same without a pointer that the outputs do not show.

        If there is also a reason why a part is unsolved, they are only divisors of those lengths.
        """
        own, reason = 1, "" if self.is_complete else "it is of no form that theory covers"
        for _, algebra, vector in self.vectors():
            try:
                own = lcm(own, algebra.cycle_length(vector))
            except Unsettled as error:
                own, reason = lcm(own, error.divisor), reason or str(error)
        length = own // gcd(own, self.turn.pace) * self.stride
        return length, own if self.turn.emits_alike else length, reason

    def period(self, *, ignores_pointer: bool = False) -> tuple[int, int]:
        """The tail and the cycle's length. `Unsettled` tells what is known, if that is not all."""
        length, shown, reason = self.lengths
        answer = shown if ignores_pointer else length
        if reason:
            raise Unsettled(reason, answer)
        return first_repeat(lambda at: self.jump(at) == self.jump(at + length)), answer

    def _plain(self, state: Any, n: int) -> Any:
        return nth(n, iterate(self.step, state))

    def vectors(self) -> list[tuple[Part, Any, Any]]:
        words = words_of(self._plain(self.start, self.turn.lead))
        known = (part for part in self.parts if part.algebra)
        return [(part, part.algebra, part.encode([words[i] for i in part.words])) for part in known]


def first_repeat(repeats: Callable[[int], Any]) -> int:
    """The tail: the first place that `repeats`, as all later ones then do."""
    for reach in (0, *(4**k for k in range(MAX_TAIL.bit_length() // 2 + 1))):
        if repeats(reach):
            return bisect_left(range(reach), True, reach // 4, key=repeats)
    # A fault in the algebra would show here.
    raise Unsettled("its states do not repeat where they should, so the step is not pure")


def prove(
    step: Callable[[Any], Any], output: Callable[[Any], Any], state: Any, program: Program
) -> Proof:
    """What can be recognised in `program`. A step that may fail on its orbit has no algebra."""
    unknown = Proof(step, state, program, Turn(program), (Part(tuple(range(len(program.ranges)))),))
    words = words_of(state)
    proof = (
        replace(unknown, parts=tuple(parts_of(program, words))) if program.fails == 0 else unknown
    )
    if not proof.is_complete:
        proof = _past_guards(proof, words) or _by_turns(proof, output, words) or proof
    return proof if _agrees(proof) else unknown


def _past_guards(proof: Proof, words: list[int]) -> Proof | None:
    program, guarded = without_guards(proof.program)
    if not guarded or program.fails != 0:
        return None
    found = Proof(proof.step, proof.start, program, Turn(program), tuple(parts_of(program, words)))
    is_safe = found.is_complete and all(stays_off_zero(x, found.parts, words) for x in guarded)
    return found if is_safe else None


def _by_turns(proof: Proof, output: Callable[[Any], Any], words: list[int]) -> Proof | None:
    with suppress(Untraceable):
        for turn in full_turns(with_live_output(proof.program, output)[0], words):
            # Python may take the steps before the first turn elsewhere than the trace supposes.
            if turn.program.covers(first := nth(turn.lead, iterate(proof.step, proof.start))):
                parts = tuple(parts_of(turn.program, words_of(first)))
                if (found := replace(proof, turn=turn, parts=parts)).is_complete:
                    return found
    return None


def _agrees(proof: Proof) -> bool:
    """Whether each part's algebra takes the first steps as the plain step does."""
    vectors, state = proof.vectors(), proof._plain(proof.start, proof.turn.lead)
    for _ in range(3 if vectors else 0):
        words = words_of(state := proof._plain(state, proof.stride))
        vectors = [(part, f, nth(proof.turn.pace, iterate(f.step, v))) for part, f, v in vectors]
        if any(part.encode([words[i] for i in part.words]) != v for part, _, v in vectors):
            return False
    return True

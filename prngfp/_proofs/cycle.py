"""What the algebra of a step proves about the orbit of one state."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace
from math import lcm
from typing import Any

from toolz import iterate, nth

from prngfp._arithmetic.modular_map import ModularMap
from prngfp._arithmetic.orders import Unsettled
from prngfp._proofs.binary_map import BinaryMap
from prngfp._proofs.guards import stays_off_zero, without_guards
from prngfp._proofs.parts import MAX_TAIL, Part, parts_of
from prngfp._proofs.pointers import full_turn, pointers_of
from prngfp._trace.graph import Untraceable
from prngfp._trace.program import Program, state_of, words_of

_QUICK_DEGREE, _QUICK_LAG = 1100, 130


@dataclass(frozen=True)
class Proof:
    """After `lead` steps from `start`, each `stride` steps move the `parts` on by one."""

    step: Callable[[Any], Any]
    start: Any
    program: Program
    parts: tuple[Part, ...]
    stride: int = 1
    lead: int = 0
    pointers: frozenset[int] = frozenset()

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
        # The last turn is taken by the step itself, which fills the words that nothing reads.
        turns = (n - self.lead) // self.stride - 1
        if turns <= len(self.program.ranges):
            return self._plain(self.start, n)
        words = words_of(self._plain(self.start, self.lead))
        for part, algebra, vector in self._vectors():
            moved = part.decode(algebra.jump(vector, turns))
            for word, value in zip(part.words, moved, strict=True):
                words[word] = value
        rest = n - self.lead - turns * self.stride
        return self._plain(state_of(self.program.shape, words), rest)

    def length(self) -> int:
        """The cycle's length. `Unsettled` tells what is known, if a part's is out of reach."""
        length, reason = 1, "" if self.is_complete else "it is of no form that theory covers"
        for _, algebra, vector in self._vectors():
            try:
                length = lcm(length, algebra.cycle_length(vector))
            except Unsettled as error:
                length, reason = lcm(length, error.divisor), reason or str(error)
        if reason:
            raise Unsettled(reason, length * self.stride)
        return length * self.stride

    def period(self) -> tuple[int, int]:
        length = self.length()

        def repeats(at: int) -> bool:
            return bool(self.jump(at) == self.jump(at + length))

        # A fault in the algebra would show here, as no place that repeats.
        for reach in (0, *(4**k for k in range(MAX_TAIL.bit_length() // 2 + 1))):
            if repeats(reach):
                return bisect_left(range(reach), True, reach // 4, key=repeats), length
        raise Unsettled("its states do not repeat where they should, so the step is not pure")

    def _plain(self, state: Any, n: int) -> Any:
        return nth(n, iterate(self.step, state))

    def _vectors(self) -> list[tuple[Part, Any, Any]]:
        words = words_of(self._plain(self.start, self.lead))
        known = (part for part in self.parts if part.algebra)
        return [(part, part.algebra, part.encode([words[i] for i in part.words])) for part in known]


def prove(step: Callable[[Any], Any], state: Any, program: Program) -> Proof:
    """What can be recognised in `program`. A step that may fail on its orbit has no algebra."""
    unknown = (Part(tuple(range(len(program.ranges)))),)
    words = words_of(state)
    proof = Proof(
        step, state, program, tuple(parts_of(program, words)) if program.fails == 0 else unknown
    )
    if not proof.is_complete:
        proof = _past_guards(proof, words) or proof
    if not proof.is_complete and (found := _try_turn(program, words)):
        turn, stride, lead = found
        # Python may take the steps before the first turn elsewhere than the trace supposes.
        if turn.covers(first := nth(lead, iterate(step, state))):
            parts = tuple(parts_of(turn, words_of(first)))
            by_turns = Proof(
                step, state, turn, parts, stride, lead, frozenset(pointers_of(program))
            )
            proof = by_turns if by_turns.is_complete else proof
    return proof if _agrees(proof) else Proof(step, state, program, unknown)


def _past_guards(proof: Proof, words: list[int]) -> Proof | None:
    program, guarded = without_guards(proof.program)
    if not guarded or program.fails != 0:
        return None
    found = replace(proof, program=program, parts=tuple(parts_of(program, words)))
    is_safe = found.is_complete and all(stays_off_zero(x, found.parts, words) for x in guarded)
    return found if is_safe else None


def _try_turn(program: Program, words: list[int]) -> tuple[Program, int, int] | None:
    try:
        return full_turn(program, words)
    except Untraceable:
        return None


def _agrees(proof: Proof) -> bool:
    """Whether each part's algebra takes the first steps as the plain step does."""
    vectors, state = proof._vectors(), proof._plain(proof.start, proof.lead)
    for _ in range(3 if vectors else 0):
        words = words_of(state := proof._plain(state, proof.stride))
        vectors = [(part, algebra, algebra.step(v)) for part, algebra, v in vectors]
        if any(part.encode([words[i] for i in part.words]) != v for part, _, v in vectors):
            return False
    return True

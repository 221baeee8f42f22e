"""The state some steps ago: by a step's algebra where it has one, and otherwise by undoing it."""

from dataclasses import dataclass
from itertools import islice
from typing import Any

from toolz import iterate

from prngfp._arithmetic.carry_map import CarryMap
from prngfp._jit.definition import Definition
from prngfp._jit.walk import walk
from prngfp._proofs.cycle import Proof
from prngfp._proofs.inverse import inverse_of
from prngfp._proofs.live import live_words
from prngfp._proofs.shortcuts import MAX_PLAIN_STEPS, longest_walk, proof_of
from prngfp._trace import graph
from prngfp._trace.program import Program, state_of, words_of

_FEW_STEPS = 20_000


def retreat(definition: Definition, state: Any, n: int) -> Any:
    """The state `n` steps before. The text of a `ValueError` completes "whose step ..."."""
    if definition.back and n <= _FEW_STEPS:
        return walk(Definition(definition.back), state, n)
    proof = proof_of(definition, state)
    if proof and proof.is_complete:
        if not _can_go_back(proof, definition):
            raise ValueError("is not one-to-one, so that the state before is unknown")
        return proof.jump(-n)
    if definition.back:
        return _walk_back(Definition(definition.back), state, n)
    # A seed may lie outside the range that the step keeps to, so this starts a step later.
    proof = proof and proof_of(definition, after := definition.step(state))
    if not (proof and (inverse := inverse_of(proof.one_step))):
        raise ValueError("is not known to be one-to-one")
    stale = sum(low < high for low, high in inverse.ranges) - len(live_words(proof.one_step))

    def back(state: Any) -> Any:
        return state_of(inverse.shape, graph.rebuild(inverse.updates, words_of(state)))

    earlier = _walk_back(_Traced(back, program=inverse), after, n + 1 + stale)
    return walk(definition, earlier, stale)  # which fills the words that are not live


@dataclass(frozen=True, kw_only=True)
class _Traced(Definition):
    program: Program

    def trace(self, state: Any, modulus: int | None = None, turns: int = 0) -> Program:
        return self.program


def _walk_back(inverse: Definition, state: Any, n: int) -> Any:
    if n > MAX_PLAIN_STEPS and n > (most := longest_walk(inverse, state)):
        raise ValueError(f"can only be undone one at a time, at most {most:,} times")
    return walk(inverse, state, n)


def _can_go_back(proof: Proof, definition: Definition) -> bool:
    """Whether its past is unique, but for bits that no later step reads, as in the Twister."""
    algebras = (algebra for _, algebra, _ in proof.vectors())
    if not all(isinstance(x, CarryMap) or x.can_be_undone for x in algebras):
        return False

    def future(state: Any) -> tuple[list[Any], Any]:
        states = list(islice(iterate(definition.step, state), len(proof.program.ranges) + 64))
        return list(map(definition.output, states[not definition.output_first :])), states[-1]

    return future(definition.step(proof.jump(-1))) == future(proof.start)

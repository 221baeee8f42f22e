"""Jumps and periods of a plain step: by its algebra where it has one, and otherwise by walking."""

from time import perf_counter
from typing import TYPE_CHECKING, Any

from prngfp._arithmetic.orders import Unsettled
from prngfp._jit.availability import compiling
from prngfp._jit.definition import SECONDS_PER_STEP, Definition
from prngfp._jit.kernels import TURNED_OFF, is_worth
from prngfp._jit.walk import find_cycle, walk

if TYPE_CHECKING:
    from prngfp._proofs.cycle import Proof

MAX_PLAIN_STEPS, MAX_COMPILED_STEPS = 10**7, 10**10
_FEW_STEPS = 20_000  # which Python takes sooner than the tracer and FLINT can be loaded
_FEW_STATES = 400  # which Python walks sooner than they can be traced


def advance(definition: Definition, state: Any, n: int) -> Any:
    """The state `n` steps on."""
    few = min(max(_FEW_STEPS, definition.costs.proving / SECONDS_PER_STEP), MAX_PLAIN_STEPS)
    if n > few and (proof := proof_of(definition, state)) and proof.is_complete:
        return proof.jump(n)
    return walk(definition, state, n)


def cycle_of(definition: Definition, state: Any, limit: int) -> tuple[int, int]:
    """The tail and the cycle length. `Unsettled` if it needs a walk past `limit` states."""
    costs = definition.costs
    walks_first = costs.is_short and not definition.ignores_pointer
    found = find_cycle(definition, state, min(limit, _FEW_STATES)) if walks_first else None
    costs.is_short = False
    found = found or _long_cycle(definition, state, limit)
    costs.is_short = sum(found) <= _FEW_STATES
    return found


def _long_cycle(definition: Definition, state: Any, limit: int) -> tuple[int, int]:
    if proof := proof_of(definition, state):
        try:
            return proof.period(ignores_pointer=definition.ignores_pointer)
        except Unsettled as error:
            known = error
    else:
        known = Unsettled(f"it could not be traced{why_not_traced(definition, state)}")
    if known.divisor <= limit and (found := find_cycle(definition, state, limit)):
        return found
    raise known


def longest_jump(definition: Definition, state: Any) -> int | None:
    """How far `advance` may be asked to go. None if there is no limit."""
    proof = proof_of(definition, state)
    if proof and proof.is_complete:
        return None
    return (
        longest_walk(definition, state) if proof and proof.program.fails == 0 else MAX_PLAIN_STEPS
    )


def longest_walk(definition: Definition, state: Any) -> int:
    return MAX_PLAIN_STEPS if why_not_compiled(definition, state) else MAX_COMPILED_STEPS


def proof_of(definition: Definition, state: Any) -> "Proof | None":
    from prngfp._proofs.cycle import prove
    from prngfp._trace.graph import Untraceable

    step, output = definition.step, definition.output
    began = perf_counter()
    try:
        return prove(step, output, definition.view(state), definition.trace(state))
    except Untraceable:
        return None
    finally:
        definition.costs.proving = perf_counter() - began


def why_not_traced(definition: Definition, state: Any) -> str:
    """The reason in brackets, for the middle of a message, or nothing if it is traced."""
    from prngfp._trace.graph import Untraceable

    try:
        definition.trace(state)
    except Untraceable as error:
        return f" (the step {error})"
    return ""


def why_not_compiled(definition: Definition, state: Any, modulus: int | None = None) -> str:
    """The rest of a sentence that starts "the step", or nothing if it compiles."""
    from prngfp._trace.graph import Untraceable

    try:
        with compiling():
            from prngfp._jit.llvm.machine import try_compiler, work_of

            work_of(definition.trace(state, modulus))
            if not is_worth(True):
                return TURNED_OFF
            try_compiler()
    except Untraceable as error:
        return str(error)
    return ""

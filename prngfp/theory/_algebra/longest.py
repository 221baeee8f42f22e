"""The longest period that a step's form allows, whatever its constants and its seed."""

from math import isqrt, lcm

from prngfp._arithmetic.carry_map import CarryMap
from prngfp._arithmetic.factoring import is_prime
from prngfp._arithmetic.modular_map import ModularMap
from prngfp._proofs.binary_map import BinaryMap
from prngfp._proofs.cycle import Proof
from prngfp._proofs.parts import Part
from prngfp._trace.graph import leaf_of


def longest_period(proof: Proof) -> int | None:
    """None where there is no customary answer."""
    if _has_idle_words(proof):
        return None
    lengths = [_of_part(part) or 0 for part in proof.parts]
    return lcm(proof.stride, *lengths) or None if lengths else None


def _has_idle_words(proof: Proof) -> bool:
    """Whether a poor seed holds a word still, or the taps miss the end of a table.

    The parts then leave out some of the state, and a short cycle would count as full.
    """
    program, live = proof.program, {word for part in proof.parts for word in part.words}
    for word, (update, (low, high)) in enumerate(zip(program.updates, program.ranges, strict=True)):
        source = leaf_of(update)
        is_stuck = low == high and source is None and word not in proof.turn.pointers
        if is_stuck or (word not in live and source in live):
            return True
    return False


def _of_part(part: Part) -> int | None:
    algebra = part.algebra
    if isinstance(algebra, BinaryMap):
        # Every bit must count, or else every word, in a table such as R250's. A map that loses
        # bits may be meant to, as LFSR113 is, or may lack a tap: only its author can tell.
        degree = algebra.invertible_degree()
        is_whole = degree in (algebra.size - 1, len(part.words))
        return 2**degree - 1 if is_whole and degree > 1 else None
    if isinstance(algebra, CarryMap):  # a square cannot be a primitive root
        return (abs(algebra.modulus) - 1) // (1 + (isqrt(algebra.base) ** 2 == algebra.base))
    if isinstance(algebra, ModularMap):
        m, order = algebra.m, algebra.size
        if order == 1:
            return m if algebra.rows[0][1] else m - 1
        if is_prime(m):
            return int(m**order - 1)
        if m.bit_count() == 1:
            return int((2**order - 1) * m // 2)
    return None

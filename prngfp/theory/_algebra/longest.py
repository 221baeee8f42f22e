"""The longest period that a step's form allows, whatever its constants and its seed."""

from math import isqrt, lcm

from prngfp._arithmetic.binary_map import BinaryMap
from prngfp._arithmetic.carry_map import CarryMap
from prngfp._arithmetic.factoring import is_prime
from prngfp._arithmetic.modular_map import ModularMap
from prngfp._arithmetic.proof.cycle import Proof
from prngfp._arithmetic.proof.parts import Part


def longest_period(proof: Proof) -> int | None:
    """None where there is no customary answer."""
    lengths = [_of_part(part) or 0 for part in proof.parts]
    return lcm(proof.stride, *lengths) or None if lengths else None


def _of_part(part: Part) -> int | None:
    algebra = part.algebra
    if isinstance(algebra, BinaryMap):
        # Bits that only make a tail do not count, nor do the columns of a table such as R250's.
        degree = algebra.invertible_degree()
        alone = algebra.size - 1 < 2 * degree or degree == len(part.words)
        return 2**degree - 1 if alone and degree > 1 else None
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

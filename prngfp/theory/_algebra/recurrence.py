"""The one linear recurrence modulo m that a generator is, or that its parts add up to."""

from math import gcd, prod

from prngfp._arithmetic.carry_map import CarryMap
from prngfp._arithmetic.modular_map import ModularMap
from prngfp._core.family import definition_for
from prngfp._core.generator import Generator, family_of
from prngfp._proofs.parts import Part
from prngfp._proofs.shortcuts import proof_of

Recurrence = tuple[tuple[int, ...], int]  # the weights of x[n-1], x[n-2], ..., and the modulus


def recurrence_of(g: Generator) -> Recurrence:
    """Parts with coprime moduli are one recurrence modulo their product (L'Ecuyer 1996)."""
    proof = proof_of(definition_for(family_of(g)), g.state)
    found = [_of_part(part) for part in proof.parts] if proof and proof.stride == 1 else []
    parts = [each for each in found if each]
    m = prod(modulus for _, modulus in parts)
    if not parts or len(parts) < len(found) or any(gcd(x, m // x) > 1 for _, x in parts):
        raise ValueError(
            f"g must have a lattice, as congruential, multiple recursive and multiply-with-carry "
            f"generators do, got {g!r}: theory.structure(g) says what it is"
        )
    order = max(len(weights) for weights, _ in parts)
    scaled = [
        [weight * (m // x) * pow(m // x, -1, x) for weight in (*weights, *[0] * order)[:order]]
        for weights, x in parts
    ]
    return tuple(sum(column) % m for column in zip(*scaled, strict=True)), m


def _of_part(part: Part) -> Recurrence | None:
    algebra = part.algebra
    if isinstance(algebra, CarryMap) and (m := abs(algebra.modulus)) > 1:
        return (pow(algebra.base, -1, m),), m
    if isinstance(algebra, ModularMap) and algebra.taps is not None:
        return algebra.taps[::-1], algebra.m
    return None

"""How far apart substreams lie, and which spacings tie them together."""

from prngfp._arithmetic.orders import Unsettled
from prngfp._arithmetic.strides import cube_root, irregular, ties_streams
from prngfp._core.family import definition_for
from prngfp._core.generator import Generator, family_of, longest_jump, tail_and_length
from prngfp._proofs.shortcuts import MAX_PLAIN_STEPS, proof_of
from prngfp._support import checks
from prngfp._support.display import readable
from prngfp._support.warn import warn

STEPPED_SPACING = 100_003  # where the period is unknown


def find_period(g: Generator, limit: int) -> tuple[int, int] | None:
    """The tail and the cycle's length; None if only walking past `limit` can tell."""
    try:
        return tail_and_length(g, limit)
    except Unsettled:
        return None


def may_use_period(g: Generator, states: int | None, walk: int) -> bool:
    """Whether a default spacing may rest on the period.

    For a user's step it may only if a walk finds it. Otherwise a release that proves more periods
    would move the substreams of old seeds.
    """
    return states is not None and (states <= walk or not family_of(g).cycle.spaced_by_walking)


def default_spacing(g: Generator, states: int | None, walk: int = 0) -> int:
    if states is None or not may_use_period(g, states, walk):
        return STEPPED_SPACING
    # About 0.62 * states**(2/3): long stretches, many of them, and no round number in binary.
    return family_of(g).cycle.spacing or irregular(cube_root(states**2 * 236 // 1000), states)


def check_spacing(g: Generator, spacing: int | None) -> int | None:
    if spacing is None:
        return None
    is_near = type(spacing) is int and 1 <= spacing <= MAX_PLAIN_STEPS  # which spares a proof
    spacing = checks.integer("spacing", spacing, 1, None if is_near else longest_jump(g))
    parts = [(a, m) for a, m in _multipliers(g) if not ties_streams(a, m, 1)]
    if any(ties_streams(a, m, spacing) for a, m in parts):
        others = range(spacing, max(spacing - 100, 0), -1)
        better = next(d for d in (*others, 1) if not any(ties_streams(*x, d) for x in parts))
        warn(
            f"spacing={readable(spacing)} shares a large factor with the period of a congruential "
            "state, so each substream's state is a simple function of its neighbours', such as a "
            f"shifted copy. Pass spacing={readable(better)}, or leave it out"
        )
    return spacing


def _multipliers(g: Generator) -> list[tuple[int, int]]:
    """The multiplier and the modulus of each congruential part of `g`'s state."""
    family = family_of(g)
    if family.parameters:
        return [(family.parameters["a"], family.parameters["m"])]
    proof = None if family.cycle.spacing else proof_of(definition_for(family), g.state)
    return proof.multipliers if proof else []

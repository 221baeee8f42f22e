"""How soon a generator's integers, or one of their bits, are proved to repeat."""

from contextlib import suppress
from functools import cache, reduce
from operator import or_
from typing import TYPE_CHECKING, NamedTuple

from prngfp._arithmetic.orders import Unsettled
from prngfp._core.family import definition_for
from prngfp._core.generator import Generator, family_of
from prngfp._jit.purity import check_pure
from prngfp._proofs.shortcuts import proof_of
from prngfp._support.display import readable

if TYPE_CHECKING:
    from prngfp._proofs.cycle import Proof

_CANDIDATES = 3  # for the bit that repeats soonest


class Repeat(NamedTuple):
    """The integer, or one `bit` of it, has a tail and a cycle that together end `within` steps."""

    bit: int | None
    within: int
    why: str


class Bounds(NamedTuple):
    """Upper bounds on the tail and the cycle's length, of the integer and of some of its bits."""

    word: tuple[int, int] | None
    bits: dict[int, tuple[int, int]]


def proved_repeats(g: Generator) -> tuple[Repeat, ...]:
    """The integer's, if it is known, and that of the bit which repeats soonest, if it is sooner."""
    definition, found = definition_for(family_of(g)), []
    try:
        check_pure(definition, g.state)
    except Exception:  # it is impure, or soon raises an error of its own
        return ()
    proof = proof_of(definition, g.state)
    with suppress(ValueError):  # the period needs too hard a factoring
        if period := exact_period(g, proof if proof and proof.is_quick else None):
            found.append(Repeat(None, sum(period), f"The period is {number(period[1])}."))
    word, bits = bounds_of(g, proof, every_bit=False)
    if word and not (found and found[0].within <= sum(word)):
        found = [Repeat(None, sum(word), f"The output repeats within {number(word[1])} steps.")]
    if g.modulus.bit_count() == 1 and (worst := worst_bit(Bounds(word, bits))):
        found += [worst] if worst.within < found[0].within else []
    return tuple(found)


def exact_period(g: Generator, proof: "Proof | None") -> tuple[int, int] | None:
    """By the family's formula, or else by `proof`. `ValueError` says why it is out of reach."""
    family = family_of(g)
    if family.cycle.period:
        return family.cycle.period(g.state)
    return proof.period(ignores_pointer=definition_for(family).ignores_pointer) if proof else None


def bounds_of(g: Generator, proof: "Proof | None", *, every_bit: bool) -> Bounds:
    """Unless it is for `every_bit`, it takes only those that depend on the least of the state."""
    from prngfp._proofs.dependence import Dependence
    from prngfp._proofs.live import with_live_output

    try:
        dependence = proof and Dependence(proof)
    except Unsettled:
        return Bounds(None, {})
    if not (proof and dependence):
        return Bounds(None, {})
    program, delay = with_live_output(proof.one_step, definition_for(family_of(g)).output)
    if program.output_fails != 0:  # the output may then depend on every word, live or not
        tail, length = dependence.cycle(-1)
        return Bounds((tail + len(program.ranges), length), {})

    @cache
    def cycle(bits: int) -> tuple[int, int]:
        tail, length = dependence.cycle(bits)
        return tail + delay, length

    sources = dependence.of(program.output, max((g.modulus - 1).bit_length(), 64))
    word = reduce(or_, sources)
    sources = sources[: (g.modulus - 1).bit_length()]
    firsts = {bits: place for place, bits in reversed(list(enumerate(sources)))}
    fewest = [firsts[bits] for bits in sorted(firsts, key=int.bit_count)[:_CANDIDATES]]
    places = range(len(sources)) if every_bit else fewest
    return Bounds(cycle(word), {place: cycle(sources[place]) for place in places})


def worst_bit(bounds: Bounds) -> Repeat | None:
    """The bit that repeats soonest, if the integer may take longer."""
    if not (bounds.word and bounds.bits):
        return None
    bit, (tail, length) = min(bounds.bits.items(), key=lambda item: (item[1][1], item[0]))
    which = f"Bit {bit}" if bit else "The lowest bit"
    what = f"repeats within {number(length)} steps" if length > 1 else "stands still"
    why = f"{which} of the output {what}."
    return Repeat(bit, tail + length, why) if length < bounds.word[1] else None


def number(n: int) -> str:
    return f"2**{n.bit_length() - 1}" if n > 2**12 and n.bit_count() == 1 else readable(n, 40)

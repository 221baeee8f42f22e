"""A proof about a step, and its consequences, in words."""

from collections.abc import Iterator
from contextlib import suppress
from math import gcd, prod

from prngfp._arithmetic.carry_map import CarryMap
from prngfp._arithmetic.modular_map import ModularMap
from prngfp._arithmetic.orders import Unsettled
from prngfp._jit.definition import Definition
from prngfp._proofs.binary_map import BinaryMap
from prngfp._proofs.bits import bit_sums, extend
from prngfp._proofs.collisions import collides
from prngfp._proofs.cycle import Proof
from prngfp._proofs.dependence import Dependence
from prngfp._proofs.live import reads, with_live_output
from prngfp._proofs.parts import Part, bit_places
from prngfp._proofs.sums import Sum, is_floor, opaque, sums
from prngfp._trace.program import Program, image_of
from prngfp.theory._repeats import Repeat, number

_SHOWN_TERMS = 4
LONG_ENOUGH = 2**65  # a bound on a period from here up is not worth a sentence
_QUICK_RANK = 1100


def describe(part: Part, proof: Proof) -> tuple[str, tuple[int, ...], str]:
    """The part's kind, its words and a description."""
    algebra, words, stride = part.algebra, part.words, proof.stride
    if isinstance(algebra, BinaryMap):
        text = f"each of {algebra.size - 1:,} bits is an exclusive or of earlier bits"
        return "linear over GF(2)", words, text
    if isinstance(algebra, CarryMap):
        equal = f"a multiplicative generator modulo {number(abs(algebra.modulus))}"
        text = f"base {number(algebra.base)} and lag {len(algebra.taps)}, which is {equal}"
        return "multiply-with-carry", words, text
    if algebra is None:
        with suppress(Unsettled):
            if Dependence(proof).is_triangular(part):
                return "unknown", words, "each bit depends only on bits that are no higher"
        return "unknown", words, "of no form that theory covers"
    m, (weights, constant) = algebra.m, algebra.rows[0]
    if stride > 1 and algebra.size > 1:
        return (
            "linear recurrence",
            words,
            f"on a table of {algebra.size} words, modulo {number(m)}",
        )
    if algebra.taps is None:
        return "affine modulo m", words, f"a matrix on {algebra.size} words, modulo {number(m)}"
    names = [f"x[n-{algebra.size - word}]" if algebra.size > 1 else "x" for word, _ in weights]
    terms = [_term(weight, name, m) for (_, weight), name in zip(weights, names, strict=True)]
    terms = terms if len(terms) <= _SHOWN_TERMS else [*terms[:_SHOWN_TERMS], "+ ..."]
    total = " ".join([*terms, *[f"+ {number(constant)}"] * bool(constant)]).removeprefix("+ ")
    if algebra.size == 1:
        return "affine modulo m", words, f"x -> ({total or 0}) % {number(m)}"
    return "linear recurrence", words, f"x[n] = ({total or 0}) % {number(m)}"


def consequences(
    proof: Proof | None, definition: Definition, modulus: int, worst: Repeat | None
) -> Iterator[str]:
    """What the form of the step and of its output settles about the tests."""
    if proof and not proof.parts:
        yield "From this seed the state stands still, so every test must fail."
        return
    if proof and proof.stride > 1 and not (definition.ignores_pointer and proof.turn.emits_alike):
        yield (
            f"A pointer goes round in {proof.stride} steps, and the form is that of a whole turn. "
            "The period counts the pointer, so the outputs may repeat sooner."
        )
    found: list[str] = []
    is_known = proof and any(part.algebra for part in proof.parts)
    loses = (
        proof and proof.program.fails == 0 and any(_loses(x, proof.program) for x in proof.parts)
    )
    if (
        proof
        and (program := with_live_output(proof.program, definition.output)[0]).output_fails == 0
    ):
        found += [*_of_bits(proof, program, modulus), *_of_lattice(proof, program)]
        found += _of_mixer(program, modulus) if program.fails == 0 and not loses else []
    if worst and worst.within < LONG_ENOUGH and not any("lowest bit" in line for line in found):
        found.append(worst.why)
    yield from found or [
        "Theory names no test that this output must fail, but some may: try stats.stress."
        if is_known
        else "Theory settles nothing about its quality: test it with stats.stress."
    ]
    if loses:
        yield "The step is not one-to-one: some different states lead to the same one."


def _loses(part: Part, program: Program) -> bool:
    """Whether it is proved that two states of the part have one successor."""
    if isinstance(part.algebra, ModularMap):
        return not part.algebra.can_be_undone
    image = image_of(program)
    ranges = {word: program.ranges[word] for word in part.words}
    if any(image[word] != ends for word, ends in ranges.items()):  # as for a seed that is too large
        return False
    if isinstance(part.algebra, BinaryMap):
        is_full = all((high - low + 1).bit_count() == 1 for low, high in ranges.values())
        return is_full and part.algebra.size <= _QUICK_RANK and part.algebra.lost_bits[0] > 0
    return part.algebra is None and collides(
        program, {word: program.updates[word] for word in ranges}
    )


def _of_mixer(program: Program, modulus: int) -> Iterator[str]:
    """For an output that is as wide as the words that it is made of."""
    ranges = {word: program.ranges[word] for word in reads([program.output])}
    is_full_width = prod(high - low + 1 for low, high in ranges.values()) == modulus
    if is_full_width and collides(program, dict.fromkeys(ranges, program.output)):
        yield (
            "The output is as wide as the state that it mixes, but is not one-to-one, so some "
            "values never come."
        )


def _of_bits(proof: Proof, program: Program, modulus: int) -> Iterator[str]:
    binary = [part for part in proof.parts if isinstance(part.algebra, BinaryMap)]
    even = [x for x in proof.parts if isinstance(x.algebra, ModularMap) and x.algebra.m % 2 == 0]
    places, widths = bit_places(program, [word for part in binary + even for word in part.words])
    # Modulo an even number, only the lowest bit of each word is linear.
    higher = {word: 2 << places[word] for part in even for word in part.words}
    barred = sum(
        (at << width - 1) - at
        for word, width in zip(places, widths, strict=True)
        if (at := higher.get(word)) and width
    )
    order = sum(widths) - barred.bit_count() + 1
    if not binary:
        return
    size = (modulus - 1).bit_length()
    bits = extend(bit_sums([program.output], places)[0], size)
    if linear := [place for place, bit in enumerate(bits) if bit and bit > 1 and not bit & barred]:
        which = "Every bit" if len(linear) == size else f"Bit {', '.join(map(str, linear[:8]))}"
        yield (
            f"{which} of the output follows a linear recurrence of order {order:,} or "
            "less, so tests of linear complexity and of binary rank must fail once they are larger."
        )


def _of_lattice(proof: Proof, program: Program) -> Iterator[str]:
    """For an output that is one part's residue, or its leading digits."""
    used = reads([program.output])
    part = next((part for part in proof.parts if used and used <= set(part.words)), None)
    if part is None or not isinstance(algebra := part.algebra, ModularMap | CarryMap):
        return
    total = sums([program.output])[0]
    if isinstance(algebra, CarryMap):
        if len(used) == 1 and all(map(is_floor, opaque(total))):
            yield "Successive outputs lie close to a lattice, which theory.spectral measures."
        return
    whole = _is_residue(total, algebra.m)
    if not total or not (whole or _is_digits(total, algebra.m)):
        return
    if algebra.size == 1 and proof.stride > 1:  # a turn says nothing of successive outputs
        return
    if algebra.size == 1:
        yield (
            "Successive outputs lie on a lattice, which theory.spectral measures, so a test of "
            "birthday spacings must fail once it is large enough."
        )
    else:
        yield (
            f"Each output is fixed by a linear relation to the {algebra.size} before it, so tests "
            "that look at those lags together must fail."
        )
    if whole and algebra.m % 2 == 0:
        most = "2 steps" if algebra.size == 1 else f"2**{algebra.size + 1} steps, and is linear"
        yield f"The modulus is even, so the lowest bit repeats within {most}."


def _is_residue(total: Sum, m: int) -> bool:
    return gcd(*opaque(total).values()) % m == 0


def _is_digits(total: Sum, m: int) -> bool:
    """Whether it is `x // d`, where x is a residue modulo m."""
    leading = next(iter(total))
    return len(total) == 1 and is_floor(leading) and _is_residue(dict(leading.inner), m)


def _term(weight: int, name: str, m: int) -> str:
    sign, size = (
        ("-", m - weight) if weight > 1 and m - weight <= max(m // 1000, 1) else ("+", weight)
    )
    return f"{sign} {name}" if size == 1 else f"{sign} {number(size)}*{name}"

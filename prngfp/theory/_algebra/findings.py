"""A proof about a step, and its consequences, in words."""

from collections.abc import Iterator
from math import gcd

from prngfp._arithmetic.carry_map import CarryMap
from prngfp._arithmetic.modular_map import ModularMap
from prngfp._jit.definition import Definition
from prngfp._proofs.binary_map import BinaryMap
from prngfp._proofs.bits import bit_sums, extend
from prngfp._proofs.cycle import Proof
from prngfp._proofs.parts import Part, bit_places, reads
from prngfp._proofs.sums import Sum, is_floor, opaque, sums
from prngfp._support.display import readable
from prngfp._trace.graph import Untraceable
from prngfp._trace.program import Program, trace_output

_SHOWN_TERMS = 4


def describe(part: Part, stride: int) -> tuple[str, tuple[int, ...], str]:
    """The part's kind, its words and a description."""
    algebra, words = part.algebra, part.words
    if isinstance(algebra, BinaryMap):
        text = f"each of {algebra.size - 1:,} bits is an exclusive or of earlier bits"
        return "linear over GF(2)", words, text
    if isinstance(algebra, CarryMap):
        equal = f"a multiplicative generator modulo {_number(abs(algebra.modulus))}"
        text = f"base {_number(algebra.base)} and lag {len(algebra.taps)}, which is {equal}"
        return "multiply-with-carry", words, text
    if algebra is None:
        return "unknown", words, "of no form that theory covers"
    m, (weights, constant) = algebra.m, algebra.rows[0]
    if stride > 1 and algebra.size > 1:
        return (
            "linear recurrence",
            words,
            f"on a table of {algebra.size} words, modulo {_number(m)}",
        )
    if algebra.taps is None:
        return "affine modulo m", words, f"a matrix on {algebra.size} words, modulo {_number(m)}"
    names = [f"x[n-{algebra.size - word}]" if algebra.size > 1 else "x" for word, _ in weights]
    terms = [_term(weight, name, m) for (_, weight), name in zip(weights, names, strict=True)]
    terms = terms if len(terms) <= _SHOWN_TERMS else [*terms[:_SHOWN_TERMS], "+ ..."]
    total = " ".join([*terms, *[f"+ {_number(constant)}"] * bool(constant)]).removeprefix("+ ")
    if algebra.size == 1:
        return "affine modulo m", words, f"x -> ({total or 0}) % {_number(m)}"
    return "linear recurrence", words, f"x[n] = ({total or 0}) % {_number(m)}"


def consequences(proof: Proof | None, definition: Definition, modulus: int) -> Iterator[str]:
    """What the form of the step and of its output settles about the tests."""
    if proof and not proof.parts:
        yield "From this seed the state stands still, so every test must fail."
        return
    if proof is None or not any(part.algebra for part in proof.parts):
        yield "Theory settles nothing about its quality: test it with stats.stress."
        return
    if proof.stride > 1:
        yield (
            f"A pointer goes round in {proof.stride} steps, and the form is that of a whole turn. "
            "The period counts the pointer, so the outputs may repeat sooner."
        )
    try:
        program = trace_output(proof.program, definition.output, modulus, definition.output_first)
    except Untraceable:
        return
    found = [*_of_bits(proof, program, modulus), *_of_lattice(proof, program)]
    found += _of_low_bits(proof, program)
    yield from dict.fromkeys(found) or [
        "Theory names no test that this output must fail, but some may: try stats.stress."
    ]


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
    used = reads(program, [program.output])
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


def _of_low_bits(proof: Proof, program: Program) -> Iterator[str]:
    """Bit k of a congruential state modulo a power of two repeats within 2**(k + 1) steps."""
    for part in proof.parts if proof.stride == 1 else ():
        algebra = part.algebra
        if isinstance(algebra, ModularMap) and algebra.size == 1 and algebra.m.bit_count() == 1:
            lowest = bit_sums([program.output], dict.fromkeys(part.words, 1))[0][0]
            if lowest and 2 <= (used := (lowest >> 1).bit_length()) < algebra.m.bit_length() - 1:
                yield f"The lowest bit of the output repeats within {_number(2**used)} steps."
            elif lowest in (2, 3):
                yield "The modulus is even, so the lowest bit repeats within 2 steps."


def _term(weight: int, name: str, m: int) -> str:
    sign, size = (
        ("-", m - weight) if weight > 1 and m - weight <= max(m // 1000, 1) else ("+", weight)
    )
    return f"{sign} {name}" if size == 1 else f"{sign} {_number(size)}*{name}"


def _number(n: int) -> str:
    return f"2**{n.bit_length() - 1}" if n > 2**12 and n.bit_count() == 1 else readable(n, 40)

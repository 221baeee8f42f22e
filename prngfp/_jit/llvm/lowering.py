"""Division and conversion to floats, rewritten as what a processor can do exactly."""

from dataclasses import replace

from prngfp._trace import doubles, graph
from prngfp._trace.graph import Term, add, assume, bounds, less, mul, select, sub
from prngfp._trace.program import Program


def lower(program: Program) -> Program:
    """The same program, in which `div` has no negative operands and there is no `mod`.

    A `ratio` only converts one word.
    """
    integer = {"sub": graph.difference, "div": _quotient, "mod": _remainder}
    operations = graph.OPERATIONS | integer | {"ratio": ratio}
    terms = (program.fails, program.output, program.output_fails, *program.updates)
    fails, output, output_fails, *updates = graph.rebuild(terms, program.leaves, operations)
    return replace(
        program, updates=tuple(updates), fails=fails, output=output, output_fails=output_fails
    )


def ratio(x: Term, m: Term) -> Term:
    """The float `x / m`, rounded once, as Python divides integers."""
    low, high = bounds(x)
    if m == 1 and graph.width(low, high) <= 64:
        return doubles.ratio(x, 1)
    if not isinstance(m, int) or m <= 0 or max(-low, high, m) <= doubles.EXACT:
        return doubles.apply("fdiv", ratio(x, 1), ratio(m, 1))
    if m.bit_count() == 1 and graph.width(low, high) <= 64:
        return doubles.apply("fmul", ratio(x, 1), doubles.bits(1 / m))
    if low < 0:
        result = ratio(graph.absolute(x), m)
        return select(less(x, 0), doubles.apply("fneg", result), result)
    # The quotient has 61 bits or more, so its last one can stand for all that follow.
    size = max(m.bit_length() + 61, high.bit_length())
    excess, scale = size - m.bit_length() - 61, sub(size, graph.bit_length(x))
    scaled = assume(graph.shl(x, scale), 0, 2**size - 1)
    quotient = _quotient(scaled, m << excess)
    rest = assume(graph.difference(scaled, mul(quotient, m << excess)), 0, (m << excess) - 1)
    power_of_two = graph.shl(sub(1023 + excess, scale), 52)
    return doubles.apply("fmul", ratio(graph.or_(quotient, less(0, rest)), 1), power_of_two)


def _quotient(a: Term, b: Term) -> Term:
    low, high = bounds(a)
    if not isinstance(b, int):
        return _by_variable(a, b)
    if b < 0:
        return _quotient(sub(0, a), -b)
    if low < 0:
        return add(_quotient(sub(a, low // b * b), b), low // b)
    if high < 2 * b:
        return less(b - 1, a)
    if high < 2**64 or b.bit_count() == 1:  # LLVM has its own way for one word
        return graph.div(a, b)
    shift = high.bit_length() + b.bit_length()  # Granlund and Montgomery (1994)
    return graph.shr(mul(a, -(-(1 << shift) // b)), shift)


def _remainder(a: Term, b: Term) -> Term:
    low, high = bounds(a)
    if isinstance(b, int) and -b <= low and high < 2 * b:
        return select(less(a, 0), add(a, b), select(less(a, b), a, sub(a, b)))
    return graph.difference(a, mul(_quotient(a, b), b))


def _by_variable(a: Term, b: Term) -> Term:
    size, divisor = graph.absolute(a), assume(graph.absolute(b), 1, max(map(abs, bounds(b))))
    quotient = graph.div(size, divisor)
    inexact = less(mul(quotient, divisor), size)
    return select(graph.xor(less(a, 0), less(b, 0)), sub(sub(0, quotient), inexact), quotient)

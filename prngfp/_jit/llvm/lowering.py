"""Division and conversion to floats, rewritten as what a processor can do exactly."""

from dataclasses import replace
from itertools import combinations
from typing import Any

from prngfp._trace import doubles, graph
from prngfp._trace.graph import Node, Term, add, assume, bounds, less, mul, select, sub
from prngfp._trace.program import Program

_MOST_CALLS = 12  # beyond which looking for pairs costs more than it saves


def lower(program: Program) -> Program:
    """The same program, in which `div` has no negative operands and there is no `mod`.

    A `ratio` only converts one word.
    """
    integer = {"sub": graph.difference, "div": _quotient, "mod": _remainder}
    operations = graph.OPERATIONS | integer | {"ratio": ratio}
    terms = (program.fails, program.output, program.output_fails, *program.updates)
    lowered = _share_calls(graph.rebuild(terms, program.leaves, operations))
    fails, output, output_fails, *updates = lowered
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


def _share_calls(terms: list[Term]) -> list[Term]:
    """`log(a) if c else -log(b)` with one call of `log`, which leaves no branch to guess."""
    found = graph.nodes(terms)
    calls = [node for node in found if node.op in doubles.C_FUNCTIONS]
    for first, second in combinations(calls if len(calls) <= _MOST_CALLS else (), 2):
        (needed, *xs), (other, *ys) = first.args, second.args
        are_exclusive = any((bit, not x) in _conditions(other) for bit, x in _conditions(needed))
        if first.op == second.op and are_exclusive and first not in graph.nodes([second]):
            args = (select(needed, x, y) for x, y in zip(xs, ys, strict=True))
            either = (
                1
                if graph.negate(other) is needed or graph.negate(needed) is other
                else graph.or_(needed, other)
            )
            new: dict[Any, Term] = dict.fromkeys(
                [first, second], doubles.call(first.op, either, *args)
            )
            for node in found:
                if node not in new and any(arg in new for arg in node.args):
                    new[node] = Node(
                        node.op, tuple(new.get(x, x) for x in node.args), *bounds(node)
                    )
            return _share_calls([new.get(term, term) for term in terms])
    return terms


def _conditions(bit: Term) -> set[tuple[Term, bool]]:
    """Bits with the values that they must have for this one to hold."""
    if isinstance(bit, Node) and bit.op == "and" and all(bounds(x) == (0, 1) for x in bit.args):
        return _conditions(bit.args[0]) | _conditions(bit.args[1])
    is_negation = isinstance(bit, Node) and bit.op == "xor" and bit.args[1] == 1
    return {(graph.negate(bit), False) if is_negation else (bit, True)}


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
    if isinstance(b, int) and b > 0 and (found := _by_fraction(a, b)):
        return found
    return graph.difference(a, mul(_quotient(a, b), b))


def _by_fraction(total: Term, m: int) -> Term | None:
    """`(a*x + c) % m` in two multiplications where three are usual (Lemire, Kaser and Kurz 2019).

    With a/m and c/m rounded up to 64 bits, the fraction of the quotient is off by under 1/m.
    """
    c = 0
    if isinstance(total, Node) and total.op == "add" and isinstance(total.args[1], int):
        total, c = total.args
    if not (isinstance(total, Node) and total.op == "mul" and isinstance(total.args[1], int)):
        return None
    x, a = total.args
    if x.low < 0 or (x.high + 1) * m > 2**64:
        return None
    a, c = (-(-(k % m << 64) // m) for k in (a, c))
    return graph.shr(mul(graph.and_(add(mul(x, a), c), 2**64 - 1), m), 64)


def _by_variable(a: Term, b: Term) -> Term:
    size, divisor = graph.absolute(a), assume(graph.absolute(b), 1, max(map(abs, bounds(b))))
    quotient = graph.div(size, divisor)
    inexact = less(mul(quotient, divisor), size)
    return select(graph.xor(less(a, 0), less(b, 0)), sub(sub(0, quotient), inexact), quotient)

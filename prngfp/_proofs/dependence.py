"""How soon some bits of the output must repeat, from which bits of the state they depend on.

Follow that back through the step until no new bit comes up. Those bits move on by themselves, so
they repeat once they run out of states. Where each bit depends only on itself and lower ones, as
in a T-function (Klimov and Shamir 2002), bit k has 2**(k + 1) of them.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache, reduce
from itertools import accumulate
from math import gcd, lcm, prod
from operator import or_
from typing import Any

from prngfp._arithmetic.modular_map import ModularMap
from prngfp._arithmetic.orders import Unsettled
from prngfp._proofs.binary_map import places_in
from prngfp._proofs.bits import extend
from prngfp._proofs.cycle import Proof, first_repeat
from prngfp._proofs.live import live_words
from prngfp._proofs.parts import Part, bit_places
from prngfp._trace import graph
from prngfp._trace.graph import Node, Term

MAX_BITS = 8192
_MAX_NODES = 20_000

Sources = list[int]  # for each bit, from the lowest to the sign, the set of the state's bits


def sources_of(terms: Iterable[Term], places: Mapping[int, int]) -> list[Sources]:
    """The bits of the state that may affect each bit. `places` numbers each word's lowest."""
    terms = list(terms)
    found: dict[Any, Sources] = {}
    for node in graph.nodes(terms):
        size = graph.width(node.low, node.high)
        if node.low == node.high:
            bits = [0]
        elif node.op == "leaf":
            bits = [1 << places[node.args[0]] + i for i in range(size)]
        else:
            bits = _sources(node, [found.get(x, [0]) for x in node.args], size)
        found[node] = extend(bits, size) + [0] * (node.low >= 0)
    return [found.get(term, [0]) for term in terms]


def _sources(node: Node, args: list[Sources], size: int) -> Sources:
    def either(*operands: Sources) -> Sources:
        return [
            reduce(or_, column) for column in zip(*(extend(x, size) for x in operands), strict=True)
        ]

    def whole(*operands: Sources) -> Sources:
        return [reduce(or_, (bit for x in operands for bit in x))]

    op, k = node.op, node.args[-1]
    if op in ("and", "or") and isinstance(k, int):
        return [bit * (k >> i & 1 == (op == "and")) for i, bit in enumerate(extend(args[0], size))]
    if op in ("and", "or", "xor", "same"):
        return either(*args)
    if op in ("add", "sub", "mul"):
        return list(accumulate(either(*args), or_))
    if op in ("shl", "shr") and isinstance(k, int):
        return [0] * k + args[0] if op == "shl" else args[0][k:] or args[0][-1:]
    if op == "mod" and isinstance(k, int):
        return extend(args[0], _twos(k)) + whole(args[0])
    if op in ("select", "pick", "cell"):
        by = args.pop(op == "cell")
        return either(*args, [0] * _bits_alike(node) + whole(by))
    return whole(*args)


def _twos(n: int) -> int:
    return (n & -n).bit_length() - 1


def _bits_alike(node: Node) -> int:
    """How many low bits the arms of a branch share, as those of `if x < 0: x += 2**32` do."""
    for a, b in (node.args[1:], node.args[:0:-1]) if node.op == "select" else ():
        if isinstance(a, Node) and a.op == "add" and a.args[0] is b and isinstance(a.args[1], int):
            return _twos(a.args[1])
    return 0


class Dependence:
    """The live bits of a step that never fails, and what each of them depends on."""

    def __init__(self, proof: Proof) -> None:
        self._proof, program = proof, proof.one_step
        words = sorted(live_words(program))
        self._places, widths = bit_places(program, words)
        self._widths = dict(zip(words, widths, strict=True))
        updates = [program.updates[word] for word in words]
        if program.fails != 0 or sum(widths) > MAX_BITS or len(graph.nodes(updates)) > _MAX_NODES:
            raise Unsettled("its bits cannot be followed")
        rows = map(extend, sources_of(updates, self._places), widths)
        self._sources = [0, *(bit for row in rows for bit in row)]

    def of(self, term: Term, size: int) -> list[int]:
        """For each of the lowest `size` bits of `term`, all the bits that ever affect it."""
        direct = extend(sources_of([term], self._places)[0], size)
        return list(map({bits: self._closure(bits) for bits in set(direct)}.__getitem__, direct))

    def is_triangular(self, part: Part) -> bool:
        """Whether each bit of `part` depends only on bits that are no higher in their words."""
        fields = [(self._places[word], width) for word, width in self._widths.items()]
        return all(
            not self._sources[self._places[word] + k] & above
            for k in range(max(self._widths[word] for word in part.words))
            for above in [sum((1 << n) - 1 >> k + 1 << k + 1 << at for at, n in fields)]
            for word in part.words
            if k < self._widths[word]
        )

    def cycle(self, bits: int) -> tuple[int, int]:
        """Bounds on the tail and on the cycle's length of bits that depend on no others.

        Their states number no more than the sum of the two.
        """
        held = {w: bits >> at & (1 << self._widths[w]) - 1 for w, at in self._places.items()}
        held = {word: mask for word, mask in held.items() if mask}
        counted, turn = (0, self._states(held)), self._proof.turn
        tail, length = 0, 1
        for part, algebra, v in self._proof.vectors() if self._proof.is_quick else ():
            if k := max(held.get(word, 0).bit_length() for word in part.words):
                if isinstance(algebra, ModularMap) and algebra.m % 2**k == 0:
                    algebra, v = algebra.modulo(2**k), tuple(x % 2**k for x in v)
                with suppress(Unsettled):
                    own_tail, own = _cycle(algebra, v)
                    tail = max(tail, own_tail + len(part.words))
                    length = lcm(length, own)
                    held = {word: mask for word, mask in held.items() if word not in part.words}
        rest = self._states({word: x for word, x in held.items() if word not in turn.pointers})
        if not (turn.emits_alike and rest == 1):
            length = length // gcd(length, turn.pace) * turn.stride * rest
        return min(counted, (turn.lead + tail * turn.stride, length), key=lambda x: x[::-1])

    def _states(self, held: dict[int, int]) -> int:
        spans = ((self._proof.one_step.ranges[word], mask) for word, mask in held.items())
        return prod(min(high - low + 1, 1 << mask.bit_count()) for (low, high), mask in spans)

    def _closure(self, bits: int) -> int:
        new = bits
        while new:
            new = reduce(or_, map(self._sources.__getitem__, places_in(new))) & ~bits
            bits |= new
        return bits


@lru_cache(maxsize=64)
def _cycle(algebra: Any, v: Any) -> tuple[int, int]:
    length = algebra.cycle_length(v)
    return first_repeat(lambda at: algebra.jump(v, at) == algebra.jump(v, at + length)), length

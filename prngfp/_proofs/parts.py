"""A step's independent parts, and the algebra that each of them is."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from math import gcd
from typing import Any

from prngfp._arithmetic.carry_map import CarryMap
from prngfp._arithmetic.modular_map import ModularMap
from prngfp._proofs.binary_map import BinaryMap, places_in
from prngfp._proofs.bits import bit_sums, extend
from prngfp._proofs.live import live_words, reads
from prngfp._proofs.sums import ONE, Sum, combine, is_floor, opaque, sums
from prngfp._trace import graph
from prngfp._trace.graph import leaf_of
from prngfp._trace.program import Program, chains, image_of

MAX_BINARY_BITS = 46_000
MAX_MATRIX = 256
MAX_TAIL = 2**26  # steps, which is more than any part within these limits can have
MAX_CARRY_LAG = 300
_MAX_DRIVEN, _MAX_TABLE_BITS = 64, 2**20
_MAX_SUM_BITS = 2**33  # over all the bits of a step's terms, which bounds the memory

Words = Sequence[int]


@dataclass(frozen=True)
class Part:
    """Some words of the state. If they have an `algebra`, `encode` takes their values to it.

    `decode` takes them back, once the part has made a step for each of its words.
    """

    words: tuple[int, ...]
    algebra: BinaryMap | ModularMap | CarryMap | None = None
    encode: Callable[[Words], Any] = tuple
    decode: Callable[[Any], Words] = tuple


def parts_of(program: Program, start: Words) -> list[Part]:
    """Left out are the words that never change, and those that are not live."""
    found = []
    for words in _groups(program):
        part = _recognise(program, words, start)
        if part.algebra is None and 1 < len(words) <= _MAX_DRIVEN:
            # A counter that drives the rest still divides the period.
            alone = (word for word in words if reads([program.updates[word]]) == {word})
            drivers = [x for word in alone if (x := _recognise(program, (word,), start)).algebra]
            part = Part(tuple(w for w in words if all(w not in x.words for x in drivers)))
            found += drivers
        found.append(part)
    return found


def _recognise(program: Program, words: tuple[int, ...], start: Words) -> Part:
    totals = dict(zip(words, sums(program.updates[word] for word in words), strict=True))
    tables = (chain for chain in chains(program.updates) if chain[-1] in totals)
    lags = [[word for word in chain if word in totals] for chain in tables]
    lags = lags if sum(map(len, lags)) == len(words) else []
    known = _carry(program, totals, lags) or _modular(program, totals, lags, start)
    return known or _binary(program, words) or Part(words)


def _groups(program: Program) -> Iterator[tuple[int, ...]]:
    masks: dict[Any, int] = {}
    for node in graph.nodes(program.updates):
        masks[node] = 1 << node.args[0] if node.op == "leaf" and node.low < node.high else 0
        for arg in node.args:
            masks[node] |= masks.get(arg, 0)
    groups: list[int] = []
    for word in live_words(program):
        own = masks.get(program.updates[word], 0) | 1 << word
        for other in (group for group in groups if group & own):
            own |= other
        groups = [*(group for group in groups if not group & own), own]
    for group in sorted(groups, key=lambda group: group & -group):
        yield tuple(places_in(group))


def _modular(
    program: Program, totals: dict[int, Sum], lags: list[list[int]], start: Words
) -> Part | None:
    words = tuple(lags[0] if len(lags) == 1 else totals)
    image = image_of(program)
    span = max(image[word][1] - image[word][0] + 1 for word in words)
    m = gcd(*(weight for total in totals.values() for weight in opaque(total).values()))
    m = m or max(span, 2)
    if len(words) == 1 and image[words[0]] == (0, m):
        # 0 and m stand for one residue, which a multiplicative step that starts elsewhere avoids.
        total, x = totals[words[0]], start[words[0]]
        span -= total.get(ONE, 0) % m == 0 and gcd(total.get(words[0], 0), m) == 1 and x % m != 0
    if m < max(span, 2) or (len(lags) != 1 and len(words) > MAX_MATRIX):
        return None
    place, lows = {word: i for i, word in enumerate(words)}, [image[word][0] for word in words]
    rows = tuple(
        (tuple((place[x], w % m) for x, w in total.items() if x in place), total.get(ONE, 0) % m)
        for total in (totals[word] for word in (words[-1:] if len(lags) == 1 else words))
    )
    return Part(
        words,
        ModularMap(m, len(words), rows),
        lambda values: tuple(x % m for x in values),
        lambda v: [low + (x - low) % m for x, low in zip(v, lows, strict=True)],
    )


def _carry(program: Program, totals: dict[int, Sum], lags: list[list[int]]) -> Part | None:
    if len(totals) == 1:
        return _packed_carry(*next(iter(totals.items())))
    for digits, (carry, *others) in (lags, lags[::-1]) if len(lags) == 2 else ():
        hidden = list(opaque(totals[carry]).items())
        if others or len(hidden) != 1 or abs(hidden[0][1]) != 1 or len(digits) > MAX_CARRY_LAG:
            continue
        # The new word must be a sum of old words and the old carry, less base * the new carry.
        times = totals[digits[-1]].get(hidden[0][0], 0) * hidden[0][1]
        rest = combine((totals[digits[-1]], 1), (totals[carry], -times))
        sign, (low, high) = rest.get(carry, 0), graph.bounds(program.updates[digits[-1]])
        if not opaque(rest) and abs(sign) == 1 and low >= 0 and max(high, 1) < -times * sign:
            taps = tuple(rest.get(word, 0) for word in digits)

            def flip(v: Words, sign: int = sign) -> tuple[int, ...]:
                return (*v[:-1], sign * v[-1])

            return Part(
                (*digits, carry), CarryMap(-times * sign, taps, rest.get(ONE, 0)), flip, flip
            )
    return None


def _packed_carry(word: int, total: Sum) -> Part | None:
    """`a * (z % b) + z // b`, with the carry in the high half of the word."""
    hidden, a = list(opaque(total).items()), total.get(word, 0)
    if len(hidden) != 1 or not is_floor(floor := hidden[0][0]):
        return None
    b = floor.divisor
    if floor.inner != {(word, 1)} or b < 2 or hidden[0][1] != 1 - a * b:
        return None
    algebra = CarryMap(b, (a,), total.get(ONE, 0))
    return Part((word,), algebra, lambda z: (z[0] % b, z[0] // b), lambda v: [v[0] + b * v[1]])


def bit_places(program: Program, words: Words) -> tuple[dict[int, int], list[int]]:
    """Where each word starts in a vector of bits whose bit 0 is the constant 1; and the widths."""
    widths = [graph.width(*program.ranges[word]) for word in words]
    return dict(zip(words, accumulate(widths, initial=1), strict=False)), widths


@lru_cache(maxsize=16)
def _binary(program: Program, words: tuple[int, ...]) -> Part | None:
    places, widths = bit_places(program, words)
    if sum(widths) > _MAX_TABLE_BITS:
        return None
    diagonals, computed = defaultdict[int, int](int), []
    for word, width in zip(words, widths, strict=True):
        source = leaf_of(program.updates[word])
        if source in places and program.ranges[source][0] >= 0:
            kept = graph.width(*program.ranges[source])
            diagonals[places[word] - places[source]] |= (1 << kept) - 1 << places[source]
        else:
            computed.append((word, width))
    used = graph.nodes(program.updates[word] for word, _ in computed)
    if any(x.op == "cell" for x in used) or len(used) * max(widths) * sum(widths) > _MAX_SUM_BITS:
        return None
    found = bit_sums((program.updates[word] for word, _ in computed), places)
    for (word, width), bits in zip(computed, found, strict=True):
        for row, bit in enumerate(extend(bits, width), places[word]):
            if bit is None:
                return None
            for place in places_in(bit):
                diagonals[row - place] |= 1 << place
    one = int(any(mask & 1 for mask in diagonals.values()))
    diagonals[0] |= one
    degree = len(words) if _by_columns(diagonals.items(), widths) else sum(widths) + 1
    if degree > MAX_BINARY_BITS:
        return None
    fields = [(places[w], 1 << n, program.ranges[w][0]) for w, n in zip(words, widths, strict=True)]
    return Part(
        words,
        BinaryMap(sum(widths) + 1, tuple(diagonals.items()), degree),
        lambda xs: one + sum(x % span << at for x, (at, span, _) in zip(xs, fields, strict=True)),
        lambda v: [low + ((v >> at) - low) % span for at, span, low in fields],
    )


def _by_columns(diagonals: Iterable[tuple[int, int]], widths: list[int]) -> bool:
    """Whether only whole words are combined, so that every bit position obeys one recurrence."""
    width, ones = widths[0], (1 << widths[0]) - 1
    if len(set(widths)) > 1 or not width:
        return False
    lowest = ((1 << sum(widths)) - 1) // ones << 1
    return all(d % width == 0 and (mask & lowest) * ones == mask for d, mask in diagonals)

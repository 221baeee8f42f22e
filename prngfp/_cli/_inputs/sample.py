"""Numbers of any kind, in the two forms that the batteries take: words and uniforms."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

import numpy as np

import prngfp as pf
from prngfp._cli._inputs import ranges
from prngfp._cli._inputs.byte_stream import ReadingTime
from prngfp._core.blocks import Bulk, read_ahead
from prngfp._interop.bits import MAX_WASTED, cut_for
from prngfp._support.arrays import Block, Floats, units
from prngfp._support.display import readable
from prngfp.stats._batteries.float_bits import FEWEST_EXACT, exact_bits, leading_bits
from prngfp.stats._batteries.supply import Shape

FEWEST_TO_FAIL = 100
FEWEST_TO_PASS = 1000
HEAD = 2**18  # values that are read before any is judged

_GUARD_BITS = 12  # between those that are tested and those that rounding has touched
_C_TYPES = (8, 16, 32, 64)
_DITHER_SEED = 0x5EED_D17E


@dataclass(frozen=True)
class Request:
    """What the flags ask of the reader. `layout` holds other arguments of `read_numbers`."""

    bits: int | None = None
    range: tuple[int, int] | None = None
    size: int = 2**30
    reading_time: ReadingTime = field(default_factory=ReadingTime)
    seed: int | None = None
    dtype: np.dtype[Any] | None = None
    encoding: str | None = None
    layout: Mapping[str, Any] = field(default_factory=dict)

    def refuse(self, kind: str, **flags: object) -> None:
        """A flag that would be ignored shows that the input is not what the user thinks."""
        if given := [name for name, value in flags.items() if value is not None]:
            raise ValueError(f"--{given[0]} does not apply, because the input is {kind}")


@dataclass(frozen=True)
class Sample:
    read_as: str
    words: Any = None  # for `stress`
    bits: int | None = None
    uniforms: Floats | None = None  # for `quick`
    count: int | None = None  # of the values read so far; fewer than HEAD only if that is all
    doubts: tuple[str, ...] = ()  # ways in which a failure could come from a misreading
    unseen: tuple[str, ...] = ()  # what a pass does not cover
    notes: tuple[str, ...] = ()  # for any verdict
    unconfirmed: str = ""  # if the reading is a guess, the error that takes the place of a pass
    head: Block | None = None  # the first values, as they were given

    def needing(self, flags: str, guess: str) -> "Sample":
        """This sample, which can fail, but can pass only once `flags` have confirmed a `guess`."""
        remedy = f"it passes only if {guess}. If that is meant, give {flags}; if not, it is flawed"
        return replace(self, words=pf.take(HEAD)(self.words), unconfirmed=remedy)


def too_little(count: int) -> ValueError:
    return ValueError(
        f"too little input: {count:,} value{'s' * (count != 1)}, "
        f"and a pass needs at least {FEWEST_TO_PASS:,}"
    )


def from_blocks(
    blocks: Iterator[Block], request: Request, room: int | None = None, flags: str = ""
) -> Sample:
    """Uniforms or integers, whichever come first.

    `room` is the bits that each integer is stored in, if the input says. `flags` are those that
    would make the input be read as it now is.
    """
    head, rest = _head_and_rest(filter(len, blocks))
    if len(head) < FEWEST_TO_FAIL:
        raise too_little(len(head))
    if head.dtype.kind != "f" or (np.isfinite(head) & (head == np.rint(head))).all():
        found = _from_integers(_whole(head), map(_whole, rest), request, room, flags)
    else:
        request.refuse("not whole numbers", range=request.range)
        found = _from_uniforms(_units(head), map(_units, rest), request)
    return replace(found, head=head)


def _head_and_rest(blocks: Iterator[Block]) -> tuple[Block, Iterator[Block]]:
    pieces: list[Block] = []
    count = 0
    while count < HEAD and (block := next(blocks, None)) is not None:
        pieces.append(block)
        count += len(block)
    if len({piece.dtype for piece in pieces}) == 1:
        return np.concatenate(pieces), blocks
    # Joined as Python numbers, since NumPy would round a mix of signed and unsigned words.
    return pf.to_array(x for piece in pieces for x in piece.tolist()), blocks


def _units(block: Block) -> Floats:
    return units(block, "a test of numbers that are not whole", None)


def _whole(block: Block) -> Block:
    if block.dtype.kind == "f" and (abs(block) <= 2**53).all() and (block == np.rint(block)).all():
        return block.astype(np.int64)
    if block.dtype.kind in "iub" or all(type(x) is int for x in block):
        return block.astype(np.int64) if block.dtype.kind == "b" else block
    raise ValueError("the values must be all integers, with every digit, or all floats in [0, 1]")


def _from_uniforms(head: Floats, rest: Iterable[Floats], request: Request) -> Sample:
    if request.bits and request.bits > 53:
        raise ValueError(f"--bits must be at most 53 for floats, got {request.bits}")
    singles = head.astype(np.float32).astype(np.float64)
    if not exact_bits(head) and exact_bits(singles) in (23, 24):  # printed with the fewest digits
        head, rest = singles, (block.astype(np.float32).astype(np.float64) for block in rest)
    exact = exact_bits(head)
    # The smallest gap between large values bounds the step to which they were rounded.
    step = np.diff(np.unique(head[head >= 0.5])).min(initial=1)
    held = int(-math.log2(step))
    bits = request.bits or exact or min(held - _GUARD_BITS, 32)
    checked = head[: min(max(request.size // 4, FEWEST_TO_PASS), 2**24)]
    if request.bits or exact:  # the lower bits are not to be judged
        checked = spread(leading_bits(checked, bits), 2**bits)
    elif (singles == head).all() and held > 8:  # nor is rounding to a short float
        checked = spread(leading_bits(checked, held - 4), 2 ** (held - 4))
    if bits < 1:
        return Sample("uniforms", uniforms=checked, count=len(head))
    words = stream_from(leading_bits(block, bits) for block in chain([head], rest))
    found = Sample("uniforms", words, bits, checked, len(head))
    if exact is None or bits < exact:
        seen = f"the leading {bits} bit{'s' * (bits > 1)} of each value"
        return replace(found, unseen=(f"The strong battery saw only {seen}.",))
    if bits > exact:
        return replace(found, doubts=(f"Only {exact} bits vary: give --bits {exact}.",))
    found = replace(found, read_as=f"uniforms of {bits} bits")
    if request.bits or bits >= FEWEST_EXACT:
        return found
    return found.needing(f"--bits {bits}", f"its values have just {bits} bits")


def _from_integers(
    head: Block, rest: Iterable[Block], request: Request, room: int | None, flags: str
) -> Sample:
    if request.range:
        return _in_range(head, rest, request.range, request)
    if request.bits or (room and not ranges.is_narrow(head, room)):
        bits = request.bits or room or 1
        found = _in_range(head, rest, ranges.binary_range(head, bits), request)
        return replace(found, doubts=ranges.narrower_reading(head, bits, flags))
    flag, bits = ranges.flag_for(head), max(ranges.used_bits(head), 1)
    if room:
        found = _in_range(head, (), ranges.likely_range(head), request)
        return found.needing(flags + flag, f"it is read as {found.read_as}")
    if not ranges.fills(head, 2**bits):
        if len(values := set(head.tolist())) == 2 and max(values) - min(values) > 1:
            raise ValueError(f"the integers are all {min(values)} or {max(values)}: write 0 and 1")
        raise ValueError(
            f"the integers run from {readable(int(head.min()))} to {readable(int(head.max()))}, so "
            f"their range is not plain: give the least and greatest possible, such as {flag}"
        )
    found = _in_range(head, rest, ranges.binary_range(head, bits), request)
    doubt = "If the range is another, give --bits N or --range LOW HIGH."
    stuck = (
        f"If they should have more than {bits} bits, the others are stuck: state it with --bits."
    )
    kind = f"{found.read_as}, going by their size"
    return replace(found, read_as=kind, doubts=(doubt,), unseen=(stuck,) * (bits not in _C_TYPES))


def _in_range(
    head: Block, rest: Iterable[Block], ends: tuple[int, int], request: Request
) -> Sample:
    low, high = ends
    span = high - low + 1

    def offsets(block: Block) -> Block:
        for x in (int(block.min(initial=block[0])), int(block.max())):
            if not low <= x <= high:
                raise ValueError(
                    f"the value {readable(x)} is not from {readable(low)} to {readable(high)}: "
                    "correct --bits or --range"
                )
        if block.dtype.kind == "u" and not low and span == 2 ** (8 * block.itemsize):
            return block
        if span > 2**64 or block.dtype == object:
            return np.asarray(block.astype(object) - low, np.uint64 if span <= 2**64 else object)
        return block.astype(np.uint64) - np.uint64(low % 2**64)

    first = offsets(head)
    blocks: Iterator[Block] = chain([first], map(offsets, rest))
    if span.bit_count() == 1:
        bits = span.bit_length() - 1
    else:
        bits = cut_for(0, span).bits
        blocks = _unbiased(blocks, Shape(span, bits))
    if span.bit_count() == 1 and low in (0, -(span // 2)):
        kind = f"{'signed ' * (low < 0)}{bits}-bit integers"
    else:
        kind = f"integers from {readable(low)} to {readable(high)}"
    uniforms = spread(first[: max(8 * request.size // bits, FEWEST_TO_PASS)], span)
    return Sample(kind, stream_from(blocks), bits, uniforms, len(head))


def _unbiased(blocks: Iterable[Block], shape: Shape) -> Iterator[Block]:
    wasted = 0
    for block in blocks:
        words = shape.words(block)
        wasted = 0 if len(words) else wasted + len(block)
        # A source that is stuck on rejected values must fail, as one stuck on any others would.
        yield words if wasted < MAX_WASTED else shape.words(np.zeros_like(block))


def spread(offsets: Block, span: int) -> Floats:
    """Each integer at a random place in its own cell of [0, 1], so uniform if they are."""
    offsets = offsets[: 2**24]
    if span > 2**53:
        return np.asarray(offsets / (span if offsets.dtype == object else float(span)), float)
    within = pf.to_array(pf.uniforms(pf.philox(_DITHER_SEED)), len(offsets))
    return np.asarray((offsets + within) / span)


def stream_from(blocks: Iterator[Block]) -> Iterator[int]:
    """Blocks of any lengths as one stream."""
    held = next(blocks, np.empty(0, np.uint64))

    def read(n: int) -> Block:
        nonlocal held
        pieces, count = [held], len(held)
        while count < n and (block := next(blocks, None)) is not None:
            pieces, count = [*pieces, block], count + len(block)
        whole = np.concatenate(pieces) if len(pieces) > 1 else held
        held = whole[n:]
        return whole[:n]

    return read_ahead(Bulk("the input", read))

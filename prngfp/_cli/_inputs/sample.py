"""Numbers of any kind, in the two forms that the batteries take: words and uniforms."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

import prngfp as pf
from prngfp._cli._inputs.byte_stream import ReadingTime
from prngfp._core.blocks import Bulk, read_ahead
from prngfp._interop.bits import MAX_WASTED, cut_for
from prngfp._support.arrays import Block, Floats, units
from prngfp._support.display import readable
from prngfp.stats._batteries.supply import Shape

FEWEST_TO_FAIL = 100
FEWEST_TO_PASS = 1000
HEAD = 2**18  # values that are read before any is judged

_SHORTFALL = 15  # n values miss the ends of their range by over 15/n of it once in 200,000 samples
_GUARD_BITS = 12  # between those that are tested and those that rounding has touched
_DITHER_SEED = 0x5EED_D17E


@dataclass(frozen=True)
class Request:
    """What the flags ask of the reader. `layout` holds the arguments of `read_numbers`."""

    bits: int | None
    range: tuple[int, int] | None
    size: int
    reading_time: ReadingTime
    seed: int | None
    layout: Mapping[str, Any]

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


def too_little(count: int) -> ValueError:
    return ValueError(
        f"too little input: {count:,} value{'s' * (count != 1)}, "
        f"and a pass needs at least {FEWEST_TO_PASS:,}"
    )


def from_blocks(blocks: Iterator[Block], request: Request) -> Sample:
    pieces: list[Block] = []
    count = 0
    while count < HEAD and (block := next(blocks, None)) is not None:
        pieces.append(block)
        count += len(block)
    if len({piece.dtype for piece in pieces}) == 1:
        return from_numbers(np.concatenate(pieces), blocks, request)
    # Joined as Python numbers, since NumPy would round a mix of signed and unsigned words.
    return from_numbers(pf.to_array(x for piece in pieces for x in piece.tolist()), blocks, request)


def from_numbers(head: Block, rest: Iterable[Block], request: Request) -> Sample:
    """Uniforms or integers, whichever the `head` holds."""
    if len(head) < FEWEST_TO_FAIL:
        raise too_little(len(head))
    if head.dtype.kind != "f" or (np.isfinite(head) & (head == np.rint(head))).all():
        return _from_integers(_whole(head), map(_whole, rest), request)
    request.refuse("not whole numbers", range=request.range)
    return _from_uniforms(_units(head), map(_units, rest), request)


def _units(block: Block) -> Floats:
    return units(block, "a test of numbers that are not whole", None)


def _whole(block: Block) -> Block:
    if block.dtype.kind == "f" and (abs(block) <= 2**53).all() and (block == np.rint(block)).all():
        return block.astype(np.int64)
    if block.dtype.kind in "iub" or all(type(x) is int for x in block):
        return block.astype(np.int64) if block.dtype.kind == "b" else block
    raise ValueError("the values must be all integers, with every digit, or all floats in [0, 1]")


def _from_uniforms(head: Floats, rest: Iterable[Floats], request: Request) -> Sample:
    # The smallest gap between large values bounds the step to which they were rounded.
    step = np.diff(np.unique(head[head >= 0.5])).min(initial=1)
    bits = request.bits or min(int(-math.log2(step)) - _GUARD_BITS, 32)
    checked = head[: min(max(request.size // 4, FEWEST_TO_PASS), 2**24)]
    if bits < 1:
        return Sample("uniforms", uniforms=checked, count=len(head))
    if bits > 53:
        raise ValueError(f"--bits must be at most 53 for floats, got {bits}")

    def leading_bits(us: Floats) -> Block:
        return np.asarray(np.minimum(us * 2.0**bits, 2**bits - 1), np.uint64)

    if request.bits:  # the lower bits are not to be judged
        checked = spread(leading_bits(checked), 2**bits)
    words = stream_from(map(leading_bits, chain([head], rest)))
    unseen = f"The strong battery saw only the leading {bits} bit{'s' * (bits > 1)} of each value."
    return Sample("uniforms", words, bits, checked, len(head), unseen=(unseen,))


def _from_integers(head: Block, rest: Iterable[Block], request: Request) -> Sample:
    low, high = request.range or _binary_range(head, request.bits)
    span, guessed = high - low + 1, not (request.range or request.bits)

    def offsets(block: Block) -> Block:
        for x in (int(block.min(initial=block[0])), int(block.max())):
            if not low <= x <= high:
                raise ValueError(
                    f"the value {readable(x)} is not from {readable(low)} to {readable(high)}: "
                    "correct --bits or --range"
                )
        if span > 2**63 or block.dtype == object:
            return np.asarray(block.astype(object) - low, np.uint64 if span <= 2**64 else object)
        return block.astype(np.uint64) - np.uint64(low % 2**64)

    first = offsets(head)
    blocks: Iterator[Block] = chain([first], (offsets(block) for block in rest if len(block)))
    if span.bit_count() == 1:
        bits = span.bit_length() - 1
        kind = f"{'signed ' * (low == -(span // 2))}{bits}-bit integers"
        kind = f"{kind}, going by their size" if guessed else kind
    else:
        bits = cut_for(0, span).bits
        blocks = _unbiased(blocks, Shape(span, bits))
        kind = f"integers from {readable(low)} to {readable(high)}"
    doubts = ("If the range is another, give --bits N or --range LOW HIGH.",) * guessed
    uniforms = spread(first[: max(8 * request.size // bits, FEWEST_TO_PASS)], span)
    return Sample(kind, stream_from(blocks), bits, uniforms, len(head), doubts)


def _binary_range(head: Block, bits: int | None) -> tuple[int, int]:
    """The range of `bits` bits, or else the one such range that the values fill."""
    least, most = int(head.min()), int(head.max())
    needed = max(most, ~least).bit_length() + (least < 0)
    span = 2 ** (bits or max(needed, 1))
    low = -span // 2 if least < 0 else 0
    unreached = span - 1 - (most - least)
    if bits is None and least < most and unreached * len(head) > _SHORTFALL * span:
        raise ValueError(
            f"the integers run from {readable(least)} to {readable(most)}, so their range is not "
            "plain: give --bits N, or --range LOW HIGH for the least and greatest possible"
        )
    return low, low + span - 1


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

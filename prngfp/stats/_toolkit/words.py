"""What the tests on integer words share: the check of their input, and ways to regroup it."""

import math
from collections.abc import Callable
from functools import partial
from numbers import Integral
from typing import Any, TypeVar

import numpy as np

from prngfp._core.fold import Fold, block_fold, block_steps, feed
from prngfp._interop import bits as interop
from prngfp._support import checks
from prngfp._support.arrays import Block, items
from prngfp._support.call import Call
from prngfp._support.display import brief, readable
from prngfp._workings.text import Text
from prngfp.stats._outcome import Outcome
from prngfp.stats._toolkit.findings import Finding, Inconclusive
from prngfp.stats._toolkit.folds import empty_input, with_checks
from prngfp.stats._toolkit.merging import Finish, finish_of, summing, widened

S = TypeVar("S")
WordTest = Fold[int, Outcome]


def word_type(bits: int) -> np.dtype[Any]:
    """The narrowest type that holds words of `bits` bits."""
    return np.min_scalar_type((1 << bits) - 1)


def span_of(bits: int, modulus: int | None, fewest: int) -> int:
    """The number of values of a word: `modulus` if that is given, and otherwise 2**bits."""
    if modulus is None:
        return 1 << checks.integer("bits", bits, fewest, 64)
    return checks.integer("modulus", modulus, 2**fewest, 2**64)


def integers_below(modulus: int, block: Block, name: str, start: int) -> Block:
    """A block as unsigned words, each checked to be an integer in [0, modulus)."""
    wanted = word_type((modulus - 1).bit_length())
    if block.ndim != 1 or block.dtype.kind not in "iub":
        values = items(block)
        if refused := {kind for kind in set(map(type, values)) if not issubclass(kind, Integral)}:
            at = next(at for at, x in enumerate(values) if type(x) in refused)
            got = f"{brief(values[at])} at position {start + at}"
            raise TypeError(f"{name} needs integers, got {got}")
        block = np.fromiter(map(int, values), object, len(values))
    all_fit = block.dtype.kind == "u" and modulus >= 256**block.itemsize
    least = 0 if block.dtype.kind == "u" else int(block.min(initial=0))
    if not all_fit and (least < 0 or int(block.max(initial=0)) >= modulus):
        at, x = next((at, x) for at, x in enumerate(items(block)) if not 0 <= x < modulus)
        raise ValueError(
            f"{name} needs integers from 0 to {readable(modulus - 1)}, "
            f"got {brief(x)} at position {start + at}"
        )
    if block.dtype == np.int64 and wanted == np.uint64:
        block = block.view(np.uint64)
    return np.require(block, wanted, ["C", "A", "W"])  # any other layout would be compiled for anew


def word_test(
    made: Call, name: str, meaning: str, modulus: int, fold: Fold[Any, Finding]
) -> WordTest:
    """The test that `made` builds. Too few words give an outcome that is not conclusive."""
    inner = finish_of(fold)

    def summary(state: tuple[Any, int, str]) -> tuple[Any, int]:
        return inner.summary(state[0]), state[1]

    def judge(summary: tuple[Any, int]) -> Outcome:
        counts, n = summary
        if not n:
            raise empty_input(repr(made))
        try:
            found = inner.judge(widened(counts))
        except Inconclusive as reason:
            found = Finding(0.0, 1.0, 1.0, caution=reason.args[0], conclusive=False)
        figures = float(found.statistic), float(found.p_value), n, found.details
        return Outcome(name, *figures, meaning, str(found.caution), found.conclusive, found)

    checked = with_checks(made, fold, partial(integers_below, modulus))
    steps = block_steps(checked)
    return block_fold(steps, lambda: checked.initial, Finish(summary, judge), origin=made)


def after(adapt: Callable[[Block], Block], fold: Fold[Any, S]) -> Fold[Any, S]:
    """`fold` on what `adapt` makes of each block."""
    return block_fold(
        lambda state, block: feed(fold, state, adapt(block)), lambda: fold.initial, fold.finish
    )


def in_frames(size: int, fold: Fold[Any, S], fewest: int | None = None) -> Fold[Any, S]:
    """`fold` on rows of `size` words. Unlike `in_groups`, it suits rows longer than a block.

    Until the first row is full, a shorter one of at least `fewest` words takes its place.
    """

    def step(state: tuple[Any, list[Block], int], block: Block) -> tuple[Any, list[Block], int]:
        inner, held, count = state
        count += len(block)
        if len(block) < size - (count - len(block)) % size:
            if held and len(held[-1]) < 1024:  # a scan can feed one word at a time
                block = np.concatenate([held.pop(), block])
            return inner, [*held, block.copy()], count
        block = np.concatenate([*held, block]) if held else block
        whole = len(block) - count % size
        inner = feed(fold, inner, block[:whole].reshape(-1, size))
        return inner, [block[whole:].copy()] if count % size else [], count

    def summary(state: tuple[Any, list[Block], int]) -> dict[int, Any]:
        """By the length of the rows, since those of different lengths cannot be added."""
        inner, held, count = state
        if count < min(fewest or size, size):
            return {}
        if count < size:
            inner = feed(fold, fold.initial, np.concatenate(held)[None])
        return {min(count, size): finish_of(fold).summary(inner)}

    def judge(by_length: dict[int, Any]) -> S:
        if not by_length:
            raise too_few()
        return finish_of(fold).judge(by_length[max(by_length)])

    return summing(step, lambda: (fold.initial, [], 0), judge, summary)


def frame_totals(
    size: int,
    measure: Callable[[Block], Any],
    finish: Callable[[Any, int, int], S],
    fewest: int | None = None,
) -> Fold[Any, S]:
    """`finish(total, frames, their length)`, for the total of `measure` over `in_frames`."""

    def step(state: tuple[Any, int, int], frames: Block) -> tuple[Any, int, int]:
        total, count, words = state
        return sum(map(measure, frames), total), count + len(frames), words + frames.size

    def judge(summary: tuple[Any, int, int]) -> S:
        total, count, words = summary
        return finish(total, count, words // count)

    return in_frames(size, summing(step, lambda: (0, 0, 0), judge), fewest)


def one_in(stride: int, fold: Fold[Any, S]) -> Fold[Any, S]:
    """`fold` on the first of every `stride` words."""

    def step(state: tuple[Any, int], block: Block) -> tuple[Any, int]:
        inner, seen = state
        return feed(fold, inner, block[-seen % stride :: stride]), seen + len(block)

    last = finish_of(fold)
    every = summing(step, lambda: (fold.initial, 0), last.judge, lambda s: last.summary(s[0]))
    return fold if stride == 1 else every


def as_bit_stream(bits: int, fold: Fold[Any, S]) -> Fold[Any, S]:
    """`fold` on 64-bit words that hold the bits of the input, end to end."""
    if bits == 64:
        return fold
    return in_frames(
        64 // math.gcd(64, bits), after(lambda rows: pack(rows.ravel(), 0, bits), fold)
    )


def too_few() -> Inconclusive:
    return Inconclusive(Text("There are too few words for this test."))


def field(words: Block, shift: int, width: int) -> Block:
    """Bits `shift` to `shift + width - 1` of each word."""
    kind = word_type(width)
    in_one_byte = shift and shift % 8 + width <= 8  # which is less to shift than a whole word
    if in_one_byte and words.dtype.kind == "u" and words.flags.c_contiguous:
        words, shift = words.view(np.uint8)[shift // 8 :: words.itemsize].copy(), shift % 8
    words = words >> shift if shift else words
    if words.dtype == object:
        return (words & (1 << width) - 1).astype(kind)
    words = words.astype(kind, copy=False)
    return words if width == 8 * kind.itemsize else words & (1 << width) - 1


def pack(words: Block, shift: int, width: int) -> Block:
    """The `field` of each word, end to end in 64-bit words, less any that would not fill one."""
    fields = np.ascontiguousarray(field(words, shift, width))
    if width == 1:
        octets = np.packbits(fields, bitorder="little")
    elif width == 4:
        pairs = fields[: len(fields) // 2 * 2].view(np.uint16)
        octets = (pairs | pairs >> 4).astype(np.uint8)
    elif width in (8, 16, 32, 64):
        octets = fields.view(np.uint8)
    else:
        octets = interop.pack(fields, width, interop.Spare())[0]
    return octets[: len(words) * width // 64 * 8].view(np.uint64)

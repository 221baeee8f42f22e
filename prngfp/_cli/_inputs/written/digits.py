"""Binary, octal and hexadecimal digits, which spell either one string of bytes or many numbers."""

import binascii
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from prngfp._cli._inputs.byte_stream import ByteStream
from prngfp._cli._inputs.raw import blocks_of
from prngfp._cli._inputs.sample import FEWEST_TO_PASS, Request, Sample, from_blocks
from prngfp._cli._inputs.written import words as written
from prngfp._cli._inputs.written.decimals import DECIMAL, SHORT
from prngfp._cli._inputs.written.words import SPACE, not_all, spaced
from prngfp._support.warn import warn


class Base(NamedTuple):
    name: str
    bits: int  # of a digit
    digits: bytes
    prefixes: tuple[bytes, ...]

    def bare(self, text: bytes) -> bytes:
        """The text with nothing but digits, signs and spaces."""
        if b"-" in text and _JOINED_BYTES.search(text[:99]):
            text = text.replace(b"-", b" ")
        text = text.removeprefix(b"b") if text.startswith((b"b'", b'b"')) else text
        for prefix in self.prefixes:
            text = text.replace(prefix, b" " * (prefix == rb"\x")) if prefix[1] in text else text
        return spaced(text)


BINARY = Base("binary", 1, b"01", (b"0b",))
OCTAL = Base("octal", 3, b"01234567", (b"0o",))
HEX = Base("hexadecimal", 4, b"0123456789abcdefABCDEF", (b"0x", b"0X", rb"\x"))
_JOINED_BYTES = re.compile(rb"\w\w-\w\w-\w\w-")


def decode(text: ByteStream, request: Request) -> ByteStream | Sample | None:
    lines = written.first_lines(text)
    for base in (BINARY, OCTAL, HEX):
        bare = [base.bare(line) for line in lines]
        title = written.title_of(bare, re.compile(rb"[-\s%s]*" % base.digits))
        if title is None or not (rows := [row for row in map(bytes.split, bare[title:]) if row]):
            continue
        if _is_written_in(base, rows, b"".join(lines[title:]), text) and not _is_table(
            rows, request
        ):
            written.skip_title(text, lines[:title])
            return _read(text, base, [word for row in rows for word in row], request)
    return None


def _is_written_in(base: Base, rows: list[list[bytes]], start: bytes, text: ByteStream) -> bool:
    words = [word for row in rows for word in row]
    digits = b"".join(words)
    # Bytes that hold under four bits each have a hexadecimal zero in every other place.
    narrow = len(words[0]) > 16 and set(digits[::2]) == {ord("0")} and digits.strip(b"0")
    prefixed = any(start.count(prefix) >= len(words) for prefix in base.prefixes)
    if prefixed or base is HEX:
        return prefixed or bool(narrow) or not all(map(DECIMAL.fullmatch, words))
    if narrow or b"-" in digits or base.prefixes[0] in start:
        return False
    if base is OCTAL:  # decimals would have an 8 or a 9 among so many
        return len(set(digits)) == 8 and len(set(words)) > 64 and len(words[0]) <= 22
    # A short column of zeros and ones may have a count or a header above it, as tables do.
    is_column = len(rows) == len(words) and len(words[-1]) == 1
    return not is_column or len(text.peek(SHORT + 1)) > SHORT


def _is_table(rows: list[list[bytes]], request: Request) -> bool:
    """Whether there are columns that hold different things, such as a count and a value."""
    rows = rows[:-1]
    if len(rows) < 9 or min(map(len, rows)) < 2:
        return False
    first, second = ([(len(row[at]), row[at]) for row in rows] for at in (0, 1))
    counts = [all(a < b for a, b in pairwise(column)) for column in (first, second)]
    widths = [{len(word) for word in column} for column in zip(*rows, strict=False)]
    unlike = any(max(a) < min(b) or max(b) < min(a) for a, b in pairwise(widths))
    return counts == [True, False] or unlike or request.layout.get("grid") == "columns"


def _read(
    text: ByteStream, base: Base, words: list[bytes], request: Request
) -> ByteStream | Sample:
    layer, width = f"{base.name} text", len(words[0])
    lengths = set(map(len, words[1:-1])) | {width}
    bits, signed = width * base.bits, any(word.startswith(b"-") for word in words)
    fixed = len(lengths) == 1 and not signed and len(words[-1]) <= width
    padded = any(len(word) > 1 and word.startswith(b"0") for word in words)
    stated = len(words) > 1 and bits > 8 and (request.bits == bits or (request.bits or 0) > 64)
    texts = map(base.bare, written.pieces(text, request, gapless=True))
    if fixed and base is not OCTAL and bits in (16, 32, 64) and request.dtype is None:
        data = text.inner(to_bytes(_of_width(width, texts), base))
        found = from_blocks(blocks_of(data, np.dtype(f">u{bits // 8}")), request, bits)
    elif base is OCTAL or stated or not _is_one_string(base, bits, fixed, padded, words):
        request.refuse(f"numbers in {layer}", dtype=request.dtype)
        room = bits if fixed and padded and base is HEX else None
        found = from_blocks(written.numbers(texts, 2**base.bits), request, room)
    elif base is BINARY and _is_bit_by_bit(text, words, request):
        found = from_blocks((np.frombuffer(x, np.uint8) & 1 for x in _digits(texts, base)), request)
    else:
        return text.inner(to_bytes(texts, base), layer)
    return replace(found, read_as=f"{layer} of {found.read_as}")


def _is_one_string(base: Base, bits: int, fixed: bool, padded: bool, words: list[bytes]) -> bool:
    """Whether the gaps only lay the digits out, and do not divide them into numbers."""
    if base is BINARY:
        return padded or fixed or len(words) < 3
    return len(words) < 3 or (fixed and (bits == 8 or bits > 64))


def _is_bit_by_bit(text: ByteStream, words: list[bytes], request: Request) -> bool:
    """Whether to take each bit as a value: if asked to, or if they make too few words."""
    few = sum(map(len, words)) * len(text.peek(SHORT)) < 32 * FEWEST_TO_PASS * len(text.peek(2**16))
    return request.bits == 1 or request.range == (0, 1) or (few and not request.bits)


def _of_width(width: int, texts: Iterable[bytes]) -> Iterator[bytes]:
    """The same text, checked for a word of another length. Only the last may be cut short."""
    cut_short = b""
    for text in texts:
        starts, lengths = written.places(text)
        odd = np.flatnonzero(lengths != width)
        word = text[starts[odd[0]] :][: lengths[odd[0]]] if len(odd) else b""
        if (cut_short and len(starts)) or (
            word and (odd[0] < len(starts) - 1 or len(word) > width)
        ):
            raise not_all(f"words of {width} digits", repr((cut_short or word).decode("latin-1")))
        cut_short = cut_short or word
        yield text[: starts[-1]] if word else text
    if cut_short:
        warn(f"The last word, {cut_short.decode('latin-1')!r}, is cut short, and was left out.")


def _digits(texts: Iterable[bytes], base: Base) -> Iterator[bytes]:
    for text in texts:
        if text.translate(None, base.digits + SPACE):
            word = next(word for word in text.split() if word.translate(None, base.digits))
            raise not_all(base.name, repr(word.lstrip(base.digits)[:40].decode(errors="replace")))
        yield text.translate(None, SPACE)


def to_bytes(texts: Iterable[bytes], base: Base) -> Iterator[bytes]:
    """The bytes that the binary or hexadecimal digits spell, the highest digit of each first."""
    rest = b""
    for digits in _digits(texts, base):
        digits = rest + digits
        whole = len(digits) - len(digits) % (8 // base.bits)
        digits, rest = digits[:whole], digits[whole:]
        if base is HEX:
            yield binascii.a2b_hex(digits)
        else:
            yield np.packbits(np.frombuffer(digits, np.uint8) & 1).tobytes()

"""Text as a stream of words, which is what lies between its gaps, and words as integers."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import repeat

import numpy as np

from prngfp._cli._inputs.byte_stream import GLANCE, ByteStream
from prngfp._cli._inputs.sample import Request
from prngfp._support.arrays import Block, objects
from prngfp._support.display import brief
from prngfp._support.warn import warn

LONGEST_WORD = 4096  # characters
SPACE = b" \t\r\n\v\f"
PUNCTUATION = b"\0\x1a,;:[](){}'\"\\"
_MOST_TITLE_LINES = 20
_TO_SPACES = bytes.maketrans(PUNCTUATION, b" " * len(PUNCTUATION))


def spaced(text: bytes) -> bytes:
    return text.translate(_TO_SPACES)


def first_lines(text: ByteStream) -> list[bytes]:
    """The lines at the start of the text, with their ends, and without a word that is cut short."""
    start = text.peek(GLANCE + 1)
    if len(start) > GLANCE:
        start = start[: _last_gap(start) or GLANCE]
    return start.splitlines(keepends=True)


def title_of(lines: list[bytes], data_line: re.Pattern[bytes]) -> int | None:
    """How many lines stand above the data, or None unless all the others are data."""
    others = (
        at for at, line in reversed(list(enumerate(lines, 1))) if not data_line.fullmatch(line)
    )
    count = next(others, 0)
    short = sum(map(len, lines[:count])) < sum(map(len, lines[count:]))
    return count if count <= _MOST_TITLE_LINES and short else None


def skip_title(text: ByteStream, title: list[bytes]) -> None:
    text.read(sum(map(len, title)))
    if remarks := [line.strip() for line in title if line.strip()[:1] not in b"#-/"]:
        warn(f"The text above the data was left out: {brief(remarks[0].decode(errors='replace'))}.")


def _last_gap(data: bytes) -> int:
    """Where to cut: before the last line, or else before the last word."""
    end = data.rfind(b"\n")
    return end if end > 0 else max(0, *(data.rfind(gap) for gap in SPACE + PUNCTUATION))


def pieces(text: ByteStream, request: Request, *, gapless: bool = False) -> Iterator[bytes]:
    """The text in pieces that are cut between words, unless it may be `gapless`."""
    rest = b""
    for chunk in text.chunks():
        data = rest + chunk
        cut = _last_gap(data)
        if not cut and len(data) > LONGEST_WORD:
            if not gapless:
                raise ValueError(
                    f"{text.name} has no gaps between its numbers: write one to a line"
                )
            cut = len(data)
        yield data[:cut]
        rest = data[cut:]
    if not request.reading_time.is_spent:  # or else the last word may have lost digits
        yield rest


def not_all(kind: str, problem: object) -> ValueError:
    return ValueError(f"the input is text, and not all of it is {kind}: {problem}")


def places(text: bytes) -> tuple[Block, Block]:
    """Where each word starts, and its length."""
    edges = np.flatnonzero(np.diff(np.frombuffer(b" %s " % text, np.uint8) > ord(" ")))
    return edges[::2], edges[1::2] - edges[::2]


def numbers(texts: Iterable[bytes], base: int) -> Iterator[Block]:
    """The words as integers. In base 10, they may also be floats."""
    for text in texts:
        block = _short_unsigned(text, base)
        yield _by_python(text.split(), base) if block is None else block


def _by_python(words: list[bytes], base: int) -> Block:
    try:
        with suppress(*[ValueError] * (base == 10)):
            return _integers(words, base)
        return np.fromiter(map(float, words), np.float64, len(words))
    except ValueError as error:
        raise not_all("numbers", error) from None


def _short_unsigned(text: bytes, base: int) -> Block | None:
    """What `_integers` gives, a digit of every word at a time. None unless they are that simple."""
    alphabet = b"0123456789abcdef"[:base]
    if (text := text.lower()).translate(None, alphabet + SPACE):
        return None
    starts, lengths = places(text)
    if base ** (longest := int(lengths.max(initial=0))) > 2**64:
        return None
    table = bytes.maketrans(alphabet + SPACE, bytes(range(base)) + bytes(len(SPACE)))
    digits = np.frombuffer((b" " + text).translate(table), np.uint8)
    values, ends = np.zeros(len(starts), np.uint64), starts + lengths
    for place in reversed(range(longest)):  # a word that is shorter reads the 0 of its gap
        values = values * np.uint64(base) + digits[np.maximum(ends - place, starts)]
    return values


def _integers(words: list[bytes], base: int) -> Block:
    for dtype in (np.uint64, np.int64):
        with suppress(OverflowError):
            return np.fromiter(map(int, words, repeat(base)), dtype, len(words))
    return objects(map(int, words, repeat(base)))

"""Numbers that are written out: a table as people write them, or a program's endless output."""

import codecs
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import prngfp as pf
from prngfp._cli._inputs.byte_stream import ByteStream
from prngfp._cli._inputs.sample import Request, Sample, from_blocks, from_numbers
from prngfp._cli._terminal import remarks
from prngfp._support.arrays import Block, objects

MAX_TABLE = 2**26  # bytes
_SHORT = 2**20  # bytes
_LONGEST_NUMBER = 4096  # characters
_DECIMAL = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_HEX = re.compile(r"(?:0[xX])?[0-9a-fA-F]+")


def sample(stream: ByteStream, encoding: str, request: Request) -> Sample:
    start = stream.peek(_SHORT + 1)
    words = _bare_words(_decode(start[: 2**16], encoding))
    plain = bool(words) and request.layout.keys() <= {"encoding"}
    is_decimal = all(map(_DECIMAL.fullmatch, words))
    is_hex = plain and not is_decimal and all(map(_HEX.fullmatch, words))
    if is_hex or (plain and is_decimal and len(start) > _SHORT):
        parse = partial(_integers, base=16) if is_hex else _decimals
        blocks = (_parse(parse, batch) for batch in _batches(stream, encoding, request))
        found = from_blocks(blocks, request)
    else:
        found = from_numbers(_table(stream, encoding, request), (), request)
    return replace(found, read_as=f"{'hexadecimal ' * is_hex}text of {found.read_as}")


def _decode(data: bytes, encoding: str) -> str:
    return data.decode(encoding, "replace").replace("\0", "\n")


def _bare_words(start: str) -> list[str]:
    """The words, if there is one to a line or all are on one line, and so there are no columns."""
    lines = [line.split() for line in start.strip().splitlines()]
    if len(lines) > 1 and any(len(line) > 1 for line in lines):
        return []
    words = [word for line in lines for word in line]
    return words[:-1] or words  # the last may be cut short


def _batches(stream: ByteStream, encoding: str, request: Request) -> Iterator[list[str]]:
    decoder, partial_word = codecs.getincrementaldecoder(encoding)("replace"), ""
    while data := stream.read(_SHORT):
        text = partial_word + decoder.decode(data).replace("\0", "\n")
        words = text.split()
        partial_word = words.pop() if words and not text[-1].isspace() else ""
        if len(partial_word) > _LONGEST_NUMBER:
            raise ValueError(
                f"{stream.name} is text with no gaps between its numbers: "
                "write one to a line, or turn a hex dump into bytes with xxd -r -p"
            )
        if words:
            yield words
    if partial_word and not request.reading_time.is_spent:
        yield [partial_word]


def _parse(parse: Callable[[list[str]], Block], words: list[str]) -> Block:
    try:
        return parse(words)
    except ValueError as error:
        raise ValueError(f"the input is text, and not all of it is numbers: {error}") from None


def _integers(words: list[str], base: int) -> Block:
    values = [int(word, base) for word in words]
    for dtype in (np.int64, np.uint64):
        with suppress(OverflowError):
            return np.array(values, dtype)
    return objects(values)


def _decimals(words: list[str]) -> Block:
    with suppress(ValueError):
        return _integers(words, 10)
    return np.fromiter(map(float, words), np.float64, len(words))


def _table(stream: ByteStream, encoding: str, request: Request) -> Block:
    most = min(MAX_TABLE, max(64 * request.size, _SHORT))
    data = stream.peek(most + 1)
    text = _decode(data[:most], encoding)
    if len(data) > most or request.reading_time.is_spent:  # the last number may have lost digits
        text = text[: text.rfind("\n") + 1 or max(map(text.rfind, " \t,;")) + 1 or None]
        text = text.rstrip(",;")
        warnings.warn(f"Only the first {len(text):,} characters were read.", stacklevel=1)
    with TemporaryDirectory() as folder:
        copy = Path(folder, "input.txt")
        copy.write_bytes(text.encode())
        try:
            with remarks() as assumed:
                numbers = pf.read_numbers(copy, **{**request.layout, "encoding": "utf-8"})
        except ValueError as error:
            problem = str(error).removeprefix(f"{copy}: ")
            raise ValueError(f"{stream.name} is text, not raw words: {problem}") from None
    for remark in assumed:
        warnings.warn(remark.removeprefix(f"{copy}: "), stacklevel=1)
    return numbers

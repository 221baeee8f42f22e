"""Decimal numbers: a program's endless output, or a table as people write them."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import prngfp as pf
from prngfp._cli._inputs.byte_stream import ByteStream
from prngfp._cli._inputs.sample import Request, Sample, from_blocks
from prngfp._cli._inputs.written.words import (
    LONGEST_WORD,
    SPACE,
    first_lines,
    not_all,
    numbers,
    pieces,
)
from prngfp._cli._terminal import remarks
from prngfp._support.arrays import Block
from prngfp._support.warn import warn

MAX_TABLE = 2**26  # bytes
SHORT = 2**20  # bytes
DECIMAL = re.compile(rb"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_HEXADECIMAL = re.compile(r"\b0[xX]([0-9a-fA-F]{1,1000})[uUlL]*\b(?!\.)")
_OTHER_TEXT = ". Write raw bytes instead, or one number to a line, or hex, bits or base64"


def sample(text: ByteStream, request: Request) -> Sample:
    request.refuse("decimal text", dtype=request.dtype)
    lines = [words for line in first_lines(text) if (words := line.replace(b"\0", b" ").split())]
    words = [word for line in lines for word in line]
    bare = not request.layout and len(lines) in (1, len(words))
    blocks: Iterator[Block]
    if not request.layout and _are_single_digits(words, request):
        blocks = map(_digits, pieces(text, request, gapless=True))
    elif bare and len(text.peek(SHORT + 1)) > SHORT and all(map(DECIMAL.fullmatch, words)):
        blocks = numbers((piece.replace(b"\0", b" ") for piece in pieces(text, request)), 10)
    else:
        blocks = iter([_table(text, request)])
    found = from_blocks(blocks, request)
    return replace(found, read_as=f"text of {found.read_as}")


def _are_single_digits(words: list[bytes], request: Request) -> bool:
    """Whether it is a string of digits, such as the rolls of a die with no gaps between them."""
    longest = max(map(len, words), default=0)
    small = request.range and request.range[0] >= 0 and request.range[1] <= 9
    unbroken = longest > LONGEST_WORD or (small and min(map(len, words[:-1]), default=longest) > 2)
    return bool(unbroken) and all(map(bytes.isdigit, words))


def _digits(piece: bytes) -> Block:
    digits = piece.translate(None, SPACE)
    if digits and not digits.isdigit():
        raise not_all("digits", repr(digits.strip(b"0123456789")[:20].decode(errors="replace")))
    return np.frombuffer(digits, np.uint8) - ord("0")


def _table(text: ByteStream, request: Request) -> Block:
    most = min(MAX_TABLE, max(64 * request.size, SHORT))
    data = text.peek(most + 1)
    table = data[:most].decode(errors="replace").replace("\0", "\n")
    if len(data) > most or request.reading_time.is_spent:  # the last number may have lost digits
        table = table[: table.rfind("\n") + 1 or max(map(table.rfind, " \t,;")) + 1 or None]
        table = table.rstrip(",;")
        warn(f"Only the first {len(table):,} characters were read.")
    table = _HEXADECIMAL.sub(lambda number: str(int(number[1], 16)), table)
    with TemporaryDirectory() as folder:
        copy = Path(folder, "input.txt")
        copy.write_bytes(table.encode())
        try:
            with remarks() as assumed:
                values = pf.read_numbers(copy, **request.layout, encoding="utf-8")
        except ValueError as error:
            problem = str(error).removeprefix(f"{copy}: ")
            remedy = "" if re.search(r"\w=", problem) else _OTHER_TEXT
            raise ValueError(f"{text.name} is text, not raw words: {problem}{remedy}") from None
    counts_rows = len(values) > 9 and values[0] in (0, 1) and (np.diff(values) == 1).all()
    if counts_rows and not request.layout and re.search(r"\n *\d+[^\d.\r\n]+\w.*\n", table):
        raise ValueError(f"{text.name} has no decimal numbers but those of its rows{_OTHER_TEXT}")
    for remark in assumed:
        warn(remark.removeprefix(f"{copy}: "))
    return values

"""Text that declares what its numbers are: dieharder's files, and arrays in source code."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from prngfp._cli._inputs.byte_stream import GLANCE, ByteStream
from prngfp._cli._inputs.sample import Request, Sample, from_blocks
from prngfp._cli._inputs.written import digits
from prngfp._cli._inputs.written.words import numbers, pieces, spaced
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.warn import warn

_DIEHARDER = re.compile(rb"(?:\s*+(?:#.*|(?:type|count|numbit) ?:.*)\n)++")
_FIELD = re.compile(rb"^\s*(type|count|numbit) ?:\s*(\w+)", re.MULTILINE)
_BASES = {b"b": 2, b"o": 8, b"x": 16, b"X": 16}

_COMMENT = re.compile(rb"//[^\n]*|/\*.*?\*/|#[^\n]*", re.DOTALL)
_DECLARATION = re.compile(
    rb"(?>\s*+(?://.*|/\*(?s:.*?)\*/|#.*|[\w .\"<>]+;?(?=\r?\n))){0,200}+\s*+"  # the lines above
    rb"(?P<type>[A-Za-z_][^=\n{]*=[^\n{,]*?)(?:\{|\s*\n\s*\{|\[(?=\s*[-\d]))"
)
_TYPES = {
    rb"(?:int|\b[ui]|Uint|UInt|Int)(8|16|32|64)(?![0-9])": None,
    rb"\b(?:char|byte|bytes)\b": 8,
    rb"\bshort\b": 16,
    rb"\blong long\b": 64,
    rb"\b(?:int|unsigned)\b(?!.*\blong\b)": 32,
}
_END = re.compile(rb"[}\]]\s*;")
_SUFFIX = re.compile(rb"(?<=[0-9a-fA-F])(?:_?[ui](?:8|16|32|64)|[uUlL]+)\b|\(\w+\)")


def dieharder(text: ByteStream, request: Request) -> Sample | None:
    header = _DIEHARDER.match(text.peek(GLANCE))
    if not header or b"numbit" not in (fields := dict(_FIELD.findall(header[0]))):
        return None
    request.refuse("a dieharder file", dtype=request.dtype)
    kind, count = fields.get(b"type"), int(fields.get(b"count", 0))
    if not (request.bits or request.range or kind == b"f"):
        request = replace(request, bits=checks.integer("numbit", int(fields[b"numbit"]), 1, 4096))
    text.read(header.end())
    blocks = numbers(pieces(text, request), _BASES.get(kind or b"", 10))
    found = from_blocks(_counted(blocks, count, request), request)
    return replace(found, read_as=f"dieharder's text of {found.read_as}")


def _counted(blocks: Iterable[Block], declared: int, request: Request) -> Iterator[Block]:
    count = 0
    for block in blocks:
        count += len(block)
        yield block
    if count < declared and not request.reading_time.is_spent:
        warn(f"The file's count is {declared:,}, but it holds only {count:,} values.")


def array(text: ByteStream, request: Request) -> ByteStream | Sample | None:
    """An array of integers in C, Java, Go, Rust or Python, as in uint32_t a[] = {0x1f, ...};"""
    glance = text.peek(GLANCE)
    if not (declaration := _DECLARATION.match(glance[:4096])):
        return None
    start = _elements(glance[declaration.end() :][:4096].rpartition(b",")[0])
    base = 16 if b"0x" in start.lower() else 10
    if not re.fullmatch(rb"[-+\sxX0-9a-fA-F]+" if base == 16 else rb"[-+\s\d.eE]+", start):
        return None
    text.read(declaration.end())
    room, elements = _room(declaration["type"]), _body(text, request)
    if room == 8 and base == 16 and not request.range:
        blocks = numbers(elements, base)
        if re.fullmatch(rb"(\s*0[xX]\w\w\b)+\s*", start):
            chunks = digits.to_bytes(map(digits.HEX.bare, elements), digits.HEX)
        else:
            chunks = (block.astype("u1").tobytes() for block in blocks)
        return text.inner(chunks, "an array in text")
    request.refuse("an array of numbers", dtype=request.dtype)
    found = from_blocks(numbers(elements, base), request, room)
    return replace(found, read_as=f"an array of {found.read_as}")


def _room(declaration: bytes) -> int | None:
    found = ((re.search(pattern, declaration), bits) for pattern, bits in _TYPES.items())
    return next((bits or int(match[1]) for match, bits in found if match), None)


def _elements(source: bytes) -> bytes:
    if b"/" in source or b"#" in source:
        source = _COMMENT.sub(b" ", source)
    if source.translate(None, b"uUlLi(") != source:
        source = _SUFFIX.sub(b"", source)
    return spaced(source)


def _body(text: ByteStream, request: Request) -> Iterator[bytes]:
    for piece in (rest := pieces(text, request)):
        body, *after = _END.split(piece, 1) if b";" in piece else [piece]
        yield _elements(body)
        if after:
            if re.search(rb"=\s*[{\[]", after[0] + next(rest, b"")):
                raise ValueError(f"{text.name} holds several arrays: keep one in a file")
            return

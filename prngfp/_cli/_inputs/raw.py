"""Binary values: raw words, values of any NumPy type, and .npy files."""

import argparse
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

import prngfp as pf
from prngfp._cli._inputs.byte_stream import CHUNK, GLANCE, ByteStream
from prngfp._cli._inputs.damage import check_intact
from prngfp._cli._inputs.ranges import is_narrow, narrower_reading, used_bits
from prngfp._cli._inputs.sample import HEAD, Request, Sample, from_blocks, spread
from prngfp._interop.words import Place, as_words
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.warn import warn

NPY = b"\x93NUMPY"

# Where several fit equally well, the earlier is the likelier.
_INTEGERS = [np.dtype(f"{o}{kind}{size}") for size in (1, 2, 4, 8) for o in "<>" for kind in "ui"]
_FLOATS = [np.dtype(f"{order}f{size}") for size in (4, 8, 2) for order in "<>"]
_WORD = np.dtype("<u4")
_BANNER = re.compile(rb"(?:[ -~\t]{6,200}\r?\n+)(?:[ -~\t]{6,200}\r?\n+|\r\n){0,50}")


def dtype_named(name: str) -> np.dtype[Any]:
    """The type that --dtype names."""
    with suppress(TypeError, ValueError, SyntaxError):
        if (found := np.dtype(name.strip("'"))).kind in "biuf":  # cmd.exe leaves the quotes on
            return found
    raise argparse.ArgumentTypeError(f"must be a type of number, such as float64, got {name!r}")


def sample(stream: ByteStream, request: Request) -> Sample:
    request.refuse("raw words, not text", **request.layout)
    if banner := _BANNER.match(stream.peek(GLANCE)):
        text = stream.read(banner.end()).decode().strip()
        warn(f"The input starts with the text {text[:200]!r}, which was left out.")
    check_intact(stream)
    if request.dtype is not None:
        return _of_type(stream, request.dtype, request)
    glance = stream.peek(GLANCE)
    if floats := next((dtype for dtype in _FLOATS if _are_floats(_view(glance, dtype))), None):
        if request.bits == 8 * floats.itemsize:
            raise ValueError(
                f"{stream.name} holds floats: in place of --bits, give {_flag(floats)}"
            )
        return _of_type(stream, floats, request)
    if request.bits or request.range:
        return _of_stated_range(stream, request)
    narrowest = _narrowest(glance)
    if is_narrow(_view(glance, narrowest), 8 * narrowest.itemsize):
        return _of_type(stream, narrowest, request, guessed=True)
    return _words(stream, 4, 32, request)


def npy_sample(stream: ByteStream, request: Request) -> Sample:
    request.refuse("a .npy file, which states its layout", dtype=request.dtype, **request.layout)
    npy: Any = np.lib.format
    version_1 = npy.read_magic(stream) == (1, 0)
    read_header = npy.read_array_header_1_0 if version_1 else npy.read_array_header_2_0
    shape, by_columns, dtype = read_header(stream)
    if dtype.kind not in "biuf":
        raise ValueError(f"{stream.name} holds {dtype}: save one array of integers or floats")
    size = math.prod(shape) * dtype.itemsize
    found = _of_type(stream.inner(_exactly(size, stream)), dtype, request)
    if max(shape, default=1) == math.prod(shape):
        return replace(found, read_as=f"a .npy file of {found.read_as}")
    kind = f"a .npy file of {found.read_as}, {'column by column' if by_columns else 'row by row'}"
    doubt = f"The array's shape is {shape}. If its columns are different things, save just one."
    return replace(found, read_as=kind, doubts=(*found.doubts, doubt))


def _exactly(size: int, stream: ByteStream) -> Iterator[bytes]:
    while size and (data := stream.read(min(size, CHUNK))):
        size -= len(data)
        yield data
    if size or stream.peek(1):
        warn("The file is cut short." if size else "Only the file's first array was read.")


def _view(data: bytes, dtype: np.dtype[Any]) -> Block:
    return np.frombuffer(data, dtype, len(data) // dtype.itemsize)


def _flag(dtype: np.dtype[Any]) -> str:
    return f"--dtype '{dtype.str}'" if dtype.str[0] == ">" else f"--dtype {dtype.name}"


def _are_floats(values: Block) -> bool:
    """Read as floats, most integers are absurdly large or small."""
    with np.errstate(invalid="ignore"):
        if values.itemsize == 2:  # which are never absurd, so only uniforms can be told
            return bool(
                len(values)
                and ((values >= 0) & (values <= 1)).all()
                and 0.4 < (values < 0.5).mean() < 0.6
            )
        usual = (abs(values) >= 2**-20) & (abs(values) <= 2**33)
        mostly = np.count_nonzero(usual | (values == 0)) >= 0.99 * len(values)
    # Read as two floats, a double with few digits has a zero in every other place.
    return bool(mostly and usual[::2].any() and usual[1::2].any() and len(set(values[:99])) > 1)


def _narrowest(glance: bytes) -> np.dtype[Any]:
    """The type in which the values leave the greatest share of their bits unused."""

    def share(dtype: np.dtype[Any]) -> float:
        values = _view(glance, dtype)
        varies = len(values) and values.min() < values.max()
        return used_bits(values) / (8 * dtype.itemsize) if varies else 1

    return min([_WORD, *_INTEGERS], key=share)


def _of_stated_range(stream: ByteStream, request: Request) -> Sample:
    """Values of the stated range, in the widest type in which they all keep to it."""
    bits = checks.integer("--bits, for raw words,", request.bits or 1, 1, 64)
    glance = stream.peek(GLANCE)

    def fits(dtype: np.dtype[Any]) -> bool:
        if not len(values := _view(glance, dtype)):
            return False
        if request.range:
            return request.range[0] <= int(values.min()) <= int(values.max()) <= request.range[1]
        return used_bits(values) <= bits <= 8 * dtype.itemsize

    dtype = max(filter(fits, _INTEGERS), key=lambda dtype: dtype.itemsize, default=None)
    if dtype is None and request.bits and bits % 8 == 0:
        return _words(stream, bits // 8, bits, request)
    if dtype is None and request.range:
        raise ValueError(f"{stream.name} holds raw words, and they do not keep to --range")
    if dtype is None:
        raise ValueError(
            f"{stream.name} has words that do not fit in --bits {bits}: "
            "if its bits are packed with no gaps, leave --bits out"
        )
    found = _of_type(stream, dtype, request)
    if bits not in (8, 16, 32) or bits == 8 * dtype.itemsize:
        return found
    # These could as well be whole words, of which some are always zero.
    return found.needing(_flag(dtype), f"each value lies in {dtype.itemsize} bytes")


def _of_type(
    stream: ByteStream, dtype: np.dtype[Any], request: Request, *, guessed: bool = False
) -> Sample:
    room, values = 1 if dtype.kind == "b" else 8 * dtype.itemsize, _view(stream.peek(GLANCE), dtype)
    if dtype.kind in "iu" and dtype.str[0] != ">" and not request.range:
        whole = request.bits == room or not (request.bits or is_narrow(values, room))
        if whole or (dtype.kind == "u" and 0 < (request.bits or 0) < room):
            return _words(stream, dtype.itemsize, request.bits or room, request)
    blocks = blocks_of(stream, dtype)
    if dtype.kind == "f":
        found = from_blocks((block.astype(np.float64) for block in blocks), request)
    else:
        found = from_blocks(blocks, request, room, f"{_flag(dtype)} " * guessed)
    order = "big-endian " * (dtype.str[0] == ">")
    return replace(found, read_as=f"raw {order}{dtype.name} values: {found.read_as}")


def blocks_of(stream: ByteStream, dtype: np.dtype[Any]) -> Iterator[Block]:
    while data := stream.read(len(stream.peek(CHUNK))):
        if extra := len(data) % dtype.itemsize:
            warn(f"{stream.name} ends with {extra} bytes after its last whole value, left out.")
        yield _view(data, dtype).astype(dtype.newbyteorder("="), copy=False)


def _words(stream: ByteStream, width: int, bits: int, request: Request) -> Sample:
    """Unsigned little-endian words of `width` bytes, which `stress` reads as they are."""
    data = stream.peek(HEAD * width)
    head = as_words(data, width)
    padded = bits != 8 * width or width.bit_count() > 1
    kind = f"raw {bits}-bit words" + f" of {width} byte{'s' * (width > 1)} each" * padded
    uniforms = spread(head[: 8 * request.size // bits], 2**bits) if len(head) < HEAD else None
    dtype = _narrowest(data[:GLANCE])
    doubts = narrower_reading(_view(data, dtype), 8 * dtype.itemsize, f"{_flag(dtype)} ")
    if stream.path:  # so that workers can read their own stretches of it
        words = Place(stream.path, stream.position, width).words(0)
    else:
        words = pf.read_words(stream, 8 * width)  # type: ignore[arg-type]
    return Sample(kind, words, bits, uniforms, len(head), doubts, head=head)

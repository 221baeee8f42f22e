"""Files and pipes: unwrap them, decode them, and only then take their numbers."""

import codecs
import io
import os
import sys
from contextlib import ExitStack
from dataclasses import replace
from functools import partial

from prngfp._cli._inputs import raw, written
from prngfp._cli._inputs.byte_stream import GLANCE, ByteStream, read_in_time
from prngfp._cli._inputs.containers import unwrap
from prngfp._cli._inputs.sample import Request, Sample
from prngfp._cli._terminal import widen
from prngfp._io.sniff import text_encoding

MAX_LAYERS = 8


def sample(path: str, request: Request, stack: ExitStack) -> Sample:
    request.refuse("a file", seed=request.seed)
    stream = _open(path, request, stack)
    while len(stream.layers) <= MAX_LAYERS:
        found = _peel(stream, request, stack)
        if isinstance(found, Sample):
            return replace(found, read_as=" of ".join([*stream.layers, found.read_as]))
        if found.layers[-1].endswith("text"):
            request = replace(request, encoding=None)  # it was that of the text, now decoded
        stream = found
    raise ValueError(f"{stream.name} is wrapped more than {MAX_LAYERS} times over")


def _peel(stream: ByteStream, request: Request, stack: ExitStack) -> ByteStream | Sample:
    """The bytes that lie one layer down, or else the numbers."""
    if not (glance := stream.peek(GLANCE)):
        raise ValueError(f"{stream.name} gave nothing{' in time' * request.reading_time.is_spent}")
    if contents := unwrap(stream, request.reading_time, stack):
        return contents
    if glance.startswith(raw.NPY):
        return raw.npy_sample(stream, request)
    if encoding := request.encoding or text_encoding(glance):
        return written.decode(_with_line_feeds(_in_utf8(stream, encoding)), request)
    return raw.sample(stream, request)


def _open(path: str, request: Request, stack: ExitStack) -> ByteStream:
    if path == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise ValueError("nothing is piped in: try ./my_rng | prngfp test -")
    file = getattr(sys.stdin.buffer, "raw", sys.stdin.buffer) if path == "-" else None
    file = file or stack.enter_context(io.FileIO(path))
    widen(file)
    fetch = partial(read_in_time, file, request.reading_time)
    if path == "-":
        return ByteStream(fetch, "standard input")
    return ByteStream(fetch, path, path if os.path.isfile(path) else None)


def _in_utf8(stream: ByteStream, encoding: str) -> ByteStream:
    if encoding == "utf-8":
        return stream
    return stream.inner(map(str.encode, codecs.iterdecode(stream.chunks(), encoding, "replace")))


def _with_line_feeds(text: ByteStream) -> ByteStream:
    if b"\n" in (glance := text.peek(GLANCE)) or b"\r" not in glance:
        return text
    return text.inner(chunk.replace(b"\r", b"\n") for chunk in text.chunks())

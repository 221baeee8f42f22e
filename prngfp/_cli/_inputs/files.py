"""Files and pipes, which hold raw words or text."""

import gzip
import io
import re
import sys
from contextlib import ExitStack

import numpy as np

import prngfp as pf
from prngfp._cli._inputs import text
from prngfp._cli._inputs.byte_stream import ByteStream, ReadingTime
from prngfp._cli._inputs.sample import HEAD, Request, Sample, spread
from prngfp._cli._terminal import widen
from prngfp._interop.words import as_words
from prngfp._io.sniff import text_encoding
from prngfp._support import checks
from prngfp._support.arrays import Block

_GLANCE = 2**16
_GZIP = b"\x1f\x8b\x08"
# Compressed data looks random, so judging its bytes could even pass a bad generator.
_CONTAINERS = {
    rb"BZh[1-9]1AY": "bzip2 data: pipe it through bzcat",
    rb"\xfd7zXZ\x00": "xz data: pipe it through xzcat",
    rb"\x28\xb5\x2f\xfd": "zstd data: pipe it through zstdcat",
    rb"PK\x03\x04|\xd0\xcf\x11\xe0|7z\xbc\xaf": "a workbook or an archive: save it as CSV",
    rb"\x93NUMPY": "a .npy file: write it with array.tofile or numpy.savetxt",
    rb"PAR1|\x89HDF|\x89PNG|%PDF": "a document, not a generator's output",
    rb"\x7fELF|\xcf\xfa\xed\xfe": "a program: run it, as in ./my_rng | prngfp test -",
}


def sample(path: str, request: Request, stack: ExitStack) -> Sample:
    request.refuse("a file", seed=request.seed)
    if path == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise ValueError("nothing is piped in: try ./my_rng | prngfp test -")
    file = getattr(sys.stdin.buffer, "raw", sys.stdin.buffer) if path == "-" else None
    file = file or stack.enter_context(io.FileIO(path))
    widen(file)
    stream = ByteStream(file, "standard input" if path == "-" else path, request.reading_time)
    if stream.peek(_GLANCE).startswith(_GZIP):
        stream = ByteStream(gzip.GzipFile(fileobj=stream), stream.name, ReadingTime())
    if not (glance := stream.peek(_GLANCE)):
        raise ValueError(f"{stream.name} gave nothing{' in time' * request.reading_time.is_spent}")
    for signature, kind in _CONTAINERS.items():
        if re.match(signature, glance):
            raise ValueError(f"{stream.name} is {kind}")
    encoding = request.layout.get("encoding") or text_encoding(glance)
    return text.sample(stream, encoding, request) if encoding else _raw(stream, request)


def _raw(stream: ByteStream, request: Request) -> Sample:
    request.refuse("raw words, not text", **request.layout)
    if request.range is not None:
        raise ValueError("--range is for text and Python objects: raw words take --bits")
    bits = checks.integer("--bits, for raw words,", request.bits or 32, 1, 64)
    width = 1 << max((bits - 1).bit_length() - 3, 0)  # that of the C type which holds a word
    data = stream.peek(HEAD * width)
    if int(as_words(data, width).max(initial=0)) >> bits:
        if bits % 8:
            raise ValueError(
                f"{stream.name} has {8 * width}-bit words that do not fit in --bits {bits}: "
                "if its bits are packed with no gaps, leave --bits out"
            )
        width = bits // 8
    head = as_words(data, width)
    kind = f"raw {bits}-bit words" + f" of {width} bytes each" * (bits not in (8, 16, 32, 64))
    uniforms = spread(head[: 8 * request.size // bits], 2**bits) if len(head) < HEAD else None
    words = pf.read_words(stream, 8 * width)  # type: ignore[arg-type]
    return Sample(kind, words, bits, uniforms, len(head), tuple(_doubts(data, head, bits)))


def _doubts(data: bytes, head: Block, bits: int) -> list[str]:
    used = int(head.max(initial=0)).bit_length()
    if banner := re.match(rb"[ -~\t]{6,200}\r?\n", data):
        return [f"It starts with the text {banner[0].decode()!r}: print that to standard error."]
    for dtype, name in [("<f8", "doubles"), ("<f4", "floats")]:
        values = np.frombuffer(data[: min(len(data), 4096) // 8 * 8], dtype)
        with np.errstate(invalid="ignore"):
            if len(values) and ((values >= 0) & (values <= 1)).all() and values.max() > 0.5:
                return [f"The bytes look like raw {name}: write integers, or print them as text."]
    if bits // 4 <= used < bits:
        return [f"The first words use only {used} bits. If that is meant, give --bits {used}."]
    return []

"""Compressed files and archives. Their own bytes look random, so could pass a bad generator."""

# ruff: noqa: SIM115 (these files wrap a stream, or an ExitStack closes them)

import bz2
import gzip
import io
import lzma
import re
import shutil
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from functools import partial
from importlib import import_module
from pathlib import PurePosixPath
from tempfile import TemporaryFile
from typing import Any

from prngfp._cli._inputs.byte_stream import CHUNK, GLANCE, ByteStream, ReadingTime
from prngfp._support.display import brief

_PIPE = "| prngfp test -"
_TO_NPY = "load it, and write its numbers with numpy.save"
_PICKLE = (
    rb"\x80[\x02-\x05](\x95.{4}\0{4}|[\]}][q\x94]|\((K.K|M..M|J.{4}J|G.{8}G|\x8a)|c[\w.]+\n"
    rb"|B...[\0-\x3f])|\]q\0\(|\(lp0\n|c\w+(\.\w+)*\n\w+\n[pq]"
)
# What we recognise and do not read, with what to do instead.
_REFUSED = {
    rb"\x04\x22\x4d\x18|\x02\x21\x4c\x18": f"lz4 data: run lz4 -dc FILE {_PIPE}",
    rb"\x1f\x9d[\x89-\x90]": f"compress (.Z) data: run gzip -dc FILE {_PIPE}",
    rb"LZIP\x01": f"lzip data: run lzip -dc FILE {_PIPE}",
    rb"\x89LZO|\xff\x06\0\0sNaPpY": "compressed: unpack it",
    rb"7z\xbc\xaf|Rar!\x1a|MSCF\0|!<arch>|07070[127]0|\xc7\x71.{4}..\x81": "an archive: unpack it",
    rb":[0-9A-F]{10,}\r?\n:|S0[0-9A-F]{8,}\r?\nS": "a firmware image: run objcopy -O binary",
    rb"\xd0\xcf\x11\xe0": "a workbook: save the sheet as CSV",
    _PICKLE: f"a pickle, and opening one could run code: {_TO_NPY}",
    rb"PAR1|ARROW1|\x89HDF|CDF[\x01\x02\x05]|SQLite f|Obj\x01|.{8}\{\".{1,99}\"dtype\"": (
        f"a data file of another library: {_TO_NPY}"
    ),
    rb"MATLAB \d|(RD[ABX][23]\n)?[AX]\n\0\0\0[\x02\x03]|\xac\xed\0\x05": (
        "a saved object of MATLAB, R or Java: write its numbers as text, one to a line"
    ),
    rb"RIFF.{4}(WAVE|WEBP|AVI )|fLaC|OggS|\x89PNG|\xff\xd8\xff[\xdb\xe0\xe1]|GIF8[79]a|BM.{4}\0{4}"
    rb"|II\*\0|MM\0\*|P[4-6]\s+(#.*?\n)?\d+\s+\d+\s|%PDF": (
        "a picture, a sound or a document: save the generator's output alone"
    ),
    rb"\x7fELF|\xcf\xfa\xed\xfe|MZ[\x90x]\0.\0": f"a program: run it, as in ./my_rng {_PIPE}",
}


def unwrap(stream: ByteStream, reading_time: ReadingTime, stack: ExitStack) -> ByteStream | None:
    """What the stream contains, if it is a container."""
    glance = stream.peek(GLANCE)
    for signature, kind in _REFUSED.items():
        if re.match(signature, glance, re.DOTALL):
            raise ValueError(f"{stream.name} is {kind}")
    if stream.name.endswith(".br") and not stream.layers:  # it has no signature
        raise ValueError(f"{stream.name} is brotli data: run brotli -dc FILE {_PIPE}")
    if _is_tar(glance):
        layer, chunks = _untar(stream, stack)
    elif glance.startswith(b"PK\x03\x04"):
        layer, chunks = _unzip(stream, stack)
    elif name := _compression(glance):
        layer, chunks = f"{name} data", _COMPRESSIONS[name][1](io.BufferedReader(stream))
    else:
        return None
    return stream.inner(_checked(chunks, f"{stream.name}, as {layer},", reading_time), layer)


def _checked(chunks: Iterable[bytes], subject: str, reading_time: ReadingTime) -> Iterator[bytes]:
    try:
        yield from chunks
    except ValueError:
        raise
    except Exception as error:  # each library has its own
        if not reading_time.is_spent:  # in which case we cut it short ourselves
            raise ValueError(f"{subject} is damaged or cut short: {error}") from None


def _chunks(file: Any) -> Iterator[bytes]:
    return iter(partial(file.read, CHUNK), b"")


def _inflate(window: int, file: Any) -> Iterator[bytes]:
    inflater = zlib.decompressobj(window)
    while data := inflater.unconsumed_tail or inflater.unused_data or file.read(CHUNK):
        inflater = zlib.decompressobj(window) if inflater.eof else inflater
        yield inflater.decompress(data, CHUNK)
    yield inflater.flush()
    if not inflater.eof:
        raise EOFError("it ends before its end marker")


def _unzstd(file: Any) -> Iterator[bytes]:
    for module in ("compression.zstd", "backports.zstd"):  # Python has it from 3.14
        with suppress(ImportError):
            return _chunks(import_module(module).open(file))
    raise ValueError(f"{file.name} is zstd data: run zstd -dc FILE {_PIPE}")


_COMPRESSIONS: dict[str, tuple[bytes, Callable[[Any], Iterator[bytes]]]] = {
    "gzip": (rb"\x1f\x8b\x08", lambda file: _chunks(gzip.GzipFile(fileobj=file))),
    "bzip2": (rb"BZh[1-9](1AY|\x17rE)", lambda file: _chunks(bz2.BZ2File(file))),
    "xz": (rb"\xfd7zXZ\0", lambda file: _chunks(lzma.LZMAFile(file))),
    "lzma": (
        rb".\0(?!\0{3})...\xff{8}\0|\x5d\0\0(?!\0\0)..(?!\0{5}).{5}\0{4}",
        lambda file: _chunks(lzma.LZMAFile(file, format=lzma.FORMAT_ALONE)),
    ),
    "zstd": (rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18", _unzstd),
    "zlib": (rb"\x78[\x01\x5e\x9c\xda]", partial(_inflate, zlib.MAX_WBITS)),
    "deflate": (rb"", partial(_inflate, -zlib.MAX_WBITS)),
}


# Raw words may begin like these, but cannot go on like them.
_TRIALS: dict[str, Callable[[], Any]] = {
    "lzma": lzma.LZMADecompressor,
    "zlib": zlib.decompressobj,
    "deflate": partial(zlib.decompressobj, -zlib.MAX_WBITS),
}


def _compression(glance: bytes) -> str | None:
    name = next(name for name, (start, _) in _COMPRESSIONS.items() if re.match(start, glance, re.S))
    if name not in _TRIALS:
        return name
    try:
        (trial := _TRIALS[name]()).decompress(glance, 16 * CHUNK)
    except (zlib.error, lzma.LZMAError):
        return None
    # With no signature at all, it must also be long and varied to be no accident.
    telling = not trial.unused_data and len(set(glance)) == 256
    return name if name != "deflate" or telling else None


def _is_tar(glance: bytes) -> bool:
    """Old archives have no signature, but every header has a checksum."""
    with suppress(tarfile.HeaderError):
        return bool(tarfile.TarInfo.frombuf(glance[: tarfile.BLOCKSIZE], "utf-8", "replace").name)
    return False


def _is_content(name: str) -> bool:
    """macOS adds files of its own to an archive."""
    return not PurePosixPath(name).name.startswith(("._", ".DS_Store"))


def _several(stream: ByteStream, names: list[str], extract: str) -> ValueError:
    holds = f"{stream.name} holds several files, such as {brief(names[:4])}"
    return ValueError(f"{holds}: choose one, as in {extract} FILE {names[0]} {_PIPE}")


def _untar(stream: ByteStream, stack: ExitStack) -> tuple[str, Iterator[bytes]]:
    try:
        archive = stack.enter_context(tarfile.open(fileobj=stream, mode="r|", bufsize=GLANCE))
        members = (each for each in archive if each.isfile() and _is_content(each.name))
        first = next(members)
    except (tarfile.TarError, StopIteration):
        raise ValueError(f"{stream.name} is a tar archive with no file that can be read") from None

    def contents() -> Iterator[bytes]:
        yield from _chunks(archive.extractfile(first))
        if second := next(members, None):
            raise _several(stream, [first.name, second.name], "tar -xOf")

    return f"{first.name}, in a tar archive,", contents()


def _unzip(stream: ByteStream, stack: ExitStack) -> tuple[str, Iterator[bytes]]:
    file: Any = stream.path
    if file is None:  # the list of a zip's files is at its end
        file = stack.enter_context(TemporaryFile())
        shutil.copyfileobj(stream, file, CHUNK)
    try:
        archive = stack.enter_context(zipfile.ZipFile(file))
    except zipfile.BadZipFile:
        raise ValueError(f"{stream.name} is a zip archive that is damaged or cut short") from None
    names = [name for name in archive.namelist() if name[-1] != "/" and _is_content(name)]
    if not names or {"[Content_Types].xml", "mimetype"}.intersection(names):
        raise ValueError(f"{stream.name} is a workbook or an empty archive: save the sheet as CSV")
    if len(names) > 1:
        raise _several(stream, names, "unzip -p")
    return f"{names[0]}, in a zip archive,", _chunks(stack.enter_context(archive.open(names[0])))

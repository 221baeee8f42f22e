"""The ways in which people save 32-bit words: each is a function to the file, and its flags."""

import base64
import bz2
import gzip
import io
import json
import lzma
import shutil
import subprocess
import tarfile
import textwrap
import zipfile
import zlib

import numpy as np
import pytest


def raw(words):
    return words.astype("<u4").tobytes()


def lines(values, layout="{}", end="\n"):
    return "".join(layout.format(x) + end for x in values.tolist())


def wrapped(text, width):
    return "".join(f"{text[at : at + width]}\n" for at in range(0, len(text), width))


def octets(words):
    return np.frombuffer(raw(words), np.uint8)


def bit_text(words):
    return lines(octets(words), "{:08b}", "")


def tokens(words, size, encode):
    data = raw(words)
    return b"".join(encode(data[at : at + size]) + b"\n" for at in range(0, len(data), size))


def saved(save, *arguments, **options):
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return file.getvalue()


def tarred(files, compression=""):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode=f"w:{compression}") as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return file.getvalue()


def through(command):
    """The words as a program prints them."""

    def layout(words):
        if not shutil.which(command.split()[0]):
            pytest.skip(f"needs {command.split()[0]}")
        run = subprocess.run(command.split(), input=raw(words), capture_output=True, check=True)
        return run.stdout

    return layout


def array(opening, values, layout, closing="};\n"):
    body = textwrap.fill(lines(values, layout, ", "), 76, initial_indent="  ")
    return f"{opening}\n{body}\n{closing}"


def dieharder(words, kind="d", layout="{:10d}", count=None):
    header = (
        f"#====\n# generator mine  seed = 1\n#====\ntype: {kind}\ncount: {count or len(words)}\n"
    )
    return f"{header}numbit: 32\n{lines(words, layout)}"


def format_hex(words):
    """As PowerShell's Format-Hex."""
    data, heading = raw(words), " ".join(f"{k:02X}" for k in range(16))
    rows = (
        f"{at:08X}   {data[at : at + 16].hex(' ').upper()}  "
        + "".join(chr(x) if 32 <= x < 127 or x > 160 else "." for x in data[at : at + 16])
        for at in range(0, len(data), 16)
    )
    return "\r\n".join(["", "   Path: C:\\a.bin", "", f"           {heading}", "", *rows, "", ""])


DUMPS = [
    *(
        f"xxd {flags}"
        for flags in [
            "",
            "-g1",
            "-g4 -u",
            "-e",
            "-c 32",
            "-c 7 -g1",
            "-b",
            "-d -a",
            "-o 0x80000000",
        ]
    ),
    *(f"xxd {flags}" for flags in ["-p", "-p -u", "-p -c 1000000", "-i"]),
    *(f"od {flags}" for flags in ["", "-x", "-b", "-tx1", "-Ax -tx1z", "-Ad -tx8", "-to4"]),
    *(f"od {flags}" for flags in ["-tu4", "-tu1", "-td2", "-td8", "-w4 -tx4", "-v -An -tx1"]),
    *(f"hexdump {flags}" for flags in ["", "-C", "-x", "-d", "-o", "-b"]),
]

# These hold the very bytes of the words, so every figure of the report must be the same.
SAME_BYTES = {
    "gz": lambda w: gzip.compress(raw(w)),
    "gz in two": lambda w: gzip.compress(raw(w)[:999]) + gzip.compress(raw(w)[999:]),
    "bz2": lambda w: bz2.compress(raw(w)),
    "xz": lambda w: lzma.compress(raw(w), preset=0),
    "lzma": lambda w: lzma.compress(raw(w), lzma.FORMAT_ALONE, preset=0),
    "zlib": lambda w: zlib.compress(raw(w)),
    "deflate": lambda w: zlib.compress(raw(w))[2:-4],
    "zip": lambda w: zipped({"out/": "", "out/a.bin": raw(w), "__MACOSX/out/._a.bin": "x"}),
    "stored zip": lambda w: zipped({"a.bin": raw(w)}, zipfile.ZIP_STORED),
    "tar": lambda w: tarred({"a.bin": raw(w)}),
    "tar.gz": lambda w: tarred({"._a.bin": b"x", "a.bin": raw(w)}, "gz"),
    "npy": lambda w: saved(np.save, w),
    "npy, signed": lambda w: saved(np.save, w.view(np.int32)),
    "npy, in rows": lambda w: saved(np.save, w.reshape(-1, 4)),
    "npz": lambda w: saved(np.savez_compressed, words=w),
    "banner": lambda w: b"seed = 12345\n" + raw(w),
    "hex": lambda w: raw(w).hex(),
    "hex, as xxd -p": lambda w: wrapped(raw(w).hex(), 60),
    "hex, wrapped in mid-byte": lambda w: wrapped(raw(w).hex().upper(), 75),
    "hex, after 0x": lambda w: "0x" + raw(w).hex(),
    "hex bytes": lambda w: wrapped(raw(w).hex(" "), 48),
    "hex bytes, with colons": lambda w: raw(w).hex(":"),
    "hex bytes, with dashes": lambda w: raw(w).hex("-").upper(),
    "hex bytes, escaped": lambda w: 'b"' + lines(octets(w), "\\x{:02x}", "") + '"',
    "hex digests": lambda w: "digest\n" + wrapped(raw(w).hex(), 64),
    "hex in UTF-16": lambda w: wrapped(raw(w).hex(), 60).replace("\n", "\r\n").encode("utf-16"),
    "bits": bit_text,
    "bits, 8 to a line": lambda w: wrapped(bit_text(w), 8),
    "bits, as NIST's": lambda w: textwrap.indent(wrapped(" " + bit_text(w), 25), "   "),
    "bits, spaced": lambda w: wrapped(" ".join(bit_text(w)), 80),
    "bits, with commas": lambda w: ",".join(bit_text(w)),
    "base64": lambda w: base64.encodebytes(raw(w)),
    "base64, one line": lambda w: base64.b64encode(raw(w)),
    "base64, for URLs": lambda w: base64.urlsafe_b64encode(raw(w)).rstrip(b"="),
    "base64, printed": lambda w: repr(base64.b64encode(raw(w))),
    "base64, at 70": lambda w: wrapped(base64.b64encode(raw(w)).decode(), 70),
    "base64 tokens": lambda w: tokens(w, 32, base64.b64encode),
    "base64 bare tokens": lambda w: tokens(w, 16, lambda x: base64.b64encode(x).rstrip(b"=")),
    "base64, as PEM": lambda w: (
        b"-----BEGIN DATA-----\n%s-----END DATA-----\n" % base64.encodebytes(raw(w))
    ),
    "base64 of gz": lambda w: base64.encodebytes(gzip.compress(raw(w))),
    "base32": lambda w: wrapped(base64.b32encode(raw(w)).decode(), 76),
    "base32, as hex": lambda w: base64.b32hexencode(raw(w)),
    "C bytes": lambda w: array("unsigned char a[] = {", octets(w), "0x{:02x}", "};\nint n = 9;"),
    "xxd, with CR alone": lambda w: through("xxd")(w).replace(b"\n", b"\r"),
    "xxd, and a blank line": lambda w: through("xxd")(w) + b"   \n",
    "Format-Hex": lambda w: format_hex(w).encode("utf-16"),
    **{command.strip(): through(command) for command in DUMPS},
}

# These hold the same numbers in another form, so the verdict must be the same.
SAME_NUMBERS = {
    "decimal": (lines, "--bits 32"),
    "decimal in lzma": (lambda w: lzma.compress(lines(w).encode(), lzma.FORMAT_ALONE), "--bits 32"),
    "decimal in UTF-16": (lambda w: lines(w, end="\r\n").encode("utf-16"), "--bits 32"),
    "signed": (lambda w: lines(w.view(np.int32)), "--bits 32"),
    "signed hex": (lambda w: lines(w.view(np.int32), "{:#x}"), "--bits 32"),
    "JSON": (lambda w: json.dumps(w.tolist()), "--bits 32"),
    "JSON of hex": (lambda w: json.dumps([f"{x:08x}" for x in w.tolist()]), ""),
    "%08x": (lambda w: "value\n" + lines(w, "{:08x}") + "3f", ""),
    "%016x": (lambda w: lines(w.view(np.uint64), "0x{:016X}"), ""),
    "hex in a table": (
        lambda w: "i,x\n" + "".join(f"{i},{x:#x}\n" for i, x in enumerate(w.tolist())),
        "--bits 32",
    ),
    "%x": (lambda w: lines(w, "{:x}"), "--bits 32"),
    "%o": (lambda w: lines(w, "{:o}"), "--bits 32"),
    "%032b": (lambda w: lines(w, "{:032b}"), ""),
    "bin()": (lambda w: lines(w, "{:#b}"), "--bits 32"),
    "od -An": (through("od -An"), "--bits 16"),
    "od -An -tx4": (through("od -An -tx4"), ""),
    "od -An -tu4": (through("od -An -tu4"), "--grid rows --bits 32"),
    "a bit to a line": (lambda w: wrapped(bit_text(w), 1), ""),
    "dieharder": (dieharder, ""),
    "dieharder, signed": (lambda w: dieharder(w.view(np.int32)), ""),
    "dieharder, hex": (lambda w: dieharder(w, "x", "{:x}"), ""),
    "C words": (lambda w: array("// mine\nstatic const uint32_t a[N] = {", w, "{:#x}UL"), ""),
    "Java": (lambda w: array("int[] a = new int[] {", w.view(np.int32), "{}"), ""),
    "Rust": (lambda w: array("const A: [u32; 9] = [", w, "{}u32", "];"), ""),
    "big-endian": (lambda w: w.astype(">u4").tobytes(), "--dtype >u4"),
    "big-endian npy": (lambda w: saved(np.save, w.astype(">u4")), ""),
    "in int64": (lambda w: w.astype(np.int64).tobytes(), "--dtype int64 --bits 32"),
    "signed, in int64": (lambda w: w.view(np.int32).astype(np.int64), "--dtype int64 --bits 32"),
    "bools": (lambda w: saved(np.save, np.unpackbits(octets(w)).astype(bool)), ""),
    "a bit to a byte": (lambda w: np.unpackbits(octets(w)).tobytes(), "--bits 1"),
    "doubles": (lambda w: (w / 2**32).tobytes(), ""),
    "big-endian doubles": (lambda w: (w / 2**32).astype(">f8").tobytes(), ""),
    "doubles, in npy": (lambda w: saved(np.save, w / (2**32 - 1)), ""),
    "doubles, as text": (lambda w: lines((w + 0.5) / 2**32), ""),
    "whole doubles": (lambda w: w.astype(float).tobytes(), "--dtype float64 --bits 32"),
    "floats": (lambda w: ((w >> 8) / 2**24).astype(np.float32).tobytes(), ""),
    "floats, as text": (lambda w: "\n".join(map(str, np.float32((w >> 8) / 2**24))), ""),
    "rounded floats": (lambda w: (w / 2**32).astype(np.float32).tobytes(), "--dtype float32"),
}

"""However words are saved, they get the verdict of the raw words, or a remedy that leads to it."""

import gzip
import json
import pickle
import re
import shlex
import string
import textwrap
import tracemalloc
import uuid
from base64 import b85encode
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import prngfp as pf
from prngfp._cli._batteries import verdict
from prngfp._cli._inputs import files
from prngfp._cli._inputs.byte_stream import ByteStream
from prngfp._cli._inputs.sample import Request
from prngfp._cli._inputs.written import declared, decode
from prngfp._cli._inputs.written.words import numbers
from tests.cli.layouts import (
    SAME_BYTES,
    SAME_NUMBERS,
    dieharder,
    lines,
    raw,
    saved,
    tarred,
    through,
    wrapped,
    zipped,
)

WORDS = np.random.default_rng(1).integers(0, 2**32, 4096, dtype=np.uint32)
LONG = np.random.default_rng(2).integers(0, 2**32, 2**18 + 4096, dtype=np.uint32)
FLAWED = WORDS >> 1  # the flaw that a guess at the width would hide
REPEATING = np.concatenate([WORDS[:2048], np.zeros(1024, np.uint32), WORDS[:1024]])


def write(content, path):
    Path(path).write_bytes(content.encode() if isinstance(content, str) else bytes(content))
    return str(path)


def words_in(content, path):
    with ExitStack() as stack:
        return pf.to_array(files.sample(write(content, path), Request(), stack).words)


VERDICTS = {}


def verdict_once(sample, *others):
    """Most layouts give the batteries the very same values, so each verdict is found only once."""
    words = None if sample.words is None else pf.to_array(sample.words)
    arrays = (None if x is None else tuple(x.tolist()) for x in (words, sample.uniforms))
    if (key := (sample.bits, sample.count, *arrays)) not in VERDICTS:
        VERDICTS[key] = verdict(replace(sample, words=words), *others)
    return VERDICTS[key]


@pytest.fixture
def judge(prngfp, monkeypatch):
    monkeypatch.setattr("prngfp._cli.judge.recognise", lambda sample: [])  # it only costs time here

    monkeypatch.setattr("prngfp._cli.judge.verdict", verdict_once)

    def run(content, flags=""):
        done = prngfp("test", write(content, "input"), "--json", *shlex.split(flags))
        report = json.loads(done.output)
        return done.status, report.get("error") or " ".join([report["read_as"], *report["notes"]])

    return run


@pytest.mark.filterwarnings("ignore:.*left out")
@pytest.mark.parametrize("layout", SAME_BYTES)
def test_the_very_words_come_back(layout, tmp_path):
    for words in (WORDS, FLAWED, REPEATING):  # od and hexdump put a * for repeated lines
        assert words_in(SAME_BYTES[layout](words), tmp_path / "a").tolist() == words.tolist()


@pytest.mark.parametrize(
    "layout", ["hex", "hex, as xxd -p", "base64", "base64 tokens", "xxd", "od", "tar.gz"]
)
def test_they_come_back_across_chunks(layout, tmp_path):
    assert (words_in(SAME_BYTES[layout](LONG), tmp_path / "a") == LONG).all()


@pytest.mark.parametrize("layout", SAME_NUMBERS)
def test_the_verdict_is_that_of_the_raw_words(judge, layout):
    write_as, flags = SAME_NUMBERS[layout]
    assert judge(write_as(WORDS[:2000]), flags)[0] == 0
    assert judge(write_as(FLAWED[:2000]), flags)[0] == 1


@given(st.lists(st.integers(0, 2**64)), st.sampled_from(["b", "o", "d", "X", "016x"]), st.data())
def test_numbers_are_read_as_python_reads_them(values, layout, data):
    gaps = st.sampled_from([" ", "\n", "\r\n", "\t "])
    text = "".join(format(x, layout) + data.draw(gaps) for x in values).strip().encode()
    (block,) = numbers([text], {"b": 2, "o": 8, "d": 10}.get(layout, 16))
    assert block.tolist() == values


TEXTS = ["hex, wrapped in mid-byte", "hex bytes, escaped", "bits, as NIST's", "base64, at 70"]


@settings(max_examples=settings.default.max_examples // 4)
@given(st.sampled_from(TEXTS), st.lists(st.integers(1, 30_000), min_size=1, max_size=5))
def test_how_a_pipe_splits_the_text_changes_nothing(layout, sizes):
    text, chunks = SAME_BYTES[layout](LONG[:16_384]).encode(), []
    while text:
        size = sizes[len(chunks) % len(sizes)] + 500
        chunks, text = [*chunks, text[:size]], text[size:]
    decoded = decode(ByteStream(bytes, "a pipe").inner(chunks), Request())
    assert b"".join(decoded.chunks()) == raw(LONG[:16_384])


@pytest.mark.parametrize("layout", ["hex", "bits", "hex, as xxd -p"])
def test_endless_text_takes_bounded_memory(layout):
    chunk = SAME_BYTES[layout](LONG[:30_000]).encode()
    decoded = decode(ByteStream(lambda n: chunk, "a pipe"), Request())
    tracemalloc.start()
    for _ in range(30 * 2**20 // len(chunk)):
        assert decoded.read()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10 * 2**20


def octets(mask):
    return WORDS.view(np.uint8)[:4096] & mask


HINTED = {
    "4 bits in a byte": (octets(15), "", "--dtype uint8 --bits 4"),
    "4 bits in a byte, in hex": (wrapped(bytes(octets(15)).hex(), 60), "", "--bits 4"),
    "1 bit in a byte, in hex": (wrapped(bytes(octets(1)).hex(), 60), "", "--bits 1"),
    "15 bits in uint32": (WORDS >> 17, "", "--dtype uint32 --bits 15"),
    "15 bits in uint16": ((WORDS >> 17).astype(np.uint16), "", "--bits 15"),
    "16 bits in uint32": (WORDS >> 16, "--bits 16", "--dtype uint32"),
    "31 bits in uint32": (WORDS >> 1, "", "--bits 31"),
    "31 bits, big-endian": ((WORDS >> 1).astype(">u4"), "", "--dtype '>u4' --bits 31"),
    "24 bits, big-endian": ((WORDS >> 8).astype(">u4"), "", "--dtype '>u4' --bits 24"),
    "32 bits in int64": (WORDS.astype(np.int64), "", "--bits 32"),
    "32 bits in int64, in npy": (saved(np.save, WORDS.astype(np.int64)), "", "--bits 32"),
    "63 bits in int64": (WORDS.view(np.uint64) >> 1, "", "--bits 63"),
    "12 signed bits": ((WORDS.view(np.int32) >> 20).astype(np.int16), "", "int16 --bits 12"),
    "24 bits in %08x": (lines(WORDS >> 8, "{:08x}"), "", "--bits 24"),
    "24 bits for dieharder": (dieharder(WORDS >> 8), "", "--bits 24"),
    "dice in bytes": ((WORDS % 6 + 1).astype(np.uint8), "", "--range 1 6"),
    "dice in npy": (saved(np.save, WORDS % 6 + 1), "", "--range 1 6"),
    "dice in a string": (lines(np.tile(LONG[:5000] % 6 + 1, 1), end=""), "", "--range 1 6"),
    "below a million": (WORDS % 10**6, "", "--range 0 999999"),
    "below a million, as text": (lines(WORDS % 10**6), "", "--range 0 999999"),
    "doubles of 16 bits": ((WORDS >> 16) / 2**16, "", "--bits 16"),
    "doubles of 32 bits": (WORDS / 2**32, "--bits 53", "--bits 32"),
}


@pytest.mark.parametrize(("content", "flags", "hint"), HINTED.values(), ids=HINTED)
def test_a_guess_does_not_pass_and_its_hint_does(judge, content, flags, hint):
    status, said = judge(content, flags)
    assert status == 2 or re.search(r"31|63|24$|32$", hint)  # one stuck bit, or a declared width
    assert status != 0
    given = re.search(r"(?:give|such as) ((?:--\w+(?: [-\w'>]*\d'?)+ ?)+)", said)[1]
    assert hint in given
    assert judge(content, f"{flags} {given}")[0] == 0


@pytest.mark.parametrize(
    "values",
    [np.arange(4096), pf.to_array(pf.integers(pf.lcg(a=25173, c=1, m=2**16, seed=1)), 4096)],
    ids=["a counter", "a small LCG"],
)
def test_a_narrow_source_that_is_flawed_fails_unasked(judge, values):
    assert judge(values.astype(np.uint32))[0] == 1


def test_a_short_period_in_text_fails_unasked(judge):
    assert judge(lines(np.tile(WORDS[:100], 100)))[0] == 1


def test_a_stated_width_finds_its_own_storage(judge):
    assert (
        judge(WORDS >> 17, "--bits 15")[0] == judge((WORDS >> 1).astype(">u4"), "--bits 31")[0] == 0
    )


def characters(alphabet):
    return wrapped("".join(alphabet[x % len(alphabet)] for x in WORDS.tolist()), 64)


def records(size):
    mark = size.to_bytes(4, "little")
    return b"".join(mark + raw(WORDS)[at : at + size] + mark for at in range(0, 16384, size))


REFUSED = {
    **{f"pickle {k}": (pickle.dumps(WORDS.tolist(), k), "a pickle") for k in range(6)},
    **{f"pickled array {k}": (pickle.dumps(WORDS, k), "a pickle") for k in range(6)},
    **{f"pickled bytes {k}": (pickle.dumps(raw(LONG), k), "a pickle") for k in range(2, 6)},
    "npy of objects": (saved(np.save, WORDS.astype(object)), "one array of integers or floats"),
    "npz of two": (saved(np.savez, a=WORDS, b=WORDS), "unzip -p FILE a.npy"),
    "tar of two": (tarred({"a": raw(WORDS), "b": b"x"}, "gz"), "tar -xOf FILE a"),
    "workbook": (zipped({"[Content_Types].xml": "", "xl/a": ""}), "as CSV"),
    "cut gz": (gzip.compress(raw(WORDS))[:-99], "cut short"),
    "cut zip": (zipped({"a": raw(WORDS)})[:-99], "cut short"),
    "wav": (b"RIFF\0\1\0\0WAVE" + raw(WORDS), "a sound"),
    "text mode": (raw(WORDS).replace(b"\n", b"\r\n"), "text mode"),
    "printed bytes": (raw(WORDS).decode("latin-1"), "encoded as text"),
    "replaced bytes": (raw(WORDS).decode(errors="replace"), "encoded as text"),
    "PowerShell's >": (raw(WORDS).decode("cp437").encode("utf-16"), "PowerShell"),
    "a line end after each": (b"".join(raw(w) + b"\n" for w in WORDS), "line end"),
    "Fortran, short": (records(4), "access='stream'"),
    "Fortran, long": (records(16384), "access='stream'"),
    "normals": (np.random.default_rng(1).normal(size=4096), "[0, 1]"),
    "passwords": (characters(string.ascii_letters + string.digits), "62 different"),
    "letters": (characters(string.ascii_lowercase), "26 different"),
    "base85": (b85encode(raw(WORDS)), "Write raw bytes"),
    "a repr": (repr(raw(WORDS)), "Write raw bytes"),
    "UUIDs": ("".join(f"{uuid.UUID(bytes=raw(w), version=4)}\n" for w in WORDS.reshape(-1, 4)), ""),
    "numbered hex": ("".join(f"{i:08x} {w:08x}\n" for i, w in enumerate(WORDS.tolist())), ""),
    "hex beside a count": ("i,x\n" + "".join(f"{i},{w:x}z\n" for i, w in enumerate(WORDS)), "rows"),
    "MessagePack": (b"\xdc\x10\0" + b"".join(b"\xce" + raw(w) for w in WORDS), "a tag"),
    "numbered words": (np.c_[np.arange(4096), WORDS].astype("<u4").tobytes(), "a count"),
    "Intel hex": (textwrap.indent(wrapped(raw(WORDS).hex().upper(), 42), ":"), "objcopy"),
    "True and False": (lines(WORDS > 2**31), "Write raw bytes"),
    "heads and tails": (characters("HT"), "2 different"),
    "plus and minus one": (lines((WORDS > 2**31) * 2 - 1), "write 0 and 1"),
    "od -An, squeezed": (" 00 01\n*\n" + wrapped(raw(WORDS).hex(" "), 6), "od -v"),
    "a short word": (lines(LONG[:9000], "{:08x}") + "abc\n" + lines(WORDS, "{:08x}"), "'abc'"),
    "a late remark": (wrapped(raw(LONG[:9000]).hex(), 60) + "oops", "'oops'"),
}


@pytest.mark.parametrize(("content", "cause"), REFUSED.values(), ids=REFUSED)
def test_what_is_not_read_gets_no_verdict(judge, content, cause):
    status, said = judge(content)
    assert status == 2
    assert cause in said


@pytest.mark.parametrize(
    ("pack", "unpack"), [("lz4 -c", "lz4 -dc"), ("zstd -c", "zstd -dc"), ("od -c", None)]
)
def test_what_another_program_wrote_is_read_or_has_a_remedy(judge, pack, unpack):
    packed = through(pack)(WORDS)
    status, said = judge(packed)
    assert (
        status == 0
        if "of raw 32-bit" in said
        else (status, (unpack or "od -tx1") in said) == (2, True)
    )


@pytest.mark.parametrize("remark", ["# a # b", "// a // b", "/* a */", "a b"])
def test_many_remarks_above_the_numbers_take_no_time(remark, tmp_path):
    source = f"{remark}\n\n" * 40 + SAME_NUMBERS["C words"][0](WORDS)
    assert (words_in(source, tmp_path / "a") == WORDS).all()
    assert (
        declared.array(ByteStream(bytes, "a").inner([f"{remark}\n".encode() * 40]), Request())
        is None
    )


def test_endless_wrapping_ends(judge):
    content = raw(WORDS)
    for _ in range(files.MAX_LAYERS + 1):
        content = gzip.compress(content)
    assert judge(content) == (2, "input is wrapped more than 8 times over")


@pytest.mark.parametrize("start", [b"\x78\x9c", b"\x78\x01", b"\x80\x04", b"\x1f\x8b", b"\xff\xfe"])
def test_raw_words_may_begin_like_a_signature(start, tmp_path):
    content = start + raw(WORDS)[2:]
    assert raw(words_in(content, tmp_path / "a")) == content


def test_a_short_dieharder_file_is_noted(judge):
    assert "count is 9,000, but it holds only 4,096" in judge(dieharder(WORDS, count=9000))[1]


def test_exact_floats_give_all_their_bits(judge):
    status, said = judge(lines((WORDS | 1 << 3) / 2**32))
    assert (status, "of 32 bits" in said) == (1, True)

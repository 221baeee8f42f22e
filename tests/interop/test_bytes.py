import bz2
import errno
import gzip
import io
import lzma
import os
import subprocess
import sys
import tempfile
import zipfile
from collections import Counter
from contextlib import closing
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp._interop.bits import Spare, cut_of, pack
from prngfp._jit.kernels import forced
from tests.core.specimens import SPECIMENS


def written(g, n):
    file = io.BytesIO()
    assert pf.write_bytes(g, file, n) == n
    return file.getvalue()


@pytest.mark.parametrize("g", SPECIMENS, ids=repr)
def test_bytes_are_the_words_of_getrandbits_lowest_bit_first(g):
    bits = cut_of(g).bits
    expected = pf.as_random(g).getrandbits(bits * 8 * 40).to_bytes(bits * 40, "little")
    assert written(g, bits * 40) == expected


def test_whole_words_are_written_as_they_are():
    assert (
        written(pf.pcg64(1), 80_003)
        == np.random.PCG64(1).random_raw(10_001).astype("<u8").tobytes()[:80_003]
    )


@given(pf.strategies.full_period_lcgs(3000) | pf.strategies.primitive_root_lehmers(3000))
def test_a_whole_period_gives_every_word_equally_often(g):
    cut = cut_of(g)
    counts = Counter(filter(cut.accepts, map(cut.word, pf.orbit(g))))
    assert len(set(counts.values())) == 1
    assert len(counts) == 2**cut.bits or g.modulus == 2


@pytest.mark.parametrize("m", [3 * 2**30 + 1, 3 * 2**62 + 17])
def test_no_bit_is_biased_when_the_modulus_is_far_from_binary(m):
    g = pf.generator(
        lambda g: pf.draw(g)[1], pf.splitmix64(1), m, lambda g: pf.draw(g)[0] * m >> 64
    )
    samples = [
        np.frombuffer(written(g, 16_000), np.uint8),
        pf.as_numpy(g).integers(0, 2**32, 4000, dtype=np.uint32).view(np.uint8),
    ]
    for sample in samples:
        shares = np.unpackbits(sample).reshape(-1, 32).mean(axis=0)
        assert np.abs(shares - 0.5).max() < 4.5 * 0.5 / 4000**0.5


@given(st.integers(0, 2000))
def test_a_shorter_file_is_a_prefix(n):
    assert written(pf.presets.minstd(1), n) == written(pf.presets.minstd(1), 2000)[:n]


def test_a_path_is_written(tmp_path):
    pf.write_bytes(pf.mt19937(1), tmp_path / "bytes", 1000)
    assert (tmp_path / "bytes").read_bytes() == written(pf.mt19937(1), 1000)


@pytest.mark.parametrize("target", ["sys.stdout", "sys.stdout.buffer"])
def test_a_closed_pipe_ends_it_quietly(target):
    program = f"import sys, prngfp as pf; pf.write_bytes(pf.pcg64(1), {target})"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as writer:
        head = writer.stdout.read(1001)
        writer.stdout.close()
        assert (writer.stderr.read(), writer.wait(60)) == (b"", 0)
    assert head == written(pf.pcg64(1), 1001)


def test_it_refuses_to_fill_a_disk_or_spin(tmp_path):
    for file in (tmp_path / "endless", io.BytesIO()):
        with pytest.raises(ValueError, match="n must be given"):
            pf.write_bytes(pf.pcg64(1), file)
    with pytest.raises(TypeError, match="bytes"):
        pf.write_bytes(pf.pcg64(1), io.StringIO(), 4)
    with pytest.raises(ValueError, match="collapsed"):
        written(pf.lcg(a=0, c=16, m=17, seed=1), 4)


@given(
    st.integers(1, 64),
    st.lists(st.lists(st.integers(0, 2**64 - 1), max_size=20), max_size=4),
    st.booleans(),
)
def test_packing_is_concatenation(bits, blocks, compiled):
    blocks = [[x >> max(63 - bits, 0) for x in block] for block in blocks]  # half are too wide
    kept = [x for block in blocks for x in block if x < 2**bits]
    data, spare = b"", Spare()
    with forced(compiled):
        for block in blocks:
            chunk, spare = pack(np.array(block, np.uint64), bits, spare)
            data += chunk.tobytes()
    assert 8 * len(data) + spare.bits == bits * len(kept)
    whole = int.from_bytes(data + bytes([spare.value]), "little")
    assert whole == sum(x << bits * i for i, x in enumerate(kept))


class Forwarder:
    def __init__(self, path):
        self.file = path.open("wb")
        self.close = self.file.close

    def write(self, data):
        pytest.fail("it began to fill the disk")


WRAPPERS = {
    "named": lambda path: tempfile.NamedTemporaryFile(dir=path.parent),  # noqa: SIM115
    "spooled": lambda path: tempfile.SpooledTemporaryFile(),  # noqa: SIM115
    "gzip": partial(gzip.open, mode="wb"),
    "bz2": partial(bz2.open, mode="wb"),
    "lzma": partial(lzma.open, mode="wb"),
    "bz2 in memory": lambda path: bz2.BZ2File(io.BytesIO(), "wb"),
    "zip": lambda path: zipfile.ZipFile(path, "w").open("words", "w"),  # noqa: SIM115
    "own": Forwarder,
}


@pytest.mark.parametrize("wrap", WRAPPERS.values(), ids=WRAPPERS)
def test_no_wrapper_of_storage_is_filled(wrap, tmp_path):
    collapsed = pf.lcg(a=0, c=16, m=17, seed=1)  # so that a missed refusal ends in another error
    with closing(wrap(tmp_path / "file")) as file, pytest.raises(ValueError, match="n must be"):
        pf.write_bytes(collapsed, file)


def test_a_writer_that_stands_for_a_pipe_needs_no_n():
    class Reader:
        def __init__(self):
            self.kept = io.BytesIO()

        def write(self, data):
            if self.kept.tell() > 5000:
                raise BrokenPipeError
            return self.kept.write(data)

    assert pf.write_bytes(pf.pcg64(1), Reader()) > 5000


class WindowsFile(io.FileIO):
    """On Windows every descriptor is seekable, and a write to a closed pipe gives EINVAL."""

    def seekable(self):
        return True

    def write(self, data):
        raise OSError(errno.EINVAL, "Invalid argument")


def test_on_windows_einval_means_a_closed_pipe_unless_it_is_a_file(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "platform", "win32")
    reading, writing = os.pipe()
    os.close(reading)
    with WindowsFile(writing, "w") as pipe:
        assert pf.write_bytes(pf.pcg64(1), pipe) == 0
    with WindowsFile(tmp_path / "out", "w") as file, pytest.raises(OSError, match="Invalid"):
        pf.write_bytes(pf.pcg64(1), file, 8)

import gzip
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import prngfp as pf

WORDS = np.random.default_rng(1).integers(0, 2**32, 20_000, dtype=np.uint32)
WIDE = WORDS.view(np.uint64)
RANDU = pf.to_array(pf.integers(pf.presets.randu(1)), 20_000).astype(np.uint32)
COMMAND = [sys.executable, "-m", "prngfp", "test"]


def lines(values, layout="{}"):
    return "".join(f"{layout.format(x)}\n" for x in values.tolist())


@pytest.fixture
def judge(prngfp):
    def run(content, *flags):
        Path("input").write_bytes(content.encode() if isinstance(content, str) else bytes(content))
        done = prngfp("test", "input", "--json", *flags)
        return done.status, json.loads(done.output, parse_constant=pytest.fail)

    return run


SOUND = {
    "raw": (WORDS, [], "raw 32-bit", "stress"),
    "raw, short": (WORDS[:1000], [], "raw 32-bit", "quick"),
    "raw, wide": (WIDE, ["--bits", 64], "raw 64-bit", "stress"),
    "raw, 31 of 32": (WORDS >> 1, ["--bits", 31], "31-bit words of 4 bytes", "stress"),
    "raw, 24 packed": (WORDS[:18_000], ["--bits", 24], "24-bit words of 3 bytes", "stress"),
    "gzip": (gzip.compress(lines(WORDS).encode()), [], "32-bit integers", "stress"),
    "decimal": (lines(WIDE), [], "64-bit integers", "stress"),
    "signed": (lines(WIDE.view(np.int64)), [], "signed 64-bit", "stress"),
    "hex": (lines(WORDS, "{:x}"), [], "hexadecimal text of 32-bit", "stress"),
    "utf-16": (lines(WORDS[:2000], "0x{:08X}").encode("utf-16"), [], "hexadecimal", "quick"),
    "uniforms": (lines(WORDS / 2**32), [], "uniforms of 32 bits", "stress"),
    "rounded": (lines(WORDS / 2**32, "{:.3f}"), [], "uniforms", "quick"),
    "16-bit uniforms": (lines((WORDS >> 16) / 2**16), ["--bits", 16], "uniforms", "quick"),
    "csv": ("a,u\n" + lines(WORDS[:2000] / 2**32, "7,{}"), ["--column", "u"], "uniforms", "quick"),
    "die": (lines(WORDS % 6 + 1), ["--range", 1, 6], "from 1 to 6", "quick"),
}


@pytest.mark.parametrize(("content", "flags", "read_as", "battery"), SOUND.values(), ids=SOUND)
def test_sound_input_passes_the_strongest_battery_it_fills(judge, content, flags, read_as, battery):
    status, report = judge(content, *flags)
    assert (status, report["passed"], report["name"]) == (0, True, battery)
    assert read_as in report["read_as"]


FLAWED = {
    "zeros": (bytes(4000), []),
    "one letter": (b"U" * 4000, []),
    "a stuck bit": (WORDS | 4, []),
    "low half zero": (WIDE[:1500] << 32, ["--bits", 64]),
    "low half zero, as text": (lines(WIDE[:1500] << 32), []),
    "randu": (RANDU, ["--bits", 31]),
    "randu, as text": (lines(RANDU), []),
    "randu, as uniforms": (lines(RANDU / 2**31), []),
    "constant text": ("0.5\n" * 2000, []),
    "a loaded die": (lines(np.minimum(WORDS % 7 + 1, 6)), ["--range", 1, 6]),
}


@pytest.mark.parametrize(("content", "flags"), FLAWED.values(), ids=FLAWED)
def test_flawed_input_fails(judge, content, flags):
    status, report = judge(content, *flags)
    assert (status, report["passed"]) == (1, False)


UNUSABLE = {
    "empty": (b"", [], "gave nothing"),
    "three bytes": (bytes(3), [], "too little"),
    "999 words": (WORDS[:999], [], "too little"),
    "few numbers": (lines(WORDS[:500] / 2**32), [], "too little"),
    "under --size": (WORDS, ["--size", "1M"], "80,000 bytes of the 1,048,576"),
    "ended in time": (WORDS, ["--size", "1M", "--seconds", 3000], "too little"),
    "prose": ("usage: my_rng SEED\n" * 500, [], "is text"),
    "two columns": ("a,b\n" + lines(WORDS[:200] / 2**32, "{0},{0}"), [], "--column"),
    "a late remark": (lines(WORDS) * 6 + "done", [], "'done'"),
    "no range": (lines(WORDS % 1000), [], "--range 0 999"),
    "wrong range": (lines(WORDS % 7), ["--range", 1, 6], "value 0 is not from 1 to 6"),
    "not uniforms": (lines(WORDS / 2**31), [], "[0, 1]"),
    "too wide": (WORDS, ["--bits", 31], "do not fit"),
    "a flag for text": (WORDS, ["--column", "u"], "--column does not apply"),
    "no time": (WORDS, ["--seconds", 0], "--seconds must be"),
}


@pytest.mark.parametrize(("content", "flags", "cause"), UNUSABLE.values(), ids=UNUSABLE)
def test_unusable_input_gets_no_verdict(judge, content, flags, cause):
    status, report = judge(content, *flags)
    assert (status, report["passed"]) == (2, False)
    assert cause in report["error"]


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (bytes(WORDS) + b"ab", "2 bytes after"),
        (WORDS >> 1, "--bits 31"),
        (b"seed = 1\n" + bytes(RANDU), "starts with the text"),
    ],
    ids=range(3),
)
def test_a_likely_misreading_is_noted(judge, content, note):
    assert note in " ".join(judge(content)[1]["notes"])


def test_long_text_is_judged_as_the_words_that_it_spells(judge):
    words = np.random.default_rng(1).integers(0, 2**64, 60_000, dtype=np.uint64)
    expected = pf.stats.stress(words, alpha=0.0005).to_dict()
    for text in (lines(words), lines(words, "{:#x}").replace("\n", " ").strip()):
        report = judge(text)[1]
        assert (report["n"], report["rows"]) == (60_000, expected["rows"])


MODULE = """
import random, sys, numpy, prngfp as pf
print("loading")
sound, seeded, numpy_rng = pf.pcg64(1), pf.presets.randu, numpy.random.default_rng(1)
standard, method = random.Random(1), random.Random(1).random
twins, stream = [sound, sound], pf.integers(sound)
def counter():
    yield from (k * 2654435769 % 2**32 for k in range(10**6))
def leaves():
    yield 1
    sys.exit(0)
def step(x):
    return 5 * x % 16
"""
STATUSES = {
    0: ["sound", "numpy_rng", "standard", "method", "stream"],
    1: ["seeded", "twins", "counter"],
    2: ["leaves", "step", "absent", "random.BPF"],
}


@pytest.mark.parametrize(("name", "status"), [(n, s) for s in STATUSES for n in STATUSES[s]])
def test_python_objects(prngfp, name, status):
    Path("mine.py").write_text(MODULE)
    done = prngfp("test", f"mine.py:{name}", "--size", "64K", "--json")
    assert (done.status, json.loads(done.output)["passed"]) == (status, status == 0)


def test_the_verdict_comes_first(prngfp):
    assert prngfp("test", "prngfp:pcg64", "--size", "64K").output.startswith("PASS: prngfp:pcg64")
    assert prngfp("test", "randu", "--seed", 3).output.startswith("FAIL: randu")


def test_endless_text_on_a_pipe_is_read_as_text():
    program = "import random\nrandom.seed(1)\nwhile True: print(random.getrandbits(32))"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", program], **streams) as writer:
        command = [*COMMAND, "-", "--size", "8K"]
        done = subprocess.run(command, stdin=writer.stdout, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert "text of 32-bit integers" in done.stdout


@pytest.mark.skipif(os.name != "posix", reason="needs select and signals")
class TestAStalledPipe:
    def start(self, *flags):
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        return subprocess.Popen([*COMMAND, "-", *flags], **pipes)

    def test_seconds_end_it_and_a_closed_reader_keeps_the_status(self):
        with self.start("--seconds", "0.3") as judge:
            judge.stdout.close()
            judge.stdin.write(bytes(4000))
            judge.stdin.flush()
            assert (judge.wait(120), judge.stderr.read()) == (1, b"")

    def test_ctrl_c_is_quiet(self):
        with self.start("--bits", "64") as judge:
            judge.stdin.write(bytes(2**21 - 8))  # more than a pipe holds, so it has begun to read
            judge.stdin.flush()
            judge.send_signal(signal.SIGINT)
            assert (judge.wait(60), judge.stderr.read()) == (130, b"")


def test_a_pass_on_rounded_uniforms_says_which_bits_were_seen(judge):
    status, found = judge(lines(WORDS / 2**32, "{:.6f}"))
    assert status == 0
    assert "The strong battery saw only the leading 7 bits of each value." in found["notes"]


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [("rng.py", b"g = 1\n", "rng.py:g"), ("rng", b"\x7fELF" + bytes(WORDS), "| prngfp test -")],
    ids=["Python", "compiled"],
)
def test_a_program_in_place_of_its_output_is_told_how_to_run(prngfp, name, content, advice):
    Path(name).write_bytes(content)
    done = prngfp("test", name)
    assert done.status == 2
    assert advice in done.errors

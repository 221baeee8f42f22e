"""Generators in Python, as people write them, and input that is recognised."""

import json
import re
from pathlib import Path
from runpy import run_path

import numpy as np
import pytest

import prngfp as pf

MODULE = """
import hashlib, random, numpy

class Xorshift:
    def __init__(self, seed):
        self.x = seed
    def next(self):
        self.x ^= self.x << 13 & 0xFFFFFFFF
        self.x ^= self.x >> 17
        self.x ^= self.x << 5 & 0xFFFFFFFF
        return self.x
    def fraction(self):
        return self.next() / 2**32

class SplitMix:
    def __init__(self, seed=None):
        self.x = random.getrandbits(64) if seed is None else seed
    def word(self):
        z = self.x = (self.x + 0x9E3779B97F4A7C15) % 2**64
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        return z ^ z >> 31
    def roll(self):
        return 1 + self.word() % 6

class Hashed:
    count = 0
    def next(self):
        self.count += 1
        return int.from_bytes(hashlib.sha256(b"%d" % self.count).digest()[:4], "little")

class General:
    def __init__(self, a, m, seed):
        pass

def lehmer(seed):
    while True:
        seed = seed * 16807 % (2**31 - 1)
        yield seed

state = 1
def with_global():
    global state
    state = (state * 69069 + 1) % 2**32
    return state

def wichmann_hill(s=[1, 2, 3]):
    s[:] = s[0] * 171 % 30269, s[1] * 172 % 30307, s[2] * 170 % 30323
    return (s[0] / 30269 + s[1] / 30307 + s[2] / 30323) % 1

hashed = Hashed().next
pair = [SplitMix(1).word, SplitMix(2**40).word]
def mulberry32(s=[1]):
    t = s[0] = (s[0] + 0x6D2B79F5) % 2**32
    t = (t ^ t >> 15) * (t | 1) % 2**32
    t ^= (t + (t ^ t >> 7) * (t | 61)) % 2**32
    return (t ^ t >> 14) / 2**32

standard, numpy_rng = random.Random(5), numpy.random.default_rng(5)
"""


@pytest.fixture
def judge(prngfp):
    Path("mine.py").write_text(MODULE)

    def run(source, *flags):
        done = prngfp("test", source, "--json", *flags)
        report = json.loads(done.output)
        return done.status, report.get("error") or " ".join([report["read_as"], *report["notes"]])

    return run


@pytest.mark.parametrize(
    ("name", "status", "said"),
    [
        ("Xorshift", 1, r"adopt\(Xorshift.next\).*linear over GF\(2\).* period is 2\*\*32 - 1"),
        ("Xorshift.fraction", 1, r"modulus 2\*\*32.* period is 2\*\*32 - 1"),
        ("SplitMix.word", 0, r"period is 2\*\*64"),
        ("SplitMix", 2, r"as in NAME\.(roll|word)"),
        ("SplitMix.roll", 2, "give --range 1 6"),
        ("SplitMix.roll --range 1 6", 0, "from 1 to 6"),
        ("with_global", 1, r"period is 2\*\*32"),
        ("lehmer --seed 5", None, "period is 2,?147,?483,?646"),
        ("wichmann_hill", None, "uniforms.*period is 6,?953,?607,?871,?644"),
        ("Hashed", 0, "black box, because it .*line"),
        ("hashed", 0, "black box, because it .*line"),
        ("pair", 0, "2 generators, interleaved"),
        ("General", 2, "needs a, m, seed: make an instance"),
        ("SplitMix(5).word", 2, r"write mine\.py:SplitMix\.word --seed N"),
    ],
)
def test_it_gives_the_verdict_and_what_is_proved(judge, name, status, said):
    found, text = judge(*f"mine.py:{name}".split(), "--size", "64K")
    assert re.search(said, text)
    assert found == status or (status is None and found in (0, 1))


@pytest.mark.parametrize(
    ("arguments", "call", "kind"),
    [
        ("Xorshift --seed 9", "Xorshift(9).next", "<u4"),
        ("SplitMix.word", "SplitMix(1).word", "<u8"),
        ("with_global", "with_global", "<u4"),
        ("Hashed", "Hashed().next", "<u4"),
        ("hashed --bits 32", "hashed", "<u4"),
        ("standard", "lambda: standard.getrandbits(32)", "<u4"),
        ("numpy_rng", "numpy_rng.bit_generator.random_raw", "<u8"),
    ],
)
def test_bytes_are_the_sources_own_from_the_first(prngfp, arguments, call, kind):
    Path("mine.py").write_text(MODULE)
    assert prngfp("bytes", *f"mine.py:{arguments}".split(), "--size", 800, "-o", "out").status == 0
    draw, written = eval(call, run_path("mine.py")), np.fromfile("out", kind)
    assert written.tolist() == [draw() for _ in written]
    assert written.nbytes == 800


def test_a_function_of_floats_gives_all_its_bits(judge):
    status, said = judge("mine.py:mulberry32", "--size", "4M")
    assert (status, "modulus 2**32" in said) == (1, True)


def test_bytes_says_if_the_source_ends_too_soon(prngfp):
    Path("mine.py").write_text("values = [k * 2654435769 % 2**32 for k in range(1000)]")
    done = prngfp("bytes", "mine.py:values", "--size", "8K", "-o", "out")
    assert (done.status, "ran out" in done.errors) == (2, True)


def first(view, g, n=2000):
    return pf.to_array(view(g), n)


TWISTER = first(pf.integers, pf.mt19937(5489), 5000).astype(np.uint32)
WIDE = first(pf.integers, pf.mt19937_64(7)).astype(np.uint64)
DOUBLES = first(pf.uniforms, pf.presets.python(42))
JAVA = first(pf.integers, pf.presets.java(42)).astype(np.uint32)
FAR = first(pf.integers, pf.jump(pf.mt19937(1), 10**6)).astype(np.uint32)


@pytest.mark.parametrize(
    ("content", "values"),
    [
        (TWISTER.tobytes(), TWISTER),
        (WIDE.tobytes(), WIDE),
        ("\n".join(map(repr, DOUBLES.tolist())).encode(), DOUBLES),
        ("\n".join(map(repr, JAVA.view(np.int32).tolist())).encode(), JAVA),
        (FAR.tobytes(), FAR),
    ],
    ids=["raw", "64-bit", "doubles", "signed", "no seed"],
)
def test_the_call_that_it_prints_gives_the_input_again(judge, content, values):
    Path("input").write_bytes(content)
    call = re.search(r"predictable: .* are those of (pf.*?\))\.( |$)", judge("input")[1])[1]
    assert (pf.to_array(eval(call), len(values)) == values).all()


def test_other_input_is_not_recognised(judge):
    Path("input").write_bytes(np.random.default_rng(1).bytes(8000))
    assert "Recognised" not in judge("input")[1]

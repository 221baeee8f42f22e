"""Generators in the shapes that people write. Each entry of `SHAPES` makes a fresh source."""

import array
import ctypes
import enum
import itertools
import threading
from collections import deque, namedtuple
from dataclasses import dataclass, field
from functools import partial

import numpy as np

M32, M64 = 2**32 - 1, 2**64 - 1
SHAPES = {}


def shape(make):
    SHAPES[make.__name__] = make
    return make


def module(text):
    """Code with globals of its own, and with no file, as at the REPL."""
    exec(text, scope := {})
    return scope


@shape
class Lehmer:
    def __init__(self, seed=42):
        self.a, self.m, self.x = 48271, 2**31 - 1, seed

    def next(self):
        self.x = self.a * self.x % self.m
        return self.x


@shape
class Callable:
    __slots__ = ("state",)

    def __init__(self):
        self.state = 1

    def __call__(self):
        self.state ^= self.state << 13 & M32
        self.state ^= self.state >> 17
        self.state ^= self.state << 5 & M32
        return self.state


@shape
@dataclass
class OldState:
    state: int = 7
    calls: int = 0
    history: list = field(default_factory=list)
    last: float | None = None

    def next_u32(self):
        old, self.state = self.state, (self.state * 6364136223846793005 + 109) & M64
        word, turn = (old >> 18 ^ old) >> 27 & M32, old >> 59
        self.calls += 1
        self.history.append(word)
        self.last = word / 2**32
        return (word >> turn | word << (-turn & 31)) & M32


class Twister:
    """Matsumoto and Kurita's TT800, refilled in blocks."""

    N, M, index = 25, 7, 26

    def __init__(self, seed=1):
        self.words = [(seed := seed * 69069 + 1 & M32) for _ in range(self.N)]

    def mix(self, far, near):
        return far ^ near >> 1 ^ (0x8EBFD028 if near % 2 else 0)

    def refill(self):
        for i in range(self.N):
            self.words[i] = self.mix(self.words[(i + self.M) % self.N], self.words[i])

    def extract_number(self):
        if self.index >= self.N:
            if self.index > self.N + 1:
                raise RuntimeError(f"index {self.index} was never seeded")
            self.refill()
            self.index = 0
        y = self.words[self.index]
        self.index += 1
        return y ^ y << 7 & 0x2B5B2500


shape(Twister)


@shape
class TwisterIntoNewList(Twister):
    def refill(self):
        self.words = list(self.words)
        super().refill()


@shape
def twister_by_yield():
    twister = Twister()
    while True:
        twister.refill()
        for k in range(25):
            yield twister.words[k]


@shape
def blocks_by_yield_from():
    block = [1, 2, 3, 4, 5]
    while True:
        block = [(block[i] * 75 + block[i - 2]) % 65537 for i in range(5)]
        yield from block


@shape
class MovingIndex:
    def __init__(self):
        self.table, self.j, self.k = [3**i % 2**16 for i in range(17)], 4, 16

    def rand(self):
        self.table[self.k] = value = (self.table[self.k] + self.table[self.j]) % 2**16
        self.j = self.j - 1 if self.j else 16
        self.k = (self.k - 1) % 17
        return value


@shape
class EndlessIndex:
    def __init__(self):
        self.table, self.n = [5**i % 251 for i in range(7)], 0

    def next(self):
        self.n += 1
        self.table[self.n % 7] = (self.table[self.n % 7] + self.table[(self.n + 4) % 7]) % 256
        return self.table[self.n % 7]


@shape
class Lags:
    def __init__(self, kind=list):
        self.lags = kind(range(1, 18))

    def __iter__(self):
        return self

    def __next__(self):
        self.lags.append((self.lags[-5] + self.lags[-17]) & M32)
        self.lags.pop(0)
        return self.lags[-1]


@shape
class Deque:
    def __init__(self):
        self.lags = deque(range(1, 8), maxlen=7)

    def next(self):
        self.lags.rotate(2)
        self.lags.appendleft((self.lags[0] - self.lags.pop()) % 1009)
        self.lags.append(self.lags[3] * 5 % 1009)
        return self.lags[0]


@shape
class KeepsEveryValue:
    def __init__(self):
        self.xs = [1, 8, 6, 7, 5, 3, 0, 9]

    def next(self):
        self.xs.append((self.xs[-3] + self.xs[-7]) % 10**4)
        return self.xs[-1]


@shape
class FillsUpFirst:
    def __init__(self):
        self.recent = deque([5], maxlen=6)

    def next(self):
        self.recent.append((sum(self.recent) * 3 + 1) % 1000)
        return self.recent[-1]


@shape
def closure():
    x, y = 1, 2

    def step():
        nonlocal x, y
        x, y = y, (x ^ x << 11 & M32) ^ y ^ y >> 19

    return lambda: (step(), y)[1]


@shape
def in_a_dict():
    state = {"seed": 5, "name": "lcg"}

    def rand():
        state["seed"] = (1103515245 * state["seed"] + 12345) % 2**31
        return state["seed"] >> 16

    return rand


@shape
def in_a_default():
    def rand(state=[9]):  # noqa: B006
        state[0] = state[0] * 171 % 30269
        return state[0]

    return rand


@shape
def on_a_function():
    def rand():
        rand.seed = rand.seed * 75 % 65537
        return rand.seed

    rand.seed = 1
    return rand


@shape
def on_a_class():
    class Static:
        seed = 3

        @classmethod
        def rand(cls):
            Static.seed = (cls.seed * 8121 + 28411) % 134456
            return Static().seed if False else cls.seed

    return Static.rand


@shape
def with_globals():
    return module(
        "seed, table = 1, [1, 2, 3]\n"
        "def stir():\n global seed\n seed = (seed * 69069 + 1) % 2**32\n"
        "def rand():\n stir()\n table[seed % 3] ^= seed\n return table[0]"
    )["rand"]


@shape
def with_arguments():
    def below(source, n):
        return source.next() % n

    return partial(below, Lehmer(), 6)


@shape
def unstarted(x=27):
    while True:
        yield x
        x = (17 * x + 43) % 100


@shape
def running():
    values = unstarted()
    next(values), next(values)
    return values


@shape
def two_yields():
    x = 1
    while True:
        x = (x * 69069 + 1) & M32
        yield x >> 16
        yield x & 0xFFFF


@shape
def nested():
    def rotate(x):
        return (x << turn | x >> 8 - turn) & 255

    turn = 3
    for count, x in zip(itertools.count(), unstarted()):
        yield rotate(x ^ count & 255)


@shape
def expression():
    return (x / 100 for x in running())


@shape
class HoldsAGenerator:
    def __init__(self):
        self.values, self.lock = two_yields(), threading.Lock()

    def next(self):
        with self.lock:
            return next(self.values)


@shape
class Iterable:
    def __iter__(self):
        self.x = 1
        while True:
            self.x = self.x * 3 % 31
            yield self.x


@shape
class BehindAProperty(Lehmer):
    @property
    def x(self):
        return self._pair.x

    @x.setter
    def x(self, x):
        self._pair = Pair(x, x % 7)


Pair = namedtuple("Pair", "x rest")


@shape
class UnmaskedCounter:
    state = 0

    def next(self):
        self.state += 0x9E3779B97F4A7C15
        z = (self.state ^ self.state >> 30) * 0xBF58476D1CE4E5B9 & M64
        return z ^ z >> 31


@shape
class UnmaskedProduct:
    state = 1

    def next(self):
        self.state = self.state * 214013 + 2531011
        return self.state >> 16 & 0x7FFF


@shape
class Rejection(Lehmer):
    def next(self):
        while (x := super().next() % 8) >= 6:
            pass
        return x + 1


@shape
class Bits:
    def __init__(self):
        self.register = [1, 0, 0, 1, 1, 0, 1]

    def bit(self):
        self.register = [self.register[5] != self.register[6], *self.register[:-1]]
        return self.register[0]

    def next(self):
        return sum(self.bit() << place for place in range(8))


@shape
class Rc4:
    def __init__(self):
        self.box, self.i, self.j = bytearray(k * 5 % 16 for k in range(16)), 0, 0

    def next(self):
        box, self.i = self.box, (self.i + 1) % 16
        self.j = (self.j + box[self.i]) % 16
        box[self.i], box[self.j] = box[self.j], box[self.i]
        return box[(box[self.i] + box[self.j]) % 16]


@shape
class InAnArray:
    def __init__(self):
        self.words = array.array("H", [1, 2])

    def next(self):
        self.words[0], self.words[1] = self.words[1], sum(self.words) % 65521
        return self.words[1]


@shape
class NumpyScalar:
    def __init__(self):
        self.x = 88172645463325252

    def next(self):
        x = np.uint64(self.x)
        x ^= x << np.uint64(13)
        x ^= x >> 7
        self.x = x ^ x << 17
        with np.errstate(over="ignore"):
            return np.uint32(self.x * np.uint64(2685821657736338717) >> np.uint64(32))


@shape
class NumpyArray:
    def __init__(self):
        self.s = np.array([1, 2, 3, 4], dtype=np.uint32)

    @np.errstate(over="ignore")
    def next(self):
        s = self.s
        result, t = s[0] + s[3], s[1] << 9
        s[2] ^= s[0]
        s[3] ^= s[1]
        s[1] ^= s[2]
        s[0] ^= s[3]
        s[2] ^= t
        s[3] = s[3] << 11 | s[3] >> 21
        return int(result)


@shape
class CTypes:
    def __init__(self):
        self.x, self.y = ctypes.c_uint32(1), ctypes.c_int16(1)

    def next(self):
        self.x.value = self.x.value * 1664525 + 1013904223
        self.y = ctypes.c_int16(self.y.value * 5 + 3)
        return ctypes.c_uint32(self.x.value + self.y.value).value


def floats(name, rule):
    source = type(name, (), {"x": 1})

    def random(self):
        self.x = (self.x * 6364136223846793005 + 1) & M64
        return rule(self.x)

    source.random = random
    shape(source)


floats("OverModulus", lambda x: (x >> 32) / 2**32)
floats("OverLargest", lambda x: (x >> 58) / 63)
floats("TimesConstant", lambda x: (x >> 33) * 4.656612875e-10)
floats("WiderThanAFloat", lambda x: x / 2**64)
floats("Rounded", lambda x: round((x >> 54) / 1024, 4))
floats("Midpoints", lambda x: ((x >> 40) + 0.5) / 2**24)


@shape
class WichmannHill:
    x, y, z = 1, 2, 3

    def random(self):
        self.x, self.y, self.z = 171 * self.x % 30269, 172 * self.y % 30307, 170 * self.z % 30323
        return (self.x / 30269.0 + self.y / 30307.0 + self.z / 30323.0) % 1.0


@shape
class InDoubles:
    x = 12345

    def random(self):
        self.x = (16807.0 * self.x) % 2147483647.0
        return self.x / 2147483647.0


@shape
class MiddleSquare:
    seed = 675248

    def next(self):
        self.seed = int(str(self.seed**2).zfill(12)[3:9])
        return self.seed


@shape
def middle_of_any_length(x=5735):
    while True:
        square = str(x * x + 1000)
        if len(square) % 2:
            square = "0" + square
        x = int(square[len(square) // 2 - 2 : len(square) // 2 + 2])
        yield x / 10**4


@shape
class RegisterAsText:
    register = "1011001"

    def next(self):
        self.register = str(int(self.register[-1]) ^ int(self.register[-2])) + self.register[:-1]
        return int(self.register, 2)


@shape
def on_first_use():
    def rand():
        if not hasattr(rand, "x"):
            rand.x = np.zeros(2, dtype=np.uint16)
        rand.x[0] = np.bitwise_xor(np.left_shift(rand.x[0], 1), rand.x[0] >> 15 ^ 1)
        return rand.x[0]

    return rand


Mode = enum.Enum("Mode", "FAST SLOW")


@shape
class WholeArrays:
    def __init__(self):
        self.words, self.at, self.mode = np.arange(1, 9, dtype=np.uint16), 8, Mode.FAST
        self.odd = np.array([0, 0xB400], dtype=np.uint16)

    def next(self):
        if self.at == 8 and self.mode == Mode.FAST:
            first = self.words[:4]
            first ^= self.words[4:] >> 1 ^ self.odd[self.words[4:] & 1]
            self.words[1:] = self.words[:-1] * 3
            self.words, self.at = np.roll(self.words, 3) + first[0], 0
        self.at += 1
        return self.words[self.at - 1]


@shape
class WideSeed:
    x = 0b1_0000_0001

    def next(self):
        self.x = self.x >> 1 | ((self.x ^ self.x >> 2 ^ self.x >> 3 ^ self.x >> 4) & 1) << 7
        return self.x

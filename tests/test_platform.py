"""What is most likely to differ between processors, systems and Pythons, in a few quick checks.

`.ci/platforms` runs this everywhere, even under emulation. Each is compared with plain Python.
"""

import json
import math
import os
import random
import subprocess
import sys
from fractions import Fraction
from functools import reduce
from itertools import islice

import numpy as np
import pytest
from llvmlite import ir
from toolz import iterate

import prngfp as pf
from prngfp._jit.kernels import forced
from prngfp._jit.llvm.engine import compile_module
from tests.jit.test_kernels import results


@pytest.mark.parametrize("operation", ["udiv", "urem", "sdiv", "srem"])
def test_division_of_128_bits(operation):
    module, wide, word = ir.Module(), ir.IntType(128), ir.IntType(64)
    run = ir.Function(module, ir.FunctionType(word, [wide.as_pointer()] * 3 + [word]), "run")
    b = ir.IRBuilder(run.append_basic_block())
    x, y = (b.load(each, align=1) for each in run.args[:2])
    b.store(getattr(b, operation)(x, y), run.args[2], align=1)
    b.ret(word(0))
    code, sign = compile_module(module), -1 if operation[0] == "s" else 1
    for x, y in (10**30, 10**9 + 7), (2**126 + 5, 2**70 + 1), (3, 10**25):
        cells = [
            np.frombuffer(bytearray((n % 2**128).to_bytes(16, "little"))) for n in (sign * x, y, 0)
        ]
        code(*(cell.ctypes.data for cell in cells), 0)
        expected = sign * (x // y if "div" in operation else x % y)
        assert int.from_bytes(cells[2].tobytes(), "little", signed=True) == expected


def counter(x):  # the optimiser counts this loop's turns by a 128-bit division
    return int(str(x)[:5]) if x >= 2**100 else x + 1000003


def xorshift(x):
    x ^= (x << 13) % 2**64
    x ^= x >> 7
    return x ^ (x << 17) % 2**64


def mixed(x):
    return (x * x // (x % 1000 + 3) + int(1e6 * math.log(x + 2.5))) % (2**52 - 47)


@pytest.mark.parametrize(
    ("step", "seed"), [(counter, 2**100 - 1000003 * 2000), (xorshift, 1), (mixed, 12345)]
)
def test_a_compiled_step_gives_pythons_numbers(step, seed):
    g = pf.generator(step, seed, 2**64, lambda x: x % 2**64)
    expected = [x % 2**64 for x in islice(iterate(step, seed), 1, 3001)]
    with forced(True):
        assert pf.to_array(pf.integers(g), 3000).tolist() == expected
    assert pf.theory.structure(g).reason == ""


def test_a_period_is_proved():
    assert pf.theory.period(pf.generator(xorshift, 1, 2**64)).length == 2**64 - 1


def test_a_class_is_adopted_and_jumps_back():
    class Lehmer:
        x = 1

        def next(self):
            self.x = self.x * 16807 % (2**31 - 1)
            return self.x

    g = pf.adopt(source := Lehmer())
    expected = [source.next() for _ in range(2000)]
    with forced(True):
        assert pf.to_array(pf.integers(g), 2000).tolist() == expected
    assert pf.draw(pf.jump(pf.jump(g, 10**9), 5 - 10**9))[0] == expected[5]
    assert pf.theory.identify(expected[:9]) == pf.lehmer(a=16807, m=2**31 - 1, seed=1)


def test_the_law_of_two_dice_is_exact():
    law = pf.theory.law(lambda rng: rng.randint(1, 6) + rng.randint(1, 6))
    assert law == {total: Fraction(6 - abs(total - 7), 36) for total in range(2, 13)}


def test_compiled_maps_and_folds_give_pythons_bits():
    def quantile(u):
        return math.sqrt(2 * u) * math.exp(u) if u < 0.5 else u * u * 9.1 + math.log(u) + u**2.5 + 1

    def wait(last, x):
        return max(0.0, last * 0.99 + x - 1.1)

    us = pf.to_array(pf.uniforms(pf.pcg64(1)), 5000)
    expected = list(map(quantile, us.tolist()))
    with forced(True):
        values = pf.to_array(pf.variates.inverse(quantile)(us))
        assert values.tolist() == expected
        assert pf.Fold(wait, 0.0)(values) == reduce(wait, expected, 0.0)
    assert pf.theory.why_not_compiled(pf.Fold(wait, 0.0)) is None


def test_kernels_agree_with_their_definitions():
    (exact, reals), (plain_exact, plain_reals) = results(), results(compiled=False)
    assert exact == plain_exact
    assert reals == [pytest.approx(each, rel=1e-12) for each in plain_reals]


def test_the_bridges_agree_with_numpy_and_random():
    ours, theirs = pf.as_numpy(pf.uniforms(pf.pcg64(1))), np.random.default_rng(1)
    for method in "random", "standard_normal", "permutation":
        assert np.array_equal(getattr(ours, method)(999), getattr(theirs, method)(999))
    assert pf.as_random(pf.presets.python(1)).random() == random.Random(1).random()


COMMAND = [sys.executable, "-m", "prngfp"]


@pytest.mark.skipif(
    "PRNGFP_EMULATED" in os.environ, reason="an emulated Python cannot start another"
)
@pytest.mark.parametrize(("name", "status"), [("pcg64", 0), ("randu", 1)])
def test_the_command_judges_a_pipe_and_its_writer_ends_quietly(name, status):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "bytes", name], **pipes) as writer:
        judge = [*COMMAND, "test", "-", "--size", "256K", "--json"]
        done = subprocess.run(judge, stdin=writer.stdout, **pipes)
        writer.stdout.close()
        assert (writer.stderr.read(), writer.wait()) == (b"", 0)
    assert (done.returncode, json.loads(done.stdout)["passed"]) == (status, not status)

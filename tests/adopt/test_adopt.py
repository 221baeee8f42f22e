"""Adopted generators, against their sources run by Python."""

import os
import pickle
import random
import subprocess
import sys
import time
from functools import partial

import numpy as np
import pytest

import prngfp as pf
from prngfp._adopt.methods import next_value
from prngfp._jit.kernels import forced
from tests.adopt import shapes
from tests.adopt.shapes import SHAPES, Lehmer, module


def own_values(source, n):
    function = next_value(source)[0]
    return [function() for _ in range(n)]


def read(g, like):
    view = pf.uniforms if isinstance(like[0], float) else pf.integers
    return pf.to_array(view(g), len(like)).tolist()


@pytest.mark.parametrize("name", SHAPES)
def test_each_shape_gives_its_own_values_and_is_not_moved(name):
    g = pf.adopt(source := SHAPES[name]())
    expected = own_values(SHAPES[name](), 400)
    for compiled in False, True:
        with forced(compiled):
            assert read(g, expected) == expected
    assert pf.theory.structure(g).compiles
    assert own_values(source, 400) == expected
    stored = pickle.loads(pickle.dumps(later := pf.jump(g, 333)))
    assert stored == later
    assert read(stored, expected[333:]) == expected[333:]


@pytest.mark.parametrize("name", [name for name in SHAPES if name != "Iterable"])
def test_each_shape_is_adopted_partway(name):
    own_values(source := SHAPES[name](), 37)
    if name == "blocks_by_yield_from" and sys.version_info >= (3, 15):
        with pytest.raises(ValueError, match="adopt it before its first value"):
            pf.adopt(source)
        return
    g = pf.adopt(source)
    assert read(g, expected := own_values(source, 60)) == expected


def walked_period(source, n):
    """The period of the last half of `n` values."""
    xs = own_values(source, n)[n // 2 :]
    return next(k for k in range(1, len(xs) // 2) if xs[k:] == xs[:-k])


@pytest.mark.parametrize("name", ["unstarted", "Iterable", "RegisterAsText", "Bits", "WideSeed"])
def test_a_period_agrees_with_the_sources_own_values(name):
    found = pf.theory.period(pf.adopt(SHAPES[name]())).length
    assert found == walked_period(SHAPES[name](), 8 * found)


class Ring:
    def __init__(self, *table):
        self.table, self.i = list(table), 0

    def next(self):
        i, self.i = self.i, (self.i + 1) % 5
        self.table[i] = (self.table[i] + self.table[i - 2]) % 4
        return self.table[i]


def test_a_table_seeded_above_its_modulus_has_the_period_of_its_values():
    g = pf.adopt(Ring(1, 70, 3, 2, 9))
    assert pf.theory.period(g).length == walked_period(Ring(1, 70, 3, 2, 9), 600)
    far = pf.jump(g, 31 * 10**20 + 100)
    assert read(far, expected := own_values(Ring(1, 70, 3, 2, 9), 120)[100:]) == expected


def test_a_table_may_be_a_dict_with_ints_for_keys():
    source = Ring()
    source.table = {2: 3, 0: 1, 1: 0, -2: 2, -1: 1, 3: 1, 4: 2}
    g = pf.adopt(source)
    assert read(g, expected := own_values(source, 100)) == expected


def test_a_method_of_the_class_itself_is_found():
    class Shared:
        x = 1

        @classmethod
        def next(cls):
            cls.x = cls.x * 3 % 7
            return cls.x

    assert read(pf.adopt(Shared()), expected := [3, 2, 6, 4]) == expected
    assert Shared.x == 1


@pytest.mark.parametrize(
    ("name", "length"),
    [
        ("Lehmer", 2**31 - 2),
        ("Callable", 2**32 - 1),
        ("OldState", 2**64),
        ("Twister", 2**800 - 1),
        ("twister_by_yield", 2**800 - 1),
        ("Lags", (2**17 - 1) * 2**31),
        ("NumpyArray", 2**128 - 1),
        ("UnmaskedProduct", 2**31),
        ("WichmannHill", 6953607871644),
    ],
)
def test_textbook_shapes_get_their_published_periods(name, length):
    assert pf.theory.period(pf.adopt(SHAPES[name]())).length == length


def test_a_yield_loop_is_known_for_the_congruential_generator_that_it_is():
    g = pf.adopt(shapes.unstarted())
    assert pf.theory.hull_dobell(g) == pf.theory.hull_dobell(a=17, c=43, m=100)


def test_it_jumps_and_splits_like_any_other():
    g = pf.adopt(Lehmer(1))
    assert pf.jump(g, 10**30).state == pow(48271, 10**30, 2**31 - 1)
    assert repr(pf.jump(g, 5)) == "jump(adopt(Lehmer.next), 5)"
    with pytest.warns(UserWarning, match="a period of 2147483646 is short"):
        parts = [pf.split(each, "a")[0] for each in (g, pf.lehmer(a=48271, m=2**31 - 1, seed=1))]
    assert parts[0].state == parts[1].state
    assert pf.jump(g, 2) == pf.adopt(Lehmer(48271**2 % (2**31 - 1))) != g


@pytest.mark.parametrize(
    ("name", "modulus"),
    [
        ("Lehmer", 2**31 - 1),
        ("in_a_dict", 2**15),
        ("Rejection", 7),
        ("expression", 100),
        ("OverLargest", 64),
        ("TimesConstant", 2**31),
        ("MiddleSquare", 10**6),
    ],
)
def test_the_modulus_is_the_least_that_the_code_proves(name, modulus):
    assert pf.adopt(SHAPES[name]()).modulus == modulus


def test_a_given_modulus_scales_the_uniforms_and_is_checked():
    assert next(pf.uniforms(pf.adopt(shapes.unstarted(), 200))) == 27 / 200
    assert next(pf.integers(pf.adopt(shapes.expression(), 10))) == 7  # of 0.77
    with pytest.raises(ValueError, match="gives 77, which is not below 50"):
        pf.adopt(shapes.unstarted(), 50)
    late = pf.adopt(iter(range(10**6)), 100)
    with pytest.raises(ValueError, match=r"gives an integer outside \[0, 100\)"):
        pf.to_array(pf.integers(late), 101)


def test_later_changes_to_the_source_do_not_reach_it():
    g = pf.adopt(source := Lehmer(1))
    source.a, source.x = 5, 9
    assert list(pf.take(1)(pf.integers(g))) == [48271]


def test_it_raises_where_its_source_would():
    rand = module("x = 100\ndef rand():\n global x\n x -= 1\n return 1000 // x")["rand"]
    stream = pf.integers(pf.adopt(rand))
    assert pf.to_array(stream, 99)[-1] == 1000
    with pytest.raises(ValueError, match="may divide by zero, at line 5 of <string>"):
        next(stream)


def counted(n, x=1):
    for _ in range(n):
        x = x * 75 % 65537
        yield x


def counted_by_hand(n, x=1):
    while (n := n - 1) >= 0:
        yield (x := x * 75 % 65537) / 65537


@pytest.mark.parametrize("n", [5, 10**9])
@pytest.mark.parametrize(
    "make", [counted, counted_by_hand, lambda n: (x / 65537 for x in counted(n))]
)
def test_a_count_that_only_ends_the_loop_is_left_out(make, n):
    g = pf.adopt(make(n))
    assert read(g, expected := own_values(make(99), 99)) == expected
    assert pf.theory.period(g).length == 65536


def test_a_count_that_shapes_the_values_is_kept_and_ends_them():
    g = pf.adopt(at * at % 7 for at in range(100))
    with pytest.raises(ValueError, match="may run out of values"):
        pf.to_array(pf.integers(g), 101)


def test_a_battery_reads_a_counted_loop_only_as_far_as_it_goes():
    assert pf.stats.stress(counted(700), bits=17).n <= 700
    with pytest.raises(ValueError, match="not adopted, as it may run out of values"):
        pf.stats.stress(counted(700))


def reseeds_at_zero(x=1):
    while True:
        x = x * 5 % 1009 or int(time.time())
        yield x


def catches(x=1):
    while True:
        try:
            x = 1000 // (x % 900) + x % 7
        except ZeroDivisionError:
            x = 3
        yield x


def grows(x=1):
    while True:
        x ^= x << 13
        x ^= x >> 17
        yield x & 255


def empties(spare=()):
    while True:
        spare = spare or [1, 2, 3]
        yield spare.pop()


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: lambda: os.urandom(1)[0], r"calls urandom, at line \d+ of test_adopt.py"),
        (lambda: lambda: random.randrange(6), r"calls Random.randrange, at line \d+ of test_ad"),
        (reseeds_at_zero, r"calls time, at line \d+ of test_adopt.py \(`x = x \* 5 % 1009 or int"),
        (catches, "may catch an error, where it may divide by zero, at line"),
        (grows, "grows without bound, so a mask or a % may be missing"),
        (empties, "whose type or length depends on the state"),
        (lambda: (x - 50 for x in shapes.unstarted()), "gives -23, which is negative"),
        (lambda: (x / 2 for x in shapes.unstarted()), r"gives 13.5, which is not in \[0, 1\]"),
        (lambda: ((x, x) for x in shapes.unstarted()), "gives a value of type tuple"),
        (lambda: (x for x in range(5)), "may run out of values"),
        (lambda: counted(0), "may run out of values"),
        (lambda: random.SystemRandom(), "calls urandom"),
    ],
)
def test_what_cannot_be_followed_is_refused_with_its_line(make, reason):
    with pytest.raises(ValueError, match=reason):
        pf.adopt(make())


@pytest.mark.parametrize(
    ("source", "advice"),
    [
        (Lehmer, "call it with a seed"),
        (shapes.unstarted, "call it with a seed"),
        (lambda x: x, "needs x: pass a lambda, or for a pure step use pf.generator"),
        (42, "an object with a method such as next"),
        (type("Two", (), {"a": lambda _: 1, "b": lambda _: 2})(), "such as source.a"),
    ],
)
def test_what_is_no_source_gets_advice(source, advice):
    with pytest.raises(TypeError, match=advice):
        pf.adopt(source)


@pytest.mark.parametrize("used", [0, 1, 2, 3, 700])
@pytest.mark.parametrize(
    "make",
    [
        random.Random,
        np.random.RandomState,
        *(
            lambda seed, kind=kind: np.random.Generator(getattr(np.random, kind)(seed))
            for kind in ("PCG64", "PCG64DXSM", "MT19937", "Philox", "SFC64")
        ),
    ],
)
def test_a_live_generator_of_python_or_numpy_gives_its_next_uniforms(make, used):
    source = make(7)
    own_values(source.random, used)
    g = pickle.loads(pickle.dumps(pf.adopt(source)))
    assert g == pf.adopt(source.random)
    assert pf.as_numpy(g).random() == next(pf.uniforms(g))
    assert read(g, expected := own_values(source.random, 20)) == expected


def test_a_pickle_needs_none_of_the_sources_code():
    stored = pickle.dumps(pf.jump(pf.adopt(shapes.closure()), 3))
    assert b"shapes" not in stored
    assert b"_adopt" not in stored
    code = "import pickle, sys, prngfp; print(prngfp.draw(pickle.load(sys.stdin.buffer))[0])"
    done = subprocess.run(
        [sys.executable, "-c", code], input=stored, capture_output=True, check=True
    )
    assert int(done.stdout) == own_values(shapes.closure(), 4)[-1]


def test_the_stored_form_keeps_its_meaning():
    rows = ("leaf", 0, 99, 0), ("mul", 0, 1683, (0,), 17), ("mod", 0, 99, (1,), 100)
    steps = (
        ((0, 99),),
        (*rows, ("ratio", -(2**63), 2**63 - 1, (2,), 100)),
        ((140, (), 0, (3,), (2,)),),
    )
    g = pf.adopt(("prngfp.adopt", "Old.next", "traced 1", (*steps, None, ""), 27))
    assert list(pf.take(2)(pf.uniforms(g))) == [0.59, 0.03]


def test_stress_adopts_what_it_can_and_calls_the_rest():
    source = SHAPES["Callable"]()
    report = pf.stats.stress(source, 2**14)
    assert (report.passed, report.bits, source.state) == (False, 32, 1)
    assert "The period is 4294967295." in str(report)
    chance = random.Random(1)
    report = pf.stats.stress(lambda: chance.getrandbits(32), 2**12, bits=32)
    assert report.passed
    assert "black box, because it calls Random.getrandbits, at line" in str(report)
    with pytest.raises(ValueError, match=r"bits must say .* not adopted, as it calls Random"):
        pf.stats.stress(partial(chance.getrandbits, 32), 2**12)


def test_an_iterator_that_a_battery_could_read_before_still_moves_on():
    words, floats = shapes.two_yields(), shapes.expression()
    assert "The period is" in str(pf.stats.stress(words, 2**10, bits=16))
    assert next(words) != next(shapes.two_yields())
    pf.stats.quick(floats, 1001)
    assert next(floats) == own_values(shapes.expression(), 1002)[-1]


def test_assert_random_takes_the_same_sources():
    pf.testing.assert_random(shapes.OldState(), 2000)
    pf.testing.assert_random(random.Random(1), 2000)
    with pytest.raises(AssertionError, match="does not pass"):
        pf.testing.assert_random(shapes.unstarted(), 2000)

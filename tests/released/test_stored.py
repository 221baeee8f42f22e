"""Every kind of value that a release could pickle opens whole, and goes on as it would have.

The pickles were written once, by `python -P -m tests.released.test_stored` with the release first
on the path (see pins.py). Never renew them.
"""

import pickle
import random

import numpy as np
import pytest

import prngfp as pf
from tests.released import pins, test_generators
from tests.released.pins import first

STORED = pins.RECORDED / "stored.pickle"
PROTOCOLS = (2, 5)


def moved(g, read=pf.integers):
    """The checkpoint of a stream, part of the way through a block."""
    stream = read(g)
    pf.to_array(stream, 700)
    next(stream)
    return pf.checkpoint(stream)


def second_substream(g, **spacing):
    return first(2, pf.substreams(g, **spacing))[1]


def used_random(g):
    rng = pf.as_random(g)
    rng.gauss()  # which keeps a second value for the next call
    return rng


def used_numpy(g):
    rng = pf.as_numpy(g)
    rng.integers(100, dtype=np.uint32)  # which may keep half of a word for the next call
    return rng


def behaviour(value):
    """What a user could see of an opened value."""
    if isinstance(value, pf.Generator):
        later = pf.jump(value, 5)
        return [repr(value), repr(later), first(3, pf.integers(value)), next(pf.uniforms(later))]
    if isinstance(value, random.Random):
        return [repr(value), value.gauss(), value.random(), value.getrandbits(70)]
    rng = value if isinstance(value, np.random.Generator) else np.random.Generator(value)
    return [rng.integers(2**32, size=3, dtype=np.uint32), rng.random(2), rng.spawn(1)[0].random()]


OWN = "pf.generator(xorshift32, 1, 2**32)"
PARENTS = ["pf.pcg64(1)", "pf.mrg32k3a(1)", "pf.philox(1)", "pf.sfc64(1)", "pf.pcg32(1)", OWN]
BRIDGED = [*PARENTS, "pf.presets.python(1)", "pf.presets.minstd(1)", "pf.mt19937(1)"]
VALUES = [
    *(f"moved({g})" for g in test_generators.GENERATORS),
    *PARENTS,
    "moved(pf.presets.java(1), pf.uniforms)",
    "pf.jump(pf.xoshiro256(1), 2**100)",
    "pf.draw(pf.presets.r(1))[1]",
    *(f"pf.split({g}, 'arrivals')[0]" for g in PARENTS),
    "moved(pf.split(pf.split(pf.pcg64(1), 'a')[0], 7)[0])",
    "pf.split(second_substream(pf.mrg32k3a(1)), 'a')[0]",
    *(f"second_substream({g}, spacing=1000)" for g in PARENTS),
    "second_substream(pf.mrg32k3a(1))",
    "second_substream(pf.split(pf.pcg64(1), 'a')[0])",
    *(f"used_{bridge}({g})" for g in BRIDGED for bridge in ("random", "numpy")),
    "used_random(pf.split(pf.pcg64(1), 'a')[0])",
    "used_numpy(pf.split(pf.xoshiro256(1), 'a')[0])",
    "used_numpy(pf.uniforms(pf.mrg32k3a(1)))",
    "used_numpy(pf.xoshiro256(1)).bit_generator",
]


def stored():
    return pickle.loads(STORED.read_bytes())


@pins.each(VALUES)
def test_it_opens_and_can_be_stored_again(case):
    pickles, released = stored()[case]
    again = pickle.dumps(pickle.loads(pickles[0]))
    for data in [*pickles, again]:
        pins.assert_agrees(pins.to_json(behaviour(pickle.loads(data))), released, tolerance=1e-12)


@pins.each([case for case in VALUES if not case.startswith("used_")])
def test_an_opened_generator_equals_one_made_today(case):
    assert pickle.loads(stored()[case][0][0]) == build(case)


def test_an_opened_substream_remembers_its_length():
    with pytest.warns(UserWarning, match="itself a substream"):
        pf.substreams(pickle.loads(stored()["second_substream(pf.mrg32k3a(1))"][0][0]))


def build(case):
    with pins.without_advice():
        return eval(case, vars(test_generators) | globals())


def record(case):
    value = build(case)
    return [pickle.dumps(value, protocol) for protocol in PROTOCOLS], pins.to_json(behaviour(value))


if __name__ == "__main__":
    pins.require_release()
    old = stored() if STORED.exists() else {}
    STORED.write_bytes(pickle.dumps(old | {c: record(c) for c in VALUES if c not in old}, 4))

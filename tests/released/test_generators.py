"""Every generator gives the bits that it gave in the release, by every route."""

import io
import pickle

import numpy as np  # noqa: F401 (a case uses it)
import pytest

import prngfp as pf
from tests.released import pins
from tests.released.pins import attempt, digest, first


# Stored pickles name these steps, so they must stay in this module.
def fibonacci(s):
    return s[1], (s[0] + s[1]) % 1_000_003


def square(x):
    return (x * x + 1) % 1_000_003


def xorshift32(x):
    x ^= (x << 13) & 0xFFFFFFFF
    x ^= x >> 17
    return x ^ (x << 5) & 0xFFFFFFFF


FAMILIES = "lecuyer88 wichmann_hill mrg32k3a mt19937 pcg64 philox xoshiro256 splitmix64"
FAMILIES += " mt19937_64 pcg32 r250 sfc64 xorshift"
PRESETS = (
    "borland drand48 glibc java minstd msvc numerical_recipes python r randu unix_rand visual_basic"
)
GENERATORS = [
    "pf.lcg(a=127, c=52711, m=87803, seed=111)",
    "pf.lcg(a=6364136223846793005, c=1, m=2**64, seed=1)",
    "pf.lcg(a=3**70, c=5, m=2**127 - 1, seed=1)",
    "pf.lehmer(a=3**35, m=2**61 - 1, seed=1)",
    "pf.middle_square(digits=10, seed=1234567891)",
    "pf.dependent(100_000)",
    "pf.combined_lcg(pf.lehmer(a=157, m=32363, seed=5), pf.lehmer(a=146, m=31727, seed=6))",
    "pf.generator(square, 3, 1_000_003)",
    "pf.generator(fibonacci, (0, 1), 1_000_003, output=max)",
    "pf.generator(xorshift32, 1, 2**32)",
    *(f"pf.{name}(2026)" for name in FAMILIES.split()),
    *(f"pf.presets.{name}(2027)" for name in PRESETS.split()),
    "pf.blum_blum_shub(p=10007, q=10039, seed=3)",
    "pf.blum_blum_shub(m=10007 * 10039, seed=3, bits=4)",
    "pf.constant_multiplier(a=6965, digits=4, seed=9803)",
    "pf.middle_product(digits=6, seed=(501537, 573419))",
    "pf.quadratic(a=2, b=3, c=1, m=2**16, seed=13)",
    "pf.lagged_fibonacci(seed=1)",
    *(f"pf.lagged_fibonacci(lags=(5, 17), m=2**16, seed=2, operation={o!r})" for o in "-^*"),
    "pf.lagged_fibonacci(lags=(1, 5), m=100, seed=(65, 89, 98, 3, 69))",
    "pf.pcg32(42, stream=54)",
    "pf.xorshift(7, bits=64)",
    "pf.xorshift(1, bits=16, shifts=(7, 9, 8))",
]


def to_bytes(g, n):
    file = io.BytesIO()
    pf.write_bytes(g, file, n)
    return file.getvalue()


def streams(g):
    integers = pf.to_array(pf.integers(g), 5000)
    return {
        "repr": [repr(g), repr(pf.draw(g)[1])],
        "modulus": g.modulus,
        "draw": pf.draw(g)[0],
        "integers": [*first(3, pf.integers(g)), digest(integers), str(integers.dtype)],
        "uniforms": [*first(3, pf.uniforms(g)), digest(pf.to_array(pf.uniforms(g), 5000))],
        "jump": first(2, pf.integers(pf.jump(g, 12_345))),
    }


def routes(g):
    def starts(**spacing):
        return [[repr(s), pf.draw(s)[0]] for s in first(3, pf.substreams(g, **spacing))]

    def from_random(rng):
        return [rng.random(), rng.getrandbits(70), rng.randrange(1000), rng.sample(range(99), 3)]

    def from_numpy(rng):
        return [rng.random(2), rng.integers(1000, size=2), rng.permutation(5)]

    found = {
        "far jump": attempt(lambda: pf.draw(pf.jump(g, 2**70 + 1))[0]),
        "substreams": attempt(starts),
        "spaced": attempt(lambda: starts(spacing=101)),
        "bytes": attempt(lambda: digest(to_bytes(g, 1001))),
        "as_random": attempt(lambda: from_random(pf.as_random(g))),
        "as_numpy": attempt(lambda: from_numpy(pf.as_numpy(g))),
    }
    return {route: value for route, value in found.items() if value is not None}


def splits(g):
    named, numbered = pf.split(g, "arrivals", 7)
    children = [named, numbered, *pf.split(named, "again")]
    return [[repr(child), first(2, pf.integers(child))] for child in children]


STREAMS = [f"streams({g})" for g in GENERATORS]
ROUTES = [f"routes({g})" for g in GENERATORS if "(fibonacci" not in g]
SEEDS = [
    *(f"first(2, pf.integers(pf.{name}(2**31 - 1)))" for name in FAMILIES.split()),
    *(f"first(2, pf.integers(pf.{name}(0)))" for name in FAMILIES.split() if name != "xorshift"),
    "first(3, pf.from_numpy(np.random.default_rng(5)))",
    "pf.orbit(pf.lehmer(a=4, m=9, seed=8))",
    "fields(pf.lcg(a=5, c=1, m=16, seed=5), 'state parameters')",
    "pf.lcg(a=5, c=1, m=16, seed=5).step(3)",
]
SPLITS = [
    *(f"splits(pf.{name}(2026))" for name in FAMILIES.split()),
    *(f"splits(pf.presets.{name}(2027))" for name in ["java", "minstd", "r"]),
    "splits(pf.uniforms(pf.pcg64(1)))",
    "splits(pf.lagged_fibonacci(seed=1))",
    "splits(pf.generator(square, 3, 1_000_003))",
    "splits(pf.generator(xorshift32, 1, 2**32))",
]
CASES = STREAMS + ROUTES + SEEDS + SPLITS


@pins.each(STREAMS)
@pytest.mark.usefixtures("either_path")
def test_streams(case):
    pins.check("generators", case, globals(), tolerance=0)


@pins.each(ROUTES + SEEDS + SPLITS)
def test_jumps_bridges_and_seeds(case):
    pins.check("generators", case, globals(), tolerance=0)


def test_stored_checkpoints_and_substreams_open():
    """The release stored each generator with its repr and next integers. Never renew the file."""
    stored = pickle.loads((pins.RECORDED / "generators.pickle").read_bytes())
    assert len(stored) == 7
    for protocols, text, following in stored:
        for g in map(pickle.loads, protocols):
            assert (repr(g), first(3, pf.integers(g))) == (text, following)


def test_a_stored_substream_remembers_its_length():
    protocols, _, _ = pickle.loads((pins.RECORDED / "generators.pickle").read_bytes())[0]
    with pytest.warns(UserWarning, match="itself a substream"):
        pf.substreams(pickle.loads(protocols[-1]))


def test_stored_bridges_open():
    stored = pickle.loads((pins.RECORDED / "bridges.pickle").read_bytes())
    assert len(stored) == 3  # as_random, and as_numpy of two generators
    for rng, following in stored:
        assert [rng.random(), rng.random()] == following

from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp._generators import mersenne, xoshiro
from prngfp._jit.kernels import forced
from prngfp._proofs.recurrences import binary_terms


def first(stream, n):
    return list(islice(stream, n))


@pytest.mark.parametrize(
    ("g", "expected"),
    [
        (pf.lcg(a=5, c=1, m=16, seed=5), [10, 3, 0, 1, 6, 15, 12, 13, 2, 11, 8, 9, 14, 7, 4, 5]),
        (pf.lcg(a=5, c=3, m=16, seed=7), [6, 1, 8, 11, 10, 5, 12, 15, 14, 9, 0, 3, 2, 13, 4, 7]),
        (pf.middle_square(digits=4, seed=5735), [8902, 2456, 319, 1017]),
        (pf.middle_square(digits=2, seed=84), [5, 2, 0, 0]),
        (pf.lehmer(a=16807, m=2**31 - 1, seed=np.int32(2**31 - 2)), [2147466840]),
        (pf.lcg(a=np.int64(21), c=np.int32(17), m=np.uint8(16), seed=np.int64(37)), [10, 3, 0]),
    ],
)
def test_worked_integers(either_path, g, expected):
    assert first(pf.integers(g), len(expected)) == expected


def test_worked_uniforms_and_orbits(either_path):
    assert first(pf.uniforms(pf.lcg(a=17, c=43, m=100, seed=27)), 3) == [0.02, 0.77, 0.52]
    assert list(pf.orbit(pf.lcg(a=4, c=7, m=9, seed=8))) == [8, 3, 1, 2, 6, 4, 5, 0, 7]
    assert list(pf.orbit(pf.lehmer(a=4, m=9, seed=8))) == [8, 5, 2]
    assert list(pf.orbit(pf.dependent(10))) == list(range(10, -1, -1))
    countdown = [0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0.0, 1.0, 0.9]
    assert first(pf.uniforms(pf.dependent(10)), 12) == countdown
    assert pf.to_array(pf.integers(pf.lecuyer88((1, 1))), 10_000)[-1] == 2060321752


def test_the_largest_minstd_product_needs_46_bits():
    parameters = pf.presets.minstd(1).parameters
    assert (parameters["a"] * (parameters["m"] - 1)).bit_length() == 46


EDGE_MODULI = [2, 3, 2**31 - 1, 2**32 - 1, 2**32, 2**32 + 1, 2**53 - 1, 2**53 + 1, 2**61 - 1]
EDGE_MODULI += [2**63 - 25, 2**63, 2**63 + 1, 2**64 - 59, 2**64 - 1, 2**64, 2**64 + 13, 2**128]


@pytest.mark.parametrize("m", EDGE_MODULI)
@given(data=st.data())
def test_any_modulus_is_exact_on_the_block_path(m, data):
    residues = st.integers(1, m - 1) | st.integers(max(1, m - 9), m - 1) | st.just(1)
    a, c, x = (data.draw(residues) for _ in range(3))
    g, expected = pf.lcg(a=a, c=c, m=m, seed=x), []
    for _ in range(300):
        x = (a * x + c) % m
        expected.append(x)
    with forced(True):
        assert pf.to_array(pf.integers(g), 300).tolist() == expected
        assert pf.to_array(pf.uniforms(g), 300).tolist() == [
            min(x / m, 1 - 2**-53) for x in expected
        ]


@pytest.mark.parametrize("m", [2**54, 2**64 - 59, 2**64, 2**64 + 13, 2**200])
def test_the_largest_output_stays_below_one(either_path, m):
    assert next(pf.uniforms(pf.lcg(a=1, c=1, m=m, seed=m - 2))) == 1 - 2**-53


@given(st.lists(pf.strategies.primitive_root_lehmers(2**34), min_size=2, max_size=4), st.booleans())
def test_combined_lcg_follows_the_textbook_formula(parts, compiled):
    m1 = parts[0].modulus
    rows = zip(*(first(pf.integers(part), 20) for part in parts), strict=True)
    sums = [sum((-1) ** j * x for j, x in enumerate(row)) % (m1 - 1) for row in rows]
    with forced(compiled):
        got = first(pf.uniforms(pf.combined_lcg(*parts)), 20)
    assert got == [x / m1 if x > 0 else (m1 - 1) / m1 for x in sums]


def test_wichmann_hill_is_zeisels_single_generator():
    assert pf.wichmann_hill(1).parameters == {"a": 16555425264690, "c": 0, "m": 27817185604309}


@pytest.mark.parametrize(
    ("changed", "error"),
    [
        ({"m": 2e31}, TypeError),
        ({"m": 16.5}, TypeError),
        ({"seed": "7"}, TypeError),
        ({"seed": True}, TypeError),
        ({"seed": np.array([1])}, TypeError),
        ({"m": 1}, ValueError),
        ({"m": 0}, ValueError),
        ({"a": -1}, ValueError),
        ({"c": -(10**5000)}, ValueError),
    ],
    ids=lambda _: "",
)
def test_bad_parameters_are_named(changed, error):
    with pytest.raises(error, match=f"^{next(iter(changed))} must be an integer.*got"):
        pf.lcg(**{"a": 5, "c": 1, "m": 16, "seed": 1, **changed})


@pytest.mark.parametrize(
    "make",
    [
        lambda: pf.lehmer(a=3, m=7, seed=0),
        lambda: pf.lehmer(a=3, m=7, seed=14),
        lambda: pf.presets.randu(2**31),
        lambda: pf.xoshiro256((0, 0, 0, 0)),
        lambda: pf.xoshiro256((1, 2, 3)),
        lambda: pf.mrg32k3a((0, 0, 0, 1, 2, 3)),
        lambda: pf.mrg32k3a((1, 2, 3, 0, 0, 0)),
        lambda: pf.mrg32k3a((1, 2, 3, 4, 5, 2**32 - 1)),
        lambda: pf.lecuyer88((0, 1)),
        lambda: pf.wichmann_hill((1, 30307, 1)),
        lambda: pf.mt19937(-1),
        lambda: pf.mt19937(2**32),
        lambda: pf.pcg64(-1),
        lambda: pf.philox(-1),
        lambda: pf.presets.r(2**31),
        lambda: pf.dependent(0),
        lambda: pf.middle_square(digits=2, seed=100),
    ],
)
def test_unusable_seeds_are_refused(make):
    with pytest.raises(ValueError, match=r"^seed"):
        make()


def test_combined_lcg_takes_only_multiplicative_parts():
    good = pf.presets.minstd(1)
    with pytest.raises(ValueError, match="at least two"):
        pf.combined_lcg(good)
    for bad in (pf.presets.unix_rand(1), pf.pcg64(1), pf.wichmann_hill(1)):
        with pytest.raises(ValueError, match=r"parts\[1\] must be a lehmer"):
            pf.combined_lcg(good, bad)


@pytest.mark.parametrize("family", [mersenne, xoshiro])
@pytest.mark.parametrize("n", [0, 1, 19937, 3**70])
def test_the_kernels_polynomial_power_is_flints(family, n):
    def terms(compiled):
        with forced(compiled):
            return binary_terms(family._polynomial(), n).tolist()

    assert terms(True) == terms(False)


def test_two_halves_of_its_period_bring_the_twister_round():
    g = pf.draw(pf.mt19937(1))[1]
    round_again = pf.jump(pf.jump(g, 2**19936), 2**19936)  # the period and one more
    assert (
        pf.to_array(pf.integers(round_again), 700).tolist()
        == (pf.to_array(pf.integers(g), 701).tolist()[1:])
    )

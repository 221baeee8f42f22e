import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf


def first_integer(g):
    return pf.draw(g)[0]


@pytest.mark.parametrize(
    ("g", "spacing"),
    [
        (pf.mrg32k3a(1), 2**127),
        (pf.xoshiro256(1), 2**128),
        (pf.mt19937(1), 2**128),
        (pf.philox(1), 2**130),
        (pf.pcg64(1), 30_120_600_850_024_929_795_543_175),
        (pf.presets.minstd(1), 1_028_623),
    ],
    ids=repr,
)
def test_default_spacings_are_pinned(g, spacing):
    assert list(islice(pf.substreams(g), 3)) == [g, pf.jump(g, spacing), pf.jump(g, 2 * spacing)]


@pytest.mark.filterwarnings("ignore:spacing=.*large factor")
@given(pf.strategies.lcgs(300), st.integers(1, 40), st.booleans())
def test_stretches_are_disjoint_until_the_error(g, spacing, walked):
    g = pf.generator(g.step, g.state, g.modulus) if walked else g
    starts = []
    with pytest.raises(ValueError, match="would overlap"):
        starts.extend(pf.substreams(g, spacing=spacing))
    states = [pf.jump(start, i).state for start in starts for i in range(spacing)]
    assert len(set(states)) == len(states) > len(list(pf.orbit(g))) - spacing


def test_overlap_is_found_in_a_long_generator_that_can_only_step():
    g = pf.generator(lambda x: (x + 1) % 500_000, 0, 500_000)
    with pytest.raises(ValueError, match="only 2 substreams"):
        list(pf.substreams(g, spacing=200_000))


def test_short_default_stretches_are_stated():
    with pytest.warns(UserWarning, match="overlap after 15 integers"):
        pf.substreams(pf.lcg(a=5, c=7, m=128, seed=4))


def test_replicate_maps_over_substreams_on_any_executor():
    g = pf.pcg64(1)
    expected = [first_integer(s) for s in islice(pf.substreams(g), 6)]
    with ThreadPoolExecutor(2) as pool:
        assert (
            pf.replicate(first_integer, g, 6) == pf.replicate(first_integer, g, 6, pool) == expected
        )


@pytest.mark.parametrize("pooled", [False, True])
def test_a_failing_replication_is_named(pooled):
    counter = pf.lcg(a=1, c=1, m=10, seed=0)
    with ThreadPoolExecutor(2) as pool, pytest.raises(ZeroDivisionError) as caught:
        pf.replicate(lambda g: 1 / (g.state - 2), counter, 4, pool if pooled else None, spacing=1)
    assert caught.value.__notes__ == [
        "in replication 2, whose generator is lcg(a=1, c=1, m=10, seed=2)"
    ]


def test_replicate_checks_its_executor():
    with pytest.raises(TypeError, match="get_executor"):
        pf.replicate(first_integer, pf.pcg64(1), 2, executor=4)


@pytest.mark.parametrize("g", [pf.mrg32k3a(1), pf.pcg64(1)], ids=repr)
def test_splitting_a_substream_again_is_disjoint_or_warned_of(g):
    def two_sources(substream, **spacing):
        return list(islice(pf.substreams(substream, **spacing), 2))

    for substream in pickle.loads(pickle.dumps(two_sources(g))):
        with pytest.warns(UserWarning, match="itself a substream"):
            two_sources(substream)
    with warnings.catch_warnings(action="error"):
        nested = pf.replicate(lambda s: two_sources(s, spacing=10**15 + 1), g, 3)
    assert len({source for pair in nested for source in pair}) == 6


def test_substreams_say_that_they_are_endless():
    with pytest.raises(ValueError, match=r"endless stream, substreams\(pcg64\(1\)\)"):
        pf.to_array(pf.substreams(pf.pcg64(1)))


@pytest.mark.parametrize(
    ("g", "spacing"),
    [
        (pf.presets.numerical_recipes(1), 2**30),
        (pf.presets.numerical_recipes(1), 10**6 * 2**10),
        (pf.presets.minstd(1), (2**31 - 2) // 3),
        (pf.pcg64(1), 2**64),
        (pf.generator(lambda x: (69069 * x + 1) % 2**32, 1, 2**32), 2**20),
    ],
    ids=repr,
)
def test_a_spacing_that_ties_the_streams_together_is_warned_of(g, spacing):
    with pytest.warns(UserWarning, match="shares a large factor") as caught:
        assert list(islice(pf.substreams(g, spacing=spacing), 2)) == [g, pf.jump(g, spacing)]
    advised = str(caught[0].message).rpartition("spacing=")[2].partition(",")[0]
    with warnings.catch_warnings(action="error"):
        pf.substreams(g, spacing=int(advised))
        pf.substreams(pf.splitmix64(1), spacing=2**60)

import enum
import hashlib
import pickle
import re
import warnings
from functools import reduce
from itertools import islice

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf

LONG = [make(7) for make in (pf.pcg64, pf.philox, pf.xoshiro256, pf.splitmix64, pf.mrg32k3a)]
LONG += [pf.mt19937(7), pf.presets.r(7), pf.lcg(a=6364136223846793005, c=1, m=2**64, seed=1)]
generators = st.sampled_from(LONG)
names = st.text(max_size=5) | st.integers()


def child(g, *path):
    return reduce(lambda parent, name: pf.split(parent, name)[0], path, g)


def documented_distance(g, name):
    first = islice(pf.integers(g), -(-256 // (g.modulus - 1).bit_length()))
    text = ",".join(format(x, "x") for x in first) + ":" + name
    return int(hashlib.sha256(text.encode()).hexdigest()[:32], 16)


@given(generators, st.lists(names, min_size=1, max_size=3, unique=True))
def test_each_stream_depends_on_its_own_name_alone(g, several):
    together = pf.split(g, *several)
    assert together == tuple(child(g, name) for name in several)
    assert len({g, *together}) == len(several) + 1


@given(generators, names, st.integers(0, 700))
def test_equal_generators_split_alike_however_they_were_reached(g, name, n):
    stream = pf.integers(g)
    pf.to_array(stream, n)
    later = pf.jump(g, n)
    assert child(later, name) == child(stream, name) == child(eval(repr(later), vars(pf)), name)
    assert pf.checkpoint(stream) == later


@given(generators, st.lists(names, min_size=1, max_size=3), st.integers(0, 2))
def test_a_result_pickles_and_prints_as_what_makes_it(g, path, n):
    made = pf.jump(child(g, *path), n)
    restored = pickle.loads(pickle.dumps(made))
    assert restored == made == eval(repr(made), {**vars(pf), "split": pf.split})
    assert repr(restored) == repr(made)


@pytest.mark.parametrize("g", LONG, ids=repr)
def test_nested_names_neither_commute_nor_run_together(g):
    paths = [("a", "b"), ("b", "a"), ("ab",), ("a", "a"), ("a",), (1,), ("1",), ("",), ()]
    assert len({child(g, *path) for path in paths}) == len(paths)


def test_the_place_is_the_documented_one_by_numpys_own_jump():
    twin = np.random.PCG64(1).advance(documented_distance(pf.pcg64(1), "año"))
    assert pf.draw(child(pf.pcg64(1), "año"))[0] == twin.random_raw()


def test_the_numbers_never_change():
    assert [pf.draw(child(g, "arrivals", 3))[0] for g in LONG] == [
        11184803553738516996,
        3707613345460740914,
        9058251735980316244,
        17744288001982960929,
        1715598107,
        548422828,
        1653880976,
        12258401198047178397,
    ]
    others = pf.sfc64, pf.mt19937_64, pf.pcg32, pf.r250
    assert [pf.draw(child(make(7), "arrivals"))[0] for make in others] == [
        7181637834320551132,
        14984472714747559068,
        230154421,
        2429137295,
    ]


def test_names_count_by_value():
    source = enum.Enum("Source", {"ARRIVALS": "arrivals"}, type=str)
    g = pf.pcg64(1)
    assert pf.split(g, source.ARRIVALS, np.int8(3)) == pf.split(g, "arrivals", 3)


def test_a_long_line_of_splits_stays_small():
    last = child(pf.pcg64(1), *["next"] * 2000)
    assert len(repr(last)) < len(pickle.dumps(last)) < 600


def test_children_spawn_apart_in_numpy():
    spawned = [pf.as_numpy(g).spawn(1)[0].random() for g in pf.split(pf.pcg64(1), "a", "b")]
    assert spawned[0] != spawned[1]


def test_the_stated_chance_of_overlap_is_what_happens():
    g, period, streams = pf.lcg(a=5, c=1, m=2**26, seed=1), 2**26, 6
    with pytest.warns(UserWarning, match="period of 67108864") as caught:
        pf.split(g, *range(streams))
    stated = int(re.search(r"overlap is (\d+)%", str(caught[0].message))[1]) / 100
    counter = pf.lcg(a=1, c=1, m=period, seed=0)  # its state is its place on the cycle

    def overlaps(parent):
        places = sorted(s.state for s in pf.split(parent, *range(streams)))
        return np.diff(places, append=places[0] + period).min() < 10**6

    with warnings.catch_warnings(action="ignore"):
        seen = sum(overlaps(pf.jump(counter, k)) for k in range(1000))
    assert scipy.stats.binomtest(int(seen), 1000, stated).pvalue > 0.001
    assert caught[0].filename == __file__


def test_a_long_period_brings_no_warning():
    with warnings.catch_warnings(action="error"):
        assert all(pf.split(g, "a") for g in LONG)


def test_a_short_cycle_is_walked_to_where_a_jump_would_land():
    table = [(21 * x + 7) % 1000 for x in range(1000)]
    own = pf.generator(lambda x: table[x], 3, 1000)
    with pytest.warns(UserWarning, match="overlap is 100%"):
        walked, jumped = child(own, "a"), child(pf.lcg(a=21, c=7, m=1000, seed=3), "a")
    assert walked.state == jumped.state


def test_an_own_linear_step_splits_as_its_built_in_twin_does():
    own = pf.generator(lambda x: (6364136223846793005 * x + 1) % 2**64, 1, 2**64)
    assert child(own, "a", "b").state == child(LONG[-1], "a", "b").state


def test_an_unknown_period_is_admitted():
    hard = (2**127 - 1) * (2**107 - 1)
    with pytest.warns(UserWarning, match="period is unknown"):
        pf.split(pf.lcg(a=3, c=1, m=hard, seed=1), "a")


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((LONG[0],), TypeError, "at least one name"),
        ((LONG[0], "a", "b", "a"), ValueError, "'a' twice"),
        ((LONG[0], ["a", "b"]), TypeError, r"\*names"),
        ((LONG[0], 1.0), TypeError, "string or an integer"),
        ((42, "a"), TypeError, "must be a generator"),
        ((iter([0.5]), "a"), TypeError, "uniforms"),
        ((pf.middle_square(digits=40, seed=7**47), "a"), ValueError, "only step.*substreams"),
    ],
)
def test_errors_name_the_cause(arguments, error, words):
    with pytest.raises(error, match=words):
        pf.split(*arguments)


def relatives(g):
    """The parent, its children, and grandchildren that share names across branches."""
    parents = pf.split(g, "a", "b", 0, 1)
    return [g, *parents, *(cousin for p in parents for cousin in pf.split(p, "a", "b", 0))]


@pytest.mark.parametrize("make", [pf.pcg64, pf.mt19937, pf.splitmix64])
def test_siblings_and_cousins_pass_stress_side_by_side(make):
    assert pf.stats.stress(relatives(make(1)), size=2**21).passed


def test_stress_would_notice_related_streams():
    g = pf.pcg64(1)
    assert not pf.stats.stress([pf.jump(g, k * 2**124) for k in range(16)], size=2**21).passed

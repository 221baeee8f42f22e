import pickle
import random

import numpy as np
import pytest

import prngfp as pf

SEEDS = [np.random.SeedSequence(1), np.random.SeedSequence(7).spawn(3)[2], [1, 2**70], np.arange(3)]


@pytest.mark.parametrize(("ours", "theirs"), [(pf.pcg64, "PCG64"), (pf.philox, "Philox")])
@pytest.mark.parametrize("seed", SEEDS, ids=range(len(SEEDS)))
def test_numpys_seeds_give_numpys_numbers(ours, theirs, seed):
    g = pickle.loads(pickle.dumps(ours(seed)))
    expected = np.random.Generator(getattr(np.random, theirs)(pickle.loads(pickle.dumps(seed))))
    assert pf.to_array(pf.uniforms(g), 5).tolist() == expected.random(5).tolist()
    child = expected.spawn(1)[0].random()
    assert [pf.as_numpy(g).spawn(1)[0].random() for _ in range(2)] == [child, child]
    assert "\n" not in repr(g)


def test_rs_random_seed_gives_rs_numbers():
    """From R 4.2: RNGkind("L'Ecuyer-CMRG"); set.seed(42); .Random.seed; runif(1)."""
    stored = [10407, -2133391687, 507561766, 1260545903, 1362917092, -1772566379, -1344458670]
    for seed in stored, stored[1:], np.array(stored, np.int32):
        assert next(pf.uniforms(pf.mrg32k3a(seed))) == 0.17384558454153168
    with pytest.raises(ValueError, match="6 of them"):
        pf.mrg32k3a([10403, *stored[1:]])


@pytest.mark.parametrize("drawn", [0, 5, 312])
def test_pythons_state_gives_pythons_numbers(drawn):
    theirs = random.Random(7)
    [theirs.random() for _ in range(drawn)]
    g = pickle.loads(pickle.dumps(pf.mt19937(theirs.getstate()[1])))
    assert pf.to_array(pf.uniforms(g), 400).tolist() == [theirs.random() for _ in range(400)]


@pytest.mark.parametrize(("make", "size"), [(pf.mt19937, 624), (pf.mt19937_64, 312)])
def test_a_twisters_words_are_a_seed(make, size):
    state = make(3).state
    assert make(state if len(state) == size else state[0]) == make(3)
    with pytest.raises(ValueError, match="all zeros"):
        make([1] + [0] * (size - 1))  # a bit that the recurrence ignores
    with pytest.raises(ValueError, match=f"{size} of them"):
        make([1, 2, 3])

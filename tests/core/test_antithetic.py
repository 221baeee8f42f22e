import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from tests.core.specimens import SPECIMENS

G = pf.pcg64(1)


def first(g, n=5):
    return pf.to_array(pf.uniforms(g), n)


class Floats:
    x = 1

    def random(self):
        self.x = self.x * 16807 % 2147483647
        return (self.x / 2147483647) ** 0.5


@pytest.mark.parametrize("g", [*SPECIMENS, pf.adopt(Floats())], ids=lambda g: repr(g)[:30])
def test_a_generators_opposite_has_one_less_each_uniform(g):
    assert first(pf.antithetic(g)).tolist() == (1 - first(g)).tolist()


@pytest.mark.parametrize("g", [G, pf.presets.minstd(1), pf.mrg32k3a(1)], ids=repr)
def test_so_it_has_in_bulk(g):
    assert np.array_equal(first(pf.antithetic(g), 300_000), 1 - first(g, 300_000))


@given(st.text(max_size=5), st.integers(0, 2**70), st.booleans())
def test_splitting_and_jumping_keep_it_opposite(name, n, as_stream):
    def reach(g):
        return pf.split(pf.jump(pf.split(g, name)[0], n), "inner")[0]

    turned = reach(pf.antithetic(pf.uniforms(G) if as_stream else G))
    assert first(turned).tolist() == (1 - first(reach(G))).tolist()
    assert pickle.loads(pickle.dumps(turned)) == turned != reach(G)


def test_other_libraries_see_it():
    assert pf.as_random(pf.antithetic(G)).random() == 1 - first(G)[0]
    assert pf.as_numpy(pf.antithetic(G)).random(5).tolist() == (1 - first(G)).tolist()
    assert repr(pf.jump(pf.antithetic(G), 2)) == "jump(antithetic(pcg64(1)), 2)"


@pytest.mark.filterwarnings("error")
def test_a_pair_is_counted_but_not_taken_for_a_slip():
    def pair(g):
        return first(g).sum() + first(pf.antithetic(g), 7).sum()

    pf.replicate(pair, G, 2)
    study = pf.study.compare_simulation({"g": G}, lambda u: pair(pf.checkpoint(u)), 5)
    assert (study.rows["g"].reads, "one place" in str(study)) == (7, False)

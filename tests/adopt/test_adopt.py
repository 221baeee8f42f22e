"""Adopted generators, against their sources run by Python."""

import pickle
import sys

import pytest

import prngfp as pf
from prngfp._adopt.methods import next_value
from prngfp._jit.kernels import forced
from tests.adopt.shapes import SHAPES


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

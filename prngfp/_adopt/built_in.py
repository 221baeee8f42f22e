"""The generators of `random` and of NumPy, which are written in C, so cannot be traced."""

import random
from dataclasses import replace
from types import BuiltinFunctionType, MethodType
from typing import Any

import numpy as np

from prngfp._core.family import Family, TopBits
from prngfp._core.generator import family_of
from prngfp._generators.mersenne import TWISTER
from prngfp._generators.pcg import pcg64
from prngfp._generators.philox import philox
from prngfp._generators.sfc import sfc64
from prngfp._generators.words import MASK64, join_words

_UNIFORM_METHODS = "random", "random_sample", "rand"
_CHEAP_MULTIPLIER = 0xDA942042E4DD58B5


def built_in_state(source: Any) -> tuple[str, Any] | None:
    """The algorithm and the state of such a generator, or of the owner of its method `random`."""
    if isinstance(source, BuiltinFunctionType | MethodType) and source.__name__ in _UNIFORM_METHODS:
        if type(getattr(source, "__func__", None)).__name__ == "function":
            return None
        source = source.__self__
    if isinstance(source, random.Random) and type(source).random is random.Random.random:
        *words, used = random.Random.getstate(source)[1]
        return "MT19937", (tuple(words), used)
    if not type(source).__module__.startswith("numpy.random"):
        return None
    if isinstance(source, np.random.RandomState):
        return _from_numpy(source.get_state(legacy=False))
    source = getattr(source, "bit_generator", source)
    return _from_numpy(source.state) if isinstance(source, np.random.BitGenerator) else None


def built_in_family(algorithm: str) -> Family:
    if algorithm in ("MT19937", "PCG64DXSM"):
        return TWISTER if algorithm == "MT19937" else _DXSM
    family = family_of({"PCG64": pcg64, "Philox": philox, "SFC64": sfc64}[algorithm](0))
    return replace(family, numpy=family.numpy and family.numpy._replace(shares_seed=False))


def _from_numpy(stored: Any) -> tuple[str, Any] | None:
    name, inner = stored["bit_generator"], stored["state"]
    if name == "MT19937":
        return name, (tuple(inner["key"].tolist()), int(inner["pos"]))
    if name in ("PCG64", "PCG64DXSM"):
        return name, (inner["state"], inner["inc"])
    if name == "Philox":  # whose counter is that of the four words in its buffer
        position = 4 * join_words(inner["counter"]) + stored["buffer_pos"]
        return name, (join_words(inner["key"]), position % 2**258)
    return (name, tuple(inner["state"].tolist())) if name == "SFC64" else None


def _draw_dxsm(state: tuple[int, int]) -> tuple[int, tuple[int, int]]:
    """O'Neill's "double xorshift multiply" output, which is taken from the old state."""
    x, increment = state
    high = x >> 64
    high = (high ^ high >> 32) * _CHEAP_MULTIPLIER & MASK64
    word = (high ^ high >> 48) * (x | 1) & MASK64
    return word, ((_CHEAP_MULTIPLIER * x + increment) % 2**128, increment)


_DXSM = Family("pcg64dxsm", _draw_dxsm, 2**64, uniform=TopBits(53))

"""Generators as NumPy's `Generator`, and NumPy's generators as streams."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from prngfp._core.blocks import Bulk, endless, with_blocks
from prngfp._core.generator import Generator, family_of, origin_of, report_use
from prngfp._core.stages import take
from prngfp._core.stream import integers
from prngfp._support.display import brief


def _entropy(g: Generator) -> Any:
    """What `spawn` seeds its children from: NumPy's own seed where g has one."""
    call, offset = origin_of(g)
    if family_of(g).seeded_as_numpy and not offset:
        return call.args[0]
    return list(take(8)(integers(g)))


def as_numpy(g: Generator) -> "np.random.Generator":
    """A real `numpy.random.Generator` that starts at `g`, for NumPy's methods and SciPy's `rng=`.

    `mt19937`, `presets.python`, `pcg64` and `philox` run on NumPy's own code. The others are
    called back value by value, so for large samples prefer `to_array`.

    >>> import prngfp as pf
    >>> as_numpy(pf.lcg(a=17, c=43, m=100, seed=27)).random(3)
    array([0.02, 0.77, 0.52])

    See also: `from_numpy`, `as_random`.
    """
    twin = family_of(g).numpy
    seed = np.random.SeedSequence(_entropy(g))
    if twin is not None:
        report_use(g)
        return np.random.Generator(twin(g.state, seed))
    from prngfp._interop.callbacks import CalledBack  # keeps numpy.random out of start-up

    return np.random.Generator(CalledBack(seed, g))


def from_numpy(rng: Any) -> Iterator[float]:
    """The endless stream of `rng.random()`. It moves `rng` on by exactly the values read.

    `rng` is a NumPy `Generator`, `RandomState` or `BitGenerator`.

    >>> next(from_numpy(np.random.default_rng(42)))
    0.7739560485559633

    See also: `as_numpy`.
    """
    if isinstance(rng, np.random.BitGenerator):
        rng = np.random.Generator(rng)
    if not isinstance(rng, np.random.Generator | np.random.RandomState):
        raise TypeError(
            f"rng must be a NumPy Generator, RandomState or BitGenerator, got {brief(rng)}"
        )
    bulk = Bulk(f"from_numpy({rng})", rng.random, endless, unit=True)
    return with_blocks(iter(rng.random, None), bulk)

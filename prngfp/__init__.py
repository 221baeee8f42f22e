"""Generate, prove, test and transform the randomness behind simulation.

>>> from toolz import pipe
>>> import prngfp as pf
>>> pipe(pf.lcg(a=17, c=43, m=100, seed=27), pf.uniforms, pf.take(3), list)
[0.02, 0.77, 0.52]
"""

import importlib as _importlib
import typing as _typing

from prngfp._adopt.adopt import adopt
from prngfp._core.fold import Fold, combine
from prngfp._core.generator import Generator, draw, generator, jump, orbit
from prngfp._core.stages import antithetic, buffered, take, to_array
from prngfp._core.stream import checkpoint, integers, uniforms
from prngfp._generators.bad import dependent, middle_square
from prngfp._generators.combined import combined_lcg, lecuyer88, wichmann_hill
from prngfp._generators.congruential import lcg, lehmer
from prngfp._generators.lagged import lagged_fibonacci, r250
from prngfp._generators.mersenne import mt19937
from prngfp._generators.mersenne_64 import mt19937_64
from prngfp._generators.middle_digits import constant_multiplier, middle_product
from prngfp._generators.mrg import mrg32k3a
from prngfp._generators.pcg import pcg64
from prngfp._generators.pcg_32 import pcg32
from prngfp._generators.philox import philox
from prngfp._generators.quadratic import quadratic
from prngfp._generators.sfc import sfc64
from prngfp._generators.splitmix import splitmix64
from prngfp._generators.squaring import blum_blum_shub
from prngfp._generators.xorshift import xorshift
from prngfp._generators.xoshiro import xoshiro256
from prngfp._support import names as _names

if _typing.TYPE_CHECKING:
    from prngfp import aco as aco
    from prngfp import plot as plot
    from prngfp import presets as presets
    from prngfp import stats as stats
    from prngfp import strategies as strategies
    from prngfp import study as study
    from prngfp import testing as testing
    from prngfp import theory as theory
    from prngfp import variates as variates
    from prngfp._interop.bits import write_bytes
    from prngfp._interop.numpy_rng import as_numpy, from_numpy
    from prngfp._interop.standard import as_random
    from prngfp._interop.words import read_words
    from prngfp._io.read_numbers import read_numbers
    from prngfp._substreams.replications import replicate, replications
    from prngfp._substreams.split import split
    from prngfp._substreams.substreams import substreams
    from prngfp._workings.hand_in import hand_in
    from prngfp._workings.working import Working
    from prngfp.theory._steps import steps
else:  # hidden from type checkers, which would otherwise accept any misspelt name

    def __getattr__(name):
        if name in _NAMESPACES:
            return _importlib.import_module(f"{__name__}.{name}")
        if name in _HOMES:
            home = _importlib.import_module(f"{__name__}.{_HOMES[name]}")
            return _names.exported_by(__name__, getattr(home, name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_NAMESPACES, "__version__"]


__version__ = "0.2.0"

_NAMESPACES = (
    "aco",
    "plot",
    "presets",
    "stats",
    "strategies",
    "study",
    "testing",
    "theory",
    "variates",
)

# Also loaded on first use, because what they import would slow every start.
_HOMES = {
    "Working": "_workings.working",
    "as_numpy": "_interop.numpy_rng",
    "as_random": "_interop.standard",
    "from_numpy": "_interop.numpy_rng",
    "hand_in": "_workings.hand_in",
    "read_numbers": "_io.read_numbers",
    "read_words": "_interop.words",
    "replicate": "_substreams.replications",
    "replications": "_substreams.replications",
    "split": "_substreams.split",
    "steps": "theory._steps",
    "substreams": "_substreams.substreams",
    "write_bytes": "_interop.bits",
}

__all__ = [
    "Fold",
    "Generator",
    "Working",
    "adopt",
    "antithetic",
    "as_numpy",
    "as_random",
    "blum_blum_shub",
    "buffered",
    "checkpoint",
    "combine",
    "combined_lcg",
    "constant_multiplier",
    "dependent",
    "draw",
    "from_numpy",
    "generator",
    "hand_in",
    "integers",
    "jump",
    "lagged_fibonacci",
    "lcg",
    "lecuyer88",
    "lehmer",
    "middle_product",
    "middle_square",
    "mrg32k3a",
    "mt19937",
    "mt19937_64",
    "orbit",
    "pcg32",
    "pcg64",
    "philox",
    "quadratic",
    "r250",
    "read_numbers",
    "read_words",
    "replicate",
    "replications",
    "sfc64",
    "split",
    "splitmix64",
    "steps",
    "substreams",
    "take",
    "to_array",
    "uniforms",
    "wichmann_hill",
    "write_bytes",
    "xorshift",
    "xoshiro256",
]
_names.publish(globals())

"""What can be proved about a generator without testing it: periods and lattices."""

from prngfp._support.names import publish as _publish
from prngfp.theory._multipliers import multipliers
from prngfp.theory._period import Period, max_period, period
from prngfp.theory._spectral import Lattice, Spectrum, spectral
from prngfp.theory._structure import Structure, structure
from prngfp.theory._theorems import Condition, Theorem, hull_dobell, hutchinson_lehmer

__all__ = [
    "Condition",
    "Lattice",
    "Period",
    "Spectrum",
    "Structure",
    "Theorem",
    "hull_dobell",
    "hutchinson_lehmer",
    "max_period",
    "multipliers",
    "period",
    "spectral",
    "structure",
]
_publish(globals())

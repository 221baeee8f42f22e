"""What can be proved without testing: a generator's periods and lattices, and a sampler's law."""

from prngfp._support.names import publish as _publish
from prngfp.theory._compiling import why_not_compiled
from prngfp.theory._identify import identify
from prngfp.theory._law import Law, law
from prngfp.theory._multipliers import multipliers
from prngfp.theory._period import Period, max_period, period
from prngfp.theory._spectral import Lattice, Spectrum, spectral
from prngfp.theory._structure import Structure, structure
from prngfp.theory._theorems import (
    Condition,
    Theorem,
    hull_dobell,
    hutchinson_lehmer,
    power_of_two_rule,
)

__all__ = [
    "Condition",
    "Lattice",
    "Law",
    "Period",
    "Spectrum",
    "Structure",
    "Theorem",
    "hull_dobell",
    "hutchinson_lehmer",
    "identify",
    "law",
    "max_period",
    "multipliers",
    "period",
    "power_of_two_rule",
    "spectral",
    "structure",
    "why_not_compiled",
]
_publish(globals())

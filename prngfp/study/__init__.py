"""Replicated comparisons: does the generator change the result, and does the design?"""

from prngfp._support.names import publish as _publish
from prngfp.study._compare import compare, compare_simulation
from prngfp.study._designs import DesignRow, DesignStudy, compare_designs
from prngfp.study._study import Row, Study

__all__ = [
    "DesignRow",
    "DesignStudy",
    "Row",
    "Study",
    "compare",
    "compare_designs",
    "compare_simulation",
]
_publish(globals())

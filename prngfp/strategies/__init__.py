"""Hypothesis strategies for your own property tests. They construct values and never filter."""

import typing as _typing

from prngfp._support.extras import require as _require
from prngfp._support.names import exported_by as _exported_by

if _typing.TYPE_CHECKING:
    from prngfp.strategies._generators import (
        full_period_lcgs,
        generators,
        lcgs,
        primitive_root_lehmers,
    )
    from prngfp.strategies._stages import distributions, instances, uniform_lists
else:  # loaded on use, so that `help(prngfp)` works without Hypothesis

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        _require("hypothesis", "hypothesis", __name__)
        from prngfp.strategies import _generators, _stages

        home = _generators if hasattr(_generators, name) else _stages
        return _exported_by(__name__, getattr(home, name))


def __dir__() -> list[str]:
    return __all__


__all__ = [
    "distributions",
    "full_period_lcgs",
    "generators",
    "instances",
    "lcgs",
    "primitive_root_lehmers",
    "uniform_lists",
]

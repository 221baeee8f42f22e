"""The generator with the same integers as another, and 1 - u for each of its uniforms."""

from dataclasses import replace
from typing import Any

import numpy as np

from prngfp._core.family import Family, Formula, uniform_of, with_uniform
from prngfp._core.generator import (
    Generator,
    Position,
    family_of,
    offset_of,
    provenance_of,
    with_provenance,
)
from prngfp._core.machinery.provenance import Provenance
from prngfp._support.call import Call


def opposite(g: Generator, origin: Call) -> Generator:
    """`split` and `jump` go by the integers, so they lead to the opposites of what `g` leads to."""
    known = provenance_of(g)

    def as_from_g(h: Generator) -> Generator:
        return with_provenance(h, offset=offset_of(h) + known.offset)

    def observe(h: Generator, position: Position | None) -> None:
        if known.observer:
            known.observer(as_from_g(h), position and (lambda: as_from_g(position())))

    provenance = Provenance(origin, stretch=known.stretch, observer=known.observer and observe)
    return Generator(_opposite_family(family_of(g)), g.state, provenance)


def _opposite_family(family: Family) -> Family:
    key, uniform, floats = ("antithetic", family.key), uniform_of(family), family.floats

    def turned(*xs: Any) -> Any:
        if family.uniform is None and isinstance(xs[0], np.ndarray):
            return 1.0 - np.array(list(map(uniform, xs[0].tolist())))
        return 1.0 - uniform(*xs)

    def draw_float(state: Any) -> tuple[Any, Any]:
        u, state = (floats or family).draw(state)
        return 1.0 - u, state

    return replace(
        with_uniform(family, key, Formula(turned, family.width)),
        floats=floats and Family(key, draw_float, floats.modulus),
        call=lambda _: None,
    )

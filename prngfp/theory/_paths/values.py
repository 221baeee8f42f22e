"""What a sampler returns, as a value that can be the key of a law."""

import math
from collections import deque
from collections.abc import Hashable, Iterator, Mapping, Set
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from prngfp.theory._paths.reals import Real
from prngfp.theory._paths.words import Rounded, Word

_PLAIN = {int, str, bool, bytes, type(None)}


def frozen(x: Any) -> Hashable:
    """Lists and arrays become tuples, sets frozensets, and dicts frozensets of their items."""
    kind = type(x)
    if kind in _PLAIN:
        return x  # type: ignore[no-any-return]
    if kind in (list, tuple):
        return tuple(x) if _PLAIN.issuperset(map(type, x)) else tuple(map(frozen, x))
    if kind in (Word, Rounded):
        return frozen(x.value(None))
    if kind is Real:
        x.path.refuse("a continuous result, which has no table: see testing.assert_distributed")
    if isinstance(x, np.ndarray | np.generic):
        return frozen(x.tolist())
    if isinstance(x, float):
        return math.nan if math.isnan(x) else x  # one object, which a dict then finds
    if isinstance(x, list | tuple | deque):
        return getattr(kind, "_make", tuple)(map(frozen, x))
    if isinstance(x, Set | Mapping):
        return frozenset(map(frozen, x.items() if isinstance(x, Mapping) else x))
    if is_dataclass(x) and not isinstance(x, Hashable):
        return tuple(frozen(getattr(x, field.name)) for field in fields(x))
    if isinstance(x, Iterator) or not isinstance(x, Hashable | bytearray):
        remedy = "next() or tuple() of it" if isinstance(x, Iterator) else "a tuple of its parts"
        raise TypeError(f"a law's values must be hashable, got a {kind.__name__}: return {remedy}")
    return bytes(x) if isinstance(x, bytearray) else x

"""Seeds that stand for several words of state."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from itertools import islice
from typing import Any, TypeAlias, TypeGuard

import numpy as np
from more_itertools import iterate

from prngfp._generators.words import MASK32
from prngfp._support import checks
from prngfp._support.display import brief

Seed = int | Sequence[int]
NumpySeed: TypeAlias = "Seed | np.random.SeedSequence"


def r_words(seed: Any) -> Iterator[int]:
    """The 32-bit words from which R's `set.seed(seed)` fills a generator's state."""
    start = checks.integer("seed", seed, -(2**31 - 1), 2**31 - 1) & MASK32
    return islice(iterate(lambda x: (69069 * x + 1) & MASK32, start), 51, None)


def numpy_seed(seed: Any) -> tuple[Any, "np.random.SeedSequence"]:
    """An int, ints or a `SeedSequence`, as NumPy takes them: its own copy, and its sequence."""
    if isinstance(seed, np.random.SeedSequence):  # copied, since spawning changes one
        keys: Any = {"spawn_key": seed.spawn_key, "pool_size": seed.pool_size}
        copy = np.random.SeedSequence(deepcopy(seed.entropy), **keys)
        return copy, deepcopy(copy)
    if not is_state(seed):
        seed = checks.integer("seed", seed, 0)
    elif not (seed := tuple(checks.integer(f"seed[{i}]", x, 0) for i, x in enumerate(seed))):
        raise ValueError("seed must hold at least one integer, got none")
    return seed, np.random.SeedSequence(seed)


def unsigned(seed: Any) -> list[Any]:
    """Words as R and Java print them, where those from 2**31 up are negative."""
    words = (checks.integer(f"seed[{i}]", x, -(2**31)) for i, x in enumerate(seed))
    return [x & MASK32 if x < 0 else x for x in words]


def is_state(seed: Any) -> TypeGuard[Sequence[Any]]:
    return isinstance(seed, tuple | list) or (isinstance(seed, np.ndarray) and seed.ndim > 0)


def components(seed: Any, moduli: Sequence[int], lowest: int = 0) -> tuple[int, ...]:
    """`seed` as one checked integer below each of `moduli`."""
    if len(seed) != len(moduli):
        raise ValueError(f"seed must be one integer or {len(moduli)} of them, got {brief(seed)}")
    return tuple(
        checks.integer(f"seed[{i}]", x, lowest, m - 1)
        for i, (x, m) in enumerate(zip(seed, moduli, strict=True))
    )


def check_nonzero(state: Sequence[int], seed: Any) -> None:
    if not any(state):
        raise ValueError(f"seed must not be all zeros, which only repeat, got {brief(seed)}")


def nonzero_components(seed: Any, moduli: Sequence[int]) -> tuple[int, ...]:
    """The states of multiplicative components: as given, or from one integer as R makes them."""
    if is_state(seed):
        return components(seed, moduli, lowest=1)
    return tuple(word % m or 1 for m, word in zip(moduli, r_words(seed), strict=False))

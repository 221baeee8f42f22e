"""What a check finds, and the counting that the checks share."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from prngfp._support.arrays import Block, Floats
from prngfp._support.display import brief

_DITHER_SEED = 0xD17_4E2
_MODULI = (3, 5, 7, 11, 13)


class Misfit(NamedTuple):
    """`p_value` already allows for every place where the check looked."""

    p_value: float
    where: Callable[[], str] = str


NO_MISFIT = Misfit(1.0)


def worst(p_values: Floats, where: Callable[[int], str]) -> Misfit:
    if not len(p_values):
        return NO_MISFIT
    at = int(p_values.argmin())
    return Misfit(min(float(p_values[at]), 1.0), lambda: where(at))


def worst_of(misfits: list[Misfit]) -> Misfit:
    """Bonferroni's correction, for several looks at the same kind of fault."""
    p_values = np.array([misfit.p_value for misfit in misfits]) * len(misfits)
    return worst(p_values, lambda at: misfits[at].where())


def at_least(count: Any, n: Any, chance: Any) -> Floats:
    """The chance of `count` successes or more in `n` trials."""
    from scipy.special import betainc

    tail = betainc(np.maximum(count, 1), n - count + 1, np.clip(chance, 0, 1))
    return np.where(count > 0, tail, 1.0)


def at_most(count: Any, n: Any, chance: Any) -> Floats:
    from scipy.special import betaincc

    tail = betaincc(count + 1, np.maximum(n - count, 1), np.clip(chance, 0, 1))
    return np.where(count < n, tail, 1.0)


def depths(n: int) -> Block:
    """1, 2, 3, 5, 7 and so on, up to a quarter of `n`."""
    return np.unique(np.geomspace(1, max(n // 4, 1), max(int(2.5 * np.log(n)), 1)).astype(np.int64))


def dither(n: int) -> Floats:
    """Uniforms that break ties. They are fixed, so a sample always gets one verdict."""
    return np.random.Generator(np.random.PCG64(_DITHER_SEED)).random(n)  # ours would load Numba


def residues(values: Block, counts: list[Block]) -> Iterator[tuple[str, int, list[int]]]:
    """Classes of integers: a description, the period of the class, and its total of each count."""
    if values.dtype == object:
        values = np.array([x % (2**48 * 15015) for x in values], np.int64)  # keeps these residues
    span = int(values.max()) - int(values.min())
    for m in (m for m in _MODULI if m < span):
        classes = (values % m).astype(np.intp)
        totals = [np.bincount(classes, count, m).astype(int) for count in counts]
        yield from ((f"equal {r} modulo {m}", m, [int(t[r]) for t in totals]) for r in range(m))
    for bit in range(min(span.bit_length() - 1, 48)):
        ones = (values >> bit & 1).astype(np.int64, copy=False)
        name = f"have bit {bit} set" if bit else "are odd"
        yield name, 2 << bit, [int(ones @ count) for count in counts]


def show(value: Any) -> str:
    value = value.item() if isinstance(value, np.generic) else value
    return f"{value:.6g}" if isinstance(value, float) and value % 1 else brief(value)


def against(count: int, expected: float, what: str) -> str:
    """Such as "3 values below 2, against 50 expected"."""
    figure = f"{expected:,.0f}" if expected >= 100 else f"{expected:.3g}"
    return f"{count:,} value{'' if count == 1 else 's'} {what}, against {figure} expected"

"""The real numbers that a float stands for, given how the sample was rounded."""

import numpy as np

from prngfp._support.arrays import Floats

_MOST_DIGITS = 9
_FIRST = 64  # values that are tried before all are


def precision_of(values: Floats) -> type[np.floating]:
    """The shortest kind of float that holds every value."""
    with np.errstate(over="ignore"):
        kinds = (np.float16, np.float32)
        return next((kind for kind in kinds if (values.astype(kind) == values).all()), np.float64)


def bounds(values: Floats) -> tuple[Floats, Floats] | None:
    """The ends of the interval that rounds to each value, or None if they are full doubles."""
    kind = precision_of(values)
    sides = []
    for side in (-1, 1):
        neighbours = np.nextafter(values.astype(kind), kind(side * np.inf)).astype(np.float64)
        steps = _decimal_steps(values, side, min(float(np.finfo(kind).eps), 2**-23))
        if steps is None and kind is np.float64:
            return None
        half = np.maximum(abs(neighbours - values), 0 if steps is None else steps) / 2
        sides.append(values + side * half)
    return sides[0], sides[1]


def _decimal_steps(values: Floats, side: int, error: float) -> Floats | None:
    """The last place of each value, if all have few decimals or few significant digits."""
    sizes = np.where(values, abs(values), 1.0)
    probe = np.linspace(0, len(values) - 1, _FIRST).astype(int)

    def places(at: slice | Floats, digits: int, significant: bool) -> Floats:
        # Just below 10, say, the last significant digit is finer than just above it.
        beside = sizes[at] * (1 + 1e-6 * side * np.sign(values[at]))  # type: ignore[index]
        leading = np.floor(np.log10(beside)) + 1 if significant else np.zeros(len(beside))
        return np.asarray(10.0 ** (leading - digits))

    def are_whole(at: slice | Floats, digits: int, significant: bool) -> bool:
        x, step = values[at], places(at, digits, significant)  # type: ignore[index]
        slack = np.minimum(4 * error * abs(x) + 1e-9 * step, step / 16)
        return bool((abs(x - np.rint(x / step) * step) <= slack).all())

    with np.errstate(all="ignore"):
        for digits in range(_MOST_DIGITS + 1):
            for significant in (False, True):
                if all(are_whole(at, digits, significant) for at in (probe, slice(None))):
                    return places(slice(None), digits, significant)
    return None

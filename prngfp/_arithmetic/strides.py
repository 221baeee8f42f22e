"""Distances along a cycle."""

from math import gcd


def irregular(spacing: int, states: int) -> int:
    """The largest distance up to `spacing` that shares no factor with `states`.

    Stretches that lie a simple fraction of a congruential period apart mirror one another.
    """
    return next(d for d in range(max(spacing, 1), 0, -1) if gcd(d, states) == 1)


def cube_root(n: int) -> int:
    root = 1 << -(-n.bit_length() // 3)
    while root**3 > n:
        root = (2 * root + n // root**2) // 3
    return root

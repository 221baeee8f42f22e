"""Distances along a cycle."""

from math import gcd


def irregular(spacing: int, states: int) -> int:
    """The largest distance up to `spacing` that shares no factor with `states`.

    Stretches that lie a simple fraction of a congruential period apart mirror one another.
    """
    return next(d for d in range(max(spacing, 1), 0, -1) if gcd(d, states) == 1)


def ties_streams(a: int, m: int, spacing: int) -> bool:
    """Whether congruential streams that lie `spacing` apart obey a simple linear relation.

    Each is the one before times a**spacing, plus a constant.
    """
    leap = pow(a, spacing, m)
    return 4 * (leap - 1) ** 2 % m == 0 or any(pow(leap, k, m) == 1 for k in range(2, 17))


def cube_root(n: int) -> int:
    root = 1 << -(-n.bit_length() // 3)
    while root**3 > n:
        root = (2 * root + n // root**2) // 3
    return root

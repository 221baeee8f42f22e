"""Jumps along linear recurrences, through x**n modulo the characteristic polynomial."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, cast

import numpy as np

from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Block

_SECONDS_PER_COEFFICIENT = 1.5e-7  # of FLINT, for each bit of the exponent


def _reduced(poly: list[int], taps: Sequence[int], m: int) -> list[int]:
    order = len(taps)
    while len(poly) > order:
        top = poly.pop() % m
        for i, tap in enumerate(taps, len(poly) - order):
            poly[i] += top * tap
    return [coefficient % m for coefficient in poly]


@lru_cache(maxsize=64)
def _weights(taps: tuple[int, ...], m: int, n: int) -> list[int]:
    poly = [1]
    for bit in f"{n:b}":
        exact = np.array(poly, dtype=object)
        square = np.convolve(exact, exact).tolist()
        poly = _reduced([0, *square] if bit == "1" else square, taps, m)
    return poly


def recurrence_jump(
    taps: tuple[int, ...], m: int, window: Sequence[int], n: int
) -> tuple[int, ...]:
    """`window`, oldest first, after `n` steps that each append `dot(taps, window) % m`."""
    if n < 0:  # read backwards, the values obey the recurrence solved for its oldest term
        inverse = pow(taps[0], -1, m)
        mirrored = (inverse, *(-tap * inverse for tap in taps[:0:-1]))
        return recurrence_jump(mirrored, m, window[::-1], -n)[::-1]
    order, values = len(taps), list(window)

    def dot(weights: Sequence[int], start: int) -> int:
        return sum(w * x for w, x in zip(weights, values[start:], strict=False)) % m

    for start in range(order - 1):
        values.append(dot(taps, start))
    return tuple(dot(_weights(taps, m, n), start) for start in range(order))


def nearest_residue(n: int, period: int) -> int:
    """The shortest way, forwards or backwards, to the place `n` steps on."""
    return (n + period // 2) % period - period // 2


def binary_polynomial(bits: Sequence[int]) -> Any:
    """The characteristic polynomial over GF(2) of a generator, from 2 * degree of its bits."""
    from flint import fmpz_mod_poly_ctx, nmod_poly

    return nmod_poly([int(c) for c in fmpz_mod_poly_ctx(2).minpoly(list(bits)).coeffs()], 2)


@kernel
def _sparse_power(exponents: Block, bits: Block) -> Block:
    """x to the power `bits`, highest first, modulo the sum of x to each of `exponents`."""
    degree, gap = exponents[-1], exponents[-1] - exponents[-2]
    power, square = np.zeros(degree, np.uint8), np.empty(2 * degree, np.uint8)
    power[0] = 1
    for bit in bits:
        square[:] = 0
        for i in range(degree):  # over GF(2), squaring only spreads the coefficients
            square[2 * i + bit] = power[i]
        for top in range(2 * degree, degree, -gap):  # `gap` of them can be reduced at once
            low = max(top - gap, degree)
            run = square[low:top].copy()
            for exponent in exponents[:-1]:
                target = square[low - degree + exponent :]
                for k in range(len(run)):
                    target[k] ^= run[k]
        for i in range(degree):
            power[i] = square[i]
    return power


def _exponents(polynomial: Any) -> Block:
    return np.flatnonzero([int(c) for c in polynomial.coeffs()])


def binary_terms(polynomial: Any, n: int) -> Block:
    """The i for which the state i steps on enters the XOR that gives the state `n` steps on."""
    if n < 0:  # 1/x is a root of the mirrored polynomial
        last = polynomial.degree() - 1
        return cast(Block, last - binary_terms(polynomial.reverse(), last - n))
    if _sparse_power.repays(n.bit_length() * polynomial.degree() * _SECONDS_PER_COEFFICIENT):
        bits = np.array(list(map(int, f"{n:b}")))
        return np.flatnonzero(_sparse_power(_exponents(polynomial), bits))
    return _exponents(type(polynomial)([0, 1], 2).pow_mod(n, polynomial))

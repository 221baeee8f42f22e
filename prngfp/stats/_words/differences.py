"""Repeated differences of words taken a fixed distance apart."""

import math
from functools import cache, partial

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.call import call
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.scores import least_of
from prngfp.stats._toolkit.words import WordTest, frame_totals, one_in, word_test

_FRAME = 128
_ORDERS = 24
_CIRCLE = np.exp(2j * np.pi * np.arange(256) / 256)


@cache
def _probes(bits: int) -> Block:
    """Pairs of an order and a number of low bits. Rounding errors double with each order."""
    orders = range(1, min(_ORDERS, bits - 2) + 1)
    return np.array(sorted({(d, min(w, bits)) for d in orders for w in (d + 2, d + 10, bits)})).T


def _resultants(bits: int, frame: Block) -> Block:
    """For each probe, the sum of the differences as points on a circle."""
    orders, widths = _probes(bits)
    table = np.empty((_ORDERS + 1, _FRAME), np.uint64)
    table[0] = frame
    for order in range(1, orders[-1] + 1):
        table[order, order:] = table[order - 1, order:] - table[order - 1, order - 1 : -1]
    angles = table[orders, _ORDERS:] << (64 - widths).astype(np.uint64)[:, None] >> 56
    return np.asarray(_CIRCLE[angles.astype(np.intp)].sum(axis=1))


def _finish(bits: int, resultants: Block, frames: int, length: int) -> Finding:
    n = frames * (length - _ORDERS)
    longest = float(np.abs(resultants).max())
    order, width = _probes(bits)[:, np.abs(resultants).argmax()]
    # Rayleigh's law, in the form that Zar gives for small samples.
    least = math.exp(math.sqrt(max(1 + 4 * n + 4 * (n**2 - longest**2), 0)) - (1 + 2 * n))
    return least_of(least, len(resultants), {"where": f"order {order}, in the lowest {width} bits"})


@settings_first("words")
def differences(bits: int = 32, stride: int = 1) -> WordTest:
    """A test on the differences, of orders 1 to 24, of one word in every `stride`.

    Random words have uniform differences. Those of a congruential generator modulo 2**k come near 0
    when `stride` is a large power of two, even if it emits only the top of a wide state.

    >>> import prngfp as pf
    >>> wide = pf.integers(pf.lcg(a=2**64 + 0xDA942042E4DD58B5, c=1, m=2**96, seed=1))
    >>> differences(stride=256)(pf.take(2**15)(x >> 64 for x in wide)).passed()
    False

    See also: `word_spacings`, `stress`.
    """
    bits, stride = checks.integer("bits", bits, 3, 64), checks.integer("stride", stride, 1)
    fold = one_in(stride, frame_totals(_FRAME, partial(_resultants, bits), partial(_finish, bits)))
    meaning = (
        "Words a fixed distance apart follow a polynomial, as those of a congruential generator "
        "do. That harms a simulation whose steps or streams are a power of two apart."
    )
    origin = call(differences, bits=bits, stride=stride)
    return word_test(origin, "differences", meaning, 2**bits, fold)

"""What tells one source from another, for a saved run or a worker."""

import hashlib

import numpy as np

from prngfp._support.arrays import Block
from prngfp.stats._batteries.supply import Supply

_FINGERPRINTED = 2**13  # integers. Saved runs depend on it


def fingerprint(supply: Supply) -> str:
    """A hash of the next integers, which it uses up."""
    return _hash(supply.read(_FINGERPRINTED))


def looked_into(supply: Supply) -> tuple[str, Supply]:
    """The `fingerprint`, and a supply that still has those integers."""
    held = supply.read(_FINGERPRINTED)

    def read(n: int) -> Block:
        nonlocal held
        first, held = held[:n], held[n:]
        if len(first) == n:
            return first
        return (
            np.concatenate([first, supply.read(n - len(first))]) if len(first) else supply.read(n)
        )

    return _hash(held), supply._replace(read=read)


def _hash(xs: Block) -> str:
    return hashlib.sha256(",".join(map(hex, xs.tolist())).encode()).hexdigest()

"""What a sampler is given: a `random.Random`, or an iterator of uniforms."""

import math
import operator
import random
import sys
from collections.abc import Iterator
from typing import Any, NoReturn

from prngfp.theory._paths.draws import Recorded, Symbolic
from prngfp.theory._paths.rationals import ONE, Rational, meant
from prngfp.theory._paths.tree import Path


class Uniforms(Iterator[float]):
    draws: Symbolic | Recorded

    def __next__(self) -> Any:
        return self.draws.uniform()


class Random(random.Random):
    """Python builds every other method on the first three."""

    draws: Symbolic | Recorded

    def __init__(self) -> None:
        self.gauss_next = None

    def random(self) -> Any:
        return self.draws.uniform()

    def getrandbits(self, k: int) -> Any:
        if (k := operator.index(k)) < 0:
            raise ValueError("number of bits must be non-negative")
        return self.draws.below(1 << k, "getrandbits", k)

    def _randbelow(self, n: int) -> Any:
        if type(n) is not int:
            n = operator.index(n)
        return self.draws.below(n, "randrange", n)

    if sys.version_info >= (3, 12):

        def binomialvariate(self, n: int = 1, p: float = 0.5) -> int:
            if (n := operator.index(n)) < 0 or not 0 <= p <= 1:
                raise ValueError("n must be non-negative, and p in the range 0.0 <= p <= 1.0")
            return self.draws.outcome("binomialvariate", lambda path: binomial(path, n, p))

    def seed(self, *args: Any, **kwargs: Any) -> NoReturn:
        self.draws.refuse("a change or a copy of the generator's state, after which draws repeat")

    getstate = setstate = seed


def chance(path: Path, p: Any) -> Rational:
    if type(p) is type(ONE):
        return p
    number, is_plain = meant(float(p))
    path.tree.rounded |= not is_plain
    return number


def binomial(path: Path, n: int, p: Any) -> int:
    hit = chance(path, p)
    path.step(n * n // 64)  # the weights are n numbers of some n words each
    return path.pick([math.comb(n, k) * hit**k * (ONE - hit) ** (n - k) for k in range(n + 1)])

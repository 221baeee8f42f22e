"""A NumPy generator whose discrete methods follow their documented laws, as choices of a path."""

# mypy: disable-error-code="override"

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, NoReturn

import numpy as np

from prngfp._support.arrays import objects
from prngfp.theory._paths.draws import Recorded, Symbolic
from prngfp.theory._paths.rationals import ONE, ZERO, Rational
from prngfp.theory._paths.sources import binomial, chance
from prngfp.theory._paths.tree import Path
from prngfp.theory._paths.words import concrete, with_kind

_OPERATION = "an argument of a NumPy method"


class Generator(np.random.Generator):
    draws: Symbolic | Recorded

    def __init__(self) -> None:
        super().__init__(np.random.PCG64(0))
        # Each call goes first to a real generator, for its errors, its shape and its type.
        self._real = np.random.default_rng(0)

    def _like(self, name: str, *args: Any, **kwargs: Any) -> Any:
        return getattr(self._real, name)(*args, **kwargs)

    def _below(self, n: int) -> Any:
        return self.draws.below(n, "integers", n)

    def _each(self, like: Any, one: Callable[..., Any], *parameters: Any) -> Any:
        """`one(*parameters)` for each element of a result such as `like`."""
        if not isinstance(like, np.ndarray):
            return with_kind(one(*(np.asarray(x).item() for x in parameters)), type(like))
        columns = (np.broadcast_to(x, like.shape).ravel().tolist() for x in parameters)
        values = [concrete(one(*row), "an array of draws") for row in zip(*columns, strict=True)]
        return np.array(values, like.dtype).reshape(like.shape)

    def integers(
        self, low: Any, high: Any = None, size: Any = None, dtype: Any = np.int64, endpoint: Any = 0
    ) -> Any:
        low, high = concrete(low, _OPERATION), concrete(high, _OPERATION)
        like = self._like("integers", low, high, size, dtype, endpoint)
        ends = (0, low) if high is None else (low, high)
        extra = bool(endpoint)
        return self._each(like, lambda a, b: int(a) + self._below(int(b) - int(a) + extra), *ends)

    def random(self, size: Any = None, dtype: Any = float, out: Any = None) -> Any:
        if np.dtype(dtype) != float or out is not None:
            self.draws.refuse("random() with dtype or out")
        if size is None:
            return self.draws.uniform()
        like = self._like("random", size)
        return objects(self.draws.uniform() for _ in range(like.size)).reshape(like.shape)

    def uniform(self, low: Any = 0.0, high: Any = 1.0, size: Any = None) -> Any:
        like = self._like("uniform", low, high, size)
        return low + np.subtract(high, low) * self.random(np.shape(like) or None)

    def bytes(self, length: Any) -> Any:
        return self.integers(256, size=length, dtype=np.uint8).tobytes()

    def _distinct(self, n: int, k: int) -> list[int]:
        """`k` of `range(n)`, in random order."""
        moved: dict[int, int] = {}
        for i in range(k):
            j = i + int(self._below(n - i))
            moved[i], moved[j] = moved.get(j, j), moved.get(i, i)
        return [moved[i] for i in range(k)]

    def _weighted(self, p: Any, k: int, replace: bool) -> list[int]:
        chosen: list[int] = []

        def one(path: Path) -> int:
            gone = () if replace else chosen
            return path.pick([ZERO if i in gone else chance(path, x) for i, x in enumerate(p)])

        for _ in range(k):
            chosen.append(self.draws.outcome("choice", one))
        return chosen

    def choice(
        self,
        a: Any,
        size: Any = None,
        replace: bool = True,
        p: Any = None,
        axis: int = 0,
        shuffle: bool = True,
    ) -> Any:
        a = concrete(a, _OPERATION)
        n = np.shape(a)[axis] if np.ndim(a) else a
        like = self._like("choice", n, size, replace, p)
        if p is not None:
            places = self._weighted(np.asarray(p, float).tolist(), np.size(like), replace)
        elif replace:
            places = [int(self._below(int(n))) for _ in range(np.size(like))]
        elif shuffle:
            places = self._distinct(int(n), np.size(like))
        else:
            self.draws.refuse("choice() with shuffle=False, whose order NumPy leaves open")
        indices: Any = places[0] if size is None else np.array(places, np.int64).reshape(size)
        return np.take(a, indices, axis) if np.ndim(a) else indices

    def permutation(self, x: Any, axis: int = 0) -> Any:
        values = np.asarray(x) if np.ndim(x) else np.arange(concrete(x, _OPERATION))
        return values.take(self._distinct(values.shape[axis], values.shape[axis]), axis)

    def shuffle(self, x: Any, axis: int = 0) -> None:
        if isinstance(x, np.ndarray):
            x[...] = self.permutation(x, axis)
            return
        for i, item in enumerate([x[j] for j in self._distinct(len(x), len(x))]):
            x[i] = item

    def permuted(self, x: Any, *, axis: Any = None, out: Any = None) -> Any:
        out = np.array(x) if out is None else out
        if axis is None:
            out[...] = self.permutation(np.ravel(x)).reshape(out.shape)
        else:
            out[...] = np.apply_along_axis(self.permutation, axis, x)
        return out

    def _counts(self, name: str, law: Callable[..., int], size: Any, *parameters: Any) -> Any:
        parameters = tuple(concrete(x, _OPERATION) for x in parameters)

        def one(*row: Any) -> int:
            return self.draws.outcome(name, lambda path: law(path, *row))

        return self._each(self._like(name, *parameters, size), one, *parameters)

    def binomial(self, n: Any, p: Any, size: Any = None) -> Any:
        return self._counts("binomial", binomial, size, n, p)

    def geometric(self, p: Any, size: Any = None) -> Any:
        return self._counts("geometric", lambda path, p: 1 + _failures(path, 1, p), size, p)

    def negative_binomial(self, n: Any, p: Any, size: Any = None) -> Any:
        return self._counts("negative_binomial", _failures, size, n, p)

    def poisson(self, lam: Any = 1.0, size: Any = None) -> Any:
        return self._counts("poisson", _by_scipy("poisson"), size, lam)

    def logseries(self, p: Any, size: Any = None) -> Any:
        return self._counts("logseries", _by_scipy("logser"), size, p)

    def zipf(self, a: Any, size: Any = None) -> Any:
        return self._counts("zipf", _by_scipy("zipf"), size, a)

    def hypergeometric(self, ngood: Any, nbad: Any, nsample: Any, size: Any = None) -> Any:
        return self._counts("hypergeometric", _hypergeometric, size, ngood, nbad, nsample)

    def multinomial(self, n: Any, pvals: Any, size: Any = None) -> Any:
        def share(i: int, left: int, path: Path) -> int:
            rest = ONE - sum((chance(path, x) for x in pvals[:i]), ZERO)
            return binomial(path, left, min(chance(path, pvals[i]) / rest, ONE) if left else 0)

        if np.ndim(n) or np.ndim(pvals) != 1:
            self.draws.refuse("multinomial() on arrays of parameters")
        return self._shares("multinomial", self._like("multinomial", n, pvals, size), n, share)

    def multivariate_hypergeometric(
        self, colors: Any, nsample: int, size: Any = None, method: str = "marginals"
    ) -> Any:
        def share(i: int, left: int, path: Path) -> int:
            return _hypergeometric(path, int(colors[i]), int(sum(colors[i + 1 :])), left)

        name = "multivariate_hypergeometric"
        return self._shares(name, self._like(name, colors, nsample, size, method), nsample, share)

    def _shares(self, name: str, out: Any, total: int, share: Callable[..., int]) -> Any:
        """Deal `total` along each row of `out`, one place after another."""
        for row in out.reshape(-1, out.shape[-1]):
            left = int(total)
            for i in range(len(row) - 1):
                row[i] = self.draws.outcome(name, partial(share, i, left))
                left -= int(row[i])
            row[-1] = left
        return out


def _hypergeometric(path: Path, good: int, bad: int, n: int) -> int:
    path.step(n * n // 64)
    return path.pick([math.comb(good, k) * math.comb(bad, n - k) for k in range(n + 1)])


def _first_hit(path: Path, hazard: Callable[[int], Rational]) -> int:
    """A count that, once it has reached k, stops there with chance `hazard(k)`."""
    k = 0
    while path.pick([stops := hazard(k), ONE - stops]):
        path.step()
        k += 1
    return k


def _failures(path: Path, n: Any, p: Any) -> int:
    """The failures before the nth success."""
    if n != int(n):
        return _by_scipy("nbinom")(path, n, p)
    hit = chance(path, p)
    term, tail = hit ** int(n), ONE

    def hazard(k: int) -> Rational:
        nonlocal term, tail
        stops, tail, term = term / tail, tail - term, term * (ONE - hit) * (k + int(n)) / (k + 1)
        return stops

    return _first_hit(path, hazard)


def _by_scipy(name: str) -> Callable[..., int]:
    def law(path: Path, *parameters: float) -> int:
        path.tree.rounded = True
        return _first_hit(path, lambda k: chance(path, _hazard(name, k, parameters)))

    return law


@lru_cache(maxsize=2**14)
def _hazard(name: str, k: int, parameters: tuple[float, ...]) -> float:
    from scipy import stats

    family = getattr(stats, name)
    here, beyond = float(family.pmf(k, *parameters)), float(family.sf(k, *parameters))
    return here / (here + beyond) if beyond > 0 else 1.0


def _refusal(name: str) -> Callable[..., NoReturn]:
    what = f"NumPy's {name}, which is not one of its discrete methods"
    return lambda generator, *args, **kwargs: generator.draws.refuse(what)


for _name in set(dir(np.random.Generator)) - set(vars(Generator)) - set(dir(object)):
    if _name == "bit_generator":
        setattr(Generator, _name, property(_refusal(_name)))
    elif not _name.startswith("_"):
        setattr(Generator, _name, _refusal(_name))

"""Maximum likelihood, for many samples at once: each is a sorted row, and gives a row of results.

SciPy's `fit` takes one sample at a time, which is too slow for a bootstrap. So its special
functions are used here, in Newton's method on all the rows together.
"""

from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np

from prngfp._support.arrays import Floats
from prngfp.variates._numerics.curves import special

Parameters = tuple[Any, ...]  # columns, in the order of the family's arguments


def _mean(xs: Floats) -> Any:
    return xs.mean(axis=1, keepdims=True)


def _total(xs: Any) -> Any:
    return xs.sum(axis=1, keepdims=True)


def _newton(step: Callable[[Any], Any], x: Any) -> Any:
    """The positive root that `x - step(x)` leads to. No move is by more than a factor of 2."""
    for _ in range(100):
        last, x = x, np.clip(x - step(x), x / 2, 2 * x)
        if not (abs(x - last) > 1e-10 * x).any():
            break
    return x


def exponential(xs: Floats) -> Parameters:
    return (1 / _mean(xs),)


def normal(xs: Floats) -> Parameters:
    return _mean(xs), xs.std(axis=1, keepdims=True)


def lognormal(xs: Floats) -> Parameters:
    return normal(np.log(xs))


def ends(xs: Floats) -> Parameters:
    return xs[:, :1], xs[:, -1:]


def pareto(xs: Floats) -> Parameters:
    return 1 / _mean(np.log(xs / xs[:, :1])), xs[:, :1]


def mean(xs: Floats) -> Parameters:
    return (_mean(xs),)


def _log_gap(xs: Floats) -> Any:
    """log(mean) - mean(log), in a form that keeps its digits when the values are close."""
    ratios = xs / _mean(xs)
    return _mean(ratios - 1 - np.log(ratios))


def gamma(xs: Floats) -> Parameters:
    gap, functions = _log_gap(xs), special()

    def step(k: Any) -> Any:  # for a large shape it would cancel, and the start is then exact
        score = np.log(k) - functions.digamma(k) - gap
        return np.where(k < 1e4, score / (1 / k - functions.zeta(2, k)), 0)

    shape = _newton(step, (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap))
    return shape, _mean(xs) / shape


def erlang(xs: Floats) -> Parameters:
    gap, below = _log_gap(xs), np.maximum(np.floor(gamma(xs)[0]), 1)
    k = below + (below * np.log1p(1 / below) + np.log1p(1 / below) - 1 > gap)
    return k, k / _mean(xs)


def weibull(xs: Floats) -> Parameters:
    logs = np.log(xs / xs[:, -1:])
    centre = _mean(logs)

    def step(k: Any) -> Any:
        weights = np.exp(k * logs)
        first, second = (_mean(weights * logs**power) / _mean(weights) for power in (1, 2))
        return (first - centre - 1 / k) / (second - first**2 + 1 / k**2)

    shape = _newton(step, 1.28 / logs.std(axis=1, keepdims=True))
    return shape, xs[:, -1:] * _mean(np.exp(shape * logs)) ** (1 / shape)


def beta(xs: Floats) -> Parameters:
    logs, functions = np.stack([_mean(np.log(xs)), _mean(np.log1p(-xs))]), special()

    def step(ab: Any) -> Any:
        score = functions.digamma(ab) - functions.digamma(ab.sum(axis=0)) - logs
        own, shared = functions.zeta(2, ab), functions.zeta(2, ab.sum(axis=0))
        inverse = (own[::-1] - shared) * score + shared * score[::-1]
        return inverse / ((own - shared).prod(axis=0) - shared**2)

    centre, spread = normal(xs)
    size = np.maximum(centre * (1 - centre) / spread**2 - 1, 1e-3)
    return tuple(_newton(step, np.stack([centre, 1 - centre]) * size))


def triangular(xs: Floats) -> Parameters:
    """The likelihood has many small peaks, so a single sample is tried from several starts."""
    low, width, n = xs[:, :1], xs[:, -1:] - xs[:, :1], xs.shape[1]
    us, margin = (xs - low) / width, n**-0.5
    is_thorough = len(xs) == 1 and n <= 10**4
    margins = [1e-12, margin, 3 * margin] if is_thorough else [margin]
    rounds = 12 if len(xs) == 1 else 4
    peaks = (_climb(us, left, right, rounds) for left, right in product(margins, repeat=2))
    _, left, mode, right = max(peaks, key=lambda peak: peak[0].sum())
    left, right = np.where(mode > 0, left, 0), np.where(mode < n - 1, right, 0)
    return low - left * width, np.take_along_axis(xs, mode, 1), xs[:, -1:] + right * width


def _climb(us: Floats, left: Any, right: Any, rounds: int) -> Parameters:
    """The mode is one of the values (Oliver 1972). It and the two margins are improved in turn."""
    n, ranks = us.shape[1], np.arange(us.shape[1])

    def side(distances: Floats) -> Any:
        logs = np.log(distances)
        return logs.cumsum(axis=1) - (ranks + 1) * logs

    def better(margin: Any, distances: Floats, mode: Any, width: Any) -> Any:
        """A step of Newton's method, in logarithms, for the margin on one side of the mode."""
        nears = np.maximum(1 / (distances + margin), far := 1 / (mode + margin))
        pull, slope = _total(nears - far) + 1e-300, _total(nears * nears - far * far) + 1e-300
        change = np.log(pull * width / n) * pull / (margin * slope)
        return np.where(mode > 0, np.maximum(margin * np.exp(change.clip(-2, 1)), 1e-12), 1e-12)

    for done in range(rounds + 1):
        heights = side(us + left) + side(1 - us[:, ::-1] + right)[:, ::-1]
        at = heights.argmax(axis=1, keepdims=True)
        mode = np.take_along_axis(us, at, 1)
        if done < rounds:
            left = better(left, us, mode, 1 + left + right)
            right = better(right, 1 - us, 1 - mode, 1 + left + right)
    return heights.max(axis=1, keepdims=True) - n * np.log(1 + left + right), left, at, right


def binomial(xs: Floats) -> Parameters:
    """The best number of trials, by bisection. It is huge if the variance reaches the mean."""
    least, centre, functions = xs.min(), _mean(xs), special()
    values = np.arange(least, xs.max() + 1)
    cells = (xs - least).astype(int) + len(values) * np.arange(len(xs))[:, None]
    counts = np.bincount(cells.ravel(), minlength=len(xs) * len(values)).reshape(len(xs), -1)

    def gains(n: Any) -> Any:
        """Whether n + 1 trials are likelier than n."""
        ways = _total(counts * -np.log1p(-np.minimum(values, n) / (n + 1))) / xs.shape[1]
        before, after = (functions.xlog1py(k - centre, -centre / k) for k in (n, n + 1))
        return ways - centre * np.log1p(1 / n) + after - before > 0

    low = np.maximum(xs[:, -1:], 1)
    high = 1000 * low
    while (low < high).any():
        middle = (low + high) // 2
        rises = gains(middle) & (low < high)
        low, high = np.where(rises, middle + 1, low), np.where(rises, high, middle)
    return low, centre / low

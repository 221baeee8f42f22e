"""Walks steered by the leading bits of each uniform."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal, get_args

import numpy as np
from toolz import juxt

from prngfp._core.fold import Fold, block_fold, feed
from prngfp._core.settings import settings_first
from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp.stats._outcome import Outcome
from prngfp.stats._toolkit.counting import bin_numbers, whole_words, zeros
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.folds import Test, in_groups, verdict
from prngfp.stats._toolkit.pearson import binomial_chances, fit_of_counts

_Statistic = Literal["right_steps", "maximum", "time_positive", "returns", "crossings"]
_STATISTICS = get_args(_Statistic)
_SECONDS_PER_STEP = 3e-7


def _step(bits: int, counts: Block, groups: Floats) -> Block:
    words = bin_numbers(groups, 1 << bits)
    if _walk.repays(words.size * bits * _SECONDS_PER_STEP):
        _walk(counts, words, bits)
    else:
        _walk.plain(counts, words.tolist(), bits)
    return counts


def _finish(steps: int, statistic: str, counts: Block) -> Finding:
    divisor, law = _WALK_LAWS[statistic]
    values = np.arange(steps // divisor + 1)
    return fit_of_counts(counts[_STATISTICS.index(statistic), : len(values)], law(steps, values))


@settings_first("sample")
def random_walk(steps: int = 64, bits: int = 16, statistic: _Statistic = "maximum") -> Test:
    """The chi-square test on one `statistic` of walks that step right on a 1 and left on a 0.

    "time_positive" is the time spent right of the origin, "returns" counts visits to it, and
    "crossings" changes of side. `steps` is even and a multiple of `bits`.

    >>> random_walk(steps=10, bits=1, statistic="returns")([0.2, 0.7] * 500).passed()
    False
    """
    steps, bits = whole_words("steps", steps, 10_000, bits)
    if steps % 2:
        raise ValueError(f"steps must be even, got {steps}")
    name = f"random walk, {checks.one_of('statistic', statistic, _STATISTICS).replace('_', ' ')}"
    start = zeros(len(_STATISTICS), steps + 1)
    fold = block_fold(partial(_step, bits), start, partial(_finish, steps, statistic))
    meaning = "A walk steered by the bits does not wander as a fair coin's would."
    origin = call(random_walk, steps=steps, bits=bits, statistic=statistic)
    return verdict(origin, name, meaning, in_groups(steps // bits, fold))


def every_walk_statistic(steps: int, bits: int) -> Fold[float, tuple[Outcome, ...]]:
    """`random_walk` for each statistic, walking only once: the folds differ in `finish` alone."""
    walk, *_ = tests = [random_walk(steps, bits, statistic) for statistic in _STATISTICS]
    return block_fold(
        partial(feed, walk), lambda: walk.initial, juxt(test.finish for test in tests)
    )


@kernel
def _walk(counts: Block, walks: Any, bits: int) -> None:
    """Adds each walk to the five rows of `counts`, in the order of `_STATISTICS`."""
    for words in walks:
        place = before = right = highest = positive = returns = crossings = 0
        for word in words:
            for shift in range(bits - 1, -1, -1):
                bit = (word >> shift) & 1
                after = place + 2 * bit - 1
                right += bit
                highest = max(highest, after)
                positive += place + after > 0
                returns += after == 0
                crossings += before * after < 0
                before, place = place, after
        counts[0, right] += 1
        counts[1, highest] += 1
        counts[2, positive // 2] += 1
        counts[3, returns] += 1
        counts[4, crossings] += 1


def _at(steps: Any, place: Any) -> Floats:
    """The chance of standing at `place`, which has the parity of `steps`, after that many."""
    return binomial_chances(steps, (steps + place) // 2)


# For a walk of n steps: how many values a statistic can take, and the chance of value k (Feller).
_WALK_LAWS: dict[str, tuple[int, Callable[[int, Block], Floats]]] = {
    "right_steps": (1, binomial_chances),
    "maximum": (1, lambda n, k: _at(n, k + k % 2)),
    "time_positive": (2, lambda n, k: _at(2 * k, 0) * _at(n - 2 * k, 0)),
    "returns": (2, lambda n, k: _at(n - k, k)),
    "crossings": (2, lambda n, k: 2 * _at(n - 1, 2 * k + 1)),
}

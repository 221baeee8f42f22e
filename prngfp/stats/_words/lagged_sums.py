"""A search for two earlier values whose sum or difference gives the present one."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Block
from prngfp._support.call import call
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.merging import Least, summing
from prngfp.stats._toolkit.scores import least_of
from prngfp.stats._toolkit.words import WordTest, in_frames, span_of, word_test

_SCALE = 2**32  # values are rescaled from [0, modulus) to [0, _SCALE), so that sums wrap round
_SIGNS = ((1, 1), (1, -1), (-1, -1))


class _Search(NamedTuple):
    modulus: int
    lags: int
    run: int  # successive values that a rule must predict

    @property
    def rules(self) -> int:
        return self.lags * (self.lags - 1) * 2  # each pair of lags, with four choices of sign

    def chance(self, miss: int) -> float:
        """The chance that one rule predicts a whole run of random values to within `miss`."""
        return float(min(2 * miss / _SCALE + 1 / min(self.modulus, _SCALE), 1) ** self.run)


_State = tuple[int, Least]  # the frames seen, and the least miss with its rule


def _best_rule(search: _Search, frame: Block) -> tuple[int, str]:
    scaled = (frame * (_SCALE / search.modulus)).astype(np.uint64).astype(np.uint32)
    order = np.argsort(scaled[: search.lags])
    firsts = scaled[order]
    # About 12 rules come this near to random values, so the search need look no further.
    reach = int(_SCALE / 2 * (12 / search.rules) ** (1 / search.run))
    best, runs = (reach, ""), np.lib.stride_tricks.sliding_window_view(scaled, search.run)
    newest, earlier = runs[-1].astype(np.int64), runs[order].astype(np.int64)
    columns = np.tile(earlier, (2, 1)).T.astype(np.uint32, order="C")  # twice, as ranges wrap
    for first, second in _SIGNS:
        wanted = (second * (newest - first * earlier)).astype(np.uint32)
        starts = np.searchsorted(firsts, wanted[:, 0] - np.uint32(best[0]))
        ends = np.searchsorted(firsts, wanted[:, 0] + np.uint32(best[0]), "right")
        miss, i, j = _nearest(wanted, columns, starts, ends, best[0])
        if miss < best[0]:
            a, b = (search.lags - int(order[k % search.lags]) for k in (i, j))
            best = miss, f"x[n] is near {'-' * (first < 0)}x[n - {a}] {'+-'[second < 0]} x[n - {b}]"
    return best


@kernel
def _distance(a: int, b: int) -> int:
    return int(min(np.uint32(a - b), np.uint32(b - a)))


@kernel
def _nearest(
    wanted: Block, columns: Block, starts: Block, ends: Block, least: int
) -> tuple[int, int, int]:
    count, run = wanted.shape
    best_i = best_j = 0
    for i in range(count):
        start, end = starts[i], ends[i] + count * (ends[i] < starts[i])
        second, target = columns[1, start:end], wanted[i, 1]
        for j in range(len(second)):
            if _distance(second[j], target) < least and (start + j) % count != i:
                miss = 0
                for k in range(run):
                    miss = max(miss, _distance(columns[k, start + j], wanted[i, k]))
                if miss < least:
                    least, best_i, best_j = miss, i, start + j
    return least, best_i, best_j


def _step(search: _Search, state: _State, frames: Block) -> _State:
    return state[0] + len(frames), Least(min(state[1], *map(partial(_best_rule, search), frames)))


def _finish(search: _Search, state: _State) -> Finding:
    frames, (miss, rule) = state
    return least_of(search.chance(miss) if rule else 1.0, frames * search.rules, {"where": rule})


@settings_first("words")
def lagged_sums(bits: int = 32, lags: int = 1024, *, modulus: int | None = None) -> WordTest:
    """A search for a rule x[n] = ±x[n - a] ± x[n - b] that nearly holds, for a and b to `lags`.

    It finds lagged Fibonacci and subtract-with-borrow generators, and names their lags, from
    little more than `lags` integers. A `modulus` takes the place of 2**bits.

    >>> import prngfp as pf
    >>> xs = list(pf.take(55)(pf.integers(pf.mt19937(1))))
    >>> for _ in range(1000):
    ...     xs.append((xs[-55] - xs[-24]) % 2**32)
    >>> lagged_sums()(xs).details["where"]
    'x[n] is near x[n - 55] - x[n - 24]'

    See also: `word_spacings`, `stress`.
    """
    span = span_of(bits, modulus, 8)
    lags = checks.integer("lags", lags, 64, 2**17)
    # Long enough that a rule which holds but for carries has a p-value below 2**-40.
    run = max(4, math.ceil((2 * math.log2(lags) + 41) / math.log2(min(span, _SCALE) / 5)))
    search = _Search(span, lags, run)
    start = 0, Least((_SCALE, ""))
    fold = summing(partial(_step, search), lambda: start, partial(_finish, search))
    meaning = (
        "Each value is nearly the sum or difference of two earlier ones, which biases random "
        "walks and cluster algorithms."
    )
    origin = call(lagged_sums, bits=bits, lags=lags, modulus=modulus)
    return word_test(origin, "lagged sums", meaning, span, in_frames(lags + run, fold))

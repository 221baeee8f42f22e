"""The three ways from uniforms to values, and the frozen value that holds one of them."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice, starmap
from typing import Any, Generic, TypeVar

import numpy as np
from toolz import partition

from prngfp._core.blocks import BLOCK, Bulk, Unpacked, gather, stream_of, unpack, with_blocks
from prngfp._core.stages import check_uniforms, map_blocks
from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats, objects
from prngfp._support.call import Call, FromCall
from prngfp._workings.text import Text
from prngfp._workings.working import MAX_ROWS, Language, Working, check_language
from prngfp.variates._numerics.curves import Curve, Formula
from prngfp.variates._worked import ACCEPTED, Cells, Method, X, by_reading, by_trials, tabulate

T = TypeVar("T", covariant=True)

Sampler = Callable[[Unpacked, str], Iterator[Any]]  # (checked uniforms, a label) -> a stream
Trial = Callable[..., Any]  # uniforms -> a value, or REJECTED
Trials = Callable[[Floats], tuple[Block, Block]]  # rows of uniforms -> values, kept

REJECTED: Any = object()
MAX_REJECTIONS = 10**6  # in a row
SLACK = 1 + 1e-9  # a bound that is exact on paper may be passed by rounding
_FEW = 32  # values, below which a block costs more than it saves


def by_inversion(
    quantile: Formula, quantiles: Curve, source: Unpacked, label: str
) -> Iterator[Any]:
    """Inversion is a `map`: one value from each uniform."""
    uniforms, bulk = source
    return stream_of([map(quantile, uniforms)], map_blocks(bulk, label, quantiles))


def by_rejection(
    width: int,
    trial: Trial,
    trials: Trials,
    source: Unpacked,
    label: str,
    advice: str = "",
    finish: Curve | None = None,
) -> Iterator[Any]:
    """Rejection is a `filter`: the outcomes of `trial(u1, u2, ...)` that are not `REJECTED`.

    `trials` may leave some work to `finish`, which then gets only the outcomes that are kept.
    """
    uniforms, bulk = source
    limit = RejectionLimit(label, advice)
    values = filter(limit.keeps, starmap(trial, partition(width, uniforms)))
    blocks = _trial_blocks(bulk, label, width, trials, finish, limit, values)
    return stream_of([values], blocks) if width == 1 else with_blocks(values, blocks)


def by_groups(
    width: int, on_group: Callable[[Any], Any], on_rows: Curve, source: Unpacked, label: str
) -> Iterator[Any]:
    """One value from every `width` uniforms. An unfinished group gives nothing."""
    uniforms, bulk = source
    values = map(on_group, partition(width, uniforms))
    return with_blocks(values, _row_blocks(bulk, label, width, on_rows))


@dataclass(frozen=True, repr=False)
class Stage(FromCall, Generic[T]):
    """A frozen value that turns any iterable of uniforms into a lazy stream.

    Stages are equal when their arguments are, and pickle when their arguments do.

    >>> from prngfp.variates import uniform
    >>> list(uniform(0, 8)([0.25, 0.5]))
    [2.0, 4.0]

    See also: `Distribution`.
    """

    _call: Call
    _sampler: Sampler = field(compare=False)
    _method: Callable[[], Method] | None = field(default=None, compare=False, kw_only=True)

    def __call__(self, uniforms: Iterable[float]) -> Iterator[T]:
        label = repr(self)
        return self._sampler(check_uniforms(unpack(uniforms, label), label), label)

    def working(
        self, uniforms: Iterable[float], n: int | None = None, *, language: Language = "en"
    ) -> Working:
        """The table of how `uniforms` become the first `n` values, or all that they give.

        >>> from prngfp.variates import exponential
        >>> exponential(rate=2).working([0.25, 0.5])
        Inverse transform: exponential(rate=2.0)
        i     u  formula                   x
        1  0.25  -ln(1 - 0.25) / 2  0.143841
        2   0.5  -ln(1 - 0.5) / 2   0.346574
        Each x is where the distribution function F reaches u.
        x = -ln(1 - u) / 2
        """
        label, language = repr(self), check_language(language)
        n = None if n is None else checks.integer("n", n, 1, MAX_ROWS)
        checked, bulk = check_uniforms(unpack(uniforms, label), label)
        if n is None and bulk.endless:
            raise ValueError("the uniforms are endless, so n must say how many values to work")
        method = self._method() if self._method else by_reading(self)
        return Working((tabulate(method, label, checked, n),), language)


def worked_trials(width: int, trial: Trial, *notes: Text) -> Method:
    """The working of `by_rejection`, for a `trial` that tells only its outcome."""

    def row(*us: float) -> Cells:
        x = trial(*us)
        cells: Cells = {Text("$u{k}$", k=k): u for k, u in enumerate(us, 1)}
        return {**cells, ACCEPTED: x is not REJECTED, X: "" if x is REJECTED else x}

    return by_trials(width, row, *notes)


class RejectionLimit:
    """Counts rejections in a row, so that a stream on which nothing is accepted cannot hang."""

    def __init__(self, label: str, advice: str = "") -> None:
        self._label = label
        self._advice = advice or "the uniforms are not random enough"
        self._run = 0

    def _add(self, rejections: int) -> None:
        self._run += rejections
        if self._run >= MAX_REJECTIONS:
            self._run = 0
            raise ValueError(
                f"{self._label} rejected {MAX_REJECTIONS:,} trials in a row, which is the limit: "
                f"{self._advice}"
            )

    def keeps(self, outcome: object) -> bool:
        if outcome is REJECTED:
            self._add(1)
            return False
        self._run = 0
        return True

    def count_block(self, kept: Block) -> None:
        flags = kept.tobytes()
        if (first := flags.find(True)) >= 0:
            self._add(first)
            self._run = len(flags) - 1 - flags.rfind(True)
        else:
            self._add(len(kept))


def whole_rows(block: Block, width: int) -> Block:
    return block[: len(block) - len(block) % width].reshape(-1, width)


def _rows(bulk: Bulk, count: int, width: int) -> Floats:
    return whole_rows(bulk.read(count * width), width)


def _row_blocks(bulk: Bulk, label: str, width: int, on_rows: Curve) -> Bulk:
    at_once = max(BLOCK // width, 1)

    def size() -> float | None:
        left = bulk.size()
        return left if left is None or bulk.endless else left // width

    def read(n: int) -> Block:
        parts = [on_rows(_rows(bulk, min(n, at_once), width))]
        while (n := n - at_once) > 0 and len(parts[-1]) == at_once:
            parts.append(on_rows(_rows(bulk, min(n, at_once), width)))
        return np.concatenate(parts)

    return Bulk(f"{bulk.label} | {label}", read, size, heads=bulk.heads, mark=bulk.mark)


def _trial_blocks(
    bulk: Bulk,
    label: str,
    width: int,
    trials: Trials,
    finish: Curve | None,
    limit: RejectionLimit,
    values: Iterator[Any],
) -> Bulk:
    """`values` is the plain `filter`, which finishes each read."""

    def fill(n: int) -> Block:
        whole, count = None, 0
        while True:
            # Each value that is still wanted needs at least one trial, so this never reads too far.
            wanted = min(n - count, BLOCK // width) if n >= _FEW else 0
            outcomes, kept = trials(rows := _rows(bulk, wanted, width))
            limit.count_block(kept)
            if whole is None:
                whole = np.empty(n, outcomes.dtype)
            whole = whole.astype(np.result_type(whole, outcomes), copy=False)
            found = whole[count : count + _keep(outcomes, kept, whole[count:])]
            if finish and len(found):
                found[:] = finish(found)
            count += len(found)
            if n - count < _FEW or len(rows) < wanted:
                break
        last = objects(islice(values, n - count))
        whole[count : count + len(last)] = last
        return whole if count + len(last) == n else whole[: count + len(last)]

    def read(n: int) -> Block:
        left = bulk.size()
        return (
            gather(fill, n, certain=False) if left is None else fill(int(min(n, left / width + 1)))
        )

    size = bulk.size if bulk.endless else lambda: None
    return Bulk(f"{bulk.label} | {label}", read, size, heads=bulk.heads, mark=bulk.mark)


def _keep(outcomes: Block, kept: Block, out: Block) -> int:
    """Copy the kept outcomes to the start of `out`, which has room for all, and count them."""
    are_words = outcomes.dtype == out.dtype and out.dtype in (np.float64, np.int64)
    if are_words and _keep_words.repays(len(kept) * 2e-9):
        return _keep_words(outcomes.view(np.int64), kept, out.view(np.int64))
    found = outcomes.compress(kept)
    out[: len(found)] = found
    return len(found)


@kernel
def _keep_words(words: Block, kept: Block, out: Block) -> int:
    count = np.uint64(0)
    for i in range(len(words)):
        out[count] = words[i]  # the next overwrites a rejected one, so there is no branch to guess
        count += np.uint64(kept[i])
    return int(np.int64(count))


def by_items(values: Iterator[Any], label: str, dtype: type, endless: bool) -> Iterator[Any]:
    """For a stream whose consumption is known only one value at a time."""
    size = (lambda: math.inf) if endless else (lambda: None)
    return with_blocks(values, Bulk(label, lambda n: np.fromiter(islice(values, n), dtype), size))

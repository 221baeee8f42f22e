"""The three ways from uniforms to values, and the frozen value that holds one of them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import starmap
from typing import Any, Generic, TypeVar

from toolz import partition

from prngfp._core.blocks import Source, unpack, with_blocks
from prngfp._core.stages import check_uniforms
from prngfp._support.call import Call, FromCall
from prngfp.variates._numerics.block_forms import (
    NOT_RANDOM,
    Patience,
    Trial,
    Trials,
    map_blocks,
    row_blocks,
    trial_blocks,
)
from prngfp.variates._numerics.curves import Curve

T = TypeVar("T", covariant=True)

Sampler = Callable[[Source, str], Iterator[Any]]  # (checked uniforms, the stage's label) -> stream


def by_inversion(
    quantile: Callable[[float], Any], quantiles: Curve, source: Source, label: str
) -> Iterator[Any]:
    """A variate is a map: one value from each uniform."""
    uniforms, bulk = source
    return with_blocks(map(quantile, uniforms), map_blocks(bulk, label, quantiles))


def by_rejection(
    width: int, trial: Trial, trials: Trials, source: Source, label: str, advice: str = NOT_RANDOM
) -> Iterator[Any]:
    """Or it is a filter: the outcomes of `trial(u1, u2, ...)` that are not `REJECTED`."""
    (uniforms, bulk), patience = source, Patience(label, advice)
    values = filter(patience.keeps, starmap(trial, partition(width, uniforms)))
    return with_blocks(values, trial_blocks(bulk, label, width, trials, patience, values))


def by_groups(
    width: int, on_group: Callable[[Any], Any], on_rows: Curve, source: Source, label: str
) -> Iterator[Any]:
    """One value from every `width` uniforms. An unfinished group gives nothing."""
    uniforms, bulk = source
    values = map(on_group, partition(width, uniforms))
    return with_blocks(values, row_blocks(bulk, label, width, on_rows))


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

    def __call__(self, uniforms: Iterable[float]) -> Iterator[T]:
        label = repr(self)
        return self._sampler(check_uniforms(unpack(uniforms, label), label), label)

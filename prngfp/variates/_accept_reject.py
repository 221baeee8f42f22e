"""Von Neumann's acceptance and rejection, with any proposal."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np

from prngfp._support import checks
from prngfp._support.arrays import Block, Floats, items, objects
from prngfp._support.display import brief
from prngfp.variates._callback import value_at, values_at
from prngfp.variates._collections import MAX_TABLE
from prngfp.variates._density import density_law
from prngfp.variates._distribution import Distribution, law_of
from prngfp.variates._groups import REJECTED, SLACK, accepted
from prngfp.variates._inputs import HIGHEST, LOWEST
from prngfp.variates._law import Law, cdf_of, density_of, variates_of
from prngfp.variates._stage import Sampler, recipe
from prngfp.variates._table import table_law

T = TypeVar("T", covariant=True)
V = TypeVar("V")


@dataclass(frozen=True, repr=False, eq=False)
class AcceptReject(Distribution[T]):
    """The distribution that `accept_reject` returns, with the arguments that it was given."""

    density: Callable[[Any], float] = field(compare=False)
    proposal: Distribution[T] = field(compare=False)
    bound: float = field(compare=False)


def _sampler(density: Callable[[Any], float], proposal: Law, bound: float) -> Sampler:
    propose, propose_all = variates_of(proposal)

    def proposed(x: Block) -> Any:
        """The proposal's density: an array, or one number if it is flat."""
        if not proposal.is_numeric:
            return np.array([proposal.density(value) for value in items(x)])
        with np.errstate(all="ignore"):
            return proposal.density(x.astype(np.float64, copy=False))

    def trial(u1: float, u2: float) -> Any:
        x = propose(u1)
        height = value_at(density, "density", x)
        chance = np.asarray(proposed(np.array([x]) if type(x) is float else objects([x]))).item()
        if not height >= 0:
            raise ValueError(f"density must be at least 0, got {height!r} at x={brief(x)}")
        if height > bound * chance * SLACK:
            raise ValueError(
                f"bound={bound!r} is too low: at x={brief(x)} the density is {height!r}, "
                f"above bound times that of the proposal, {bound * chance!r}"
            )
        return x if u2 * bound * chance <= height else REJECTED

    def trials(rows: Floats) -> tuple[Block, Block]:
        x = propose_all(np.ascontiguousarray(rows[:, 0]))
        heights = values_at(density, "density", x)
        with np.errstate(all="ignore"):
            envelope = bound * proposed(x)
            room = heights - rows[:, 1] * envelope
            clear = (
                (np.abs(room) > 1e-9 * envelope) & (heights >= 0) & (heights <= envelope * SLACK)
            )
        kept = room >= 0
        # The definition raises the errors, and settles whatever the last bits could tip.
        for at in np.flatnonzero(~clear):
            kept[at] = trial(*rows[at].tolist()) is not REJECTED
        return x, kept

    advice = "the bound is far too high, the density is 0, or the uniforms are not random enough"
    return partial(accepted, 2, trial, trials, advice=advice)


def _table(density: Callable[[Any], float], values: tuple[Any, ...]) -> Law:
    weights = values_at(density, "density", objects(values))
    if len(wrong := np.flatnonzero(~((weights >= 0) & np.isfinite(weights)))):
        got = f"{weights[wrong[0]]} at x={brief(values[wrong[0]])}"
        raise ValueError(f"density must be finite and at least 0, got {got}")
    if not weights.any():
        raise ValueError(f"density must be above 0 for one of {brief(values)}")
    return table_law(values, weights)


def _target(density: Callable[[Any], float], proposal: Law) -> Law:
    """The law of the accepted values. Sampling does not need it, so it is worked out on demand."""
    if proposal.values:
        return _table(density, proposal.values())

    @cache
    def law() -> Law:
        if not proposal.is_discrete:
            landmarks = proposal.quantiles(np.linspace(0, 1, 1025)[1:-1])
            return density_law(density, "density", *proposal.support, landmarks)
        first, last = proposal.quantile(LOWEST), proposal.quantile(HIGHEST)
        checks.integer("the proposal's range, to find probabilities,", last - first, 0, MAX_TABLE)
        return _table(density, tuple(range(first, last + 1)))

    return Law(
        support=proposal.support,
        moments=lambda: law().moments(),
        quantile=lambda u: law().quantile(u),
        quantiles=lambda u: law().quantiles(u),
        cdf=lambda x: cdf_of(law(), x),
        density=lambda x: density_of(law(), x),
        is_discrete=proposal.is_discrete,
    )


def accept_reject(
    density: Callable[[V], float], *, proposal: Distribution[V], bound: float
) -> AcceptReject[V]:
    """Values with the given `density`, which need not integrate to 1, picked from proposals.

    Each trial reads (u1, u2), sets `x = proposal.quantile(u1)`, and keeps x when
    `u2 * bound * proposal.pdf(x) <= density(x)`. A `bound` that proves too low is an error.

    >>> from prngfp.variates import uniform
    >>> ramp = accept_reject(lambda x: 2 * x, proposal=uniform(0, 1), bound=2)
    >>> list(ramp([0.3, 0.9, 0.8, 0.5]))
    [0.8]

    See also: `from_density`, which needs no bound.
    """
    checks.function("density", density)
    law, bound = law_of("proposal", proposal), checks.positive("bound", bound)
    made = recipe(accept_reject, density, proposal=proposal, bound=bound)
    sampler, target = _sampler(density, law, bound), _target(density, law)
    return AcceptReject(made, sampler, target, density, proposal, bound)

"""Von Neumann's acceptance and rejection, with any proposal."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._jit.kernels import kernel
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats, items, objects
from prngfp._support.call import Call, call
from prngfp._support.display import brief
from prngfp._workings.text import Text
from prngfp.variates._distribution import (
    Discrete,
    Distribution,
    Probabilities,
    Quantiles,
    formulas_of,
    is_numeric,
    variates_of,
)
from prngfp.variates._from_density import invert_density
from prngfp.variates._numerics.arguments import MAX_TABLE, value_at
from prngfp.variates._numerics.curves import HIGHEST, LOWEST
from prngfp.variates._numerics.table import from_table
from prngfp.variates._numerics.user_curves import values_at
from prngfp.variates._stage import REJECTED, SLACK, Sampler, by_rejection
from prngfp.variates._worked import ACCEPTED, Cells, Method, X, by_trials, value_cell

T = TypeVar("T", covariant=True)
V = TypeVar("V")


@settings_first("uniforms")
def accept_reject(
    density: Callable[[V], float], *, proposal: Distribution[V], bound: float
) -> "AcceptReject[V]":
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
    return AcceptReject(density, proposal, checks.positive("bound", bound))


def _sampler(
    density: Callable[[Any], float], proposal: Distribution[Any], bound: float
) -> tuple[Sampler, Callable[[], Method]]:
    *_, chance_at = formulas_of("proposal", proposal)
    propose, propose_all = variates_of(proposal)
    heights_at = values_at(density, "density")

    def candidate(u1: float) -> tuple[Any, float, float]:
        """The proposal, with the density and the proposal's own density there."""
        x = propose(u1)
        chance = np.asarray(chances(np.array([x]) if type(x) is float else objects([x]))).item()
        return x, value_at(density, "density", x), chance

    def trial(u1: float, u2: float) -> Any:
        x, height, chance = candidate(u1)
        if not height >= 0:
            raise ValueError(f"density must be at least 0, got {height!r} at x={brief(x)}")
        if height > bound * chance * SLACK:
            raise ValueError(
                f"bound={bound!r} is too low: at x={brief(x)} the density is {height!r}, "
                f"above bound times that of the proposal, {bound * chance!r}"
            )
        return x if u2 * bound * chance <= height else REJECTED

    def chances(x: Block) -> Any:
        """The proposal's density: an array, or one number if it is flat."""
        if not is_numeric(proposal):
            return np.array([chance_at(value) for value in items(x)])
        with np.errstate(all="ignore"):
            return chance_at(x.astype(np.float64, copy=False))

    def trials(rows: Floats) -> tuple[Block, Block]:
        x = propose_all(np.ascontiguousarray(rows[:, 0]))
        heights = heights_at(x)
        with np.errstate(all="ignore"):
            envelope = bound * chances(x)
            if _decide_all.repays(len(x) * 5e-9):
                kept, clear = _decide_all(heights, rows[:, 1], np.atleast_1d(envelope))
            else:
                kept, clear = _decide.plain(heights, rows[:, 1], envelope)
        # The plain trial raises any error, and decides the cases that are within rounding.
        for at in () if clear.all() else np.flatnonzero(~clear):
            kept[at] = trial(*rows[at].tolist()) is not REJECTED
        return x, kept

    def worked(u1: float, u2: float) -> Cells:
        x, height, chance = candidate(u1)
        return {
            Text("$u1$"): u1,
            X: value_cell(x),
            Text("$f(x)$"): height,
            Text("$M g(x)$"): bound * chance,
            Text("$u2$"): u2,
            Text("$u2 M g(x)$"): u2 * bound * chance,
            ACCEPTED: trial(u1, u2) is not REJECTED,
        }

    def method() -> Method:
        proposed = Text(
            "The proposal turns $u1$ into $x$, and has density $g$. The bound is $M = {bound}$.",
            bound=bound,
        )
        return by_trials(
            2,
            worked,
            proposed,
            Text("$x$ is accepted when $u2 M g(x) <= f(x)$, where $f$ is the target density."),
        )

    advice = "the bound is far too high, the density is 0, or the uniforms are not random enough"
    return partial(by_rejection, 2, trial, trials, advice=advice), method


@kernel
def _decide(height: Any, u: Any, envelope: Any) -> tuple[Any, Any]:
    """Whether a trial is kept, and whether that is beyond doubt. Python runs it on arrays."""
    room = height - u * envelope
    return room >= 0, (np.abs(room) > 1e-9 * envelope) & (height >= 0) & (
        height <= envelope * SLACK
    )


@kernel
def _decide_all(heights: Floats, u: Floats, envelopes: Floats) -> tuple[Block, Block]:
    kept, clear = np.empty(len(u), np.bool_), np.empty(len(u), np.bool_)
    for i in range(len(u)):
        kept[i], clear[i] = _decide(heights[i], u[i], envelopes[i * (len(envelopes) > 1)])
    return kept, clear


class AcceptReject(Distribution[T]):
    """The distribution that `accept_reject` returns, with the arguments that it was given."""

    def __init__(self, density: Callable[[Any], float], proposal: Distribution[T], bound: float):
        self.density, self.proposal, self.bound = density, proposal, bound
        sampler, method = _sampler(density, proposal, bound)
        origin = call(accept_reject, density, proposal=proposal, bound=bound)
        # Sampling does not need the target, so it is worked out on demand, unless it is a table.
        target = cache(partial(_target, origin, density, proposal))
        outline = target() if proposal.values else proposal
        values = partial(tuple, outline.values) if outline.values else None
        discrete = proposal.is_discrete
        super().__init__(
            origin,
            Quantiles(
                many=lambda u: formulas_of("target", target())[1](u),
                one=lambda u: formulas_of("target", target())[0](u),
            ),
            Probabilities(
                cdf=lambda x: target().cdf(x),
                density=lambda x: target().pmf(x) if discrete else target().pdf(x),
            ),
            support=outline.support,
            moments=lambda: (target().mean, target().variance),
            discrete=Discrete(values, is_numeric=is_numeric(outline)) if discrete else None,
            sampler=sampler,
            method=method,
        )


def _target(origin: Call, density: Callable[[Any], float], proposal: Distribution[Any]) -> Any:
    """The distribution of the accepted values."""
    if not proposal.is_discrete:
        landmarks = proposal.quantile(np.linspace(0, 1, 1025)[1:-1])
        return invert_density(origin, density, "density", *proposal.support, landmarks)
    if (values := proposal.values) is None:
        first, last = proposal.quantile(LOWEST), proposal.quantile(HIGHEST)
        checks.integer("the proposal's range, to find probabilities,", last - first, 0, MAX_TABLE)
        values = tuple(range(first, last + 1))
    weights = values_at(density, "density")(objects(values))
    if len(wrong := np.flatnonzero(~((weights >= 0) & np.isfinite(weights)))):
        got = f"{weights[wrong[0]]} at x={brief(values[wrong[0]])}"
        raise ValueError(f"density must be finite and at least 0, got {got}")
    if not weights.any():
        raise ValueError(f"density must be above 0 for one of {brief(values)}")
    return from_table(origin, values, weights)

"""The points of an acceptance-rejection sampler."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from prngfp._support.arrays import units
from prngfp._support.display import brief
from prngfp._workings.text import Text
from prngfp._workings.working import Language
from prngfp.plot._canvas import CURVE_POINTS, Axes, axes, collect, dots, translator
from prngfp.variates import AcceptReject


def rejection(
    uniforms: Iterable[float],
    sampler: AcceptReject[Any],
    *,
    ax: Axes | None = None,
    language: Language = "en",
) -> Axes:
    """The points that an `accept_reject` sampler keeps and drops, one for each pair of uniforms.

    >>> import prngfp as pf
    >>> ramp = pf.variates.accept_reject(lambda x: 2*x, proposal=pf.variates.uniform(0, 1), bound=2)
    >>> rejection([0.3, 0.9, 0.8, 0.5], ramp).get_title()
    '1 of 2 accepted'
    """
    say = translator(language)
    if not isinstance(sampler, AcceptReject) or sampler.proposal.is_discrete:
        raise TypeError(
            f"sampler must come from accept_reject with a continuous proposal, got {brief(sampler)}"
        )
    us = units(collect(uniforms, "rejection", 2), "rejection", 0)
    pairs, proposal = us[: len(us) // 2 * 2].reshape(-1, 2), sampler.proposal
    xs = proposal.quantile(np.clip(pairs[:, 0], 2**-53, 1 - 2**-53))
    heights = pairs[:, 1] * sampler.bound * proposal.pdf(xs)
    kept = heights <= np.array([sampler.density(x) for x in xs.tolist()])
    grid, ax = np.linspace(xs.min(), xs.max(), CURVE_POINTS), axes(ax)
    ax.plot(xs[kept], heights[kept], color="C0", label=say(Text("accepted")), **dots(len(xs)))
    ax.plot(xs[~kept], heights[~kept], color="0.7", label=say(Text("rejected")), **dots(len(xs)))
    ax.plot(
        grid, [sampler.density(x) for x in grid.tolist()], color="C1", label=say(Text("density"))
    )
    ax.plot(
        grid, sampler.bound * proposal.pdf(grid), "k--", lw=1, label=say(Text("bound * proposal"))
    )
    ax.set(
        xlabel="x",
        ylabel=say(Text("height")),
        title=say(Text("{kept:,} of {n:,} accepted", kept=int(kept.sum()), n=len(xs))),
    )
    ax.legend(loc="upper right")
    return ax

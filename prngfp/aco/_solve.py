"""Running a colony until a stopping rule is met."""

import math
from collections.abc import Iterable
from typing import Any

from prngfp._core.blocks import unpack
from prngfp._support import checks
from prngfp._support.progress import progress
from prngfp.aco._colony import batch_size, colony, scan
from prngfp.aco._engine.dispatch import KernelRunner
from prngfp.aco._instance import Instance
from prngfp.aco._rules import max_min
from prngfp.aco._tour import Tour

_MOST_ITERATIONS = 2000
_PATIENCE = 300


def solve(
    instance: Instance,
    uniforms: Iterable[float],
    iterations: int | None = None,
    seconds: float | None = None,
    target: float | None = None,
    **colony_options: Any,
) -> Tour:
    """The best tour that a colony finds, by default with `max_min()` and Lin-Kernighan search.

    It stops after `iterations`, after `seconds`, or at a tour no longer than `target`, whichever
    comes first. Given neither `iterations` nor `seconds`, it also stops after 300 iterations
    without a better tour, or 2,000 in all. Only `seconds` makes the result depend on the machine.

    >>> import prngfp as pf
    >>> line = pf.aco.from_coordinates([(0, 0), (1, 0), (2, 0), (-3, 0)])
    >>> solve(line, pf.uniforms(pf.pcg64(1)), iterations=5, start=0, round_trip=False)
    Tour(order=(0, 1, 2, 3), length=7.0, round_trip=False)

    See also: `colony`, for its options and for watching each iteration.
    """
    strongest: dict[str, Any] = {"rule": max_min(), "local_search": "lin-kernighan"}
    stage = colony(instance, **strongest | colony_options)
    _, bulk = unpack(uniforms, "solve")
    allowed = math.inf if seconds is None else checks.positive("seconds", seconds)
    goal = -math.inf if target is None else checks.real("target", target, 0)
    most, patience = math.inf, math.inf
    if iterations is not None:
        most = checks.integer("iterations", iterations, 1, 2**62)
    elif seconds is None:
        most, patience = _MOST_ITERATIONS, _PATIENCE

    runner, done, found = KernelRunner(len(instance), allowed), 0, 0
    with progress("solve", 100) as report:
        for iteration in scan(stage, bulk, runner):
            best, done = iteration.best, iteration.number
            found = done if best is iteration.leader else found
            spent = max(done / most, 0 if seconds is None else 1 - runner.seconds_left() / allowed)
            if spent >= 1 or best.length <= goal or done - found >= patience:
                break
            report(int(100 * spent), f"best {best.length:.10g}")
        else:
            raise ValueError(
                f"uniforms ran out after {done} iterations, each of which reads "
                f"{batch_size(stage):,}: pass a longer stream, or fewer iterations"
            )
    if best.length == math.inf:
        raise ValueError(f"no tour was found in {done} iterations: each one used a missing edge")
    return best

"""Lewis and Shedler (1979): arrivals at the rate `bound`, each kept with chance rate/bound."""

import math
from collections.abc import Iterator
from itertools import islice, starmap, takewhile
from typing import Any

import numpy as np

from prngfp._core.blocks import BLOCK, Bulk, Unpacked, with_blocks
from prngfp._jit.loops.loop import Loop
from prngfp._support.arrays import Block, Floats
from prngfp.variates._distribution import variates_of
from prngfp.variates._exponential import exponential
from prngfp.variates._numerics.arguments import value_at
from prngfp.variates._numerics.curves import Formula
from prngfp.variates._stage import REJECTED, SLACK, RejectionLimit, Sampler, whole_rows


def thinning(rate: Formula, bound: float, start: float, end: float) -> Sampler:
    gap, _ = variates_of(exponential(bound))

    def keeps(time: float, height: float, u: float) -> bool:
        if not 0 <= height <= bound * SLACK:
            raise ValueError(
                f"rate must lie from 0 to bound={bound!r}, got rate({time!r}) = {height!r}"
            )
        return height > 0 and u * bound <= height

    def trial(time: float, u: float) -> Any:
        return time if keeps(time, value_at(rate, "rate", time), u) else REJECTED

    def compiled_trial(time: float, us: tuple[float, float]) -> float:
        return time if keeps(time, float(rate(time)), us[1]) else -math.inf

    loop = Loop(lambda time, us: time + gap(us[0]), compiled_trial, (rate,))

    def plain_trials(time: float, rows: Floats) -> tuple[float, Floats]:
        pairs = [(time := time + gap(u1), u2) for u1, u2 in rows.tolist()]
        return time, np.array([-math.inf if x is REJECTED else x for x in starmap(trial, pairs)])

    def sampler(source: Unpacked, label: str) -> Iterator[float]:
        uniforms, bulk = source
        limit = RejectionLimit(label, "lower the bound, or give end= if the rate stays at 0")
        now = start  # as `accumulate` would hold it, but moved on by items and by blocks alike

        def arrival(u: float) -> Any:
            nonlocal now
            return (now := now + gap(u))

        arrivals = takewhile(end.__ge__, map(arrival, uniforms))
        times = filter(limit.keeps, map(trial, arrivals, uniforms))

        def read(n: int) -> Block:
            nonlocal now
            parts, is_short = [np.empty(0)], False
            while n and not is_short:
                # These are sure to be needed: a value takes a trial, and no gap is over gap(1).
                room = (end - now) / (2 * gap(1.0) + 2 * math.ulp(now))
                trials = int(min(n, BLOCK // 2, max(room, 0)))
                ahead = min(n, (end - now) * bound)
                if bulk.heads and loop.prepare(now, (0.5, 0.5), trials, ahead, are_boxed=False):
                    rows = whole_rows(bulk.read(2 * trials), 2)
                    now, outcomes = loop.run(now, rows, plain_trials)
                    limit.count_block(kept := outcomes > -math.inf)
                    parts.append(outcomes.compress(kept))
                    is_short = len(rows) < trials
                else:
                    count = min(n, BLOCK)
                    parts.append(loop.in_python(count, np.fromiter, islice(times, count), float))
                    is_short = len(parts[-1]) < count
                n -= len(parts[-1])
            return np.concatenate(parts)

        size = math.inf if bulk.endless and end == math.inf else None
        return with_blocks(
            times, Bulk(f"{bulk.label} | {label}", read, lambda: size, heads=bulk.heads)
        )

    return sampler

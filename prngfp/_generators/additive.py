"""The additive generator behind glibc's `rand`: r(i) = (r(i-31) + r(i-3)) % 2**32."""

from functools import partial, reduce
from operator import or_

import numpy as np

from prngfp._core.family import Compiled, Cycle, Family
from prngfp._generators.words import MASK32, pack_words, u64, unpack_words
from prngfp._jit.kernels import kernel
from prngfp._proofs.recurrences import recurrence_jump
from prngfp._support.arrays import Block

State = tuple[int, ...]  # the last 31 values, oldest first

_LONG, _SHORT = 31, 3
_RUN = 1024


def _draw(state: State) -> tuple[int, State]:
    r = (state[-_LONG] + state[-_SHORT]) & MASK32
    return r >> 1, (*state[1:], r)


def _period(state: State) -> tuple[int, int]:
    # The lowest bit that is ever set has period 2**31 - 1, and each bit above doubles it.
    occupied = reduce(or_, state)
    return 0, (2**_LONG - 1) * 2**31 // (occupied & -occupied)


@kernel
def _fill(words: Block, out: Block) -> None:
    values = np.empty(_LONG + _RUN, np.uint64)
    for start in range(0, len(out), _RUN):
        run = out[start : start + _RUN]
        for k in range(_LONG):
            values[k] = words[k]
        for k in range(len(run)):
            r = values[k + _LONG] = (values[k] + values[k + _LONG - _SHORT]) & u64(MASK32)
            if isinstance(run[k], float):
                run[k] = np.int64(r >> u64(1)) * 2.0**-31
            else:
                run[k] = r >> u64(1)
        for k in range(_LONG):
            words[k] = values[len(run) + k]


ADDITIVE = Family(
    "additive",
    _draw,
    2**31,
    compiled=Compiled(pack_words, unpack_words, _fill),
    cycle=Cycle(
        jump=partial(
            recurrence_jump, tuple(int(i in (0, _LONG - _SHORT)) for i in range(_LONG)), 2**32
        ),
        period=_period,
        longest_tail=0,
    ),
)


def srand(seed: int) -> State:
    """The state after `srand(seed)`, for a 32-bit unsigned seed."""
    values = [seed or 1]
    signed = values[0] - (2**32 if seed >= 2**31 else 0)
    values += [signed * pow(16807, i, 2**31 - 1) % (2**31 - 1) for i in range(1, _LONG)]
    state = (*values[_SHORT:], *values[:_SHORT])
    for _ in range(10 * _LONG):
        _, state = _draw(state)
    return state

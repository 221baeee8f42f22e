"""`java.util.Random`: the top 32 bits of a 48-bit congruential state, two to a uniform."""

from dataclasses import replace
from typing import Any

import numpy as np

from prngfp._core.family import Formula, with_uniform
from prngfp._generators.congruential import congruential
from prngfp._generators.congruential_kernels import fill_binary
from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Block

RAND48 = 0x5DEECE66D

_RUN = 512


def _next_double(a: Any, b: Any) -> Any:
    return (a >> 6) * 2.0**-26 + (b >> 5) * 2.0**-53


_compiled_double = kernel(_next_double)


@kernel
def _fill(words: Block, out: Block) -> None:
    pairs = np.empty(2 * _RUN, np.uint64)
    for start in range(0, len(out), _RUN):
        run = out[start : start + _RUN]
        if isinstance(run[0], float):
            fill_binary(words, pairs[: 2 * len(run)])
            for k in range(len(run)):
                run[k] = _compiled_double(np.int64(pairs[2 * k]), np.int64(pairs[2 * k + 1]))
        else:
            fill_binary(words, run)


_INTEGERS = congruential(RAND48, 11, 2**48, dropped_bits=16)
JAVA = replace(
    with_uniform(_INTEGERS, "java", Formula(_next_double, width=2)),
    compiled=_INTEGERS.compiled and _INTEGERS.compiled._replace(fill=_fill),
)

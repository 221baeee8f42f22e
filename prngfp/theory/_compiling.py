"""Whether the functions that a user gave to a fold or a stage compile."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from prngfp._core.blocks import array_stream
from prngfp._core.fold import Fold
from prngfp._core.machinery.looping import mapping
from prngfp._core.stages import take, to_array
from prngfp._core.stream import uniforms
from prngfp._generators.pcg import pcg64
from prngfp._jit.loops.loop import compiling_all
from prngfp._support import checks
from prngfp._support.arrays import objects
from prngfp._support.display import brief
from prngfp.variates import Stage

_SAMPLE = 1000


def why_not_compiled(job: Callable[..., Any], values: Iterable[Any] | None = None) -> str | None:
    """Why a large job would stay in Python, or None if your functions in it compile.

    `job` is a fold, a fold's `scan`, a stage, or a function of one value. It is run on the first
    1,000 of `values`, which by default are uniforms.

    >>> import prngfp as pf
    >>> why_not_compiled(pf.Fold(lambda total, x: max(0, total + x - 0.5), 0)) is None
    True
    >>> why_not_compiled(lambda x: float(str(x)[:4]))
    'the function calls str'

    See also: `structure`, which answers for a generator's step.
    """
    checks.function("job", job)
    sample = take(_SAMPLE)(uniforms(pcg64(0)) if values is None else values)
    if not (isinstance(job, Fold | Stage) or isinstance(getattr(job, "__self__", None), Fold)):
        on_block = mapping(job)
        job = lambda xs: on_block(objects(xs))  # noqa: E731
    with compiling_all() as reasons:
        result = job(sample if values is None else array_stream(objects(sample)))
        if isinstance(result, Iterator):
            to_array(result, _SAMPLE)
    if not reasons:
        raise ValueError(f"job must run a function of yours on the values, got {brief(job)}")
    return next((f"the function {reason}" for reason in reasons.values() if reason), None)

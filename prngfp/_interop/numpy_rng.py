"""Generators as NumPy's `Generator`, and NumPy's generators as streams."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from prngfp._core.blocks import Bulk, endless, stream_of, unpack
from prngfp._core.generator import Generator, family_of, origin_of, report_use, with_observer
from prngfp._core.machinery.buffer import Loan
from prngfp._core.stages import take
from prngfp._core.stream import integers
from prngfp._generators.seeding import numpy_seed
from prngfp._support.display import brief


def as_numpy(g: Generator | Iterator[float]) -> "np.random.Generator":
    """A real `numpy.random.Generator` that starts at `g`, for NumPy, Numba and SciPy's `rng=`.

    `g` may also be a stream from `uniforms`, which then moves on by exactly what NumPy draws.

    >>> import prngfp as pf
    >>> g = pf.lcg(a=17, c=43, m=100, seed=27)
    >>> as_numpy(g).random(3)
    array([0.02, 0.77, 0.52])
    >>> stream = pf.uniforms(g)
    >>> as_numpy(stream).random(2), next(stream)
    (array([0.02, 0.77]), 0.52)

    See also: `from_numpy`, `as_random`.
    """
    if isinstance(g, Iterator):
        return np.random.Generator(_borrow(g).owner)
    if twin := family_of(g).numpy:
        report_use(g)
        return np.random.Generator(twin.build(g.state, _seed(g)))
    loan = _loan(g)
    report_use(g, loan.position)
    return np.random.Generator(loan.owner)


def _seed(g: Generator) -> "np.random.SeedSequence":
    """What `spawn` seeds its children from: NumPy's own seed where g has one."""
    call, offset = origin_of(g)
    if (twin := family_of(g).numpy) and twin.shares_seed and not offset:
        return numpy_seed(call.args[0])[1]
    return np.random.SeedSequence(list(take(8)(integers(with_observer(g, None)))))


def _loan(g: Generator, *, to_stream: bool = False) -> Loan:
    from prngfp._interop.callbacks import CalledBack  # keeps numpy.random and LLVM out of start-up

    return CalledBack(_seed(g), g).loan(to_stream=to_stream)


def _borrow(stream: Iterator[float]) -> Loan:
    _, bulk = unpack(stream, "as_numpy")
    if not (bulk.lend and bulk.position and bulk.unit and bulk.endless):
        raise TypeError(
            f"g must be a generator, or the stream that uniforms(g) gives, got {brief(stream)}: "
            "NumPy needs the generator's bits, so no stage may come in between"
        )
    return bulk.lend(partial(_loan, to_stream=True))


def from_numpy(rng: Any) -> Iterator[float]:
    """The endless stream of `rng.random()`. It moves `rng` on by exactly the values read.

    `rng` is a NumPy `Generator`, `RandomState` or `BitGenerator`.

    >>> next(from_numpy(np.random.default_rng(42)))
    0.7739560485559633

    See also: `as_numpy`.
    """
    if isinstance(rng, np.random.BitGenerator):
        rng = np.random.Generator(rng)
    if not isinstance(rng, np.random.Generator | np.random.RandomState):
        raise TypeError(
            f"rng must be a NumPy Generator, RandomState or BitGenerator, got {brief(rng)}"
        )
    heads = frozenset([rng.bit_generator] if isinstance(rng, np.random.Generator) else [])
    bulk = Bulk(f"from_numpy({rng})", rng.random, endless, unit=True, heads=heads)
    return stream_of([iter(rng.random, None)], bulk)

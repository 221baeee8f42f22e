"""NumPy's functions of one float, as in `np.exp(x)`. Each gives a `numpy.float64`."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from prngfp._trace import doubles, graph, reals
from prngfp._trace.graph import Node, Untraceable
from prngfp._trace.operators import evaluate
from prngfp._trace.paths import Path, Real, as_real, choose, is_real, simplest

_EXACT = {np.sqrt: "sqrt", np.abs: "fabs", np.floor: "floor", np.ceil: "ceil"}
_FROM_C = {np.arctan: "atan"} | {
    getattr(np, name): name
    for name in ("exp", "expm1", "log", "log1p", "log10", "sin", "cos", "tan")
}


def _apply(f: Any, path: Path, *args: Any) -> Any:
    if all(type(x) in (int, float, np.float64) for x in args):
        with np.errstate(all="raise"):
            return evaluate(f, *args)
    if len(args) != f.nin or not all(is_real(x) or type(x) in (int, Node) for x in args):
        raise Untraceable(f"calls {f.__name__} with arguments that are not traced")
    xs = list(map(as_real, args))
    for x in xs:
        path.fail_if(
            graph.outside(x.integer, -doubles.EXACT, doubles.EXACT), "may give NumPy a huge int"
        )
    if f not in _FROM_C and f is not np.sqrt:
        path.fail_if(graph.all_of(x.is_int for x in xs), "may make a NumPy integer")
    result = _of_floats(f, path, *map(reals.to_float, xs))
    reals.require_finite(path, result, "may make NumPy warn")
    return simplest(replace(result, is_numpy=1))


def _of_floats(f: Any, path: Path, x: Real, y: Real | None = None) -> Real:
    if y is not None:  # what wins a tie of 0.0 and -0.0, or against NaN, depends on the processor
        below, above = (
            doubles.compare("fless", x.term, y.term),
            doubles.compare("fless", y.term, x.term),
        )
        is_clear = graph.any_of([below, above, graph.equal(x.term, y.term)])
        path.fail_if(graph.negate(is_clear), "may compare a NaN, or zeros of both signs")
        return as_real(choose(above if f is np.maximum else below, x, y))
    if f in _EXACT:
        return Real(doubles.apply(_EXACT[f], x.term))
    if not _is_from_c(f):
        raise Untraceable(f"calls NumPy's {f.__name__}, which here is not that of math")
    return reals.call(path, _FROM_C[f], x)


@cache
def _is_from_c(f: Any) -> bool:
    """On some processors NumPy has routines of its own, which differ in the last bit."""
    xs = np.concatenate([np.linspace(1e-3, 2, 15_000), np.geomspace(1e-12, 700, 5000)])
    return bool(f(xs).tolist() == list(map(getattr(math, _FROM_C[f]), xs.tolist())))


TRACED: list[tuple[Any, Callable[..., Any]]] = [
    (f, partial(_apply, f)) for f in (*_EXACT, *_FROM_C, np.maximum, np.minimum)
]

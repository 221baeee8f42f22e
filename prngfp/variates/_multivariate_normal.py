"""The multivariate normal distribution."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial, reduce
from operator import add, mul
from typing import Any

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support.arrays import Floats
from prngfp._support.call import call
from prngfp._support.data import check_same_order, is_series
from prngfp._support.display import brief
from prngfp.variates._numerics.arguments import as_tuple, finite_numbers
from prngfp.variates._numerics.curves import all_inside, inside
from prngfp.variates._numerics.normal_scores import normals, standard_normal
from prngfp.variates._stage import Stage, by_groups

MAX_DIMENSION = 2000
_ROUNDING = 1e-13  # in a correlation


@dataclass(frozen=True, repr=False, eq=False)
class MultivariateNormal(Stage[tuple[float, ...]]):
    """The stage that `multivariate_normal` returns."""

    mean: tuple[float, ...] = field(compare=False)
    covariance: tuple[tuple[float, ...], ...] = field(compare=False)

    def pdf(self, x: Any) -> Any:
        """The density at a point, or at each row of an array."""
        from scipy.stats import multivariate_normal

        density = multivariate_normal(self.mean, self.covariance, allow_singular=True).pdf(x)
        return density if np.ndim(density) else float(density)


@settings_first("uniforms")
def multivariate_normal(
    mean: Iterable[float], covariance: Iterable[Iterable[float]]
) -> MultivariateNormal:
    """Correlated normal vectors, as tuples: `mean + L @ z`, with L the Cholesky factor.

    Each reads one uniform per coordinate. `covariance` may be singular.

    >>> next(multivariate_normal([0, 10], [[1, 2], [2, 4]])([0.975, 0.5]))
    (1.95996398454..., 13.9199279690...)
    """
    centre = finite_numbers("mean", mean)
    if len(centre) > MAX_DIMENSION:
        raise ValueError(f"mean must hold at most {MAX_DIMENSION} values, got {len(centre)}")
    matrix = _matrix(covariance, len(centre))
    _check_labels(mean, covariance)
    factor = _cholesky(matrix)
    means, spread = tuple(centre.tolist()), tuple(map(tuple, matrix.tolist()))
    triangle = [row[: i + 1] for i, row in enumerate(factor.tolist())]

    # Both paths add the terms in one order, so that they agree where the sum cancels.
    def one(uniforms: tuple[float, ...]) -> tuple[float, ...]:
        z = [standard_normal(inside(u)) for u in uniforms]
        return tuple(
            reduce(add, map(mul, row, z), m) for m, row in zip(means, triangle, strict=True)
        )

    def many(rows: Floats) -> Floats:
        z = normals(all_inside(rows.T.ravel())).reshape(rows.T.shape)
        x = np.repeat(centre[:, None], len(rows), axis=1)
        for j in range(len(centre)):
            x[j:] += factor[j:, j, None] * z[j]
        return np.ascontiguousarray(x.T)

    origin = call(multivariate_normal, mean=means, covariance=spread)
    return MultivariateNormal(origin, partial(by_groups, len(means), one, many), means, spread)


def _check_labels(mean: Any, covariance: Any) -> None:
    if hasattr(covariance, "columns") and hasattr(covariance, "index"):
        check_same_order("covariance", covariance.index, "its columns", covariance.columns)
        if is_series(mean):
            check_same_order("mean", mean.index, "covariance", covariance.columns)


def _matrix(covariance: Iterable[Iterable[float]], size: int) -> Floats:
    rows = [
        finite_numbers("a row of covariance", row) for row in as_tuple("covariance", covariance)
    ]
    if len(rows) != size or any(len(row) != size for row in rows):
        raise ValueError(
            f"covariance must be {size} by {size}, as mean has {size} values, "
            f"got rows of lengths {brief([len(row) for row in rows])}"
        )
    return np.array(rows)


def _cholesky(covariance: Floats) -> Floats:
    """The lower triangle L with L @ L.T == covariance. A dependent coordinate gets a zero column.

    LAPACK refuses those, and its last digits differ between machines.
    """
    stds = np.sqrt(np.abs(covariance.diagonal()))
    units = np.where(stds > 0, stds, 1.0)
    rest = covariance / units / units[:, None]
    shown = brief(covariance.tolist())
    if np.abs(rest - rest.T).max() > 1e-9:
        raise ValueError(f"covariance must be symmetric, got {shown}")
    factor, noise = np.zeros_like(rest), _ROUNDING * len(rest)
    for j in range(len(rest)):
        pivot, column = rest[j, j], rest[j:, j]
        if pivot < -1e-9 or np.abs(column).max() > 2 * math.sqrt(max(pivot, noise)):
            raise ValueError(f"covariance must be positive semidefinite, got {shown}")
        if pivot > noise:
            factor[j:, j] = column / math.sqrt(pivot)
            rest[j:, j:] -= np.outer(factor[j:, j], factor[j:, j])
    scaled: Floats = factor * stds[:, None]
    return scaled

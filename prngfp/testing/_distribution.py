"""Assertions that a sample has a distribution, or that of another sample."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import numpy as np

from prngfp import stats
from prngfp._core.blocks import gather, unpack
from prngfp._support import checks
from prngfp._support.arrays import Block, narrow
from prngfp._support.data import check_sample
from prngfp.stats._toolkit.against import Against, describe, distribution_of
from prngfp.testing._misfits import from_law, from_sample
from prngfp.testing._misfits.misfit import Misfit

T = TypeVar("T")

__tracebackhide__ = True  # pytest then points at the caller's line

MAX_SAMPLE = 2**28
FEWEST_TO_COMPARE = 20


class NotFinite(AssertionError, ValueError):
    """A sample holds NaN or an infinity, which fails an assertion, and which no test can take."""


def assert_distributed(sample: Iterable[Any], dist: Against, alpha: float = 0.001) -> None:
    """Fail unless `sample` fits `dist`, and say where it does not.

    It checks the body, each tail at several depths, the centre and shape, values that cannot
    occur, single values and cells, gaps, and the residues of integers. In all, a correct sampler
    fails for a share `alpha` of seeds at most, so fix the seed.

    >>> import prngfp as pf
    >>> wait = pf.variates.exponential(rate=1)
    >>> assert_distributed(pf.take(1000)(wait(pf.uniforms(pf.pcg64(1)))), wait)

    See also: `assert_same_distribution`, `assert_mean`.
    """
    alpha, expected = checks.level("alpha", alpha), distribution_of(dist, "dist")
    values = _read(sample, "assert_distributed", finite=expected.values is None)
    test = stats.chi_square if expected.is_discrete else stats.kolmogorov_smirnov
    body = test(against=expected)(values)
    share = 1 - sum(from_law.CHECKS.values())
    found = [Misfit(body.p_value / share, lambda: body.note or _body_wording(body))]
    if body.p_value or not body.note:  # or else a value is impossible, and no other check applies
        found = [*_misfits(from_law.CHECKS, from_law.tally_of(values, expected)), *found]
    claim = f"{describe(expected)}, on {len(values):,} values"
    if failures := _failures(found, alpha):
        working = f"\n{body.working(alpha * share)}" * (body.p_value < alpha * share)
        raise AssertionError(f"the sample does not follow {claim}{failures}{working}")
    if not body.conclusive:
        raise AssertionError(f"the sample is too small to compare with {claim}")


def assert_same_distribution(a: Iterable[Any], b: Iterable[Any], alpha: float = 0.001) -> None:
    """Fail unless the samples `a` and `b` could come from one distribution, and say where not.

    It suits a new sampler and a reference one. Values may be numbers, or such things as strings
    and lists. Two correct samplers fail for a share `alpha` of seeds at most.

    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> assert_same_distribution(-np.log(rng.random(5000)), rng.exponential(size=5000))

    See also: `assert_distributed`.
    """
    alpha = checks.level("alpha", alpha)
    first, second = (_read(xs, "assert_same_distribution") for xs in (a, b))
    sizes = f"{len(first):,} and {len(second):,} values"
    if min(len(first), len(second)) < FEWEST_TO_COMPARE:
        raise AssertionError(f"{sizes} are too few to compare: give {FEWEST_TO_COMPARE} of each")
    pool = from_sample.pool_of(first, second)
    if failures := _failures(_misfits(from_sample.CHECKS, pool), alpha):
        raise AssertionError(f"a and b do not have the same distribution, on {sizes}{failures}")
    if not pool.is_numeric and len(pool.values) > 0.99 * sum(pool.sizes):
        raise AssertionError(f"{sizes} hardly repeat, so cannot be compared: map each to a number")


def _read(sample: Iterable[Any], name: str, *, finite: bool = True) -> Block:
    check_sample(sample, name)
    bulk = unpack(sample, name)[1]
    values = np.empty(0) if bulk.endless else gather(bulk.read, MAX_SAMPLE + 1, certain=False)
    if bulk.endless or len(values) > MAX_SAMPLE:
        raise ValueError(f"{name} takes at most {MAX_SAMPLE:,} values: pass them through take(n)")
    if len(values) and type(values[0]) in (int, float):
        values = narrow(values)
    if finite and len(values) and np.isscalar(values[0]):
        refuse_not_finite(narrow(values))
    return values


def refuse_not_finite(values: Block, start: int = 0) -> None:
    if values.dtype.kind == "f" and values.ndim == 1 and not np.isfinite(values).all():
        at = int(np.isfinite(values).argmin())
        raise NotFinite(
            f"the sample needs finite numbers, got {values[at]} at position {start + at}"
        )


def _misfits(shares: Mapping[Callable[[T], Misfit], float], sample: T) -> list[Misfit]:
    """What each check finds, with a p-value that can be set against the whole of alpha."""
    found = ((check(sample), share) for check, share in shares.items())
    return [Misfit(misfit.p_value / share, misfit.where) for misfit, share in found]


def _failures(found: list[Misfit], alpha: float) -> str:
    failed = (misfit for misfit in found if misfit.p_value < alpha)
    lines = [f"\n- {each.where().rstrip('.')} (p = {each.p_value:.2g})" for each in failed]
    return f", with alpha = {alpha:g}:{''.join(lines)}" if lines else ""


def _body_wording(body: stats.Outcome) -> str:
    if "location" not in body.details:
        return "some values come too often, and others too seldom"
    amount = "many" if body.details["d_plus"] >= body.details["d_minus"] else "few"
    return f"too {amount} values lie below {body.details['location']:.6g}"

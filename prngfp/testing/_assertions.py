"""The assertions. They raise `AssertionError` themselves, so they also work under `python -O`."""

from collections.abc import Callable
from typing import Any

from prngfp import integers, stats, theory, to_array
from prngfp._core.family import definition_for
from prngfp._core.generator import Generator, family_of, origin_of
from prngfp._proofs.shortcuts import proof_of
from prngfp._support import checks
from prngfp._support.display import brief, readable
from prngfp.stats._batteries.report import Source
from prngfp.stats._batteries.supply import Words

__tracebackhide__ = True  # pytest then points at the caller's line

_FEWEST = 100
_SAMPLED, _BLOCK = 1000, 2**20
_BATTERIES = ("quick", "small_crush", "stress")


def assert_random(
    source: Source | Words,
    n: int | None = None,
    alpha: float = 0.001,
    *,
    battery: str | Callable[..., stats.Report] = "quick",
) -> None:
    """Fail unless `source` passes a battery: "quick", "small_crush" or "stress".

    `n` is the number of values for "quick", and of bytes for "stress". `battery` may also be a
    function from the source to a report, such as `partial(stats.stress, bits=64, seconds=5)`.

    >>> import prngfp as pf
    >>> assert_random(pf.pcg64(1), n=10_000)
    >>> assert_random(pf.pcg64(1), n=2**16, battery="stress")

    See also: `prngfp.stats.quick`, `prngfp.stats.stress`.
    """
    if not callable(battery):
        battery = getattr(stats, checks.one_of("battery", battery, _BATTERIES))
    run: Any = battery
    if n is not None and run is stats.small_crush:
        raise ValueError(f"n must be left out for small_crush, whose size is fixed, got {n!r}")
    level = {} if alpha == 0.001 else {"alpha": alpha}  # a function may have its own
    report = run(source, *([] if n is None else [n]), **level)
    if not isinstance(report, stats.Report):
        raise TypeError(f"battery must return a Report, got {brief(report)}")
    if report.n < _FEWEST:
        raise AssertionError(f"{report.n} values are too few to judge: give at least {_FEWEST}")
    if not report.passed:
        raise AssertionError(f"the source does not pass as random\n{report}")


def _full_length(g: Generator) -> int | None:
    """The period that visits every usable state. None where the family has no other."""
    if (family := family_of(g)).cycle.period is not None:
        return family.cycle.full_period
    if type(g.state) is not int or dict(origin_of(g)[0].kwargs).get("output"):
        from prngfp.theory._algebra.longest import longest_period

        proof = proof_of(definition_for(family), g.state)
        if longest := proof and longest_period(proof):
            return longest
        raise ValueError(f"length must be given for {g!r}, whose number of states is unknown")
    return g.modulus - int(g.step(0) == 0)


def _reason(g: Generator) -> str:
    known = g.parameters
    if not known:
        return ""
    a, c, m = known["a"], known["c"], known["m"]
    if c:
        return f"\n{theory.hull_dobell(a=a, c=c, m=m)}"
    longest = readable(theory.max_period(m, multiplicative=True))
    return f"\n{theory.hutchinson_lehmer(a=a, m=m)}\nThe longest with this m is {longest}."


def assert_full_period(g: Generator, length: int | None = None, *, limit: int = 2_000_000) -> None:
    """Fail unless `g` has no tail and a cycle of `length`, by default all of its usable states.

    That is m for `lcg`, m - 1 for `lehmer` and for each part of `combined_lcg`, and for your own
    step the modulus, less one if 0 maps to 0. With an `output`, it is the longest that the step's
    linear form allows, if all of the state takes part. `limit` is that of `theory.period`.

    >>> import prngfp as pf
    >>> assert_full_period(pf.lcg(a=5, c=1, m=16, seed=5))
    >>> assert_full_period(pf.lehmer(a=13, m=64, seed=1), length=16)
    """
    family_of(g)
    parts = [part for part in origin_of(g)[0].args if isinstance(part, Generator)]
    if length is None and parts:
        for part in parts:
            assert_full_period(part)
        return
    wanted = _full_length(g) if length is None else checks.integer("length", length, 1)
    found = theory.period(g, limit=limit)
    if found.tail or wanted not in (None, found.length):
        tail = f" after a tail of {found.tail}" if found.tail else ""
        raise AssertionError(
            f"{g!r} has period {readable(found.length)}{tail}, "
            f"not {readable(wanted or found.length)}{_reason(g) if length is None else ''}"
        )
    if definition_for(family_of(g)).checked:
        _check_outputs(g, found.length if found.length <= limit else _SAMPLED)


def _check_outputs(g: Generator, count: int) -> None:
    """Raise the error for an output beyond the modulus. A period is found from states alone."""
    stream = integers(g)
    for done in range(0, count, _BLOCK):
        to_array(stream, min(count - done, _BLOCK))

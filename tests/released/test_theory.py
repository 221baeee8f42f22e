"""Every proof comes out as it did in the release."""

import prngfp as pf
from tests.released import pins
from tests.released.test_generators import GENERATORS, square, xorshift32  # noqa: F401

t = pf.theory


def verdicts(theorem):
    return [theorem.holds, [condition.holds for condition in theorem.conditions]]


def lattices(spectrum):
    names = "dimension nu_squared merit planes vector"
    return [spectrum.merit, [pins.fields(lattice, names) for lattice in spectrum.values()]]


def period(g):
    """The tail, and the length modulo a prime, since it may have thousands of digits."""
    found = t.period(g)
    return [found.tail, found.length % (2**127 - 1), found.length.bit_length()]


def structure(g):
    found = t.structure(g)
    return pins.fields(found, "kind jumps") | {"length": found.period.length}


UNPROVED = ["(fibonacci", "sfc64", "(m=10007", "operation='*'"]
STRUCTURED = ["pf.generator(xorshift32, 1, 2**32)", "pf.presets.minstd(1)", "pf.pcg32(1)"]
CASES = [
    *(f"period({g})" for g in GENERATORS if not any(map(g.__contains__, UNPROVED))),
    *(f"structure({g})" for g in STRUCTURED),
    "verdicts(t.hull_dobell(pf.lcg(a=21, c=43, m=100, seed=1)))",
    "verdicts(t.hutchinson_lehmer(pf.lehmer(a=3, m=31, seed=1)))",
    "lattices(t.spectral(pf.presets.randu(1)))",
    "period(pf.lcg(a=6, c=1, m=2**70 * 1009, seed=5))",
    "[t.max_period(m, multiplicative=k) for m in (31, 100, 2**31) for k in (False, True)]",
    "verdicts(t.hull_dobell(a=17, c=43, m=100))",
    "verdicts(t.hull_dobell(a=21, c=43, m=100))",
    "verdicts(t.hutchinson_lehmer(a=3, m=31))",
    "verdicts(t.hutchinson_lehmer(a=2, m=31))",
    "lattices(t.spectral(a=65539, m=2**31))",
    "lattices(t.spectral(a=16807, m=2**31 - 1, dimensions=[2, 3, 4]))",
    "first(2, t.multipliers(2**32))",
    "first(2, t.multipliers(2**31 - 1, merit=0.5))",
]


@pins.each(CASES)
def test_theory(case):
    pins.check("theory", case, globals())

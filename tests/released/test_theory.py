"""Every proof comes out as it did in the release."""

import prngfp as pf
from tests.released import pins
from tests.released.test_generators import GENERATORS, fibonacci, square  # noqa: F401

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


CASES = [
    *(f"period({g})" for g in GENERATORS if "fibonacci" not in g),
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

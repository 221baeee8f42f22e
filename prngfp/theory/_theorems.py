"""The two full-period theorems, with the reason each condition holds or fails."""

from dataclasses import asdict, dataclass
from math import gcd
from typing import Any

from prngfp._arithmetic.factoring import factors, is_prime
from prngfp._support import checks
from prngfp._support.display import Table, Tabular, readable


@dataclass(frozen=True)
class Condition:
    """One condition of a theorem. It is truthy when it holds."""

    statement: str
    holds: bool
    reason: str

    def __bool__(self) -> bool:
        return self.holds


@dataclass(frozen=True, repr=False)
class Theorem(Tabular):
    """A theorem applied to given parameters. It is truthy when all its conditions hold."""

    name: str
    conditions: tuple[Condition, ...]
    conclusion: str

    @property
    def holds(self) -> bool:
        return all(self.conditions)

    def __bool__(self) -> bool:
        return self.holds

    def to_dict(self) -> dict[str, Any]:
        """Plain data, whose `"conditions"` are rows for `pandas.DataFrame`."""
        rows = [asdict(condition) for condition in self.conditions]
        return {**asdict(self), "holds": self.holds, "conditions": rows}

    def _table(self) -> Table:
        rows = [(c.statement, c.holds, c.reason) for c in self.conditions]
        title = f"{self.name} {'holds' if self.holds else 'fails'}: {self.conclusion}"
        return Table(["condition", "holds", "reason"], rows, title)


def _primes_text(n: int) -> str:
    """The primes of `n`. No verdict depends on them, so it does not matter if they are too hard."""
    try:
        return ", ".join(map(readable, factors(n)))
    except ValueError:
        return f"the primes of {readable(n)}"


def _shares_every_prime(a: int, m: int) -> Condition:
    rest = m
    while (shared := gcd(rest, a - 1)) > 1:
        rest //= shared
    verb = "is divisible by" if rest == 1 else "is not divisible by"
    reason = f"a - 1 = {readable(a - 1)} {verb} {_primes_text(m if rest == 1 else rest)}"
    return Condition("every prime that divides m divides a - 1", rest == 1, reason)


def _shares_four(a: int, m: int) -> Condition:
    statement = "if 4 divides m, it divides a - 1"
    if m % 4:
        return Condition(statement, True, f"4 does not divide m = {readable(m)}")
    holds = a % 4 == 1
    reason = f"4 divides m {'and' if holds else 'but not'} a - 1 = {readable(a - 1)}"
    return Condition(statement, holds, reason)


def hull_dobell(*, a: int, c: int, m: int) -> Theorem:
    """Hull and Dobell (1962): `lcg` has period m from every seed if and only if this holds.

    >>> hull_dobell(a=17, c=43, m=100)
    Hull-Dobell fails: no seed has period m = 100
    condition                                 holds  reason
    c and m are coprime                       yes    gcd(43, 100) = 1
    every prime that divides m divides a - 1  no     a - 1 = 16 is not divisible by 5
    if 4 divides m, it divides a - 1          yes    4 divides m and a - 1 = 16

    See also: `period`, `hutchinson_lehmer`.
    """
    m = checks.integer("m", m, 2)
    a, c = checks.integer("a", a, 0) % m, checks.integer("c", c, 0) % m
    common = gcd(c, m)
    reason = f"gcd({readable(c)}, {readable(m)}) = {readable(common)}"
    coprime = Condition("c and m are coprime", common == 1, reason)
    conditions = coprime, _shares_every_prime(a, m), _shares_four(a, m)
    seeds = "every" if all(conditions) else "no"
    return Theorem("Hull-Dobell", conditions, f"{seeds} seed has period m = {readable(m)}")


def _primitive(a: int, m: int, prime: bool) -> Condition:
    statement = "a**((m-1)/p) % m != 1 for each prime p of m - 1"
    if not (prime and a):
        return Condition(statement, False, "a primitive root needs the two conditions above")
    residues = {p: pow(a, (m - 1) // p, m) for p in factors(m - 1)}
    failing = {p: residue for p, residue in residues.items() if residue == 1}
    shown = (f"p = {readable(p)} gives {readable(r)}" for p, r in (failing or residues).items())
    return Condition(statement, not failing, ", ".join(shown) or "m - 1 has no primes")


def hutchinson_lehmer(*, a: int, m: int) -> Theorem:
    """`lehmer` has period m - 1 if and only if m is prime and a is a primitive root of it.

    >>> bool(hutchinson_lehmer(a=16807, m=2**31 - 1))
    True
    >>> hutchinson_lehmer(a=2, m=7).conditions[-1].reason
    'p = 2 gives 1'

    See also: `max_period`, for what a composite modulus can reach.
    """
    m = checks.integer("m", m, 2)
    a, prime = checks.integer("a", a, 0) % m, is_prime(m)
    conditions = (
        Condition("m is prime", prime, f"{readable(m)} is {'prime' if prime else 'composite'}"),
        Condition("a is not a multiple of m", a != 0, f"a % m = {readable(a)}"),
        _primitive(a, m, prime),
    )
    seeds = "every" if all(conditions) else "no"
    return Theorem(
        "Hutchinson-Lehmer", conditions, f"{seeds} seed has period m - 1 = {readable(m - 1)}"
    )

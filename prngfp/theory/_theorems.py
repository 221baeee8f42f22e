"""The full-period theorems, with the reason each condition holds or fails."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import gcd
from typing import Any

from prngfp._arithmetic.factoring import factors, is_prime
from prngfp._core.generator import Generator
from prngfp._support import checks
from prngfp._support.display import Table, Tabular, brief
from prngfp._workings.text import Text, join
from prngfp._workings.working import Language, Working
from prngfp.theory._structure import structure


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
        rows = [
            {"statement": str(c.statement), "holds": c.holds, "reason": str(c.reason)}
            for c in self.conditions
        ]
        conclusion = str(self.conclusion)
        return {
            "name": str(self.name),
            "conditions": rows,
            "conclusion": conclusion,
            "holds": self.holds,
        }

    def working(self, *, language: Language = "en") -> Working:
        """The conditions in English or Spanish ("es"), which also give Markdown, LaTeX and CSV."""
        return Working((self._table(),), language)

    def _table(self) -> Table:
        rows = [(c.statement, c.holds, c.reason) for c in self.conditions]
        verdict = Text("holds") if self.holds else Text("fails")
        title = Text(
            "{name} {verdict}: {then}", name=self.name, verdict=verdict, then=self.conclusion
        )
        return Table([Text("condition"), Text("holds"), Text("reason")], rows, title)


def _primes_text(n: int) -> Text:
    """The primes of `n`. No verdict depends on them, so it does not matter if they are too hard."""
    try:
        return join(", ", (Text("${p}$", p=p) for p in factors(n)))
    except ValueError:
        return Text("the primes of ${n}$", n=n)


def _shares_every_prime(a: int, m: int) -> Condition:
    rest = m
    while (shared := gcd(rest, a - 1)) > 1:
        rest //= shared
    verb = Text("is divisible by") if rest == 1 else Text("is not divisible by")
    primes = _primes_text(m if rest == 1 else rest)
    reason = Text("$a - 1 = {b}$ {verb} {primes}", b=a - 1, verb=verb, primes=primes)
    return Condition(Text("every prime that divides $m$ divides $a - 1$"), rest == 1, reason)


def _shares_four(a: int, m: int) -> Condition:
    statement = Text("if 4 divides $m$, it divides $a - 1$")
    if m % 4:
        return Condition(statement, True, Text("4 does not divide $m = {m}$", m=m))
    if a % 4 == 1:
        return Condition(statement, True, Text("4 divides $m$ and $a - 1 = {b}$", b=a - 1))
    return Condition(statement, False, Text("4 divides $m$ but not $a - 1 = {b}$", b=a - 1))


def _conclusion(conditions: tuple[Condition, ...], period: Text) -> Text:
    if all(conditions):
        return Text("every seed has period {period}", period=period)
    return Text("no seed has period {period}", period=period)


def _parameters(g: Generator | None, **given: int | None) -> Mapping[str, Any]:
    """The parameters of `g`, or else those that are `given` by name."""
    named = [name for name, value in given.items() if value is not None]
    if g is None and len(named) == len(given):
        return given
    if named or not isinstance(g, Generator):
        got = ", ".join(named if g is None else [brief(g), *named]) or "nothing"
        raise TypeError(f"pass either a generator, or {', '.join(given)} by name, got {got}")
    return g.parameters or _of_own_step(g)


def _of_own_step(g: Generator) -> dict[str, int]:
    from prngfp.theory._algebra.recurrence import recurrence_of

    if type(g.state) is not int or structure(g).kind != "affine modulo m":
        raise ValueError(
            f"g must be known to follow x -> (a*x + c) % m for this theorem, got {brief(g)}: "
            "theory.structure(g) says what it is"
        )
    (a,), m = recurrence_of(g)
    return {"a": a, "c": (g.step(g.state) - a * g.state) % m, "m": m}


def hull_dobell(
    g: Generator | None = None, *, a: int | None = None, c: int | None = None, m: int | None = None
) -> Theorem:
    """Hull and Dobell (1962): `lcg` has period m from every seed if and only if this holds.

    Give it a congruential generator, which may be a step of your own, or `a`, `c` and `m`.

    >>> hull_dobell(a=17, c=43, m=100)
    Hull-Dobell fails: no seed has period m = 100
    condition                                 holds  reason
    c and m are coprime                       yes    gcd(43, 100) = 1
    every prime that divides m divides a - 1  no     a - 1 = 16 is not divisible by 5
    if 4 divides m, it divides a - 1          yes    4 divides m and a - 1 = 16

    See also: `period`, `hutchinson_lehmer`.
    """
    given = _parameters(g, a=a, c=c, m=m)
    m = checks.integer("m", given["m"], 2)
    a, c = checks.integer("a", given["a"], 0) % m, checks.integer("c", given["c"], 0) % m
    reason = Text("$gcd({c}, {m}) = {common}$", c=c, m=m, common=gcd(c, m))
    coprime = Condition(Text("$c$ and $m$ are coprime"), gcd(c, m) == 1, reason)
    conditions = coprime, _shares_every_prime(a, m), _shares_four(a, m)
    return Theorem("Hull-Dobell", conditions, _conclusion(conditions, Text("$m = {m}$", m=m)))


def _primitive(a: int, m: int, prime: bool) -> Condition:
    statement = Text("$a**((m-1)/p) % m != 1$ for each prime $p$ of $m - 1$")
    if not (prime and a):
        return Condition(statement, False, Text("a primitive root needs the two conditions above"))
    residues = {p: pow(a, (m - 1) // p, m) for p in factors(m - 1)}
    failing = {p: residue for p, residue in residues.items() if residue == 1}
    shown = (Text("$p = {p}$ gives ${r}$", p=p, r=r) for p, r in (failing or residues).items())
    return Condition(statement, not failing, join(", ", shown) or Text("$m - 1$ has no primes"))


def hutchinson_lehmer(
    g: Generator | None = None, *, a: int | None = None, m: int | None = None
) -> Theorem:
    """`lehmer` has period m - 1 if and only if m is prime and a is a primitive root of it.

    Give it a multiplicative generator, or `a` and `m`.

    >>> bool(hutchinson_lehmer(a=16807, m=2**31 - 1))
    True
    >>> hutchinson_lehmer(a=2, m=7).conditions[-1].reason
    'p = 2 gives 1'

    See also: `max_period`, for what a composite modulus can reach.
    """
    given = _parameters(g, a=a, m=m)
    if given.get("c"):
        raise ValueError(f"g must have c = 0, got {brief(g)}: use hull_dobell(g) for a mixed one")
    m = checks.integer("m", given["m"], 2)
    a, prime = checks.integer("a", given["a"], 0) % m, is_prime(m)
    kind = Text("${m}$ is prime", m=m) if prime else Text("${m}$ is composite", m=m)
    conditions = (
        Condition(Text("$m$ is prime"), prime, kind),
        Condition(Text("$a$ is not a multiple of $m$"), a != 0, Text("$a % m = {a}$", a=a)),
        _primitive(a, m, prime),
    )
    period = Text("$m - 1 = {period}$", period=m - 1)
    return Theorem("Hutchinson-Lehmer", conditions, _conclusion(conditions, period))


def power_of_two_rule(
    g: Generator | None = None,
    *,
    a: int | None = None,
    m: int | None = None,
    seed: int | None = None,
) -> Theorem:
    """For c = 0 and m = 2**b, the period is m / 4, the most there is, if and only if this holds.

    Give it a multiplicative generator, or `a`, `m` and `seed`. It needs `m` of at least 16.

    >>> power_of_two_rule(a=13, m=64, seed=2)
    The rule for m = 2**b and c = 0 fails: the period is below m / 4 = 16
    condition        holds  reason
    a % 8 is 3 or 5  yes    13 % 8 = 5
    the seed is odd  no     2 % 2 = 0

    See also: `period`, `max_period`.
    """
    given = _parameters(g, a=a, m=m, seed=seed)
    if given.get("c"):
        raise ValueError(f"g must have c = 0, got {brief(g)}: use hull_dobell(g) for a mixed one")
    m = checks.integer("m", given["m"], 16)
    if m & (m - 1):
        raise ValueError(
            f"m must be a power of 2, got {brief(m)}: use hutchinson_lehmer for a prime"
        )
    a, seed = checks.integer("a", given["a"], 0), checks.integer("seed", g.state if g else seed, 0)

    def remainder(x: int, k: int) -> Text:
        return Text("${x} % {k} = {r}$", x=x, k=k, r=x % k)

    conditions = (
        Condition(Text("$a % 8$ is 3 or 5"), a % 8 in (3, 5), remainder(a, 8)),
        Condition(Text("the seed is odd"), seed % 2 == 1, remainder(seed, 2)),
    )
    verb = Text("the period is") if all(conditions) else Text("the period is below")
    conclusion = Text("{verb} $m / 4 = {period}$", verb=verb, period=m // 4)
    return Theorem(Text("The rule for $m = 2**b$ and $c = 0$"), conditions, conclusion)

"""The exact distribution of what a sampler returns."""

import inspect
import random
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from itertools import islice
from typing import TYPE_CHECKING, Any, Literal

from prngfp._support import checks
from prngfp._support.display import Figure, Table, Tabular, brief
from prngfp._support.warn import warn
from prngfp.variates import Distribution, Stage

if TYPE_CHECKING:
    from prngfp.theory._paths.explore import Found

Given = Literal["random", "numpy", "uniforms"]

DEFAULT_LIMIT = 250_000
MAX_LIMIT = 10**8
_MOST_ROWS = 50
_WORTH_A_WARNING = 1e-12
_GRID = 2**53
_NAMES_OF_GENERATORS = {"gen", "generator", "prng", "r", "rand", "random", "rnd", "rng"}


def law(
    sampler: Callable[..., Any], *, given: Given = "random", limit: int = DEFAULT_LIMIT
) -> "Law":
    """The exact distribution of what `sampler` returns, found by giving it every possible draw.

    `sampler` receives a `random.Random`, a NumPy generator (`given="numpy"`) or an iterator of
    uniforms (`given="uniforms"`). If it takes no argument, it may use the `random` module. It may
    also be a discrete stage of `prngfp.variates`. At most `limit` paths are followed.

    >>> law(lambda rng: round(rng.random() * 2))
    value  chance  decimal
        0     1/4     0.25
        1     1/2      0.5
        2     1/4     0.25

    See also: `prngfp.testing.assert_law`, `prngfp.plot.law`.
    """
    found = find_law(sampler, given, limit)
    if found.unresolved > _WORTH_A_WARNING:
        warn(f"this law is not complete. {unresolved_in_words(found)}")
    rounding = "Some floats in the sampler are no short fractions, so chances carry their rounding."
    notes = [unresolved_in_words(found)] * bool(found.unresolved) + [rounding] * found.is_rounded
    return Law(_in_order(found.chances), found.unresolved, tuple(notes))


@dataclass(frozen=True, repr=False, eq=False)
class Law(Tabular, Mapping[Any, Fraction]):
    """A mapping from each value of a sampler to its chance, as a `Fraction`.

    `unresolved` is the chance of the paths that were not followed to an end. The true chance of
    any value lies between its entry, or 0, and that plus `unresolved`.

    >>> coins = law(lambda rng: rng.getrandbits(1) + rng.getrandbits(1))
    >>> coins[1], coins.unresolved
    (Fraction(1, 2), Fraction(0, 1))
    """

    _chances: dict[Any, Fraction]
    unresolved: Fraction
    _notes: tuple[str, ...] = ()

    def __getitem__(self, value: Any) -> Fraction:
        from prngfp.theory._paths.values import frozen

        return self._chances[frozen(value)]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._chances)

    def __len__(self) -> int:
        return len(self._chances)

    def _table(self) -> Table:
        rows = [
            (value_cell(value), Figure(chance_text(chance)), float(chance))
            for value, chance in islice(self._chances.items(), _MOST_ROWS)
        ]
        notes = list(self._notes)
        if len(self) > _MOST_ROWS:
            low, high = (chance_text(end(self._chances.values())) for end in (min, max))
            spread = (
                f"each with chance {low}" if low == high else f"with chances of {low} to {high}"
            )
            notes.insert(0, f"These are the first of {len(self):,} values, {spread}.")
        return Table(("value", "chance", "decimal"), rows, notes=notes)


def find_law(sampler: Callable[..., Any], given: Given, limit: int) -> "Found":
    from prngfp.theory._paths.explore import explore

    checks.function("sampler", sampler)
    checks.one_of("given", given, ("random", "numpy", "uniforms"))
    limit = checks.integer("limit", limit, 1, MAX_LIMIT)
    if not isinstance(sampler, Stage):
        return explore(sampler, given if _takes_source(sampler, given) else "module", limit)
    stage: Stage[Any] = sampler
    if isinstance(stage, Distribution) and not stage.is_discrete:
        raise ValueError(
            f"sampler must be discrete, got {stage!r}: see testing.assert_distributed instead"
        )
    try:
        return explore(lambda uniforms: next(stage(uniforms)), "uniforms", limit)
    except ValueError:
        if not isinstance(stage, Distribution):
            raise
    found = explore(partial(_by_steps, lru_cache(None)(partial(_at, stage))), "uniforms", limit)
    return found._replace(is_rounded=True)


def _at(distribution: Distribution[Any], k: int) -> Any:
    return next(distribution([k / _GRID]))


def _by_steps(inverse: Callable[[int], Any], uniforms: Iterator[float]) -> Any:
    """An inverse transform that cannot be followed, by the floats at which its value steps."""
    from prngfp.theory._paths.words import find_step

    u = next(uniforms)
    return find_step(inverse, 0, _GRID - 1, lambda k: u <= k / _GRID)


def _takes_source(sampler: Callable[..., Any], given: Given) -> bool:
    try:
        signature = inspect.signature(sampler)
    except ValueError:  # a function in C
        return True
    with suppress(TypeError):
        signature.bind()
        first = next(iter(signature.parameters.values()), None)
        is_named = first and first.name in _NAMES_OF_GENERATORS
        if given == "random" and not (is_named or (first and _is_generator(first.default))):
            return False
    try:
        signature.bind(None)
    except TypeError:
        raise TypeError(
            f"sampler must take one argument, its source of chance, got {brief(sampler)}"
            f"{signature}: wrap it, as in lambda rng: sampler(items, rng)"
        ) from None
    return True


def _is_generator(x: object) -> bool:
    return x is random or isinstance(x, random.Random)


def _in_order(chances: dict[Any, Fraction]) -> dict[Any, Fraction]:
    try:
        return {value: chances[value] for value in sorted(chances)}
    except (TypeError, ValueError):
        return chances


def value_cell(value: object) -> object:
    return value if type(value) is int else brief(value)


def chance_text(chance: Fraction) -> str:
    """As a fraction, unless that is too long to read."""
    return str(chance) if chance.denominator < 10**40 else f"{float(chance):.15g}"


def unresolved_in_words(found: "Found") -> str:
    cause = "the limit on paths was reached" if found.reached_limit else "some paths do not end"
    return (
        f"A chance of {float(found.unresolved):.3g} is unresolved, as {cause}: "
        "each value's true chance may be higher by that much."
    )

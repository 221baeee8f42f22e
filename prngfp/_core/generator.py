"""Generators: immutable values made of a pure step and a state."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import Any, cast

from toolz import iterate, nth

from prngfp._core.blocks import Stream, unpack
from prngfp._core.family import Cycle, Family, definition_for
from prngfp._core.machinery.advice import way_to_generator
from prngfp._core.machinery.provenance import Provenance, stored_origin, to_stored
from prngfp._jit.definition import Definition
from prngfp._jit.purity import ADOPT, check_pure, contents
from prngfp._proofs import shortcuts
from prngfp._proofs.shortcuts import MAX_PLAIN_STEPS, advance
from prngfp._support import checks
from prngfp._support.call import Call, call
from prngfp._support.display import brief, readable

_NEAR_SEED = 300  # steps, which covers the tail of any step that goes back

Position = Callable[[], "Generator"]  # where a stream now stands
Observer = Callable[["Generator", Position | None], None]


def states(g: "Generator") -> Iterator[Any]:
    """x0, x1, ...: the step, iterated from the seed."""
    return cast(Iterator[Any], iterate(g.step, g.state))


@dataclass(frozen=True, repr=False)
class Generator:
    """An immutable generator. Build one with `lcg`, `mt19937`, `generator` and the like.

    Generators are equal when they have the same step and the same state. They hash and pickle.

    >>> import prngfp as pf
    >>> g = pf.lcg(a=5, c=1, m=16, seed=5)
    >>> g.state, g.modulus, g.parameters, g.step(5)
    (5, 16, {'a': 5, 'c': 1, 'm': 16}, 10)
    """

    _family: Family
    state: Any
    _provenance: Provenance = field(compare=False)

    @property
    def modulus(self) -> int:
        """Every integer drawn lies in [0, modulus)."""
        return self._family.modulus

    @property
    def parameters(self) -> dict[str, int]:
        """`a`, `c` and `m` when the state follows x -> (a*x + c) % m. Otherwise empty."""
        return dict(self._family.parameters)

    def step(self, state: Any) -> Any:
        """The state that follows `state`."""
        return self._family.draw(state)[1]

    def __repr__(self) -> str:
        seeded = self._family.call(self.state)
        return (Provenance(seeded) if seeded else self._provenance).text()

    def __getstate__(self) -> dict[str, Any]:
        origin, offset = origin_of(self)
        return to_stored(self._provenance._replace(origin=origin, offset=offset), self.state)

    def __setstate__(self, stored: dict[str, Any]) -> None:
        g = at_state(stored_origin(stored), stored["state"], stored["offset"])
        g = with_provenance(g, stretch=stored.get("stretch"), alias=stored.get("alias"))
        vars(self).update(vars(g))


def generator(
    step: Callable[[Any], Any],
    seed: Hashable,
    modulus: int,
    output: Callable[[Any], int] | None = None,
) -> Generator:
    """A generator from your own pure `step(state) -> state`.

    It emits `output(state)`, by default the state itself, which must be an int in [0, modulus).
    States must be hashable. It pickles if `step` and `output` do. A step on ints and tuples of
    them is compiled for large jobs, and if it is linear, its period is proved and it can jump.

    >>> import prngfp as pf
    >>> fibonacci = generator(lambda s: (s[1], sum(s) % 10), (0, 1), 10, output=lambda s: s[1])
    >>> list(pf.take(6)(pf.integers(fibonacci)))
    [1, 2, 3, 5, 8, 3]
    """
    checks.function("step", step)
    modulus = checks.integer("modulus", modulus, 2)
    if output is not None:
        checks.function("output", output)
    elif not isinstance(seed, int) or isinstance(seed, bool):
        seed = checks.integer("seed, when there is no output function,", seed)
    _check_hashable("seed", seed)
    emitted = "the state that step returns" if output is None else "the value that output returns"

    def draw_one(state: Any) -> tuple[int, Any]:
        state = step(state)
        x = state if output is None else output(state)
        if type(x) is not int or not 0 <= x < modulus:
            x = checks.integer(emitted, x, 0, modulus - 1)
        return x, x if output is None else state

    def call_at(state: Any) -> Call:
        return call(generator, step, seed=state, modulus=modulus, output=output)

    # A step that cannot work fails here, not at the first `next`.
    before, first = contents(seed), draw_one(seed)
    _check_hashable("the state that step returns", first[1])
    if contents(seed) != before and contents(first) != contents(draw_one(seed)):
        raise ValueError(f"step must return a new state, but it changes its own in place. {ADOPT}")
    definition = Definition(step, checked=lambda x: draw_one(x)[1])
    family = Family(
        ("generator", step, modulus, output),
        draw_one,
        modulus,
        definition=definition if output is None else replace(definition, output=output),
        cycle=Cycle(spaced_by_walking=True),
        call=call_at,
    )
    return new_generator(family, seed, call_at(seed))


def draw(g: Generator) -> tuple[int, Generator]:
    """One pure step: the next integer, and the generator that follows it.

    >>> import prngfp as pf
    >>> draw(pf.lcg(a=5, c=1, m=16, seed=5))
    (10, lcg(a=5, c=1, m=16, seed=10))

    See also: `integers`, `jump`.
    """
    x, state = family_of(g).draw(g.state)
    report_use(g)
    return x, at_state(g, state, 1)


def jump(g: Generator, n: int) -> Generator:
    """The generator `n` integers later, or earlier if `n` is negative and the step can be undone.

    Linear and counter-based steps, your own included, take O(log n). The others are repeated: at
    most 10**10 times if they compile, and otherwise 10**7.

    >>> import prngfp as pf
    >>> jump(pf.lcg(a=5, c=1, m=16, seed=5), 10**30 + 2)
    lcg(a=5, c=1, m=16, seed=3)
    >>> jump(pf.pcg64(1), -5)
    jump(pcg64(1), -5)

    See also: `substreams`.
    """
    family = family_of(g)
    if (n := checks.integer("n", n)) < 0:
        return _jump_back(g, -n)
    if family.cycle.jump is not None:
        return at_state(g, family.cycle.jump(g.state, n), n)
    if n > MAX_PLAIN_STEPS and n > (most := longest_jump(g) or n):
        why = shortcuts.why_not_traced(definition_for(family), g.state)
        raise ValueError(
            f"n must be at most {most:,} for {g!r}, which can only step{why}, got {readable(n)}"
        )
    return at_state(g, advance(definition_for(family), g.state, n), n)


def orbit(g: Generator) -> Iterator[Any]:
    """The states x0, x1, ... up to the first repeat, lazily. The seed is included.

    >>> import prngfp as pf
    >>> list(orbit(pf.lehmer(a=4, m=9, seed=8)))
    [8, 5, 2]

    See also: `prngfp.theory.period`, which counts them without walking.
    """
    longest_tail = family_of(g).cycle.longest_tail

    def until_repeat() -> Iterator[Any]:
        # The first state to repeat ends the tail, so later ones need not be remembered.
        seen: set[Any] = set()
        for state in takewhile(lambda state: state not in seen, states(g)):
            if longest_tail is None or len(seen) <= longest_tail:
                seen.add(state)
            yield state
        check_pure(definition_for(g._family), g.state, lambda: nth(len(seen), states(g)))

    return until_repeat()


def _jump_back(g: Generator, n: int) -> Generator:
    from prngfp._proofs.backwards import retreat

    family, by_formula = g._family, g._family.cycle.jump
    try:
        state = (
            by_formula(g.state, -n) if by_formula else retreat(definition_for(family), g.state, n)
        )
    except ValueError as error:
        why = "is not one-to-one" if by_formula else error  # there, a number had no inverse
        raise ValueError(f"{g!r} cannot go back {readable(n)}, because its step {why}") from None
    # A seed may hold bits that the step drops. Near it, the past that really was is preferred.
    if 0 <= (offset := g._provenance.offset - n) <= _NEAR_SEED:
        known = nth(offset, iterate(g.step, g._provenance.seed))
        if known != state and jump(at_state(g, known, -n), n) == g:
            state = known
    return at_state(g, state, -n)


def _check_hashable(name: str, state: Any) -> None:
    try:
        hash(state)
    except TypeError:
        raise TypeError(f"{name} must be hashable, as tuples are, got {brief(state)}") from None


# Below is what the rest of the package may ask of a generator.


def longest_jump(g: Generator) -> int | None:
    """How far `jump` goes, or None if there is no limit."""
    family = family_of(g)
    return None if family.cycle.jump else shortcuts.longest_jump(definition_for(family), g.state)


def tail_and_length(g: Generator, limit: int) -> tuple[int, int]:
    """The period. `ValueError` if it needs a walk past `limit` states, or too hard a factoring."""
    family = family_of(g)
    if family.cycle.period:
        return family.cycle.period(g.state)
    return shortcuts.cycle_of(definition_for(family), g.state, limit)


def family_of(g: object, name: str = "g") -> Family:
    if not isinstance(g, Generator):
        remedy = way_to_generator(g, isinstance(g, Stream) and bool(unpack(g, "")[1].position))
        raise TypeError(f"{name} must be a generator, such as pf.pcg64(1), got {brief(g)}{remedy}")
    return g._family


def new_generator(family: Family, state: Any, origin: Call) -> Generator:
    return Generator(family, state, Provenance(origin, state))


def at_state(g: Generator, state: Any, steps: int) -> Generator:
    """`g` once `steps` more integers have brought it to `state`."""
    return Generator(g._family, state, g._provenance.later(steps))


def provenance_of(g: Generator) -> Provenance:
    return g._provenance


def with_provenance(g: Generator, **changes: Any) -> Generator:
    return Generator(g._family, g.state, g._provenance._replace(**changes))


def origin_of(g: Generator) -> tuple[Call, int]:
    """A call that builds a generator, and how many integers `g` lies beyond that one."""
    seeded = g._family.call(g.state)
    return (seeded, 0) if seeded else (g._provenance.origin, g._provenance.offset)


def offset_of(g: Generator) -> int:
    return g._provenance.offset


def with_observer(g: Generator, observer: Observer | None) -> Generator:
    """`g`, whose use, and that of every generator made from it, is reported to `observer`."""
    return with_provenance(g, observer=observer)


def report_use(g: Generator, position: Position | None = None) -> None:
    """Say that values are drawn from `g` up to `position`, or else that they go uncounted."""
    if (observer := g._provenance.observer) is not None:
        observer(g, position)

"""Generators: immutable values made of a pure step and a state."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from importlib import import_module
from itertools import takewhile
from operator import attrgetter
from typing import Any, cast

from toolz import iterate

from prngfp._core.blocks import Stream, unpack
from prngfp._core.family import Family, definition_for
from prngfp._jit.definition import Definition
from prngfp._proofs import shortcuts
from prngfp._proofs.shortcuts import MAX_PLAIN_STEPS, advance
from prngfp._support import checks
from prngfp._support.call import Call, call
from prngfp._support.display import brief, readable

_PICKLE_FORMAT = 1
_LONGEST_ALIAS = 200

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
    _origin: Call = field(compare=False)
    _offset: int = field(default=0, compare=False)  # integers drawn since `_origin`
    _stretch: int | None = field(default=None, compare=False)  # its length, if it is a substream
    _alias: tuple[str, int] | None = field(default=None, compare=False)  # a name, and its offset
    _observer: "Observer | None" = field(default=None, compare=False)  # see `report_use`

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
        made, offset = origin_of(self)
        alias = self._alias if made is self._origin else None
        text, named_at = alias or (made.text(made.path), 0)
        return f"jump({text}, {readable(offset - named_at)})" if offset != named_at else text

    def __getstate__(self) -> dict[str, Any]:
        made, offset = origin_of(self)
        return {
            "format": _PICKLE_FORMAT,
            "constructor": made.path,
            "args": made.args,
            "kwargs": dict(made.kwargs),
            "offset": offset,
            "state": self.state,
            **({"stretch": self._stretch} if self._stretch else {}),
            **({"alias": self._alias} if self._alias else {}),
        }

    def __setstate__(self, stored: dict[str, Any]) -> None:
        if stored["format"] != _PICKLE_FORMAT:
            raise ValueError(
                f"this generator was stored in format {brief(stored['format'])}, and this prngfp "
                f"reads format {_PICKLE_FORMAT}: upgrade prngfp"
            )
        constructor = attrgetter(stored["constructor"])(import_module("prngfp"))
        origin = constructor(*stored["args"], **stored["kwargs"])
        restored = at_state(origin, stored["state"], stored["offset"])
        vars(self).update(
            vars(restored), _stretch=stored.get("stretch"), _alias=stored.get("alias")
        )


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
    _check_hashable("the state that step returns", draw_one(seed)[1])
    definition = Definition(step, checked=lambda x: draw_one(x)[1])
    family = Family(
        ("generator", step, modulus, output),
        draw_one,
        modulus,
        definition=definition if output is None else replace(definition, output=output),
        spaced_by_walking=True,
        call=call_at,
    )
    return Generator(family, seed, call_at(seed))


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
    """The generator `n` integers later.

    Linear and counter-based steps, your own included, take O(log n). The others are repeated: at
    most 10**10 times if they compile, and otherwise 10**7.

    >>> import prngfp as pf
    >>> jump(pf.lcg(a=5, c=1, m=16, seed=5), 10**30 + 2)
    lcg(a=5, c=1, m=16, seed=3)

    See also: `substreams`.
    """
    family = family_of(g)
    n = checks.integer("n", n, 0)
    if family.jump is not None:
        return at_state(g, family.jump(g.state, n), n)
    if n > MAX_PLAIN_STEPS and n > (most := longest_jump(g) or n):
        raise ValueError(
            f"n must be at most {most:,} for {g!r}, which can only step, got {readable(n)}"
        )
    return at_state(g, advance(definition_for(family), g.state, n), n)


def orbit(g: Generator) -> Iterator[Any]:
    """The states x0, x1, ... up to the first repeat, lazily. The seed is included.

    >>> import prngfp as pf
    >>> list(orbit(pf.lehmer(a=4, m=9, seed=8)))
    [8, 5, 2]

    See also: `prngfp.theory.period`, which counts them without walking.
    """
    longest_tail = family_of(g).longest_tail

    def until_repeat() -> Iterator[Any]:
        # The first state to repeat ends the tail, so later ones need not be remembered.
        seen: set[Any] = set()
        for state in takewhile(lambda state: state not in seen, states(g)):
            if longest_tail is None or len(seen) <= longest_tail:
                seen.add(state)
            yield state

    return until_repeat()


def _check_hashable(name: str, state: Any) -> None:
    try:
        hash(state)
    except TypeError:
        raise TypeError(f"{name} must be hashable, as tuples are, got {brief(state)}") from None


# Below is what the rest of the package may ask of a generator.


def longest_jump(g: Generator) -> int | None:
    """How far `jump` goes, or None if there is no limit."""
    family = family_of(g)
    return None if family.jump else shortcuts.longest_jump(definition_for(family), g.state)


def tail_and_length(g: Generator, limit: int) -> tuple[int, int]:
    """The period. `ValueError` if it needs a walk past `limit` states, or too hard a factoring."""
    family = family_of(g)
    if family.period:
        return family.period(g.state)
    return shortcuts.cycle_of(definition_for(family), g.state, limit)


def family_of(g: object, name: str = "g") -> Family:
    if not isinstance(g, Generator):
        raise TypeError(
            f"{name} must be a generator, such as pf.pcg64(1), got {brief(g)}{_remedy(g)}"
        )
    return g._family


def _remedy(mistake: object) -> str:
    if type(mistake).__module__.startswith("numpy.random"):
        return ": pf.from_numpy makes a stream of it"
    if isinstance(mistake, Stream) and unpack(mistake, "")[1].position:
        return ": pf.checkpoint(stream) gives the generator behind it"
    if not callable(mistake):
        return ""
    if str(getattr(mistake, "__module__", "")).partition(".")[0] == "prngfp":
        return ": call it with a seed"
    return ": for a step of your own, use pf.generator(step, seed, modulus)"


def at_state(g: Generator, state: Any, steps: int) -> Generator:
    """`g` once `steps` more integers have brought it to `state`."""
    return Generator(g._family, state, g._origin, g._offset + steps, None, g._alias, g._observer)


def origin_of(g: Generator) -> tuple[Call, int]:
    """A call that builds a generator, and how many integers `g` lies beyond that one."""
    made = g._family.call and g._family.call(g.state)
    return (made, 0) if made else (g._origin, g._offset)


def offset_of(g: Generator) -> int:
    return g._offset


def stretch_of(g: Generator) -> int | None:
    return g._stretch


def with_stretch(g: Generator, length: int) -> Generator:
    return replace(g, _stretch=length)


def with_alias(g: Generator, parent: Generator, template: str, *details: str) -> Generator:
    """`g`, printing as `template` filled with `parent` and `details`, unless it has a seed."""
    if g._family.call and g._family.call(g.state):
        return g
    text = repr(parent)
    alias = template.format(text if len(text) <= _LONGEST_ALIAS else "...", *details)
    return replace(g, _alias=(alias, g._offset))


def with_observer(g: Generator, observer: Observer | None) -> Generator:
    """`g`, whose use, and that of every generator made from it, is reported to `observer`."""
    return replace(g, _observer=observer)


def report_use(g: Generator, position: Position | None = None) -> None:
    """Say that values are drawn from `g` up to `position`, or else that they go uncounted."""
    if g._observer is not None:
        g._observer(g, position)

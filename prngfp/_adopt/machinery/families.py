"""The family of an adopted source: its steps, with a modulus and a rule for uniforms."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache
from typing import Any

from prngfp._adopt.machinery.in_python import in_python
from prngfp._adopt.machinery.recipe import Steps, to_programs
from prngfp._core.family import Cycle, Family, Formula, Scaled
from prngfp._jit.definition import Costs, Definition
from prngfp._support.display import readable
from prngfp._trace import doubles, graph
from prngfp._trace.graph import Term, bounds
from prngfp._trace.library import TracedFunction
from prngfp._trace.paths import Path
from prngfp._trace.program import Program, words_of

FLOAT_MODULUS = 2**32  # for floats that are not one word times a constant


@lru_cache(maxsize=32)
def family_for(steps: Steps, modulus: int | None) -> Family:
    programs = to_programs(steps)
    key, output = ("adopt", steps[:4], modulus), programs[max(programs)].output
    if steps.limits:
        low, high = steps.limits
        size = modulus or max(high + 1, 2)
        integers = {turns: _within(p, p.output, size) for turns, p in programs.items()}
        family = _family(key, integers, size, steps, f"an integer outside [0, {readable(size)})")
        return replace(family, lowest=0 if modulus else min(max(low, 0), size - 2))
    own, rule = _own_modulus(output)
    is_own, size = bool(own) and modulus in (None, own), modulus or own or FLOAT_MODULUS
    stray = "a float outside [0, 1]"
    floats = {turns: replace(p, output_fails=_strays(p.output)) for turns, p in programs.items()}
    integers = {
        turns: _within(p, _word(p.output), size) if is_own else _leading(p, size)
        for turns, p in floats.items()
    }
    family = replace(_family(key, integers, size, steps, stray), uniform=rule if is_own else None)
    if is_own and rule is None and size <= doubles.EXACT:
        return family
    return replace(family, floats=_family(key, floats, 0, steps, stray))


def word_modulus(steps: Steps) -> int:
    """The modulus of the word from which a source makes each float, or 0."""
    return _own_modulus(to_programs(steps)[steps.variants[-1][0]].output)[0]


def _own_modulus(u: Term) -> tuple[int, Formula | Scaled | None]:
    """The modulus of the word that `u` is a multiple of, or 0, and the rule if not x / modulus."""
    if not (scaled := doubles.as_scaled(u)):
        return 0, None
    high, factor = scaled[0].high, scaled[1]
    if ratio := doubles.as_ratio(u):
        m = bounds(ratio[1])[0]
        if high == m <= doubles.EXACT:  # as in x / 0xFFFFFFFF
            return m + 1, Formula(lambda x: x / m)
        return m if high < m and m > 1 else 0, None
    fills_the_interval = high * factor <= 1 <= (high + 2) * factor
    return (high + 1, Scaled(factor)) if fills_the_interval and high < doubles.EXACT else (0, None)


def _word(u: Term) -> Term:
    scaled = doubles.as_scaled(u)
    assert scaled
    return scaled[0]


def _leading(program: Program, modulus: int) -> Program:
    """`program`, giving the whole part of its float times `modulus`, or the largest for 1.0."""
    if modulus > doubles.EXACT:
        raise ValueError(f"modulus must be at most 2**53 for this source of floats, got {modulus}")
    scaled = doubles.apply("fmul", program.output, doubles.bits(float(modulus)))
    return replace(program, output=doubles.to_integer(scaled, 0, modulus - 1))


def _strays(u: Term) -> Term:
    if _own_modulus(u)[0]:
        return graph.less(_word(u), 0)
    ends = (0, u), (u, doubles.bits(1.0))
    return graph.negate(graph.all_of(doubles.compare("fatmost", *pair) for pair in ends))


def _within(program: Program, x: Term, modulus: int) -> Program:
    strays = graph.outside(x, 0, modulus - 1)
    return replace(program, output=graph.assume(x, 0, modulus - 1), output_fails=strays)


def _family(
    key: Any, programs: dict[int, Program], modulus: int, steps: Steps, stray: str
) -> Family:
    """With a `modulus` of 0, its integers are floats."""
    function = cache(lambda turns, checked: in_python(_checked(programs[turns], checked)))

    def take(state: Any, checked: bool) -> tuple[Any, Any]:
        for turns in programs:  # the fewest turns of a loop nearly always do
            if taken := function(turns, checked)(state):
                return taken
        why = f"gives {stray}" if checked and take(state, False) else steps.failure
        raise ValueError(f"the adopted source cannot go on from here: it {why}")

    def draw(state: Any) -> tuple[Any, Any]:
        x, state = take(state, True)
        return x if modulus else doubles.number(x), state

    def traced_output(path: Path, state: Any) -> Term:
        return graph.rebuild([programs[max(programs)].output], words_of(state))[0]

    output = _Output(traced_output, lambda state: draw(state)[0])
    definition = _Stored(
        lambda state: take(state, False)[1], output, True, ignores_pointer=True, programs=programs
    )
    return Family(key, draw, modulus, cycle=Cycle(spaced_by_walking=True), definition=definition)


def _checked(program: Program, checked: bool) -> Program:
    return program if checked else replace(program, output=0, output_fails=0)


@dataclass(frozen=True)
class _Output(TracedFunction):
    plain: Callable[[Any], Any]

    def __call__(self, state: Any) -> Any:
        return self.plain(state)


@dataclass(frozen=True, eq=False)
class _Stored(Definition):
    """A definition whose program is known already, for every state that it can reach."""

    programs: dict[int, Program] = field(default_factory=dict)

    @cached_property
    def costs(self) -> Costs:
        return Costs()

    def trace(self, state: Any, modulus: int | None = None, turns: int = 0) -> Program:
        enough = (each for each in self.programs if 0 < turns <= each)
        return _checked(self.programs[min(enough, default=max(self.programs))], modulus is not None)

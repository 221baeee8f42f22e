"""Combinations of multiplicative generators (Wichmann and Hill 1982, L'Ecuyer 1988)."""

from dataclasses import replace
from math import lcm, prod
from typing import Any

import numpy as np

from prngfp._arithmetic import affine
from prngfp._core.family import (
    Compiled,
    Cycle,
    Family,
    Formula,
    with_cycle,
    with_uniform,
)
from prngfp._core.generator import Generator, family_of, new_generator
from prngfp._generators.congruential import congruential, lehmer
from prngfp._generators.congruential_kernels import fill_narrow, pack_narrow
from prngfp._generators.seeding import Seed, nonzero_components
from prngfp._generators.words import unpack_words
from prngfp._jit.kernels import kernel
from prngfp._support.arrays import Block
from prngfp._support.call import Call, call
from prngfp._workings.columns import WorkedStep
from prngfp._workings.text import Text, join

State = tuple[int, ...]

_RUN = 1024
_LECUYER = ((40014, 2147483563), (40692, 2147483399))
_WICHMANN_HILL = ((171, 30269), (172, 30307), (170, 30323))


def _alternating_sum(xs: State) -> int:
    return sum(xs[::2]) - sum(xs[1::2])


def _combination(parts: tuple[tuple[int, int], ...]) -> Family:
    modulus = parts[0][1]

    def parts_of(state: State) -> list[tuple[int, int, int]]:
        return [(a, m, x) for (a, m), x in zip(parts, state, strict=True)]

    def draw(state: State) -> tuple[int, State]:
        state = tuple(a * x % m for a, m, x in parts_of(state))
        return _alternating_sum(state) % (modulus - 1) or modulus - 1, state

    def period(state: State) -> tuple[int, int]:
        tails, lengths = zip(
            *(affine.period(a, 0, m, x) for a, m, x in parts_of(state)), strict=True
        )
        return max(tails), lcm(*lengths)

    def worked(state: State) -> WorkedStep:
        rule, cells = _worked_parts(parts, state)
        total = Text("$x1 - x2$") if len(parts) == 2 else Text("$x1 - x2 + ...$")
        reduced = Text(
            "The integer is {total} modulo {m}, with {m} in place of 0.", total=total, m=modulus - 1
        )
        difference = _alternating_sum(draw(state)[1])
        return WorkedStep(join(" ", [rule, reduced]), {**cells, total: difference})

    def call_at(state: State) -> Call | None:
        if parts == _LECUYER:
            return call(lecuyer88, state)
        if not all(state):
            return None
        return call(combined_lcg, *(lehmer(a=a, m=m, seed=x) for a, m, x in parts_of(state)))

    compiled = Compiled(
        lambda state: np.array([pack_narrow(a, 0, m, x) for a, m, x in parts_of(state)]),
        lambda words: unpack_words(words[:, 0]),
        _fill,
    )
    return Family(
        ("combined", parts),
        draw,
        modulus,
        lowest=1,
        compiled=compiled if all(m < 2**32 for _, m in parts) else None,
        cycle=Cycle(
            jump=lambda state, n: tuple(pow(a, n, m) * x % m for a, m, x in parts_of(state)),
            period=period,
            longest_tail=max(m.bit_length() for _, m in parts),
        ),
        call=call_at,
        worked=worked,
    )


def _worked_parts(parts: tuple[tuple[int, int], ...], state: State) -> WorkedStep:
    """The step that each multiplicative part takes."""
    rules, cells = [], {}
    for k, ((a, m), x) in enumerate(zip(parts, state, strict=True), 1):
        rules.append(Text("$x{k} = {a}*x{k} mod {m}$", k=k, a=a, m=m))
        cells[Text("$x{k}$", k=k)] = a * x % m
    return WorkedStep(Text("Each step sets {rules}.", rules=join(", ", rules)), cells)


@kernel
def _fill(words: Block, out: Block) -> None:
    # The sums are small enough to be exact as doubles, whose remainders vectorise.
    modulus, part, totals = np.float64(words[0, 1]), np.empty(_RUN, np.uint64), np.empty(_RUN)
    for start in range(0, len(out), _RUN):
        run = out[start : start + _RUN]
        totals[:] = -1.0
        for k in range(len(words)):
            fill_narrow(words[k], part[: len(run)])
            for j in range(len(run)):
                totals[j] += np.int64(part[j]) * (1.0 - k % 2 * 2)
        for j in range(len(run)):
            x = totals[j] - np.floor(totals[j] / (modulus - 1)) * (modulus - 1) + 1
            run[j] = x / modulus if isinstance(run[j], float) else x


def combined_lcg(*parts: Generator) -> Generator:
    """Combine `lehmer` generators as L'Ecuyer (1988) and Banks et al. do.

    The integer is z = (x1 - x2 + x3 - ...) % (m1 - 1), with m1 - 1 in place of 0, and the uniform
    is z / m1. The period is the least common multiple of the parts' periods.

    >>> import prngfp as pf
    >>> g = combined_lcg(lehmer(a=3, m=7, seed=1), lehmer(a=2, m=5, seed=1))
    >>> list(pf.take(4)(pf.integers(g))), pf.theory.period(g).length
    ([1, 4, 3, 3], 12)

    See also: `lecuyer88`.
    """
    if len(parts) < 2:
        raise ValueError(f"combined_lcg needs at least two parts, got {len(parts)}")
    found = []
    for i, part in enumerate(parts):
        family = family_of(part, f"parts[{i}]")
        a, m = family.parameters.get("a", 0), family.modulus
        if family != congruential(a, 0, m) or part.state == 0:
            raise ValueError(f"parts[{i}] must be a lehmer generator not yet at 0, got {part!r}")
        found.append((a, m))
    state = tuple(part.state for part in parts)
    return new_generator(_combination(tuple(found)), state, call(combined_lcg, *parts))


def lecuyer88(seed: Seed) -> Generator:
    """L'Ecuyer's 1988 combination of two generators. `seed` is their two states, or one int.

    >>> import prngfp as pf
    >>> pf.draw(pf.jump(lecuyer88((1, 1)), 9999))[0]
    2060321752
    """
    state = nonzero_components(seed, [m for _, m in _LECUYER])
    return new_generator(_combination(_LECUYER), state, call(lecuyer88, state))


def wichmann_hill(seed: Seed) -> Generator:
    """Wichmann and Hill's AS 183, as in R. `seed` is its three states, or an int for `set.seed`.

    The sum of the three is one multiplicative generator whose modulus is the product of theirs
    (Zeisel 1986). The state and the integers are that generator's.

    >>> import prngfp as pf
    >>> next(pf.uniforms(wichmann_hill((42, 43, 44))))
    0.7279859278164038
    """
    multipliers, moduli = zip(*_WICHMANN_HILL, strict=True)
    modulus = prod(moduli)
    inverses = [(pow(modulus // m, -1, m), m) for m in moduli]

    def three_states(x: Any) -> tuple[Any, ...]:
        return tuple(x % m * inverse % m for inverse, m in inverses)

    def uniform(x: Any) -> Any:
        first, second, third = (part / m for part, m in zip(three_states(x), moduli, strict=True))
        return (first + second + third) % 1.0  # the platform rounds each of the three on its own

    def call_at(x: int) -> Call:
        return call(wichmann_hill, three_states(x))

    def worked(x: int) -> WorkedStep:
        rule, cells = _worked_parts(_WICHMANN_HILL, three_states(x))
        return WorkedStep(join(" ", [rule, Text("$u = (x1/m1 + x2/m2 + x3/m3) mod 1$.")]), cells)

    def weigh(values: Any) -> int:
        return int(sum(x * (modulus // m) for x, m in zip(values, moduli, strict=True))) % modulus

    a = weigh(a * inverse for a, (inverse, _) in zip(multipliers, inverses, strict=True))
    family = with_uniform(congruential(a, 0, modulus), "wichmann_hill", Formula(uniform))
    family = replace(with_cycle(family, full_period=None), call=call_at, worked=worked)
    state = weigh(nonzero_components(seed, moduli))
    return new_generator(family, state, call_at(state))

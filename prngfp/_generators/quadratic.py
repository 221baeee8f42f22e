"""The quadratic congruential generator (Knuth, section 3.2.2)."""

from dataclasses import replace
from math import gcd

from prngfp._core.family import Cycle, Family, with_cycle
from prngfp._core.generator import Generator, new_generator
from prngfp._jit.definition import definition_of
from prngfp._support import checks
from prngfp._support.call import Call, call
from prngfp._support.display import brief
from prngfp._workings.columns import WorkedStep, remainder_step
from prngfp._workings.text import Text

_LONG_PERIOD = 2**50  # on a shorter cycle `split` has overlap to warn of, so it steps


def quadratic(*, a: int, b: int, c: int, m: int, seed: int) -> Generator:
    """The generator x -> (a*x**2 + b*x + c) % m, with uniforms x / m.

    `a`, `b`, `c` and `seed` at or above `m` are reduced.

    >>> import prngfp as pf
    >>> list(pf.orbit(quadratic(a=26, b=27, c=27, m=8, seed=13)))
    [5, 4, 7, 2, 1, 0, 3, 6]

    See also: `lcg`, `blum_blum_shub`.
    """
    m = checks.integer("m", m, 2)
    a, b, c = (checks.integer(name, x, 0) % m for name, x in zip("abc", (a, b, c), strict=True))
    state = checks.integer("seed", seed, 0) % m
    if c == 0 and state == 0:
        raise ValueError(
            f"seed must not be 0 or a multiple of m when c is 0, since the generator would only "
            f"repeat 0, got {brief(seed)}"
        )

    def draw(x: int) -> tuple[int, int]:
        x = (a * x * x + b * x + c) % m
        return x, x

    def back(after: int) -> int:
        # With a full period, the slope is 1 modulo each prime of m, so each round gains a digit.
        x = after
        for _ in range(m.bit_length()):
            x = (x + after - draw(x)[1]) % m
        return x

    def call_at(x: int) -> Call:
        return call(quadratic, a=a, b=b, c=c, m=m, seed=x)

    def worked(x: int) -> WorkedStep:
        formula, value = Text("$a*x^2 + b*x + c$"), a * x * x + b * x + c
        return remainder_step({Text("$x$"): x}, formula, value, a=a, b=b, c=c, m=m)

    family = Family(
        ("quadratic", a, b, c, m),
        draw,
        m,
        cycle=Cycle(full_period=m, spaced_by_walking=True),
        call=lambda x: call_at(x) if c or x else None,
        worked=worked,
    )
    if _has_full_period(a, b, c, m):  # then any number below m is a place on the one cycle
        scatter = (lambda place: place % m) if m >= _LONG_PERIOD else None
        family = with_cycle(family, period=lambda _: (0, m), longest_tail=0, scatter=scatter)
        family = replace(family, definition=definition_of(draw, back))
    return new_generator(family, state, call_at(state))


def _has_full_period(a: int, b: int, c: int, m: int) -> bool:
    """Knuth's four conditions, from exercise 3.2.2-8."""
    odd = m // (m & -m)
    return (
        gcd(c, m) == 1
        and pow(gcd(a, b - 1), odd.bit_length(), odd) == 0  # each odd prime of m divides both
        and (a - b + 1) % gcd(m, 4) == 0
        and (m % 4 != 0 or a % 2 == 0)
        and (m % 9 != 0 or (a - 3 * c) % 9 != 0)
    )

"""Generators that are here to show what goes wrong."""

from dataclasses import replace

from prngfp._core.family import Cycle, Family, Formula, with_uniform
from prngfp._core.generator import Generator, new_generator
from prngfp._generators.congruential import congruential
from prngfp._support import checks
from prngfp._support.call import Call, call
from prngfp._workings.columns import WorkedStep, middle_step
from prngfp._workings.text import Text

_MAX_DIGITS = 1000


def middle_square(*, digits: int, seed: int) -> Generator:
    """Von Neumann's middle-square method. It soon falls into a short cycle, or to zero.

    >>> import prngfp as pf
    >>> list(pf.orbit(middle_square(digits=2, seed=84)))
    [84, 5, 2, 0]
    """
    digits = checks.integer("digits", digits, 1, _MAX_DIGITS)
    modulus, dropped = 10**digits, 10 ** (digits // 2)
    seed = checks.integer("seed", seed, 0, modulus - 1)

    def draw(x: int) -> tuple[int, int]:
        x = x * x // dropped % modulus
        return x, x

    def call_at(x: int) -> Call:
        return call(middle_square, digits=digits, seed=x)

    def worked(x: int) -> WorkedStep:
        return middle_step({Text("$x$"): x}, Text("square"), x * x, digits)

    family = Family(
        ("middle_square", digits),
        draw,
        modulus,
        cycle=Cycle(spaced_by_walking=True),
        call=call_at,
        worked=worked,
    )
    return new_generator(family, seed, call_at(seed))


def dependent(seed: int) -> Generator:
    """A countdown from `seed` to 0 and round again: uniform, and as dependent as can be.

    Its uniforms are `x / seed`, so it is the one generator that emits 1.0.

    >>> import prngfp as pf
    >>> list(pf.take(6)(pf.uniforms(dependent(4))))
    [0.75, 0.5, 0.25, 0.0, 1.0, 0.75]
    """
    top = checks.integer("seed", seed, 1)
    countdown = congruential(1, top, top + 1)
    family = with_uniform(countdown, ("dependent", top), Formula(lambda x: x / top))
    if top > 2**53:  # arrays would divide inexactly
        family = replace(family, compiled=None)
    return new_generator(family, top, call(dependent, top))

"""Two textbook kin of the middle-square method, which keep the middle digits of a product."""

from prngfp._core.family import Cycle, Family
from prngfp._core.generator import Generator, new_generator
from prngfp._generators.seeding import components, is_state
from prngfp._support import checks
from prngfp._support.call import Call, call
from prngfp._support.display import brief
from prngfp._workings.columns import WorkedStep, middle_step
from prngfp._workings.text import Text

Pair = tuple[int, int]

_MAX_DIGITS = 1000


def _middle(product: int, digits: int) -> int:
    return int(product // 10 ** (digits // 2) % 10**digits)


def middle_product(*, digits: int, seed: Pair) -> Generator:
    """The middle `digits` of the product of the last two values. `seed` is the first two.

    Like `middle_square`, it may fall into a short cycle, or to zero.

    >>> import prngfp as pf
    >>> list(pf.take(3)(pf.integers(middle_product(digits=4, seed=(5015, 5734)))))
    [7560, 3490, 3844]

    See also: `constant_multiplier`, `steps`.
    """
    digits = checks.integer("digits", digits, 1, _MAX_DIGITS)
    if not is_state(seed) or len(seed) != 2:
        raise TypeError(f"seed must be two integers, as in seed=(5015, 5734), got {brief(seed)}")
    start = components(seed, [10**digits] * 2, lowest=1)

    def draw(state: Pair) -> tuple[int, Pair]:
        x = _middle(state[0] * state[1], digits)
        return x, (state[1], x)

    def call_at(state: tuple[int, ...]) -> Call:
        return call(middle_product, digits=digits, seed=state)

    def worked(state: Pair) -> WorkedStep:
        x, y = state
        return middle_step({Text("$x$"): x, Text("$y$"): y}, Text("product"), x * y, digits)

    family = Family(
        ("middle_product", digits),
        draw,
        10**digits,
        cycle=Cycle(spaced_by_walking=True),
        call=lambda state: call_at(state) if all(state) else None,
        worked=worked,
    )
    return new_generator(family, start, call_at(start))


def constant_multiplier(*, a: int, digits: int, seed: int) -> Generator:
    """The middle `digits` of `a` times the last value. `a` and `seed` have at most that many.

    >>> import prngfp as pf
    >>> list(pf.take(3)(pf.integers(constant_multiplier(a=6965, digits=4, seed=9803))))
    [2778, 3487, 2869]

    See also: `middle_product`, `lehmer`, `steps`.
    """
    digits = checks.integer("digits", digits, 1, _MAX_DIGITS)
    a = checks.integer("a", a, 1, 10**digits - 1)
    seed = checks.integer("seed", seed, 1, 10**digits - 1)

    def draw(x: int) -> tuple[int, int]:
        x = _middle(a * x, digits)
        return x, x

    def call_at(x: int) -> Call:
        return call(constant_multiplier, a=a, digits=digits, seed=x)

    def worked(x: int) -> WorkedStep:
        return middle_step({Text("$a$"): a, Text("$x$"): x}, Text("product"), a * x, digits)

    family = Family(
        ("constant_multiplier", a, digits),
        draw,
        10**digits,
        cycle=Cycle(spaced_by_walking=True),
        call=lambda x: call_at(x) if x else None,
        worked=worked,
    )
    return new_generator(family, seed, call_at(seed))

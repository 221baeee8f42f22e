"""Lagged Fibonacci generators: each value is origin of two earlier ones."""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import count, islice
from math import gcd
from operator import add, mul, sub, xor
from typing import Any

from more_itertools import iterate

from prngfp._core.family import Family, with_cycle
from prngfp._core.generator import Generator, new_generator
from prngfp._generators.seeding import Seed, check_nonzero, components, is_state
from prngfp._generators.splitmix import expand_seed
from prngfp._generators.words import MASK32
from prngfp._generators.xor_jump import xor_jump
from prngfp._jit.definition import definition_of
from prngfp._support import checks
from prngfp._support.call import call
from prngfp._support.display import brief
from prngfp._workings.columns import WorkedStep, remainder_step
from prngfp._workings.text import Text

State = tuple[int, ...]  # the last values, oldest first

OPERATIONS: dict[str, Callable[[int, int], int]] = {"+": add, "-": sub, "*": mul, "^": xor}
_UNDO: dict[str, Callable[[int, int, int], int]] = {
    "+": lambda x, y, m: x - y,
    "-": lambda x, y, m: x + y,
    "*": lambda x, y, m: x * pow(y, -1, m),
    "^": lambda x, y, m: x ^ y,
}
_MAX_LAG = 10**5


def _lagged(short: int, long: int, m: int, operation: str) -> Family:
    combine = OPERATIONS[operation]

    def draw(state: State) -> tuple[int, State]:
        x = combine(state[-long], state[-short]) % m
        return x, (*state[1:], x)

    def worked(state: State) -> WorkedStep:
        x, y = state[-long], state[-short]
        older, newer = (Text("$x(i-{lag})$", lag=lag) for lag in (long, short))
        sign = Text("xor" if operation == "^" else operation)
        formula = Text("${x} {sign} {y}$", x=older, sign=sign, y=newer)
        return remainder_step({older: x, newer: y}, formula, combine(x, y), m=m)

    def back(state: State) -> State:
        return (_UNDO[operation](state[-1], state[-1 - short], m) % m, *state[:-1])

    key, definition = ("lagged_fibonacci", short, long, m, operation), definition_of(draw, back)
    return Family(key, draw, m, definition=definition, worked=worked)


def _many_lags(lags: Sequence[int], m: int) -> Family:
    def draw(state: State) -> tuple[int, State]:
        x = reduce(xor, [state[-lag] for lag in lags])
        return x, (*state[1:], x)

    def back(state: State) -> State:
        return (reduce(xor, [state[-1 - lag] for lag in lags[:-1]], state[-1]), *state[:-1])

    return Family(("lagged_fibonacci", lags, m), draw, m, definition=definition_of(draw, back))


def lagged_fibonacci(
    *, lags: Sequence[int] = (24, 55), m: int = 2**32, seed: Seed, operation: str = "+"
) -> Generator:
    """x(i) = (x(i - k) + x(i - j)) % m, for `lags` j < k. The default is Mitchell and Moore's.

    `seed` is the first k values, or an int from which `splitmix64` makes them. `operation` may
    also be "-", "*" or "^", and "^" takes any number of lags from two up. The additive
    congruential method of textbooks has `lags=(1, k)`.

    >>> import prngfp as pf
    >>> g = lagged_fibonacci(lags=(1, 5), m=100, seed=(65, 89, 98, 3, 69))
    >>> list(pf.take(7)(pf.integers(g)))
    [34, 23, 21, 24, 93, 27, 50]
    >>> pf.theory.period(lagged_fibonacci(seed=1)).length == 2**31 * (2**55 - 1)
    True

    See also: `r250`, `prngfp.presets.glibc`.
    """
    *shorter, long = lags = _check_lags(
        lags, any_number=isinstance(operation, str) and operation == "^"
    )
    m = checks.integer("m", m, 2)
    operation = checks.one_of("operation", operation, OPERATIONS)
    if operation == "^" and m & (m - 1):
        raise ValueError(f'm must be a power of two for the operation "^", got {brief(m)}')
    given: Seed
    if is_state(seed):
        state = given = components(seed, [m] * long)
    else:
        given = checks.integer("seed", seed)
        values = expand_seed(given, long, m)
        # One value coprime to m keeps sums on a long cycle. Products need all of them to be.
        coprime = long if operation == "*" else 1
        state = (*(_next_coprime(x, m) for x in values[:coprime]), *values[coprime:])
    _check_moves(state, m, operation, seed)
    chosen = {} if operation == "+" else {"operation": operation}
    origin = call(lagged_fibonacci, lags=lags, m=m, seed=given, **chosen)
    family = _lagged(lags[0], long, m, operation) if len(shorter) == 1 else _many_lags(lags, m)
    return new_generator(family, state, origin)


def _r250_polynomial() -> Any:
    from flint import nmod_poly

    return nmod_poly([int(power in (0, 250 - 147, 250)) for power in range(251)], 2)


_R250 = with_cycle(
    _lagged(147, 250, 2**32, "^"),
    jump=xor_jump(lambda words: words[-250] ^ words[-147], _r250_polynomial, 250),
    period=lambda _: (0, 2**250 - 1),
    longest_tail=0,
)


def r250(seed: int) -> Generator:
    """Kirkpatrick and Stoll's shift register, x(i) = x(i - 250) ^ x(i - 147), as GSL's `r250`.

    `seed` is from 0 to 2**32 - 1, and 0 becomes 1. It is known for spoiling Ising simulations.

    >>> import prngfp as pf
    >>> pf.draw(r250(1))[0]
    985332332

    See also: `lagged_fibonacci`.
    """
    seed = checks.integer("seed", seed, 0, MASK32)
    words = list(islice(iterate(lambda x: 69069 * x & MASK32, seed or 1), 1, 251))
    for bit in range(32):  # a triangle of ones, which makes the 32 columns of bits independent
        words[7 * bit + 3] = words[7 * bit + 3] & MASK32 >> bit | 2**31 >> bit
    return new_generator(_R250, tuple(words), call(r250, seed))


def _next_coprime(x: int, m: int) -> int:
    return next(y for y in count(x) if gcd(y, m) == 1)  # m - 1 always serves


def _check_lags(lags: Any, any_number: bool) -> tuple[int, ...]:
    if not is_state(lags) or len(lags) < 2 or (len(lags) > 2 and not any_number):
        raise TypeError(f"lags must be two integers, as in lags=(24, 55), got {brief(lags)}")
    checked = sorted(checks.integer("each of lags", lag, 1, _MAX_LAG) for lag in lags)
    if len(set(checked)) < len(checked):
        raise ValueError(f"lags must differ, got {brief(lags)}")
    return tuple(checked)


def _check_moves(state: State, m: int, operation: str, seed: Seed) -> None:
    check_nonzero(state, seed)
    if operation == "*" and (set(state) == {1} or any(gcd(x, m) > 1 for x in state)):
        raise ValueError(
            f"seed must give values that share no factor with m and are not all 1, or their "
            f"products would collapse, got {brief(seed)}"
        )

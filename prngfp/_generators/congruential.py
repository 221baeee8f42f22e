"""Linear congruential generators (Lehmer 1951), exact for any modulus."""

from dataclasses import replace
from functools import partial
from math import gcd

from prngfp._arithmetic import affine
from prngfp._core.family import Cycle, Family
from prngfp._core.generator import Generator, new_generator
from prngfp._generators.congruential_kernels import block_form
from prngfp._support import checks
from prngfp._support.call import Call, call
from prngfp._support.display import brief
from prngfp._workings.columns import WorkedStep, remainder_step
from prngfp._workings.text import Text


def congruential(a: int, c: int, m: int, dropped_bits: int = 0) -> Family:
    """The family of x -> (a*x + c) % m. Where m is a power of two it may drop low output bits."""

    def draw(x: int) -> tuple[int, int]:
        x = (a * x + c) % m
        return x >> dropped_bits, x

    def worked(x: int) -> WorkedStep:
        if c:
            return remainder_step({Text("$x$"): x}, Text("$a*x + c$"), a * x + c, a=a, c=c, m=m)
        return remainder_step({Text("$x$"): x}, Text("$a*x$"), a * x, a=a, m=m)

    return Family(
        ("congruential", a, c, m, dropped_bits),
        draw,
        m >> dropped_bits,
        lowest=int(c == 0 and gcd(a, m) == 1 and not dropped_bits),
        compiled=block_form(a, c, m, dropped_bits),
        cycle=Cycle(
            jump=partial(affine.advance, a, c, m),
            period=partial(affine.period, a, c, m),
            full_period=m if c else m - 1,
            longest_tail=m.bit_length(),
        ),
        parameters={"a": a, "c": c, "m": m},
        worked=worked,
    )


def lcg(*, a: int, c: int, m: int, seed: int, bits: int | None = None) -> Generator:
    """The mixed congruential generator x -> (a*x + c) % m, with uniforms x / m.

    `a`, `c` and `seed` at or above `m` are reduced. With `bits`, where m is a power of two, it
    emits only that many of the top bits of x.

    >>> import prngfp as pf
    >>> list(pf.orbit(lcg(a=4, c=7, m=9, seed=8)))
    [8, 3, 1, 2, 6, 4, 5, 0, 7]

    See also: `lehmer`, `prngfp.theory.hull_dobell`, `prngfp.theory.spectral`.
    """
    m = checks.integer("m", m, 2)
    a, c = checks.integer("a", a, 0) % m, checks.integer("c", c, 0) % m
    state = checks.integer("seed", seed, 0) % m
    if c == 0 and state == 0:
        raise ValueError(
            f"seed must not be 0 or a multiple of m in a multiplicative generator, which would "
            f"only repeat 0, got {brief(seed)}"
        )

    if bits is not None and m.bit_count() > 1:
        raise ValueError(f"m must be a power of two if bits is given, got {brief(m)}")
    size = m.bit_length() - 1
    dropped = 0 if bits is None else size - checks.integer("bits", bits, 1, size)

    def call_at(x: int) -> Call:
        if dropped:
            return call(lcg, a=a, c=c, m=m, seed=x, bits=size - dropped)
        if c:
            return call(lcg, a=a, c=c, m=m, seed=x)
        return call(lehmer, a=a, m=m, seed=x)

    family = replace(congruential(a, c, m, dropped), call=lambda x: call_at(x) if c or x else None)
    return new_generator(family, state, call_at(state))


def lehmer(*, a: int, m: int, seed: int) -> Generator:
    """The multiplicative congruential generator x -> a*x % m: `lcg` with c = 0.

    >>> import prngfp as pf
    >>> pf.draw(lehmer(a=16807, m=2**31 - 1, seed=2))[0]
    33614

    See also: `combined_lcg`, `prngfp.theory.hutchinson_lehmer`.
    """
    return lcg(a=a, c=0, m=m, seed=seed)

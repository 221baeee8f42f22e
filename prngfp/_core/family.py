"""A family: all of a generator but its state, and the shortcuts that it offers."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from prngfp._jit.definition import Definition, definition_of
from prngfp._jit.kernels import Kernel
from prngfp._support.arrays import Block
from prngfp._support.call import Call
from prngfp._workings.columns import WorkedStep

BELOW_ONE = 1 - 2**-53


class Cycle(NamedTuple):
    """What is known of a family's cycles without a proof from its step. All of it is optional."""

    jump: Callable[[Any, int], Any] | None = None
    period: Callable[[Any], tuple[int, int]] | None = None  # state -> (tail, length)
    longest_tail: int | None = None
    full_period: int | None = None  # the length to expect, where a poor seed gets less
    scatter: Callable[[int], Any] | None = None  # a hash -> a state, for `split` in place of a jump
    spacing: int | None = None  # the default distance between substreams
    spaced_by_walking: bool = False  # that default ignores a period that is too long to walk


@dataclass(frozen=True, eq=False)
class Family:
    """All of a generator but its state. Families with equal keys give equal numbers."""

    key: Hashable
    draw: Callable[[Any], tuple[int, Any]]  # state -> (integer, next state)
    modulus: int
    lowest: int = 0  # the smallest integer that can appear
    uniform: "TopBits | Scaled | Formula | None" = None  # by default, x / modulus
    floats: "Family | None" = None  # draws uniforms that no integer fixes. Its own modulus is 0.
    # Ways to the same numbers in less time.
    cycle: Cycle = field(default_factory=Cycle)
    definition: Definition | None = None  # what is traced, if not `draw`
    compiled: "Compiled | None" = None  # a kernel that beats the traced step
    numpy: "NumpyTwin | None" = None
    # How it is shown.
    call: Callable[[Any], Call | None] = lambda _: None  # for states that can be given as seeds
    parameters: Mapping[str, int] = field(default_factory=dict)
    worked: Callable[[Any], WorkedStep] | None = None  # a state's row in the table of `steps`

    @property
    def width(self) -> int:
        """How many integers make one uniform."""
        return self.uniform.width if isinstance(self.uniform, Formula) else 1

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Family) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)


class TopBits:
    """The uniform whose binary digits are the top `bits` of a 64-bit integer."""

    def __init__(self, bits: int) -> None:
        self.dropped, self._scale = 64 - bits, 2.0**-bits

    def __call__(self, x: Any) -> Any:
        return (x >> self.dropped) * self._scale


class Scaled(NamedTuple):
    """The uniform `x * factor`."""

    factor: float

    def __call__(self, x: Any) -> Any:
        return x * self.factor


class Formula(NamedTuple):
    """A uniform that is any function of `width` successive integers, or of arrays of them."""

    function: Callable[..., Any]
    width: int = 1


class Compiled(NamedTuple):
    """A family's kernel. `fill(words, out)` fills `out` and moves the packed state on.

    A uint64 `out` gets integers. A float64 one gets uniforms, if `makes_uniforms`.
    """

    pack: Callable[[Any], Block]
    unpack: Callable[[Block], Any]
    fill: Kernel[[Block, Block], None]
    makes_uniforms: bool = True


class NumpyTwin(NamedTuple):
    """NumPy's own bit generator for the same numbers."""

    build: Callable[[Any, Any], Any]  # from a state and a `SeedSequence`
    shares_seed: bool = True  # our constructor's seed is what its `SeedSequence` takes


def uniform_of(family: Family) -> Callable[..., float]:
    rule, modulus = family.uniform, family.modulus
    if rule is None:
        return lambda x: min(x / modulus, BELOW_ONE)
    return rule.function if isinstance(rule, Formula) else rule.__call__


def with_uniform(family: Family, key: Hashable, uniform: Formula) -> Family:
    """The same integers, made into uniforms by another rule."""
    compiled = family.compiled and family.compiled._replace(makes_uniforms=False)
    return replace(family, key=key, uniform=uniform, compiled=compiled, numpy=None)


def with_cycle(family: Family, **known: Any) -> Family:
    return replace(family, cycle=family.cycle._replace(**known))


def definition_for(family: Family) -> Definition:
    return family.definition or definition_of(family.draw)

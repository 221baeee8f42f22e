"""A family: all of a generator but its state, and the shortcuts that it offers."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from prngfp._jit.definition import Definition, definition_of
from prngfp._jit.kernels import Kernel
from prngfp._support.arrays import Block
from prngfp._support.call import Call
from prngfp._workings.columns import WorkedStep

BELOW_ONE = 1 - 2**-53


@dataclass(frozen=True, eq=False)
class Family:
    """All of a generator but its state. Families with equal keys give equal numbers."""

    key: Hashable
    draw: Callable[[Any], tuple[int, Any]]  # state -> (integer, next state)
    modulus: int
    # The rest is optional.
    lowest: int = 0  # the smallest integer that can appear
    width: int = 1  # integers per uniform
    uniform: Callable[..., float] | None = None  # else x / modulus
    definition: Definition | None = None  # what is traced, if not `draw`
    compiled: "Compiled | None" = None  # a kernel that beats the traced step
    jump: Callable[[Any, int], Any] | None = None
    scatter: Callable[[int], Any] | None = None  # a hash -> a state, for `split` in place of a jump
    period: Callable[[Any], tuple[int, int]] | None = None
    full_period: int | None = None  # that of every usable state, if a seed can fall short of it
    longest_tail: int | None = None
    spacing: int | None = None  # the default between substreams
    spaced_by_walking: bool = False  # that default heeds only a period short enough to walk
    call: Callable[[Any], Call | None] | None = None  # for states that can be given as seeds
    parameters: Mapping[str, int] = field(default_factory=dict)
    numpy: Callable[[Any, Any], Any] | None = None  # (state, SeedSequence) -> NumPy's own twin
    worked: Callable[[Any], WorkedStep] | None = None  # a state's row in the table of `steps`
    seeded_as_numpy: bool = False  # its constructor's seed is what NumPy's `SeedSequence` takes

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Family) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)


@dataclass(frozen=True)
class Compiled:
    """A family's block path. `fill(words, out)` fills `out` and moves the packed state on.

    A uint64 `out` gets integers. A float64 one gets uniforms, if `makes_uniforms`; if not,
    `Family.uniform` must accept uint64 arrays.
    """

    pack: Callable[[Any], Block]
    unpack: Callable[[Block], Any]
    fill: Kernel[[Block, Block], None]
    makes_uniforms: bool = True


def with_uniform(
    family: Family, key: Hashable, uniform: Callable[..., Any], width: int = 1
) -> Family:
    """The same integers, made into uniforms by a function that also accepts arrays."""
    compiled = family.compiled and replace(family.compiled, makes_uniforms=False)
    definition = family.definition and replace(family.definition, dropped_bits=0)
    changes: Any = {"compiled": compiled, "definition": definition, "numpy": None}
    return replace(family, key=key, uniform=uniform, width=width, **changes)


def definition_for(family: Family) -> Definition:
    return family.definition or definition_of(family.draw)


@dataclass(frozen=True)
class Scaled:
    """The uniform `x * factor`, in a form that machine code can repeat."""

    factor: float

    def __call__(self, x: Any) -> Any:
        return x * self.factor


def uniform_of(family: Family) -> Callable[..., float]:
    modulus = family.modulus
    return family.uniform or (lambda x: min(x / modulus, BELOW_ONE))

"""What a generator's step is, as read from its code, and what follows from that."""

from dataclasses import asdict, dataclass
from typing import Any

from prngfp._arithmetic.orders import Unsettled
from prngfp._core.family import definition_for
from prngfp._core.generator import Generator, family_of
from prngfp._jit.kernels import why_no_kernels
from prngfp._proofs.shortcuts import proof_of, why_not_compiled
from prngfp._support.display import Table, Tabular, readable
from prngfp.theory._period import Period, as_period
from prngfp.theory._repeats import bounds_of, exact_period, number, worst_bit


@dataclass(frozen=True)
class Component:
    """A part of a step. `words` counts through the state's integers from 0."""

    kind: str
    words: tuple[int, ...]
    description: str


@dataclass(frozen=True, repr=False)
class Structure(Tabular):
    """The form of a step. `period` is None unless it is proved.

    `kind` is "affine modulo m", "linear over GF(2)", "linear recurrence", "multiply-with-carry",
    "independent parts" or "unknown". `reason` says why the step does not compile, if it does not.
    `bit_periods` has an upper bound on the period of each bit of the output, the lowest first.
    """

    kind: str
    parts: tuple[Component, ...]
    period: Period | None
    jumps: bool
    compiles: bool
    reason: str
    consequences: tuple[str, ...]
    bit_periods: tuple[int, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Plain data, whose `"parts"` are rows for `pandas.DataFrame`."""
        return {**asdict(self), "period": self.period and self.period.to_dict()}

    def _table(self) -> Table:
        period = self.period and readable(self.period.length, digits=20)
        tail = f", after a tail of {self.period.tail}" if self.period and self.period.tail else ""
        rows = [
            *((_name(part.words, len(self.parts)), part.description) for part in self.parts),
            ("period", f"{period}{tail}" if period else "not proved"),
            ("jumps", "any distance, at once" if self.jumps else "only by stepping"),
            ("compiles", "yes" if self.compiles else f"no: {self.reason}"),
        ]
        return Table(["kind", self.kind], rows, notes=self.consequences)


def structure(g: Generator) -> Structure:
    """What `g`'s step is, what that proves, and whether it compiles. No output is sampled.

    >>> import prngfp as pf
    >>> def step(x):
    ...     x ^= (x << 13) & 0xFFFFFFFF
    ...     x ^= x >> 17
    ...     return x ^ (x << 5) & 0xFFFFFFFF
    >>> found = structure(pf.generator(step, 1, 2**32))
    >>> found.kind, found.period, found.compiles
    ('linear over GF(2)', Period(tail=0, length=4294967295), True)

    See also: `period`, `spectral`, `prngfp.stats.stress`.
    """
    return find_structure(g, patient=True)


def find_structure(g: Generator, *, patient: bool) -> Structure:
    """Unless it is `patient`, it leaves unproved a period that would take seconds."""
    from prngfp.theory._algebra.findings import LONG_ENOUGH, consequences, describe

    family = family_of(g)
    definition = definition_for(family)
    proof = proof_of(definition, g.state)
    if family.compiled:
        reason = why_no_kernels() if patient else ""
    else:
        reason = why_not_compiled(definition, g.state, g.modulus)
    parts = tuple(Component(*describe(part, proof)) for part in proof.parts) if proof else ()
    bounds = bounds_of(g, proof, every_bit=patient)
    period, notes = None, list(consequences(proof, definition, g.modulus, worst_bit(bounds)))
    try:
        found = exact_period(g, proof if proof and (patient or proof.is_quick) else None)
        period = as_period(*found) if found else None
    except ValueError as error:
        divisor = error.divisor if isinstance(error, Unsettled) else 1
        multiple = f" It is a multiple of {readable(divisor, digits=20)}." if divisor > 1 else ""
        notes.append(f"The period is not proved, because {error}.{multiple}")
    limits = [bounds.word[1]] if bounds.word else []
    limits += [proof.lengths[1]] if proof and period and proof.turn.emits_alike else []
    if limits and min(limits) < (period.length if period else LONG_ENOUGH):
        notes.append(f"The output repeats within {number(min(limits))} steps.")
    kinds = [part.kind for part in parts] if proof and proof.is_complete else ["unknown"]
    return Structure(
        "independent parts" if len(kinds) > 1 else next(iter(kinds), "unknown"),
        parts,
        period,
        bool(family.cycle.jump or (proof and proof.is_complete)),
        not reason,
        reason and f"the step {reason}",
        tuple(notes),
        tuple(length for _, length in bounds.bits.values()) if patient else (),
    )


def _name(words: tuple[int, ...], parts: int) -> str:
    if parts == 1:
        return "step"
    if len(words) > 2 and max(words) - min(words) < len(words):
        return f"words {min(words)} to {max(words)}"
    shown = [*map(str, sorted(words)[:8]), *["..."] * (len(words) > 8)]
    return f"{'words' if len(words) > 1 else 'word'} {', '.join(shown)}"

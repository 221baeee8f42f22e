"""Whether the input of `prngfp test` comes from a generator that can be rebuilt from it."""

import re
from collections.abc import Iterator

import prngfp as pf
from prngfp._cli._inputs.sample import Sample
from prngfp._support.arrays import Block

_MOST_VALUES = 10_000


def recognise(sample: Sample) -> list[str]:
    """A line with the call that gives the first values again, if there is one."""
    for kind, values in _readings(sample):
        if g := pf.theory.identify(values):
            call = re.sub(r"(?<![\w.])(?=[a-z][\w.]*\()", "pf.", repr(g))
            call = "pf.theory.identify(values)" if "..." in call else call
            view = "uniforms" if values.dtype.kind == "f" else "integers"
            name = (
                f"a generator of the kind {repr(g).partition('(')[0]}" if "..." in repr(g) else ""
            )
            return [
                f"Recognised{name and f' as {name}'}, and so predictable: its first "
                f"{len(values):,} {kind} are those of pf.{view}({call})."
            ]
    return []


def _readings(sample: Sample) -> Iterator[tuple[str, Block]]:
    if sample.head is None:
        return
    head = sample.head[:_MOST_VALUES]
    if head.dtype.kind == "f" and head.max() > 1:
        head = pf.to_array(map(int, head))
    if head.dtype.kind == "i" and head.min() < 0 and sample.bits:
        yield "values, read as unsigned,", head.astype("u8") & (2**sample.bits - 1)
    else:
        yield "values", head
    if sample.read_as.endswith("raw 32-bit words"):
        yield "words of 64 bits", head[: len(head) // 2 * 2].astype("<u4").view("<u8")

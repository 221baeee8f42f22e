"""The range that some integers seem to come from, when nobody has said."""

from collections.abc import Iterator

import numpy as np

from prngfp._support.arrays import Block

_SHORTFALL = 15  # n values miss the ends of their range by over 15/n of it once in 200,000 samples


def used_bits(values: Block) -> int:
    """How many bits hold every value, counting one for the sign if any is negative."""
    least, most = int(values.min(initial=0)), int(values.max(initial=0))
    return max(most, ~least, 0).bit_length() + (least < 0)


def binary_range(values: Block, bits: int) -> tuple[int, int]:
    low = -(2 ** (bits - 1)) if values.min() < 0 else 0
    return low, low + 2**bits - 1


def fills(values: Block, span: int) -> bool:
    """Whether the values come as near to both ends of a range of `span` as uniform ones would."""
    spread = int(values.max()) - int(values.min())
    # In a wide range, values that repeat come from a short period, and bring no more chances.
    count = len(np.unique(values)) if span > len(values) ** 1.5 else len(values)
    return not spread or (span - 1 - spread) * count <= _SHORTFALL * span


def likely_range(values: Block) -> tuple[int, int]:
    """A range that the values fill: that of some bits, or else the one with the roundest ends."""
    if fills(values, 2 ** (bits := max(used_bits(values), 1))):
        return binary_range(values, bits)
    least, most = int(values.min()), int(values.max())
    slack = _SHORTFALL * (most - least) // len(values)
    return -_roundest(-least, slack), _roundest(most + 1, slack) - 1


def _roundest(start: int, slack: int) -> int:
    steps: Iterator[int] = (10**digits for digits in range(len(str(abs(start))), -1, -1))
    return next(x for step in steps if (x := -(-start // step) * step) <= start + slack)


def flag_for(values: Block) -> str:
    low, high = likely_range(values)
    if fills(values, 2 ** (bits := max(used_bits(values), 1))):
        return f"--bits {bits}"
    return f"--range {low} {high}"


def is_narrow(values: Block, room: int) -> bool:
    """Whether the values look like narrow ones that are stored in `room` bits.

    A whole word with just its top bit stuck is more likely a fault, and is judged as one.
    """
    if not len(values) or values.min() == values.max():
        return False
    used = used_bits(values)
    return used < room and not (used == room - 1 > 30 and fills(values, 2**used))


def narrower_reading(values: Block, room: int, flags: str = "") -> tuple[str, ...]:
    """A remark, if the values vary but do not fill `room` bits. `flags` are needed in any case."""
    if not len(values) or fills(values, 2**room):
        return ()
    return (
        f"The first values leave part of their range unused. If that is meant, give "
        f"{flags}{flag_for(values)}.",
    )

"""Where a generator came from. It decides how one prints and pickles, never what it draws."""

from collections.abc import Callable
from importlib import import_module
from operator import attrgetter
from typing import Any, NamedTuple

from prngfp._support.call import Call
from prngfp._support.display import brief, readable

_PICKLE_FORMAT = 1


class Provenance(NamedTuple):
    origin: Call  # that built the first generator of its line
    seed: Any = None  # the state of that one
    offset: int = 0  # integers drawn since then
    stretch: int | None = None  # its length, if it is a substream
    alias: tuple[str, int] | None = None  # a name to print in place of `origin`, and its offset
    observer: Callable[[Any, Any], None] | None = None  # see `report_use`

    def later(self, steps: int) -> "Provenance":
        return Provenance(
            self.origin, self.seed, self.offset + steps, None, self.alias, self.observer
        )

    def text(self) -> str:
        name, named_at = self.alias or (self.origin.text(self.origin.path), 0)
        steps = self.offset - named_at
        return f"jump({name}, {readable(steps)})" if steps else name


def to_stored(provenance: Provenance, state: Any) -> dict[str, Any]:
    return {
        "format": _PICKLE_FORMAT,
        "constructor": provenance.origin.path,
        "args": provenance.origin.args,
        "kwargs": dict(provenance.origin.kwargs),
        "offset": provenance.offset,
        "state": state,
        **({"stretch": provenance.stretch} if provenance.stretch else {}),
        **({"alias": provenance.alias} if provenance.alias else {}),
    }


def stored_origin(stored: dict[str, Any]) -> Any:
    """The generator that the stored call builds."""
    if stored["format"] != _PICKLE_FORMAT:
        raise ValueError(
            f"this generator was stored in format {brief(stored['format'])}, and this prngfp "
            f"reads format {_PICKLE_FORMAT}: upgrade prngfp"
        )
    constructor = attrgetter(stored["constructor"])(import_module("prngfp"))
    return constructor(*stored["args"], **stored["kwargs"])

"""The sections of a working that are not tables: a heading, and a picture."""

import io
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from prngfp._support.display import Table


class Heading(Table):
    """It has only a title."""


@dataclass(frozen=True)
class Picture(Table):
    """Its title is its number. A format without pictures shows only that."""

    png: bytes = b""
    file: str = ""  # where it is saved, if it is

    @property
    def address(self) -> str:
        return self.file or f"data:image/png;base64,{b64encode(self.png).decode()}"


def picture_of(figure: Any) -> Picture:
    """A Matplotlib figure as it now is."""
    figure.savefig(out := io.BytesIO(), format="png", dpi=150, bbox_inches="tight")
    return Picture((), (), png=out.getvalue())


def has_headings(sections: Sequence[Table]) -> bool:
    return any(isinstance(section, Heading) for section in sections)

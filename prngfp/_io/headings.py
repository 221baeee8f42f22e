"""The names that people give to columns and rows, however they spell them."""

import re
import unicodedata
from collections.abc import Sequence

IDENTIFIER = r"(\w+ )?id|index|indice|node|nodo|no|nr|nro|row|fila|city|ciudad|unnamed 0"
COUNTER = r"[iknt]|num\w*|run|rep\w*|trial|step|obs\w*|sample|muestra|corrida|paso"
PLACE = r"name|nombre|city|ciudad|town"
HEADING = rf"{IDENTIFIER}|{PLACE}|x|y|lat|latitude?"  # names that mark a row as a header


def without_accents(text: str) -> str:
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()


def words(name: str) -> list[str]:
    """The words of a name, without case or accents."""
    return re.findall(r"[a-z0-9]+", without_accents(name).lower())


def plain_name(name: str) -> str:
    """A name without case, accents, punctuation or a unit in brackets."""
    return " ".join(words(re.split(r"[(\[]", name)[0]))


def find_names(names: Sequence[str], pattern: str) -> list[int]:
    """The places of the names that, made plain, match `pattern`."""
    return [at for at, name in enumerate(names) if re.fullmatch(pattern, plain_name(name))]

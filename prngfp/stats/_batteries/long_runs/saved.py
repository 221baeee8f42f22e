"""A run in a file, from which it can go on. docs/long-runs.md describes the format."""

import hashlib
import json
import math
import os
import re
import tempfile
from contextlib import suppress
from dataclasses import astuple
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from prngfp._support.arrays import Block
from prngfp.stats._batteries.long_runs.totals import Rounds, Totals
from prngfp.stats._batteries.supply import Shape
from prngfp.stats._toolkit.merging import Joined, Least, compact

FORMAT = 1


class SavedRun(NamedTuple):
    rounds: Rounds
    size: int  # that was asked for
    head: str  # the fingerprint of the source's first integers
    far: str | None  # that of some far ahead, if it is a generator that jumps
    totals: Totals  # of whole rounds
    since: dict[str, int]  # for each test that the run has had, the word at which it joined
    settings: dict[str, str]  # of each of those
    least_p: float  # of all the doublings that passed


def save(path: Path, run: SavedRun) -> None:
    """Replace the file, so that it is whole whenever the process or the machine stops."""
    arrays: list[Block] = []
    fields = {
        "shape": [hex(n) for n in astuple(run.rounds.shape)],
        "round": run.rounds.size,
        "size": run.size,
        "head": run.head,
        "far": run.far,
        "words": run.totals.words,
        "checksum": run.totals.checksum % 2**64,
        "summaries": _encode(compact(run.totals.summaries), arrays),
        "kept": _encode(run.totals.kept, arrays),
        "since": run.since,
        "settings": run.settings,
        "least_p": run.least_p,
    }
    fields["arrays"] = [[array.dtype.str, array.shape] for array in arrays]
    body = [json.dumps(fields).encode() + b"\n", *(array.tobytes() for array in arrays)]
    digest = hashlib.sha256()
    for piece in body:
        digest.update(piece)
    path = path.resolve()
    handle, temporary = tempfile.mkstemp(".partial", f"{path.name}.", path.parent)
    try:
        with open(handle, "wb") as file:
            file.write(f"prngfp run, format {FORMAT}\n{digest.hexdigest()}\n".encode())
            file.writelines(body)
            file.flush()
            os.fsync(handle)
        os.replace(temporary, path)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(temporary)


def load(path: Path) -> SavedRun | None:
    """The run in the file, or None if there is no file."""
    if not path.exists():
        if not os.access(path.resolve().parent, os.W_OK):
            raise ValueError(f"{path} cannot be written: its folder is missing or read-only")
        return None
    if not path.is_file():
        raise ValueError(f"{path} is not a file, so it cannot hold a saved run")
    with path.open("rb") as file:
        if not (title := re.fullmatch(rb"prngfp run, format ([1-9]\d*)\n", file.readline(40))):
            raise refusal(path, "is not a saved run of prngfp, or is damaged")
        if int(title[1]) > FORMAT:
            raise ValueError(f"{path} has format {int(title[1])}, of a later prngfp: upgrade")
        digest, body = file.readline(65), file.read()
    if digest != f"{hashlib.sha256(body).hexdigest()}\n".encode():
        raise refusal(path, "is damaged: its checksum is wrong")
    try:
        return _parse(body)
    except (ValueError, TypeError, LookupError, RecursionError) as error:
        raise refusal(path, f"is damaged: {error!r}") from None


def refusal(path: Path, reason: str) -> ValueError:
    return ValueError(f"{path} {reason}. It was left as it is: name another file for a new run")


def _parse(body: bytes) -> SavedRun:
    at = body.index(b"\n") + 1
    fields, arrays = json.loads(body[:at]), []
    for kind, shape in fields["arrays"]:
        if np.dtype(kind).kind not in "iufc":
            raise TypeError(f"{kind} is no type of number")
        arrays.append(np.frombuffer(body, kind, math.prod(shape), at).reshape(shape).copy())
        at += arrays[-1].nbytes
    rounds = Rounds(Shape(*(int(n, 16) for n in fields["shape"])), fields["round"], checksum=True)
    summaries, kept = (_decode(fields[key], arrays) for key in ("summaries", "kept"))
    totals = Totals(fields["words"], fields["checksum"], summaries, kept)
    source = fields["head"], fields["far"]
    tests = fields["since"], fields["settings"]
    return SavedRun(rounds, fields["size"], *source, totals, *tests, fields["least_p"])


_TAGS = {"least": Least, "joined": Joined}


def _encode(summary: Any, arrays: list[Block]) -> Any:
    """A summary as JSON. Its arrays are put in `arrays`, and stand in it as their places there."""
    if isinstance(summary, np.ndarray):
        arrays.append(summary)
        return {"array": len(arrays) - 1}
    if isinstance(summary, dict):
        return {"keyed": _encode(tuple(summary.items()), arrays)}
    if isinstance(summary, tuple):
        parts = [_encode(each, arrays) for each in summary]
        return next(({tag: parts} for tag in _TAGS if isinstance(summary, _TAGS[tag])), parts)
    return summary.item() if isinstance(summary, np.generic) else summary


def _decode(data: Any, arrays: list[Block]) -> Any:
    if isinstance(data, list):
        return tuple(_decode(each, arrays) for each in data)
    if not isinstance(data, dict):
        return data
    ((tag, content),) = data.items()
    if tag == "array":
        return arrays[content]
    return {"keyed": dict, **_TAGS}[tag](_decode(content, arrays))

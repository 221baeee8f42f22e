"""Warnings that point at the user's own line, however deep in a pipeline they arise."""

import inspect
import warnings
from collections.abc import Callable
from contextvars import ContextVar
from traceback import walk_stack
from types import FrameType
from typing import Any, TypeVar

R = TypeVar("R")
Line = tuple[str, int]  # a file's name, and a line in it

_LIBRARIES = ("prngfp", "toolz", "cytoolz", "more_itertools", "functools", "contextlib")
_shown: dict[Any, Any] = {}  # so that many jobs with one warning show it once
_submitted_at: ContextVar[Line] = ContextVar("submitted_at")


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    frame, level = _users_frame()
    if frame.f_code is run_as_if_at.__code__:
        warnings.warn_explicit(message, category, *_submitted_at.get(), registry=_shown)
    else:
        warnings.warn(message, category, stacklevel=level)


def users_line() -> Line:
    frame, _ = _users_frame()
    is_job = frame.f_code is run_as_if_at.__code__
    return _submitted_at.get() if is_job else (frame.f_code.co_filename, frame.f_lineno)


def run_as_if_at(line: Line, job: Callable[[], R]) -> R:
    """`job()` on a worker, whose stack does not hold the user's `line` that submitted it."""
    token = _submitted_at.set(line)
    try:
        return job()
    finally:
        _submitted_at.reset(token)


def _users_frame() -> tuple[FrameType, int]:
    """The nearest frame outside the libraries, and its `stacklevel` for this function's caller."""
    for level, (frame, _) in enumerate(walk_stack(inspect.currentframe())):  # noqa: B007
        package = frame.f_globals.get("__name__", "").partition(".")[0]
        if package not in _LIBRARIES or frame.f_code is run_as_if_at.__code__:
            break
    return frame, level

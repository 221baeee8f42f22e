"""Compiling is an optimisation: whatever goes wrong in it becomes a reason to stay in Python."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from traceback import walk_tb

from prngfp._support.warn import warn


@contextmanager
def compiling() -> Iterator[None]:
    """For all use of llvmlite, its import included. Any failure inside becomes `Untraceable`."""
    from prngfp._trace.graph import Untraceable

    try:
        yield
    except Untraceable:
        raise
    except Exception as error:
        raise Untraceable(give_up(error)) from error


def give_up(error: Exception) -> str:
    """Warn that Python must do a compiler's work. The result completes "the step ..."."""
    handlers = (getattr(signal.getsignal(each), "__code__", 0) for each in signal.valid_signals())
    if {frame.f_code for frame, _ in walk_tb(error.__traceback__)}.intersection(handlers):
        raise error  # such as a time limit's, which only happened to come while compiling
    cause = describe(error)
    _warn_once(f"compiling failed, so prngfp gives the same results more slowly ({cause})")
    return f"cannot be compiled here ({cause})"


def describe(error: Exception) -> str:
    return f"{type(error).__name__}: {str(error).strip()}".splitlines()[0]


@cache
def _warn_once(message: str) -> None:
    warn(message)


def check_executable_memory() -> None:
    """Where the system forbids it, LLVM reports nothing, and the first call crashes."""
    from llvmlite import binding

    binding.check_jit_execution()

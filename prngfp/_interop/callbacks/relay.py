"""No exception can cross a loop in C, so one that arises inside is held until the loop has ended.

Meanwhile the loop gets filler values, and the caller gets the exception in place of the result.

The odd idioms here have one cause: Ctrl-C can be raised at the start of any Python function, before
its `try`. So whatever must not be interrupted is built of callables that are written in C.
"""

import ctypes
import operator
import sys
import threading
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, repeat, starmap
from typing import Any, NoReturn

from prngfp._interop.callbacks.native import Load, Shared

_RLock: Any = type(threading.RLock())
_raise_in_thread = ctypes.PYFUNCTYPE(ctypes.c_int, ctypes.c_ulong, ctypes.py_object)(
    ("PyThreadState_SetAsyncExc", ctypes.pythonapi)
)
_call_in_main_thread = ctypes.PYFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.py_object)(
    ("Py_AddPendingCall", ctypes.pythonapi)
)
_waiting: list[object] = []  # Python holds no reference to the argument of a pending call


def _raise_later(error: BaseException, clear: Callable[[Any], Any]) -> Callable[[], object]:
    """A request that Python raise as soon as this thread is back in it, for callers like Numba."""
    if threading.current_thread() is not threading.main_thread():
        # `_raise_in_thread(ident, error)` would fail: it takes only a class. So this class returns
        # the error when called. The main thread would exit without calling it, and lose the status.
        relay = type("Relay", (type(error),), {"__new__": lambda *_: clear(error)})
        return partial(_raise_in_thread, threading.get_ident(), relay)

    # A ctypes callback that raised would only print. `PyObject_IsTrue` lets the error through.
    class Raises:
        def __bool__(self) -> bool:
            _waiting.remove(self)
            raise clear(error)

    _waiting.append(raises := Raises())
    return partial(_call_in_main_thread, ctypes.pythonapi.PyObject_IsTrue, raises)


class _Method(property):
    """A method that each instance supplies."""

    def __call__(self, instance: object, *args: object) -> Any:
        return self.__get__(instance)(*args)


class RelayLock(_RLock):  # type: ignore[misc]
    """A bit generator's lock. Releasing it raises the exception that is held.

    With a plain `def __exit__(self, *_): self.release()`, Ctrl-C could come before the release,
    and leave it locked for ever. So `with` calls only C, unless an exception is held.
    """

    __enter__ = _Method(operator.attrgetter("_enter"))
    __exit__ = _Method(operator.attrgetter("_exit"))

    def __init__(self, shared: Shared) -> None:
        self._shared = shared
        self._error: BaseException | None = None
        # `self._calls += 1; acquire()`, in C: each entry uses up one item of a countdown.
        self._countdown = repeat(True, sys.maxsize)
        self._enter = map(super().acquire, self._countdown).__next__
        self._exit: Any = partial(super().__exit__)

    def acquire(self, blocking: bool = True, timeout: float = -1) -> bool:
        next(self._countdown)
        return bool(super().acquire(blocking, timeout))

    def release(self) -> None:
        self._exit(None, None, None)

    def plain(self) -> Any:
        """The same lock for a quicker `with`, which neither counts nor raises what is held."""
        return type("Plain", (), {"__enter__": super().acquire, "__exit__": super().__exit__})()

    def calls(self) -> int:
        """How often it has been taken."""
        return sys.maxsize - operator.length_hint(self._countdown)

    def begin_call(self) -> None:
        """For a caller that takes no lock."""
        next(self._countdown)
        if (error := self._error) is not None and not self._is_owned():
            raise self._clear(error)

    def callback(self, job: Callable[[], None]) -> Any:
        """`job` as a C function that holds whatever it raises."""
        last_steps = chain.from_iterable(starmap(self._run_and_catch, repeat((job,))))
        next(last_steps)
        return Load(map(operator.call, last_steps).__next__)

    def _run_and_catch(self, job: Callable[[], None]) -> Iterator[Callable[[], object]]:
        # In `def load(): try: job() ...`, a waiting Ctrl-C is raised before the `try`, and ctypes
        # drops it. A generator resumes inside its `try`. What it yields is called from C, since a
        # request to raise later would be met at once if Python ran on. `bool` is C's "do nothing".
        last_step: Callable[[], object] = bool
        while True:
            try:
                while True:
                    yield last_step
                    last_step = bool
                    job()
            except BaseException as error:
                if isinstance(error, GeneratorExit) and not error.__traceback__.tb_next:  # type: ignore[union-attr]
                    return  # it comes from the collector, and not from the job
                last_step = self._hold(error)

    def _hold(self, error: BaseException) -> Callable[[], object]:
        def release_and_raise(*_: object) -> NoReturn:
            self._clear(error)
            self.release()
            raise error

        self._error, self._shared.failed = error, True
        # `self._exit = ...` would come too late: `with` looked it up on entry. Change it in place.
        self._exit.__setstate__((release_and_raise, (), None, None))
        return bool if self._is_owned() else _raise_later(error, self._clear)

    def _clear(self, error: BaseException) -> BaseException:
        self._error, self._shared.failed, self._shared.has_half = None, False, False
        self._exit.__setstate__((super().__exit__, (), None, None))
        return error

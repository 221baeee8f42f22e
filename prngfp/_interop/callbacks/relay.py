"""No exception can cross a loop in C, so one that arises inside is held until the loop has ended.

Meanwhile the loop gets filler values, and the exception comes in place of what it made of them.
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


def _raise_later(error: BaseException, hand_over: Callable[[Any], Any]) -> Callable[[], object]:
    """A request that Python raise as soon as this thread is back in it, for callers like Numba."""
    if threading.current_thread() is not threading.main_thread():
        # This way accepts only a class, which therefore gives the error when it is called. The main
        # thread cannot use it: there Python would exit without calling it, and lose the status.
        relay = type("Relay", (type(error),), {"__new__": lambda *_: hand_over(error)})
        return partial(_raise_in_thread, threading.get_ident(), relay)

    class Raises:
        def __bool__(self) -> bool:
            _waiting.remove(self)
            raise hand_over(error)

    _waiting.append(raises := Raises())
    return partial(_call_in_main_thread, ctypes.pythonapi.PyObject_IsTrue, raises)


class _Method(property):
    """A method that each instance supplies."""

    def __call__(self, instance: object, *args: object) -> Any:
        return self.__get__(instance)(*args)


class RelayLock(_RLock):  # type: ignore[misc]
    """A bit generator's lock. Releasing it raises the exception that is held.

    While there is none, `with` runs no Python code, in which Ctrl-C could leave it locked.
    """

    __enter__ = _Method(operator.attrgetter("_enter"))
    __exit__ = _Method(operator.attrgetter("_exit"))

    def __init__(self, shared: Shared) -> None:
        self._shared = shared
        self._error: BaseException | None = None
        self._tickets = repeat(True, sys.maxsize)
        self._enter = map(super().acquire, self._tickets).__next__
        self._exit: Any = partial(super().__exit__)

    def acquire(self, blocking: bool = True, timeout: float = -1) -> bool:
        next(self._tickets)
        return bool(super().acquire(blocking, timeout))

    def release(self) -> None:
        self._exit(None, None, None)

    def calls(self) -> int:
        """How often it has been taken."""
        return sys.maxsize - operator.length_hint(self._tickets)

    def begin_call(self) -> None:
        """For a caller that takes no lock."""
        next(self._tickets)
        if (error := self._error) is not None and not self._is_owned():
            raise self._hand_over(error)

    def callback(self, job: Callable[[], None]) -> Any:
        """`job` as a C function that holds whatever it raises."""
        answers = chain.from_iterable(starmap(self._answers, repeat((job,))))
        next(answers)
        return Load(map(operator.call, answers).__next__)

    def _answers(self, job: Callable[[], None]) -> Iterator[Callable[[], object]]:
        # Python handles a waiting signal as soon as it runs. A generator resumes inside its `try`,
        # where a function would not have reached it. What is yielded runs last, from C.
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
            self._hand_over(error)
            self.release()
            raise error

        self._error, self._shared.failed = error, True
        self._exit.__setstate__((release_and_raise, (), None, None))  # `with` has looked it up
        return bool if self._is_owned() else _raise_later(error, self._hand_over)

    def _hand_over(self, error: BaseException) -> BaseException:
        self._error, self._shared.failed, self._shared.has_half = None, False, False
        self._exit.__setstate__((super().__exit__, (), None, None))
        return error

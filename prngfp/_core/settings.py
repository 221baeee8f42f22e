"""Settings come first and data last. A call that mixes the two is told what to type."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from prngfp._core.machinery.settings_advice import Input, calls_to_type, fits_signature

F = TypeVar("F", bound=Callable[..., Any])


def settings_first(reads: Input) -> Callable[[F], F]:
    """Marks a function that takes settings, and returns a fold or a stage that `reads` the data.

    >>> from prngfp import take
    >>> take(2, [7, 8, 9])
    Traceback (most recent call last):
    TypeError: take takes its settings first, and the values in a second call: write take(2)(values)
    """

    def decorate(function: F) -> F:
        @wraps(function)
        def configure(*args: Any, **kwargs: Any) -> Any:
            try:
                return function(*args, **kwargs)
            except (TypeError, ValueError) as error:
                advice = next(calls_to_type(function, reads, args, kwargs), None)
                if advice is None:
                    raise
                fits = fits_signature(function, args, kwargs)  # if so, the error names a setting
                kind = ValueError if isinstance(error, ValueError) else TypeError
                raise kind(f"{error}. {advice}" if fits else advice) from None

        return cast(F, configure)

    return decorate

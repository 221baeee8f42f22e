"""Where a run's draws come from: the choices of a path, or a list of plain numbers."""

from collections.abc import Callable
from typing import Any, NoReturn

from prngfp._support.display import brief
from prngfp.theory._paths.linear import Sum, Unknown, example
from prngfp.theory._paths.rationals import ONE, ZERO
from prngfp.theory._paths.reals import Real, Uniform
from prngfp.theory._paths.tree import Diverged, Path, Refused
from prngfp.theory._paths.words import Word

Draw = tuple[str, Any, Any]  # the method's name, its argument, and what it gave

GOLDEN = 0.6180339887498949  # its multiples spread evenly over [0, 1)
_MOST_EAGER_PATHS = 2**16
_FINEST_STRETCH = 2.0**-40  # rounding could carry a float out of a narrower one
_DRAWS_SHOWN = 24
_NO_DRAW: Draw = "", None, None


class TooWide(BaseException):
    """There are too many values to try them all in turn."""


class Symbolic:
    """Draws that follow `path`. Integers of more than `eager` values are stand-ins."""

    def __init__(self, path: Path, eager: int, gives_up: bool) -> None:
        self.path, self._eager = path, eager
        self._room = _MOST_EAGER_PATHS if gives_up else -1  # which no division brings to 0
        self.made: list[Draw] = []
        self.symbols: list[Word | Uniform] = []

    def below(self, n: int, name: str, argument: int) -> Any:
        path = self.path
        if n > self._eager:
            path.step()
            x: Any = Word(path, Sum({Unknown(n): 1}, 0))
            self.symbols.append(x)
        else:
            self._room //= n
            if not self._room:
                path.end(TooWide())
            x = path.choose(n)
        self.made.append((name, argument, x))
        return x

    def uniform(self) -> Any:
        self.path.step()
        self.symbols.append(u := Uniform())
        self.made.append(("random", "", u))
        return Real(self.path, ((u, ONE),), ZERO)

    def outcome(self, name: str, choose: Callable[[Path], int]) -> int:
        """A draw of a method whose law is known."""
        self.path.step()
        self.made.append((name, "...", x := choose(self.path)))
        return x

    def refuse(self, what: str) -> NoReturn:
        self.path.refuse(what)

    def example(self, place: float) -> tuple[list[Draw], bool]:
        """Plain draws that take this path, and whether floats are fine enough to be sure of it."""
        if not self.symbols:
            return self.made, True
        draws, is_sure = [], True
        for i, (name, argument, x) in enumerate(self.made):
            own = (place + i * GOLDEN) % 1  # so that no two draws are equal by design
            if type(x) is Word:
                x = example(x.sum, place if place in (0, 1) else own)
            elif type(x) is Uniform:
                x, width = x.example(own)
                is_sure &= width > _FINEST_STRETCH
            draws.append((name, argument, x))
        return draws, is_sure


class Recorded:
    """The given draws, for a run that must ask for just those."""

    def __init__(self, draws: list[Draw]) -> None:
        self.left = draws[::-1]

    def below(self, n: int, name: str, argument: object) -> Any:
        its_name, its_argument, x = self.left.pop() if self.left else _NO_DRAW
        if its_argument != argument or its_name != name:
            self.left.append(_NO_DRAW)  # so that it is seen, even if the error is swallowed
            raise Diverged
        return x

    def uniform(self) -> Any:
        return self.below(0, "random", "")

    def outcome(self, name: str, choose: Callable[[Path], int]) -> Any:
        return self.below(0, name, "...")

    def refuse(self, what: str) -> NoReturn:
        raise Refused(what)


def in_words(draws: list[Draw]) -> str:
    """Such as "the draws randrange(3) = 1, random() = 0.25"."""
    if not draws:
        return "no draws"
    shown = [f"{name}({_text(argument)}) = {brief(x)}" for name, argument, x in draws]
    more = f" and {len(draws) - _DRAWS_SHOWN:,} more" if len(draws) > _DRAWS_SHOWN else ""
    return f"the draw{'s' * (len(draws) > 1)} {', '.join(shown[:_DRAWS_SHOWN])}{more}"


def _text(argument: object) -> str:
    return argument if isinstance(argument, str) else brief(argument)

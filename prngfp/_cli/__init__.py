"""The command line. Each command is a file with `configure(parser)` and `run(options)`."""

import argparse
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from prngfp import __version__
from prngfp._cli import feed, fit, judge, study
from prngfp._cli._terminal import BAD_INPUT, INTERRUPTED, cause_of

_COMMANDS = {"test": judge, "study": study, "fit": fit, "bytes": feed}
_OVERVIEW = """\
Can you trust this random generator, and does it change your result?

commands:
  prngfp test SOURCE       judge raw words, a text file of numbers or a Python generator
  prngfp study [FILE]      feed an ant colony from good and bad generators, and compare
  prngfp fit FILE          find the distribution that describes a column of observations
  prngfp bytes GENERATOR   write a generator's raw bytes, for other tools

`prngfp COMMAND --help` tells more. Without a command, it runs the study, with these arguments."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"prngfp: {' '.join(message.splitlines())}\n")


def _parser(command: str | None) -> _Parser:
    prog = f"prngfp {command or ''}".strip()
    parser = _Parser(prog=prog, formatter_class=argparse.RawDescriptionHelpFormatter)
    module = _COMMANDS[command or "study"]
    module.configure(parser)
    parser.add_argument("--version", action="version", version=f"prngfp {__version__}")
    parser.set_defaults(run=module.run)
    if command is None:
        parser.description, parser.epilog = _OVERVIEW, None
    return parser


def _parse(arguments: list[str]) -> argparse.Namespace:
    first, bare = next(iter(arguments), ""), _parser(None)
    if first not in _COMMANDS:
        if first.isalpha() and not os.path.exists(first):
            bare.error(f"{first!r} is neither a file nor a command: {', '.join(_COMMANDS)}")
        return bare.parse_args(arguments)
    # A file of cities may bear a command's name.
    if os.path.isfile(first) and not {"-h", "--help"} & set(arguments):
        options, others = bare.parse_known_args(arguments)
        if not others:
            return options
    return _parser(first).parse_args(arguments[1:])


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        options = _parse(list(sys.argv[1:] if arguments is None else arguments))
        status: int = options.run(options)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except Exception as error:  # Python's own status for a crash, 1, would read as a verdict
        _Parser().error(cause_of(error))
    return status

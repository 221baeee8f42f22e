"""The command line. Each command is a file whose `configure(parser)` sets its flags and `run`."""

import argparse
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from prngfp import __version__
from prngfp._cli import study


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"prngfp: {' '.join(message.splitlines())}\n")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = _Parser(prog="python -m prngfp")
    study.configure(parser)
    parser.add_argument("--version", action="version", version=f"prngfp {__version__}")
    try:
        options = parser.parse_args(arguments)
        options.run(options)
    except BrokenPipeError:  # the reader has what it wanted; keep the final flush quiet too
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        parser.exit(130)
    except (OSError, ValueError, RuntimeError, ModuleNotFoundError) as error:
        parser.error(str(error))

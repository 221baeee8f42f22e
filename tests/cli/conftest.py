import sys
from typing import NamedTuple

import pytest

from prngfp._cli import main


class Done(NamedTuple):
    status: int
    output: str
    errors: str


@pytest.fixture
def prngfp(tmp_path, monkeypatch, capsys):
    """Runs the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path[:])

    def run(*arguments):
        try:
            status = main(list(map(str, arguments)))
        except SystemExit as stop:
            status = stop.code
        return Done(status, *capsys.readouterr())

    return run

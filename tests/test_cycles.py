"""No module imports itself by way of others, even inside a function or only for its types."""

import ast
from graphlib import CycleError, TopologicalSorter

import pytest

from tests.sources import MODULES, imports_in


def check_no_cycle(modules):
    def home(dotted):
        return dotted if dotted in modules else dotted.rpartition(".")[0]

    # The top level offers every namespace on first use, and applications use it as a user would.
    used = {
        name: {*map(home, imports_in(tree))} - {name, "prngfp"} for name, tree in modules.items()
    }
    TopologicalSorter(used).prepare()


def test_no_modules_form_a_cycle():
    check_no_cycle(MODULES)


def test_a_cycle_through_a_function_would_be_seen():
    sources = {"p.a": "from p.b import f", "p.b": "def f():\n from p import a"}
    with pytest.raises(CycleError):
        check_no_cycle({name: ast.parse(text) for name, text in sources.items()})

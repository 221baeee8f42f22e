"""Every example in the package's docstrings, found in the source.

pytest's `--doctest-modules` asks each object for its module, and so passes in silence over whatever
is exported under a public name, or is nested or wrapped.
"""

import ast
import doctest
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FILES = sorted((ROOT / "prngfp").rglob("*.py"))
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def docstrings(path):
    module = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            text = ast.get_docstring(node) or ""
            name, line = getattr(node, "name", ""), node.body[0].lineno - 1 if text else 0
            test = doctest.DocTestParser().get_doctest(text, {}, name, str(path), line)
            if test.examples:
                yield pytest.param(module, test, id=f"{module}.{name}".rstrip("."))


DOCSTRINGS = [each for path in FILES for each in docstrings(path)]


@pytest.mark.parametrize(("module", "test"), DOCSTRINGS)
def test_example(module, test):
    test.globs, report = dict(vars(import_module(module))), []
    outcome = doctest.DocTestRunner(verbose=False, optionflags=FLAGS).run(test, out=report.append)
    assert outcome.attempted
    assert not outcome.failed, "".join(report)


def test_every_prompt_in_the_package_is_collected():
    lines = (line for path in FILES for line in path.read_text(encoding="utf-8").splitlines())
    prompts = sum(line.lstrip().startswith(">>> ") for line in lines)
    assert sum(len(each.values[1].examples) for each in DOCSTRINGS) == prompts > 0

"""Every private or unstable interface of another library that the package uses.

Look here first when a new Numba, llvmlite, SciPy or CPython breaks something. `git grep` finds each
name's one use.
"""

import ast
import ctypes
import functools
import pkgutil
import re
import threading

import pytest

from tests.sources import MODULES, imports_in

# The name as the source spells it: (where it is defined, what it is for, what happens without it).
_UNCACHED = "kernels compile without the cache"
PRIVATE = {
    # Numba
    "_cache": ("dispatcher", "puts our cache in place of its index", _UNCACHED),
    "_rebuild": ("numba.core.compiler:CompileResult", "loads an entry", _UNCACHED),
    "_reduce": ("numba.core.compiler:CompileResult", "saves an entry", _UNCACHED),
    "_unique_ids": ("numba.core.bytecode:FunctionIdentity", "makes symbols unique", _UNCACHED),
    "numba.core.bytecode": ("numba.core", "holds FunctionIdentity", _UNCACHED),
    "numba.core.compiler": ("numba.core", "holds CompileResult", _UNCACHED),
    "numba.core.serialize": ("numba.core", "pickles an entry", _UNCACHED),
    "numba.core.event": ("numba.core", "tells when compiling begins", "kernels run as Python"),
    "_dispatcher": ("numba", "keys the types of arguments", "typeof is asked each time"),
    "_numba_type_": ("dispatcher", "lets one kernel call another", "kernels run as Python"),
    "_nrt": ("numba.core.cpu:CPUTargetOptions", "stops reference counts", "kernels run as Python"),
    # llvmlite
    "_dispose": ("llvmlite.binding:NewPassManager", "frees the passes", "each compile leaks 80 KB"),
    # CPython
    "get_referents": ("gc", "lists a paused generator's cells and stack", "adopt refuses it"),
    "dis": ("", "gives the tracer and `law` bytecode", "on a newer Python, steps are not traced"),
    "_randbelow": ("random:Random", "serves as_random and `law`", "Random's own is used"),
    "_is_owned": ("lock", "tells whether NumPy's caller holds the lock", "as_numpy raises"),
    "__setstate__": ("partial", "changes a partial or an iterator in place", "these tests fail"),
    "PyCapsule_GetPointer": ("C API", "finds NumPy's table of functions", "as_numpy raises"),
    "PyObject_IsTrue": ("C API", "raises an error from a pending call", "as_numpy raises"),
    "PyThreadState_SetAsyncExc": ("C API", "raises an error in a thread", "as_numpy raises"),
    "Py_AddPendingCall": ("C API", "raises an error in the main thread", "as_numpy raises"),
    # SciPy
    "_overrides": ("scipy.stats:Normal", "finds a closed-form quantile", "it is inverted"),
    "_ppf": ("scipy.stats:rv_continuous", "finds a closed-form quantile", "it is inverted"),
}
DOCUMENTED = {"_exit", "_repr_html_", "_repr_latex_", "_repr_markdown_", "_repr_pretty_"}
_SPELLINGS = r"numba\.core\.\w+|\bPy[A-Z_]\w*_?[A-Z]\w+|\b_nrt\b|(?<=\.)__setstate__|^dis$"
_SPELLINGS += "|get_referents"


def is_private(name):
    tuple_methods = ("_asdict", "_fields", "_make", "_replace")
    return name.startswith("_") and not name.endswith("__") and name not in tuple_methods


def private_imports(tree):
    for dotted in imports_in(tree):
        parts = dotted.split(".")
        hidden = parts[-1:] if parts[0] == "prngfp" else parts
        if any(map(is_private, hidden)) and dotted not in MODULES:
            yield dotted


def names_defined_by_classes(tree):
    for body in (node for node in ast.walk(tree) if isinstance(node, ast.ClassDef)):
        for node in ast.walk(body):
            match node:
                case (
                    ast.FunctionDef(name=name)
                    | ast.Name(id=name, ctx=ast.Store())
                    | ast.Attribute(value=ast.Name(id="self"), attr=name, ctx=ast.Store())
                ):
                    yield name


def attributes_of_others(tree):
    """The attributes that are named on anything but `self`, by a dot or by a function."""
    for node in ast.walk(tree):
        match node:
            case ast.Attribute(value=ast.Name(id="self") | ast.Call(func=ast.Name(id="super"))):
                pass
            case ast.Attribute(attr=name):
                yield name
            case ast.Call(func=ast.Name(id="replace"), keywords=keywords):
                yield from filter(None, (keyword.arg for keyword in keywords))
            case (
                ast.Call(
                    func=ast.Name(id="getattr" | "hasattr" | "setattr"),
                    args=[_, ast.Constant(value=name), *_],
                )
                | ast.Call(func=ast.Name(id="attrgetter"), args=[ast.Constant(value=name), *_])
            ):
                yield name


def private_uses(tree):
    foreign = set(filter(is_private, attributes_of_others(tree)))
    return {*private_imports(tree), *foreign.difference(names_defined_by_classes(tree), DOCUMENTED)}


def hooks(trees):
    """Private methods that are defined and never called here, or called and never defined."""
    nodes = [node for tree in trees for node in ast.walk(tree)]
    classes = [node for node in nodes if isinstance(node, ast.ClassDef)]
    methods = {x.name for each in classes for x in each.body if isinstance(x, ast.FunctionDef)}
    used = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    defined = {name for tree in trees for name in names_defined_by_classes(tree)}
    return set(filter(is_private, (methods - used) | (used - defined))) - DOCUMENTED


def test_the_list_is_exactly_what_the_source_uses():
    trees = MODULES.values()
    found = hooks(trees).union(*map(private_uses, trees))
    for tree in trees:
        found.update(
            re.findall(_SPELLINGS, "\n".join([ast.unparse(tree), *imports_in(tree)]), re.M)
        )
    assert found | {"_numba_type_"} == PRIVATE.keys()  # which is both defined and called here


@pytest.mark.parametrize("name", PRIVATE)
def test_each_still_exists(name):
    import numba

    owners = {
        "dispatcher": numba.njit(lambda: 0),
        "lock": threading.RLock(),
        "partial": functools.partial(int),
        "C API": ctypes.pythonapi,
    }
    if home := PRIVATE[name][0]:
        owner = owners[home] if home in owners else pkgutil.resolve_name(home)
        assert hasattr(owner, name.rpartition(".")[2])


def test_each_way_to_a_private_name_would_be_seen():
    code = """
from prngfp._core import generator
from prngfp._core.generator import _a
import scipy._b
class Mine:
    _own: int
x._own, self._inherited, x._c, getattr(x, "_d"), replace(x, _e=1)
"""
    expected = {"prngfp._core.generator._a", "scipy._b", "_c", "_d", "_e"}
    assert private_uses(ast.parse(code)) == expected

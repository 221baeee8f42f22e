"""Turns the lists of names in reference/*.md into their docstrings, and links names to those.

A docstring is plain text with `code` in backticks and examples after `>>>`. It is rewritten here
as the reStructuredText that autodoc expects.
"""

import inspect
import re
from functools import cache
from importlib import import_module

from docutils import nodes
from sphinx import addnodes
from sphinx.util import logging

import prngfp

_LIST_OF_NAMES = re.compile(r"^(?:`pf\.[\w.]+`,\s)*`pf\.[\w.]+`$", re.MULTILINE)
_CODE = re.compile(r"`([^`]+)`")
_OTHER_LIBRARY = re.compile(r"\b(NumPy|SciPy|GSL|Java|R)('s)?\s$")  # as in "SciPy's `pareto`"
_CLASS_OPTIONS = """\
   :members:
   :undoc-members:
   :inherited-members: tuple, int, BaseException, Mapping
"""


def members(module):
    for name in dir(module) if module is prngfp else module.__all__:
        if inspect.ismodule(value := getattr(module, name)):
            yield from members(import_module(value.__name__))
        elif not name.startswith("_"):
            yield f"{module.__name__}.{name}", value


@cache
def public():
    """Every public function and class, by its full name."""
    return dict(members(prngfp))


def full_name(code):
    return "prngfp." + re.sub(r"^(pf|prngfp)\.", "", code)


def entry(name):
    if inspect.isclass(public()[name]):
        return f".. autoclass:: {name}\n{_CLASS_OPTIONS}"
    return f".. autofunction:: {name}\n"


def expand_lists(app, page, source):
    def expand(found):
        entries = "\n".join(entry(full_name(code)) for code in _CODE.findall(found[0]))
        return f"{found[0]}\n\n```{{eval-rst}}\n{entries}```"

    if page.startswith("reference/"):
        source[0] = _LIST_OF_NAMES.sub(expand, source[0])


def target(code, owner):
    """The public name that `code` means in the docstring of `owner`, looking outwards."""
    scopes = [owner.rsplit(".", up)[0] for up in range(1, owner.count(".") + 1)]
    names = code, *(f"{scope}.{code}" for scope in scopes)
    return next((name for name in names if name in public()), None)


def local_names(value):
    """Arguments and attributes, which may be spelt like a public function."""
    if inspect.isclass(value):
        return {*dir(value), *inspect.get_annotations(value)}
    return set(inspect.signature(value).parameters) if callable(value) else set()


def prose(paragraph, owner, local):
    def mark_up(code, before):
        name = None if code in local or _OTHER_LIBRARY.search(before) else target(code, owner)
        shown = code.removeprefix("prngfp.")
        # An escaped space prints as nothing, and lets markup touch a letter.
        return rf"\ :py:obj:`{shown} <{name}>`\ " if name else rf"\ ``{code}``\ "

    def escape(text):
        return re.sub(r"([*|_\\])", r"\\\1", text)

    parts = _CODE.split(paragraph)
    text = "".join(mark_up(x, parts[i - 1]) if i % 2 else escape(x) for i, x in enumerate(parts))
    return re.sub(r"\\ $", "", text, flags=re.MULTILINE)


def check_see_also(paragraph, owner):
    """Warns of a full name that is gone. A short one may be a method, or another library's."""
    for code in _CODE.findall(paragraph):
        home = code.rpartition(".")[0]
        is_known = any(f"{name}.".startswith(f"{code}.") or name == home for name in public())
        if code.startswith("prngfp.") and not is_known:
            logging.getLogger(__name__).warning(f"{owner} refers to {code}, which is not public")


def rewrite_docstring(app, kind, owner, value, options, lines):
    def rewrite(paragraph):
        if paragraph.startswith(">>>"):
            return paragraph
        if paragraph.startswith("See also:"):
            check_see_also(paragraph, owner)
            return "**See also:**" + prose(paragraph.removeprefix("See also:"), owner, ())
        return prose(paragraph, owner, local)

    local = local_names(value) | local_names(public().get(owner.rpartition(".")[0]))
    text = "\n".join(lines)
    if text.startswith("Alias for field number"):  # all that a named tuple says of a field
        text = ""
    lines[:] = "\n\n".join(map(rewrite, text.split("\n\n"))).split("\n")


def hide_constructor(app, kind, name, value, options, signature, returns):
    """Most classes are results, which users receive and do not build."""
    is_built = kind == "class" and re.search(rf">>>.*\b{value.__name__}\(", value.__doc__)
    return ("", None) if kind == "class" and signature and not is_built else None


def link_names(app, doctree):
    """On any page, code such as `stats.stress` or `pf.split` links to its entry."""
    for code in list(doctree.findall(nodes.literal)):
        text = code.astext().partition("(")[0]
        is_free = isinstance(code.parent, nodes.paragraph)  # not in a link or a heading
        if is_free and "." in text and full_name(text) in public():
            link = addnodes.pending_xref(refdomain="py", reftype="obj", reftarget=full_name(text))
            code.replace_self(link)
            link.append(code)


def setup(app):
    app.connect("source-read", expand_lists)
    app.connect("autodoc-process-docstring", rewrite_docstring)
    app.connect("autodoc-process-signature", hide_constructor)
    app.connect("doctree-read", link_names)
    return {"parallel_read_safe": True}

"""What Sphinx's own warnings miss: names left out of the reference, and links as plain Markdown."""

import inspect
import re
import runpy
import sys
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

import prngfp as pf

DOCS = Path(__file__).parents[2] / "docs"
PAGES = [DOCS.parent / "README.md", *sorted(DOCS.rglob("*.md"))]


def public_names(module, prefix):
    for name in dir(pf) if module is pf else module.__all__:
        if inspect.ismodule(value := getattr(module, name)):
            yield from public_names(value, f"{prefix}.{name}")
        elif not name.startswith("_"):
            yield f"{prefix}.{name}"


def test_the_reference_lists_every_public_name_once():
    text = "".join(page.read_text("utf-8") for page in (DOCS / "reference").glob("*.md"))
    assert sorted(re.findall(r"`(pf\.[\w.]+)`", text)) == sorted(public_names(pf, "pf"))


def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text("utf-8"))


def anchors(page):
    """As GitHub makes them from the headings."""
    found = tokens(page)
    titles = (found[i + 1].content for i, x in enumerate(found) if x.type == "heading_open")
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(DOCS.parent)))
def test_links_work_in_plain_markdown(page):
    inline = (child for token in tokens(page) for child in token.children or ())
    for link in filter(None, (x.attrs.get("href") or x.attrs.get("src") for x in inline)):
        if "://" not in link:
            file, _, anchor = link.partition("#")
            target = page.parent / file if file else page
            assert target.exists(), link
            assert not anchor or anchor in anchors(target), link


def test_the_script_draws_each_picture(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["draw.py", str(tmp_path)])
    runpy.run_path(str(DOCS / "pictures" / "draw.py"), run_name="__main__")
    kept = {path.name for path in (DOCS / "pictures").glob("*.png")}
    assert {path.name for path in tmp_path.iterdir()} == kept

"""Builds the sidebar from the lists of index.md, so that the pages are listed only once.

Each section of the index becomes a caption, over the pages that start its rows or list items.
"""

import re


def contents(section):
    caption = section.partition("\n")[0]
    rows = re.findall(r"^[|-] \[(.+?)\]\(([\w/-]+)\.md\)", section, re.MULTILINE)
    entries = "".join(f"{title} <{page}>\n" for title, page in rows)
    return f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}```\n" if rows else ""


def add_contents(app, page, source):
    if page == app.config.root_doc:
        source[0] += "".join(map(contents, source[0].split("\n## ")[1:]))


def setup(app):
    app.connect("source-read", add_contents)
    return {"parallel_read_safe": True}
